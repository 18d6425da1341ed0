"""Saved views: a named filter, order and layout of a worktype's or a workbin's items, private or shared."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from webapp import exactjson
from webapp.errors import Forbidden, Invalid
from webapp.phrases import quoted, suggestion
from webapp.schema.dependencies import Dependent, Use
from webapp.schema.paths import Path
from webapp.schema.values import Typed
from webapp.services.actor import OPERATOR, Actor, Permission
from webapp.services.lists import named_statuses
from webapp.services.lists.filters import Filter, visible_columns
from webapp.services.lists.losses import REMOVED
from webapp.services.lists.view_arguments import (
    NAMING_PATHS,
    ONLY_SHOWN,
    Arguments,
    filters_in,
    option_key,
    paths_in,
    with_filters,
)
from webapp.services.lookup import naming_problems, pick
from webapp.services.structure.workbins import get_workbin
from webapp.services.structure.worktypes import get_worktype
from webapp.store.catalog import catalog
from webapp.store.database import one_of, sql, writing
from webapp.store.entities import Column, Space, Workbin, Worktype
from webapp.store.locks import Lock
from webapp.store.models.dashboards import DashboardPartRow
from webapp.store.models.views import ViewRow


class Layout(StrEnum):
    LIST = "list"
    BOARD = "board"
    CALENDAR = "calendar"
    CHART = "chart"


@dataclass(frozen=True)
class View:
    number: int
    id: str
    name: str
    source: Worktype | Workbin
    owner: int
    shared: bool
    layout: Layout
    arguments: dict[str, list[str]]
    """With today's keys. A filter on a field that is gone has a path that starts with `losses.REMOVED`."""
    dropped: tuple[str, ...] = ()
    """The keys of the removed fields that it showed, sorted, grouped or added up by."""

    @property
    def space(self) -> Space:
        return self.source.space

    @property
    def is_for_all(self) -> bool:
        """Whether everyone who sees the items of its space sees the view."""
        paths = set(paths_in(self.arguments))
        return self.shared and not any(each.field.visible_to for each in _columns(self.source) if each.path in paths)


@dataclass(frozen=True)
class Mentions:
    """The views that name something."""

    names: list[str]
    others: int
    """How many more there are, which the actor may not see."""


def list_views(actor: Actor) -> list[View]:
    """Lists the actor's own views and the shared ones, by name, but for any that rests on a hidden field."""
    return _views(actor, "shared OR owner_id = ?", actor.number)


def views_of(actor: Actor, source: Worktype | Workbin) -> list[View]:
    """Those of `list_views` that show this worktype or workbin."""
    column = "workbin_id" if isinstance(source, Workbin) else "worktype_id"
    return _views(actor, f"(shared OR owner_id = ?) AND {column} = ?", actor.number, source.number)


def views_numbered(actor: Actor, numbers: Sequence[int]) -> list[View]:
    """Those of `list_views` that have these numbers."""
    where, listed = one_of("number", numbers)
    return _views(actor, f"(shared OR owner_id = ?) AND {where}", actor.number, listed)


def everybodys_dependents(worktype: Worktype) -> list[Dependent]:
    """Lists the worktype's views, private ones too, with the fields and options that each names."""
    found = _views(OPERATOR, "worktype_id = ? OR workbin_id IS NOT NULL", worktype.number)
    found = [view for view in found if _rests_on(view, worktype)]
    return [Dependent(kind="view", id=view.id, name=view.name, uses=_uses(view)) for view in found]


def mentions_of(actor: Actor, use: Use) -> Mentions:
    """Finds the views, everybody's, that would lose a status or a workbin."""
    found = [view for view in _views(OPERATOR, "TRUE") if use in _uses(view)]
    known = {view.number for view in list_views(actor)}
    return Mentions(
        [view.name for view in found if view.number in known], sum(view.number not in known for view in found)
    )


def _views(actor: Actor, condition: str, *parameters: object) -> list[View]:
    rows = sql(
        "SELECT number, id, name, worktype_id, workbin_id, owner_id, shared, layout, arguments, fields FROM fk_view "
        f"WHERE {condition}",
        parameters,
    ).fetchall()
    if not rows:
        return []
    known = catalog()
    views: list[View] = []
    for number, view_id, name, worktype, workbin, owner, shared, layout, arguments, fields in rows:
        source = known.worktypes.get(worktype) or known.workbins.get(workbin)
        if source and actor.can(Permission.ITEM_VIEW, source.space):
            view = View(number, view_id, name, source, owner, bool(shared), Layout(layout), exactjson.loads(arguments))
            views += filter(None, [_as_it_stands(actor, view, exactjson.loads(fields))])
    return sorted(views, key=lambda view: view.name.casefold())


