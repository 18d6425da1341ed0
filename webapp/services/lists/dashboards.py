"""Dashboards: saved views on one page. Each part is worked out for its reader, so sharing one gives nothing away."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from webapp.errors import Forbidden, Invalid
from webapp.phrases import quoted
from webapp.services.actor import Actor, Permission
from webapp.services.lists import views
from webapp.services.lists.views import View
from webapp.services.lookup import naming_problems, pick, pick_for, spaces_of
from webapp.store.database import one_of, reading, sql, writing
from webapp.store.locks import Lock
from webapp.store.models.dashboards import DashboardPartRow, DashboardRow

MAX_PARTS = 24


class Display(StrEnum):
    NUMBER = "number"
    CHART = "chart"
    LIST = "list"


@dataclass(frozen=True)
class Part:
    number: int
    id: str
    display: Display
    name: str
    """Empty where the reader may not be told it."""
    view: View | None
    """None if the view has been deleted, or the reader may not see it."""
    is_deleted: bool


@dataclass(frozen=True)
class Dashboard:
    number: int
    id: str
    name: str
    owner: int
    shared: bool
    parts: Sequence[Part]


def list_dashboards(actor: Actor) -> list[Dashboard]:
    """Lists the actor's own dashboards, and the shared ones that have a part from one of the actor's spaces."""
    return _dashboards(actor)


def _dashboards(actor: Actor, *conditions: Any) -> list[Dashboard]:
    with reading():
        rows = list(
            DashboardRow.select().where(DashboardRow.shared | (DashboardRow.owner == actor.number), *conditions)
        )
        stored: dict[int, list[DashboardPartRow]] = {row.number: [] for row in rows}
        for part in DashboardPartRow.filter(dashboard__in=list(stored)).order_by(DashboardPartRow.position):
            stored[part.dashboard].append(part)
        shown = [part.view for parts in stored.values() for part in parts if part.view]
        visible = {view.number: view for view in views.views_numbered(actor, shown)}
        where, listed = one_of("number", shown)
        existing = {number for (number,) in sql(f"SELECT number FROM fk_view WHERE {where}", [listed]).fetchall()}
    spaces = {space.number for space in spaces_of(actor) if actor.can(Permission.ITEM_VIEW, space)}
    found = []
    for row in rows:
        is_own = row.owner == actor.number
        if is_own or actor.is_admin or any(each.space in spaces for each in stored[row.number]):
            parts = [_part(each, visible, existing, spaces, is_own=is_own) for each in stored[row.number]]
            found.append(Dashboard(row.number, row.id, row.name, row.owner, row.shared, parts))
    return sorted(found, key=lambda each: each.name.casefold())


def get_dashboard(actor: Actor, reference: str | int) -> Dashboard:
    is_number = isinstance(reference, int) and 0 < reference < 2**63
    found = _dashboards(actor, DashboardRow.number == reference) if is_number else list_dashboards(actor)
    return pick(found, reference, "dashboard")


def may_share(actor: Actor) -> bool:
    return actor.can_anywhere(Permission.ITEM_EDIT)


def may_change(actor: Actor, dashboard: Dashboard) -> bool:
    return dashboard.owner == actor.number or actor.is_admin


def get_changeable(actor: Actor, reference: str | int) -> Dashboard:
    dashboard = get_dashboard(actor, reference)
    actor.require_writing()
    if not may_change(actor, dashboard):
        raise Forbidden("Only whoever made this dashboard, or an administrator, may change it.")
    return dashboard


@writing(Lock.VIEWS)
def create_dashboard(
    actor: Actor, name: str, parts: Sequence[tuple[str | int, Display]] = (), *, shared: bool = False
) -> Dashboard:
    """Each part is a view's id or number, with how to display it."""
    actor.require_writing()
    if actor.number is None:
        raise Forbidden("A dashboard needs a person as its owner.")
    _check_details(actor, name, shared, None)
    number = DashboardRow.create(owner=actor.number, name=name.strip(), shared=shared).number
    for view, display in parts:
        add_part(actor, number, view, display)
    return get_dashboard(actor, number)


