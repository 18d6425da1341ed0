"""Items."""

from collections.abc import Sequence
from typing import Any

from flask import request

from webapp.api.http import actor, whole_argument
from webapp.api.v1.routing import (
    AFTER,
    ID,
    MOMENT,
    OBJECT,
    TEXT,
    WHOLE,
    array,
    list_of,
    listed,
    nullable,
    operation,
    record,
)
from webapp.errors import Invalid, Problem
from webapp.schema import builtins
from webapp.schema.shapes import closed, shape_problems
from webapp.services.changes import erasure
from webapp.services.lists import search
from webapp.services.lists.filters import OPERATORS
from webapp.services.lookup import pick_for
from webapp.services.structure.worktypes import list_worktypes
from webapp.services.work import history, items
from webapp.services.work.documents import item_document, listed_document
from webapp.services.work.writer import ItemInput
from webapp.store.entities import Worktype
from webapp.store.records import Action

_BUILTINS = {
    "name": TEXT,
    "description": nullable(TEXT),
    "status": TEXT | {"description": "A status's id. A write may give its name."},
    "assignee": nullable(ID),
    "priority": nullable(WHOLE),
    "due": nullable(MOMENT),
    "workbin": TEXT | {"description": "A workbin's id. A write may give its name."},
}
_VALUES = OBJECT | {"description": "Custom values by field key. In a write, null clears one."}
_REPORTED = {
    "id": ID,
    "number": WHOLE,
    "worktype": ID,
    "schema": nullable(ID),
    "version": nullable(WHOLE),
    "created_at": MOMENT,
    "created_by": nullable(ID),
    "updated_at": MOMENT,
    "status_since": MOMENT,
    "closed_at": nullable(MOMENT) | {"description": "When the item was closed. Null while its status is not closed."},
}
_OVERRIDE = TEXT | {"description": "An administrator's reason for setting the status rules aside. History keeps it."}
_CHANGES = _BUILTINS | {"values": nullable(_VALUES), "extras": OBJECT, "override": _OVERRIDE}

ITEM = record("Item", **_REPORTED, revision=WHOLE, **_BUILTINS, values=_VALUES, extras=OBJECT)
ITEM["properties"]["calculation_errors"] = OBJECT | {
    "description": "Only where a calculation failed: why, by field key."
}
ITEM_PAGE = record(
    "ItemPage",
    **list_of(ITEM)["properties"],
    left_out=WHOLE | {"description": "How many more items might match, but hold a value of an earlier type."},
)
NEW_ITEM = closed({"worktype": ID} | _CHANGES, ("worktype", "name"))
ITEM_CHANGES = closed(_CHANGES | {"revision": nullable(WHOLE) | {"description": "The revision that you read."}})
EVENT = record(
    "Event",
    revision=WHOLE,
    at=MOMENT,
    action={"enum": list(Action)},
    user=nullable(ID),
    who=TEXT,
    version=nullable(WHOLE),
    override=nullable(TEXT) | {"description": "Where a status rule was set aside, the reason."},
    changes=array(record("ValueChange", field=TEXT, path=TEXT, before={}, after={})),
)
SEARCH = {
    "worktype": ID | {"description": "Without it, the items of every worktype."},
    "filter": array(TEXT)
    | {"description": f"PATH:OP:VALUE, where PATH is a built-in or values.KEY and OP one of {', '.join(OPERATORS)}."},
    "where": TEXT | {"description": 'Filters in groups, as JSON: {"any": ["PATH:OP:VALUE", {"all": [...]}]}.'},
    "q": TEXT | {"description": "Words that must all appear in the item's text."},
}
LIMIT = WHOLE | {"minimum": 1, "maximum": search.MAX_LIMIT, "default": 50}
_PAGING = {
    "sort": array(TEXT)
    | {"description": "PATH, or -PATH for descending. Repeat it to break ties. By default the newest come first."},
    "limit": LIMIT,
    "after": AFTER,
}


@operation("GET", "/items", returns=ITEM_PAGE, query=SEARCH | _PAGING)
def list_items() -> Any:
    """List items, filtered, searched and sorted."""
    arguments = request.args
    wanted = search.Search.from_arguments(arguments, arguments.getlist("worktype") or None)
    limit = whole_argument("limit", 50, 1, search.MAX_LIMIT)
    page = search.find_items(actor(), wanted, limit=limit, after=arguments.get("after"))
    return page_document(page)