def get_view(actor: Actor, reference: str | int) -> View:
    return pick(views_called(actor, reference), reference, "view")


def views_called(actor: Actor, reference: str | int) -> list[View]:
    """The views among which to pick by this reference. A number that is known saves reading all the others."""
    found = views_numbered(actor, [reference]) if isinstance(reference, int) and 0 < reference < 2**63 else []
    return found or list_views(actor)


def may_share(actor: Actor, source: Worktype | Workbin) -> bool:
    return actor.can(Permission.ITEM_EDIT, source.space)


def may_change(actor: Actor, view: View) -> bool:
    return view.owner == actor.number or actor.can(Permission.WORKTYPE_MANAGE, view.space)


def check_paths(actor: Actor, source: Worktype | Workbin, arguments: Mapping[str, Sequence[str]]) -> None:
    """Refuses arguments that show, group or add up a field that the actor does not have."""
    visible = _visible_columns(actor, source)
    for path in paths_in(arguments):
        if Path(path).is_custom and path not in visible:
            message = f"There is no field {quoted(path)}.{suggestion(path, visible)}"
            raise Invalid.about("arguments", "unknown", message)


@writing(Lock.VIEWS)
def save_view(
    actor: Actor,
    source: str | int | Worktype | Workbin,
    name: str,
    layout: Layout,
    arguments: Mapping[str, Sequence[str]],
    *,
    shared: bool = False,
    replacing: int | None = None,
) -> View:
    """An id or a number as the `source` is that of a worktype."""
    if isinstance(source, Workbin):
        source = get_workbin(actor, source.number)
    else:
        source = get_worktype(actor, source.number if isinstance(source, Worktype) else source)
    actor.require(Permission.ITEM_VIEW, source.space)
    actor.require_writing()
    old = _changeable(actor, replacing) if replacing else None
    is_anothers = old is not None and old.owner != actor.number
    if shared and not (is_anothers or may_share(actor, source)):
        raise Forbidden("Your role may save views for yourself, but not share them.")
    if is_anothers and not shared and may_share(actor, source):
        raise Invalid.about("shared", "not_owner", "Only whoever saved this view can make it private.")
    others = [each for each in views_of(actor, source) if each.number != replacing]
    Invalid.raise_if(naming_problems(name, "", others, "view"))
    visible = _visible_columns(actor, source)
    if old:
        arguments, unseen = _with_unseen_columns(actor, old, arguments)
        visible |= unseen
    # In a workbin, the name of a status stands for the statuses of that name in every worktype.
    by_id = {path: each for path, each in visible.items() if isinstance(source, Worktype) or path != "status"}
    notes = named_statuses.notes_of(worktypes_of(source), arguments) if isinstance(source, Workbin) else {}
    columns = {
        "workbin" if isinstance(source, Workbin) else "worktype": source.number,
        "name": name.strip(),
        "shared": shared or is_anothers,
        "layout": layout,
        "arguments": with_filters(arguments, lambda wanted: _by_id(by_id, wanted)),
        "fields": {path: visible[path].field.id for path in paths_in(arguments) if path in visible} | notes,
    }
    if old:
        ViewRow.set_by_id(old.number, columns)
    view = get_view(actor, old.number if old else ViewRow.create(owner=actor.number, **columns).number)
    _note_on_dashboards(view)
    return view


@writing(Lock.VIEWS)
def delete_view(actor: Actor, reference: str | int) -> View:
    view = _changeable(actor, reference)
    _note_on_dashboards(view)
    ViewRow.delete_by_id(view.number)
    return view


def worktypes_of(source: Worktype | Workbin) -> list[Worktype]:
    """Lists the worktypes whose items a view can find."""
    if isinstance(source, Worktype):
        return [source]
    return [each for each in catalog().worktypes.values() if each.space == source.space]


def _rests_on(view: View, worktype: Worktype) -> bool:
    """Whether the view follows changes to the worktype's fields.

    A workbin's view goes with the first worktype of a schema, so that it is listed once. If it names a key that another
    schema has too, following one of them would lose the items of the other, so it stays as it is.
    """
    if isinstance(view.source, Worktype):
        return view.source.id == worktype.id
    paths = {path for path in paths_in(view.arguments) if Path(path).is_custom}
    own = {path: worktype.columns[path].field.id for path in paths if path in worktype.columns}
    having = [each for each in worktypes_of(view.source) if any(path in each.columns for path in own)]
    is_shared = any(own.get(each.path, each.field.id) != each.field.id for each in _columns(view.source))
    return bool(having) and having[0].id == worktype.id and not is_shared


