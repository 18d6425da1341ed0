"""An item as a clean sheet for a customer: its status and values, and nothing of the team's own."""

from flask import Blueprint, render_template

from webapp.pages.current import actor
from webapp.pages.work.item_page import links_for, sections_of
from webapp.services.work import items
from webapp.services.work.printing import printed_fields

blueprint = Blueprint("printing", __name__)


@blueprint.get("/items/<int:number>/print")
def sheet(number: int) -> str:
    item = items.get_item(actor(), number)
    sections = {title: printed_fields(item, fields) for title, fields in sections_of(item).items()}
    printed = {field.id for fields in sections.values() for field in fields}
    return render_template(
        "items/sheet.html",
        item=item,
        sections={title: fields for title, fields in sections.items() if fields},
        left_off=[each.title for each in item.definition.fields if each.key in item.values and each.id not in printed],
        reader=links_for(item).reader,
    )