def page_document(page: search.Page) -> dict[str, Any]:
    return listed(map(listed_document, page.items), page.total, page.next) | {"left_out": len(page.left_out)}


@operation("POST", "/items", body=NEW_ITEM, check_body=False, returns=ITEM, status=201)
def create_item(body: Any) -> Any:
    """Create an item.

    It takes its schema and version from the worktype, and keeps them.
    """
    return item_document(items.create_item(actor(), *new_item(body, list_worktypes(actor()))))


@operation("GET", "/items/<id>", returns=ITEM)
def get_item(id: str) -> Any:
    """Read an item."""
    return item_document(items.get_item(actor(), id))


@operation("PATCH", "/items/<id>", body=ITEM_CHANGES, check_body=False, returns=ITEM)
def update_item(id: str, body: Any) -> Any:
    """Change an item.

    What you send is merged into it. With `revision`, the answer is 409 if something that you send has changed since.
    """
    return item_document(items.update_item(actor(), id, changes_to(id, body)))


@operation("DELETE", "/items/<id>", status=204)
def trash_item(id: str) -> None:
    """Move an item to the trash."""
    items.trash_item(actor(), id)


@operation("POST", "/items/<id>/restore", body=closed(_CHANGES), check_body=False, returns=ITEM)
def restore_item(id: str, body: Any) -> Any:
    """Take an item out of the trash.

    The answer is 422 with whatever no longer fits; send corrections as the body.
    """
    return item_document(items.restore_item(actor(), id, _input(body, closed(_CHANGES))))


@operation("POST", "/items/<id>/erase", status=204)
def erase_item(id: str) -> None:
    """Delete an item for good, with its history, comments and files. It takes an administrator.

    The answer is 409 unless the item is in the trash.
    """
    erasure.erase_item(actor(), id)


_HISTORY_PAGE = {
    "last": WHOLE | {"minimum": 1, "description": "Only so many of the latest. By default, all of them."},
    "before": WHOLE | {"minimum": 1, "description": "Only those before this revision."},
}


@operation("GET", "/items/<id>/history", returns=list_of(EVENT), query=_HISTORY_PAGE)
def get_history(id: str) -> Any:
    """List an item's writes, oldest first."""
    last, before = (whole_argument(name, 2**31, least=1) for name in ("last", "before"))
    return listed(map(_event, history.item_history(actor(), id, before=before, last=last)))


def new_item(body: dict[str, Any], worktypes: Sequence[Worktype]) -> tuple[int, ItemInput]:
    """Reads a `NEW_ITEM`, and returns its worktype's number with it."""
    sent = _input(body, NEW_ITEM)
    if "worktype" not in body:
        raise Invalid.about("worktype", "required", "Give the id of the item's worktype.")
    return pick_for("worktype", worktypes, body["worktype"], "worktype").number, sent


def changes_to(item_id: str, body: dict[str, Any]) -> ItemInput:
    return _input(_without_echoes(item_id, body), ITEM_CHANGES)


def _input(body: dict[str, Any], shape: dict[str, Any]) -> ItemInput:
    """Built-ins are left to the engine, which reports on them together with the values."""
    own = {key: value for key, value in body.items() if key in builtins.WRITABLE.by_key}
    rest = {key: value for key, value in body.items() if key not in own}
    Invalid.raise_if(shape_problems(shape | {"required": []}, rest))
    # Two programs that each add 1 to the same number send the same value, and one of them has to hear of it.
    return ItemInput(
        own,
        rest.get("values") or {},
        rest.get("extras", {}),
        rest.get("revision"),
        repeatable=False,
        override=rest.get("override", ""),
    )


def _without_echoes(item_id: str, body: dict[str, Any]) -> dict[str, Any]:
    """An item that was read can be sent back whole, but what it takes from its worktype cannot be changed."""
    if fixed := [key for key in ("id", "number", "worktype", "schema", "version") if key in body]:
        held = item_document(items.get_item(actor(), item_id))
        Invalid.raise_if(
            Problem(key, "readonly", f"An item's {key} cannot be changed.") for key in fixed if body[key] != held[key]
        )
    return {key: value for key, value in body.items() if key not in _REPORTED and key != "calculation_errors"}


def _event(event: history.HistoryEntry) -> dict[str, Any]:
    changes = [
        {"field": c.field.key, "path": c.path, "before": c.old_field.to_json(c.old), "after": c.field.to_json(c.new)}
        for c in event.changes
    ]
    return {name: getattr(event, name) for name in EVENT["properties"]} | {"changes": changes}
