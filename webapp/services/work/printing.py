"""What goes on an item's printed sheet, which is for a customer. Nothing that only some roles see is on it."""

from collections.abc import Iterable

from webapp.fields import Field
from webapp.schema.rules.layout import DISPLAY, PRINTED
from webapp.services.work.item_view import Item


def printed_fields(item: Item, fields: Iterable[Field]) -> list[Field]:
    """Returns those of the item's fields that are printed, a table with only its printed columns."""
    printed = []
    for field in fields:
        columns = [each for each in field.columns if _may_print(item, each)]
        # An empty signature leaves a line to sign on, and an empty checklist still lists its steps.
        has_content = field.key in item.values or field.type.widget == "signature" or DISPLAY.of(field) == "checklist"
        if has_content and _may_print(item, field) and (columns or not field.columns):
            printed.append(field.with_columns(columns) if columns else field)
    return printed


def _may_print(item: Item, field: Field) -> bool:
    """Like a limit on who sees a field, keeping it off the sheet also covers items on old versions."""
    schema = item.worktype.schema
    latest = schema.known_with_columns.get(field.id, field) if schema else field
    return not latest.visible_to and PRINTED.of(field) and PRINTED.of(latest)
