"""Saved views."""

from typing import Any

from flask import request

from webapp.api.http import actor, whole_argument
from webapp.api.v1.items import ITEM_PAGE, LIMIT, page_document
from webapp.api.v1.routing import (
    AFTER,
    FLAG,
    ID,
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
from webapp.schema.shapes import closed
from webapp.services.lists import search, views
from webapp.services.lists.view_arguments import SAVED
from webapp.services.lists.view_searches import ARGUMENT_SHAPE, checked_arguments, find_view_items
from webapp.services.lists.views import Layout, View
from webapp.services.lookup import pick_for
from webapp.services.structure.read_modify_write import change_settings
from webapp.services.structure.worktypes import list_worktypes
from webapp.store.entities import Workbin, Worktype

_KINDS = {Worktype: "worktype", Workbin: "workbin"}
_ARGUMENTS = closed(dict.fromkeys(SAVED, ARGUMENT_SHAPE)) | {
    "description": "The arguments of the list's address, such as `filter`, `where`, `q`, `sort` and `column`."
}
_CHANGES = {"name": TEXT, "layout": {"enum": list(Layout)}, "shared": FLAG, "arguments": _ARGUMENTS}
VIEW = record(
    "View",
    id=ID,
    number=WHOLE,
    worktype=nullable(ID),
    workbin=nullable(ID),
    **_CHANGES | {"arguments": {"type": "object", "additionalProperties": array(TEXT)}},
)


@operation("GET", "/views", returns=list_of(VIEW), query={"worktype": ID})
def list_views() -> Any:
    """List your own views and the shared ones."""
    wanted = request.args.get("worktype", "").lower()
    return listed(_document(each) for each in views.list_views(actor()) if wanted in ("", each.source.id))


@operation("POST", "/views", body=closed({"worktype": ID} | _CHANGES, ("worktype", "name")), returns=VIEW, status=201)
def create_view(body: Any) -> Any:
    """Save a view. It is private unless it is `shared`."""
    worktype = pick_for("worktype", list_worktypes(actor()), body["worktype"], "worktype")
    layout, shared = Layout(body.get("layout", Layout.LIST)), body.get("shared", False)
    arguments = checked_arguments(actor(), worktype, body.get("arguments", {}), layout)
    return _document(views.save_view(actor(), worktype.number, body["name"], layout, arguments, shared=shared))


@operation("GET", "/views/<id>", returns=VIEW)
def get_view(id: str) -> Any:
    """Read a view. Its arguments name fields by the keys that they have today."""
    return _document(views.get_view(actor(), id))


@operation("PATCH", "/views/<id>", body=closed(_CHANGES), check_body=False, returns=VIEW)
def update_view(id: str, body: Any) -> Any:
    """Change a view. `arguments`, if you send it, replaces all of them."""
    return _document(change_settings(lambda: _update(views.get_view(actor(), id), body)))


@operation("DELETE", "/views/<id>", status=204)
def delete_view(id: str) -> None:
    """Delete a view."""
    views.delete_view(actor(), id)


@operation(
    "GET",
    "/views/<id>/items",
    returns=ITEM_PAGE,
    query={"limit": LIMIT, "after": AFTER},
)
def list_view_items(id: str) -> Any:
    """List the items that a view finds, in its order.

    The answer is 409 if the view filters on a field, an option or a status that has been removed.
    """
    limit = whole_argument("limit", 50, 1, search.MAX_LIMIT)
    return page_document(find_view_items(actor(), id, limit=limit, after=request.args.get("after")))


def _update(view: View, body: dict[str, Any]) -> View:
    held = _document(view)
    sent = held | changes_in(body, held, closed(_CHANGES))
    layout, arguments = Layout(sent["layout"]), sent["arguments"]
    if (layout, arguments) != (view.layout, view.arguments):
        arguments = checked_arguments(actor(), view.source, arguments, layout)
    return views.save_view(
        actor(), view.source, sent["name"], layout, arguments, shared=sent["shared"], replacing=view.number
    )


def _document(view: View) -> dict[str, Any]:
    own = {name: getattr(view, name) for name in ("id", "number", *_CHANGES)}
    return own | {"worktype": None, "workbin": None} | {_KINDS[type(view.source)]: view.source.id}
