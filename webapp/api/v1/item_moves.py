"""Moving an item to another worktype."""

from typing import Any

from webapp.api.http import actor
from webapp.api.v1.items import ITEM
from webapp.api.v1.routing import FLAG, ID, OBJECT, TEXT, WHOLE, array, nullable, operation, record
from webapp.schema.shapes import closed
from webapp.services.work import refiling
from webapp.services.work.documents import item_document
from webapp.services.work.refiling import MoveInput

MOVE = closed(
    {
        "worktype": ID,
        "fields": OBJECT
        | {
            "additionalProperties": {"type": ["string", "null"]},
            "description": "For a present key, the key that takes its value, or null. Others go to their namesakes.",
        },
        "status": TEXT | {"description": "An id or a name. By default the status of the same name."},
        "values": OBJECT | {"description": "For fields of the other worktype that take no present value."},
        "revision": WHOLE | {"description": "The revision that you read."},
        "drop_values": FLAG | {"description": "Agrees to lose the values that go nowhere."},
    },
    ("worktype",),
)
PREVIEW = record(
    "MovePreview",
    revision=WHOLE,
    fields=OBJECT,
    status=nullable(TEXT),
    dropped=OBJECT | {"description": "By key, the values that would leave the item."},
    links=array(record("StrandedLinks", worktype=ID, field=TEXT, items=WHOLE)),
    opened_to=array(TEXT) | {"description": "The roles that see only their own items here, and every item there."},
    errors=array(record("MoveError", field=TEXT, path=TEXT, code=TEXT, message=TEXT)),
)


@operation("POST", "/items/<id>/move", body=MOVE, returns=ITEM)
def move_item(id: str, body: Any) -> Any:
    """Move an item to another worktype of its space.

    It keeps its id, number, comments and history. An item of a strict schema cannot move.
    """
    return item_document(refiling.move_item(actor(), id, _sent(body), drop=body.get("drop_values", False)))


@operation("POST", "/items/<id>/move/preview", body=MOVE, returns=PREVIEW)
def preview_move(id: str, body: Any) -> Any:
    """See what moving an item would do.

    `links` counts the items that point to it through a field that may not point to the other worktype.
    """
    plan = refiling.plan_move(actor(), id, _sent(body))
    return {
        "revision": plan.record.revision,
        "fields": {each.source.key: each.target and each.target.key for each in plan.carries},
        "status": plan.trial.values.get("status"),
        "dropped": {field.key: field.to_json(value) for field, value in plan.dropped},
        "links": [
            {"worktype": each.worktype.id, "field": each.field.key, "items": each.items} for each in plan.stranded
        ],
        "opened_to": [each.key for each in plan.opened_to],
        "errors": [{"field": e.field, "path": e.path, "code": e.code, "message": e.message} for e in plan.problems],
    }


def _sent(body: dict[str, Any]) -> MoveInput:
    return MoveInput(**{name: given for name, given in body.items() if name != "drop_values"})