def _columns(source: Worktype | Workbin) -> list[Column]:
    return [column for each in worktypes_of(source) for column in each.columns.values()]


def _visible_columns(actor: Actor, source: Worktype | Workbin) -> dict[str, Column]:
    found = (_named_columns(actor, each) for each in reversed(worktypes_of(source)))
    return {path: column for own in found for path, column in own.items()}


def _note_on_dashboards(view: View) -> None:
    """A dashboard names a view that has been deleted, so it keeps the latest name."""
    noted = DashboardPartRow.update(name=view.name, is_for_all=view.is_for_all)
    noted.where(DashboardPartRow.view == view.number).execute()


def _with_unseen_columns(actor: Actor, old: View, arguments: Arguments) -> tuple[Arguments, dict[str, Column]]:
    """A column that the actor may not see keeps its place through their change. Also returns those columns."""
    [whole] = _views(OPERATOR, "number = ?", old.number)
    seen, kept = _visible_columns(actor, old.source), {name: list(texts) for name, texts in arguments.items()}
    unseen = {path: column for path, column in _visible_columns(OPERATOR, old.source).items() if path not in seen}
    # Someone who goes back to the usual columns has asked for none in particular.
    for name in (each for each in ONLY_SHOWN if each == "also" or kept.get(each) or not old.arguments.get(each)):
        for place, path in enumerate(whole.arguments.get(name, ())):
            if path in unseen and path not in kept.setdefault(name, []):
                kept[name].insert(place, path)
    return kept, unseen


def _changeable(actor: Actor, reference: str | int) -> View:
    view = get_view(actor, reference)
    actor.require_writing()
    if not may_change(actor, view):
        raise Forbidden("Only whoever saved this view, or someone who manages the worktype, may change it.")
    return view


def _named_columns(actor: Actor, worktype: Worktype) -> dict[str, Column]:
    """By their paths and aliases. A view that is saved with an alias is read back with the key."""
    visible = visible_columns(actor, worktype)
    return visible | {alias: visible[path] for alias, path in worktype.aliased_paths.items() if path in visible}


def _by_id(columns: Mapping[str, Column], wanted: Filter) -> Filter:
    """Names statuses and workbins by id, so that the view follows when one is renamed."""
    if wanted.path not in ("status", "workbin") or wanted.path not in columns or not wanted.texts:
        return wanted
    keys = [Typed(option_key(columns[wanted.path].field, text)) for text in wanted.texts]
    return replace(wanted, value=keys if wanted.operator == "in" else keys[0])


def _uses(view: View) -> frozenset[Use]:
    columns = _visible_columns(OPERATOR, view.source)
    uses = {Use(columns[path].field.id) for path in paths_in(view.arguments) if path in columns}
    for wanted in filters_in(view.arguments):
        if (column := columns.get(wanted.path)) and column.field.options:
            uses.update(Use(column.field.id, option_key(column.field, text)) for text in wanted.texts)
    return frozenset(uses)


def _as_it_stands(actor: Actor, view: View, fields: Mapping[str, str]) -> View | None:
    """Follows changed keys and drops hidden columns. Returns None if the view needs any other hidden field."""
    if isinstance(view.source, Workbin):
        view = replace(view, arguments=named_statuses.followed(worktypes_of(view.source), view.arguments, fields))
    if not any(Path(path).is_custom for path in fields):
        return view
    role = actor.role_in(view.space)
    by_id = {column.field.id: column for column in reversed(_columns(view.source))}
    if isinstance(view.source, Workbin):
        # A key stands for the fields of several worktypes, so it stays for as long as any of them has it.
        visible = _visible_columns(actor, view.source)
        by_id |= {field_id: visible[path] for path, field_id in fields.items() if path in visible}
    today = {path: by_id[field_id].path if field_id in by_id else REMOVED + path for path, field_id in fields.items()}
    hidden = {
        path for path, field_id in fields.items() if field_id in by_id and not by_id[field_id].field.is_visible_to(role)
    }
    if hidden.intersection(paths_in(view.arguments, [name for name in NAMING_PATHS if name not in ONLY_SHOWN])):
        return None
    arguments = with_filters(view.arguments, lambda wanted: replace(wanted, path=today.get(wanted.path, wanted.path)))
    dropped = []
    for name in NAMING_PATHS:
        for text in arguments.pop(name, ()):
            path = text.removeprefix("-")
            if today.get(path, path).startswith(REMOVED):
                dropped.append(Path(path).name)
            elif path not in hidden:
                arguments.setdefault(name, []).append(text.replace(path, today.get(path, path)))
    return replace(view, arguments=arguments, dropped=tuple(dict.fromkeys(dropped)))
