"""Worktypes and their statuses."""

from typing import Any

from webapp.api.http import actor
from webapp.api.v1.routing import (
    ID,
    MOMENT,
    OBJECT,
    TEXT,
    WHOLE,
    array,
    changes_in,
    list_of,
    listed,
    nullable,
    operation,
    record,
)
from webapp.fields.field import COLOURS
from webapp.schema.builtins import CATEGORY_COLOURS, HIDEABLE
from webapp.schema.shapes import closed
from webapp.services.design.rule_effects import preview_rules
from webapp.services.design.worktype_changes import change_worktype
from webapp.services.lookup import pick
from webapp.services.structure import statuses, worktypes
from webapp.services.structure.documents import status_document, worktype_document
from webapp.services.structure.field_names import FieldNames
from webapp.services.structure.rule_documents import OWN_ITEMS_SHAPE, RULE_SHAPES
from webapp.store.entities import Status, Worktype

_CATEGORY = {"enum": list(CATEGORY_COLOURS)}
_VERSION = nullable(WHOLE) | {"description": "The version that new items get. Null follows the latest."}
_DESTINATIONS = array(ID) | {"maxItems": statuses.MAX_STATUSES, "description": "None listed allows any move."}
_PLAIN_RECORDS = {
    "hidden_builtins": array({"enum": list(HIDEABLE)}) | {"description": "Pages and files leave these out."},
    "name_formula": nullable(TEXT) | {"description": "Makes the items' names."},
}

STATUS = record(
    "Status",
    id=ID,
    number=WHOLE,
    name=TEXT,
    category=_CATEGORY,
    description=TEXT,
    colour=TEXT,
    destinations=_DESTINATIONS,
    **RULE_SHAPES,
    extras=OBJECT,
)
WORKTYPE = record(
    "Worktype",
    id=ID,
    number=WHOLE,
    key=TEXT,
    name=TEXT,
    description=TEXT,
    space=ID,
    schema=nullable(ID),
    version=_VERSION,
    workbin=ID,
    default_status=nullable(ID),
    statuses=array(STATUS),
    own_items=OWN_ITEMS_SHAPE,
    **_PLAIN_RECORDS,
    extras=OBJECT,
    created_at=MOMENT,
    updated_at=MOMENT,
)
RULE_EFFECT = record(
    "RuleEffect",
    blocked=WHOLE | {"description": "How many open items could not move on to the status as they stand."},
    filter=TEXT | {"description": "The `filter` that lists them."},
    locked=WHOLE | {"description": "How many items in the status would have more locked than now."},
)
_WORKTYPE_CHANGES = {
    "name": TEXT,
    "description": TEXT,
    "schema": nullable(ID) | {"description": "Set once."},
    "version": _VERSION,
    "workbin": ID | {"description": "Where new items go."},
    "own_items": OWN_ITEMS_SHAPE,
    **_PLAIN_RECORDS,
    "extras": OBJECT,
}
_REPLACE_NAMES = {"type": "boolean", "description": "Agrees that `name_formula` replaces the names that were typed."}
_PATCH = closed(_WORKTYPE_CHANGES | {"default_status": ID, "replace_names": _REPLACE_NAMES})
_STATUS_CHANGES = {
    "name": TEXT,
    "category": _CATEGORY,
    "description": TEXT,
    "colour": {"enum": list(COLOURS)},
    "destinations": _DESTINATIONS,
    **RULE_SHAPES,
    "extras": OBJECT,
}


@operation("GET", "/worktypes", returns=list_of(WORKTYPE))
def list_worktypes() -> Any:
    """List worktypes."""
    return listed(map(_worktype, worktypes.list_worktypes(actor())))


@operation(
    "POST",
    "/worktypes",
    body=closed(_WORKTYPE_CHANGES | {"space": nullable(ID)}, ("name",)),
    returns=WORKTYPE,
    status=201,
)
def create_worktype(body: Any) -> Any:
    """Create a worktype.

    It starts with the statuses Open, In progress and Closed.
    """
    return _worktype(worktypes.create_worktype(actor(), **body))


@operation("GET", "/worktypes/<id>", returns=WORKTYPE)
def get_worktype(id: str) -> Any:
    """Read a worktype."""
    return _worktype(worktypes.get_worktype(actor(), id))


@operation("PATCH", "/worktypes/<id>", body=_PATCH, check_body=False, returns=WORKTYPE)
def update_worktype(id: str, body: Any) -> Any:
    """Change a worktype.

    Its items keep the version that they have.
    """
    held = _worktype(worktypes.get_worktype(actor(), id))
    return _worktype(change_worktype(actor(), id, **changes_in(body, held, _PATCH)))


@operation("DELETE", "/worktypes/<id>", status=204)
def delete_worktype(id: str) -> None:
    """Delete a worktype that has no items.

    Those that it has in the trash go with it, for good.
    """
    worktypes.delete_worktype(actor(), id)


@operation("POST", "/worktypes/<id>/statuses", body=closed(_STATUS_CHANGES, ("name",)), returns=STATUS, status=201)
def create_status(id: str, body: Any) -> Any:
    """Add a status."""
    return _status(id, statuses.create_status(actor(), id, **body))


@operation("PATCH", "/worktypes/<id>/statuses/<status>", body=closed(_STATUS_CHANGES), check_body=False, returns=STATUS)
def update_status(id: str, status: str, body: Any) -> Any:
    """Change a status, its rules, or the moves allowed from it."""
    held = _status(id, pick(worktypes.get_worktype(actor(), id).statuses.values(), status, "status"))
    changes = changes_in(body, held, closed(_STATUS_CHANGES))
    return _status(id, statuses.update_status(actor(), id, status, **changes))


@operation("POST", "/worktypes/<id>/statuses/<status>/preview", body=closed(RULE_SHAPES), returns=RULE_EFFECT)
def preview_status(id: str, status: str, body: Any) -> Any:
    """Find what these rules would do to the items, without saving them."""
    effect = preview_rules(actor(), id, status, body)
    return {"blocked": len(effect.blocked), "filter": effect.blocked_filter, "locked": effect.locked}


@operation("DELETE", "/worktypes/<id>/statuses/<status>", status=204)
def delete_status(id: str, status: str) -> None:
    """Delete a status that no item is in."""
    statuses.delete_status(actor(), id, status)


def _worktype(worktype: Worktype) -> dict[str, Any]:
    return worktype_document(worktype, actor().role_in(worktype.space))


def _status(worktype_id: str, status: Status) -> dict[str, Any]:
    worktype = worktypes.get_worktype(actor(), worktype_id)
    return status_document(status, FieldNames(worktype, actor().role_in(worktype.space)))
