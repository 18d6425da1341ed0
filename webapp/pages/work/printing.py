"""An item as a clean sheet for a customer: its status and values, and nothing of the team's own."""

from flask import Blueprint, render_template

from webapp.fields import Field
from webapp.pages.current import actor
from webapp.pages.work.item_page import links_for, sections_of
from webapp.schema.rules.layout import PRINTED
from webapp.services.work import items
from webapp.services.work.item_view import Item

blueprint = Blueprint("printing", __name__)


@blueprint.get("/items/<int:number>/print")
def sheet(number: int) -> str:
    item = items.get_item(actor(), number)
    sections = {
        title: [_with_printed_columns(item, each) for each in fields if _is_printed(item, each)]
        for title, fields in sections_of(item).items()
    }
    printed = {field.id for fields in sections.values() for field in fields}
    return render_template(
        "items/sheet.html",
        item=item,
        sections={title: fields for title, fields in sections.items() if fields},
        left_off=[each.title for each in item.definition.fields if each.key in item.values and each.id not in printed],
        reader=links_for(item).reader,
    )


def _with_printed_columns(item: Item, field: Field) -> Field:
    schema = item.worktype.schema
    if not (field.columns and schema):
        return field
    unprinted = {each.id for each in schema.known_fields[field.id].columns if not PRINTED.of(each)}
    open_to_all = (each for each in field.columns if not schema.known_columns[each.id].visible_to)
    return field.with_columns(each for each in open_to_all if PRINTED.of(each) and each.id not in unprinted)


def _is_printed(item: Item, field: Field) -> bool:
    """An empty signature leaves a line to sign on, and an empty checklist still lists its steps."""
    schema = item.worktype.schema
    # Like a limit on who sees a field, keeping it off the sheet also covers items on old versions.
    latest = schema.known_fields.get(field.id, field) if schema else field
    if latest.visible_to or not (PRINTED.of(field) and PRINTED.of(latest)):
        return False
    if field.columns and not _with_printed_columns(item, field).columns:
        return False
    return field.key in item.values or field.type.widget == "signature" or field.settings.get("display") == "checklist"