@writing(Lock.VIEWS)
def update_dashboard(actor: Actor, reference: str | int, name: str, *, shared: bool) -> Dashboard:
    dashboard = get_changeable(actor, reference)
    # Someone else's dashboard would vanish from under whoever made it private.
    shared = shared or dashboard.owner != actor.number
    _check_details(actor, name, shared, dashboard.number)
    for view in (part.view for part in dashboard.parts if part.view and shared and not dashboard.shared):
        _require_shared(view, "shared")
    DashboardRow.set_by_id(dashboard.number, {"name": name.strip(), "shared": shared})
    return get_dashboard(actor, dashboard.number)


@writing(Lock.VIEWS)
def delete_dashboard(actor: Actor, reference: str | int) -> Dashboard:
    dashboard = get_changeable(actor, reference)
    DashboardRow.delete_by_id(dashboard.number)
    return dashboard


@writing(Lock.VIEWS)
def add_part(actor: Actor, reference: str | int, view_reference: str | int, display: Display) -> None:
    dashboard = get_changeable(actor, reference)
    view = pick_for("view", views.views_called(actor, view_reference), view_reference, "view")
    if dashboard.shared:
        _require_shared(view, "view")
    if any(part.view and (part.view.number, part.display) == (view.number, display) for part in dashboard.parts):
        raise Invalid.about("view", "duplicate", f"The dashboard already shows {quoted(view.name)} in that way.")
    if len(dashboard.parts) >= MAX_PARTS:
        raise Invalid.about("view", "too_many", f"A dashboard has at most {MAX_PARTS} parts. Remove one first.")
    about = {"view": view.number, "space": view.space.number, "name": view.name, "is_for_all": view.is_for_all}
    DashboardPartRow.create(dashboard=dashboard.number, position=len(dashboard.parts), display=display, **about)


@writing(Lock.VIEWS)
def move_part(actor: Actor, reference: str | int, part_number: int, places: int) -> None:
    """A negative number of places moves it towards the start."""
    parts = list(get_changeable(actor, reference).parts)
    at = parts.index(pick(parts, part_number, "part"))
    parts.insert(max(at + places, 0), parts.pop(at))
    _keep_order(parts)


@writing(Lock.VIEWS)
def remove_part(actor: Actor, reference: str | int, part_number: int) -> None:
    parts = get_changeable(actor, reference).parts
    DashboardPartRow.delete_by_id(pick(parts, part_number, "part").number)
    _keep_order([each for each in parts if each.number != part_number])


def _keep_order(parts: Sequence[Part]) -> None:
    for position, part in enumerate(parts):
        DashboardPartRow.set_by_id(part.number, {"position": position})


def _part(
    row: DashboardPartRow, visible: Mapping[int, View], existing: set[int], spaces: set[int], *, is_own: bool
) -> Part:
    view, is_deleted = visible.get(row.view), row.view not in existing
    is_named = is_deleted and (is_own or (row.is_for_all and row.space in spaces))
    name = view.name if view else row.name if is_named else ""
    return Part(row.number, row.id, Display(row.display), name, view, is_deleted)


def _check_details(actor: Actor, name: str, shared: bool, number: int | None) -> None:
    if shared and not may_share(actor):
        raise Forbidden("Your role may make dashboards for yourself, but not share them.")
    others = [each for each in list_dashboards(actor) if each.number != number]
    Invalid.raise_if(naming_problems(name, "", others, "dashboard"))


def _require_shared(view: View, field: str) -> None:
    if not view.shared:
        message = f"The view {quoted(view.name)} is private, so it cannot be on a shared dashboard. Share it first."
        raise Invalid.about(field, "private_view", message)
