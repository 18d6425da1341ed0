"""Saved views: a named filter, order and layout of one worktype's items, private or shared."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum

from webapp import exactjson
from webapp.errors import Forbidden, Invalid
from webapp.services.actor import Actor, Permission
from webapp.services.lists.filters import visible_columns
from webapp.services.lookup import naming_problems, pick
from webapp.services.structure.worktypes import get_worktype
from webapp.store.catalog import catalog
from webapp.store.database import sql, writing
from webapp.store.entities import Worktype
from webapp.store.models.views import ViewRow

_NAMING_PATHS = ("filter", "sort", "column", "by", "sum")


class Layout(StrEnum):
    LIST = "list"
    BOARD = "board"
    CHART = "chart"


@dataclass(frozen=True)
class View:
    number: int
    id: str
    name: str
    worktype: Worktype
    owner: int
    shared: bool
    layout: Layout
    arguments: dict[str, list[str]]


def list_views(actor: Actor) -> list[View]:
    """The actor's own and the shared ones, by name. One that rests on a field hidden from them is left out."""
    rows = sql(
        "SELECT number, id, name, worktype_id, owner_id, shared, layout, arguments, fields FROM fk_view "
        "WHERE shared OR owner_id = ?",
        [actor.number],
    ).fetchall()
    worktypes = catalog().worktypes if rows else {}
    views = []
    for number, view_id, name, worktype_number, owner, shared, layout, arguments, fields in rows:
        worktype = worktypes.get(worktype_number)
        if worktype and actor.can(Permission.ITEM_VIEW, worktype.space):
            current = _as_they_stand(actor, worktype, exactjson.loads(arguments), exactjson.loads(fields))
            if current is not None:
                views.append(View(number, view_id, name, worktype, owner, bool(shared), Layout(layout), current))
    return sorted(views, key=lambda view: view.name.casefold())


def get_view(actor: Actor, reference: str | int) -> View:
    return pick(list_views(actor), reference, "view")


def may_share(actor: Actor, worktype: Worktype) -> bool:
    return actor.can(Permission.ITEM_EDIT, worktype.space)


def may_change(actor: Actor, view: View) -> bool:
    return view.owner == actor.number or actor.can(Permission.WORKTYPE_MANAGE, view.worktype.space)


@writing()
def save_view(
    actor: Actor,
    worktype_reference: str | int,
    name: str,
    layout: Layout,
    arguments: Mapping[str, Sequence[str]],
    *,
    shared: bool = False,
    replacing: int | None = None,
) -> View:
    worktype = get_worktype(actor, worktype_reference)
    actor.require(Permission.ITEM_VIEW, worktype.space)
    actor.require_writing()
    old = _changeable(actor, replacing) if replacing else None
    if shared and not may_share(actor, worktype):
        raise Forbidden("Your role may save views for yourself, but not share them.")
    others = [each for each in list_views(actor) if each.worktype.id == worktype.id and each.number != replacing]
    Invalid.raise_if(naming_problems(name, "", others, "view"))
    visible = visible_columns(actor, worktype)
    columns = {
        "worktype": worktype.number,
        "name": name.strip(),
        # Someone else's view would vanish from under whoever made it private.
        "shared": shared or (old is not None and old.owner != actor.number),
        "layout": layout,
        "arguments": dict(arguments),
        "fields": {path: visible[path].field.id for path in _paths(arguments) if path in visible},
    }
    if old:
        ViewRow.set_by_id(old.number, columns)
    return get_view(actor, old.number if old else ViewRow.create(owner=actor.number, **columns).number)


@writing()
def delete_view(actor: Actor, reference: str | int) -> View:
    view = _changeable(actor, reference)
    ViewRow.delete_by_id(view.number)
    return view


def _changeable(actor: Actor, reference: str | int) -> View:
    view = get_view(actor, reference)
    actor.require_writing()
    if not may_change(actor, view):
        raise Forbidden("Only whoever saved this view, or someone who manages the worktype, may change it.")
    return view


def _path_in(text: str) -> str:
    return text.partition(":")[0].removeprefix("-")


def _paths(arguments: Mapping[str, Sequence[str]]) -> Iterator[str]:
    return (_path_in(text) for name in _NAMING_PATHS for text in arguments.get(name, ()))


def _as_they_stand(
    actor: Actor, worktype: Worktype, arguments: dict[str, list[str]], fields: dict[str, str]
) -> dict[str, list[str]] | None:
    """With today's keys and without hidden columns; None if anything else in them is hidden."""
    role = actor.role_in(worktype.space)
    by_id = {column.field.id: column for column in reversed(worktype.columns.values())} if fields else {}
    for name in _NAMING_PATHS:
        kept = []
        for text in arguments.pop(name, ()):
            path = _path_in(text)
            column = by_id.get(fields.get(path, ""))
            if column is None or column.field.is_visible_to(role):
                kept.append(text.replace(path, column.path, 1) if column else text)
            elif name != "column":
                return None
        if kept:
            arguments[name] = kept
    return arguments
