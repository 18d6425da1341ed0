"""Many items in one request."""

from collections.abc import Sequence
from typing import Any

from webapp.api.http import actor
from webapp.api.v1.items import ITEM, ITEM_CHANGES, NEW_ITEM, changes_to, new_item
from webapp.api.v1.routing import ID, OBJECT, array, list_of, listed, operation
from webapp.errors import FieldkeepError, Invalid, Unavailable
from webapp.schema.shapes import closed, shape_problems
from webapp.services.structure.worktypes import list_worktypes
from webapp.services.work import batches
from webapp.services.work.documents import item_document
from webapp.store.entities import Worktype

_CHANGE = closed({"id": ID} | ITEM_CHANGES["properties"], ("id",))
BATCH = closed({"items": array({"anyOf": [NEW_ITEM, _CHANGE]}) | {"maxItems": batches.MAX_ITEMS}}, ("items",))
_OUTLINE = closed({"items": array(OBJECT)}, ("items",))


@operation("POST", "/items/batch", body=BATCH, check_body=False, returns=list_of(ITEM))
def save_items(body: Any) -> Any:
    """Create and change many items, all or none.

    An entry with `id` is a change. They are saved in order, and answered in order. An error's path starts with the
    entry's place, as in `items.2.values.cost`.
    """
    Invalid.raise_if(shape_problems(_OUTLINE, body))
    if len(body["items"]) > batches.MAX_ITEMS:
        raise Invalid.about("items", "max_items", f"Send at most {batches.MAX_ITEMS:,} items at once.")
    worktypes = list_worktypes(actor())
    entries = [_entry(each, worktypes) for each in body["items"]]
    return listed(map(item_document, batches.save_batch(actor(), entries)))


def _entry(body: dict[str, Any], worktypes: Sequence[Worktype]) -> batches.Entry:
    try:
        if "id" not in body:
            return batches.NewItem(*new_item(body, worktypes))
        if not isinstance(body["id"], str):
            raise Invalid.about("id", "type", "Give the id of the item to change, or leave it out to create one.")
        changes = {key: value for key, value in body.items() if key != "id"}
        return batches.ItemChange(body["id"], changes_to(body["id"], changes))
    except Unavailable:
        raise
    except FieldkeepError as refusal:
        return refusal
