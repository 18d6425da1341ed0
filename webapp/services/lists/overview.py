"""The short lists and the counts that show a person where things stand."""

from collections.abc import Sequence

from webapp import clock
from webapp.schema.values import Typed
from webapp.services.actor import Actor, Permission
from webapp.services.lists.filter_tree import AnyOf, FilterTree
from webapp.services.lists.filters import Filter, visible_columns
from webapp.services.lists.queues import NOT_CLOSED
from webapp.services.lists.search import Page, Search, count_items, find_items
from webapp.services.structure.worktypes import list_worktypes, readable_worktypes
from webapp.services.work.item_view import Item
from webapp.store.entities import Workbin, Worktype

SHOWN = 6
MOST_PEOPLE_FIELDS = 15
"""A search takes only so many conditions."""
_NOTHING = Page([], 0, None)


def items_by_worktype(actor: Actor) -> dict[Worktype, int | None]:
    """Counts each worktype's items. The count is None where the actor may not see them."""
    return {
        worktype: count_items(actor, Search([worktype.number]))
        if actor.can(Permission.ITEM_VIEW, worktype.space)
        else None
        for worktype in list_worktypes(actor)
    }


def items_in(actor: Actor, workbin: Workbin) -> int:
    worktypes = [each.number for each in readable_worktypes(actor) if each.space == workbin.space]
    return count_items(actor, Search(worktypes, [Filter("workbin", "eq", workbin.id)])) if worktypes else 0


def assigned_to(actor: Actor) -> tuple[Page, Page]:
    """Returns the actor's items that are not closed, the soonest due first: those that are overdue, and the rest."""
    mine: list[FilterTree] = [Filter("assignee", "eq", actor.id), NOT_CLOSED]
    worktypes = [each for each in readable_worktypes(actor) if not each.hides("assignee")]
    if not worktypes:
        return _NOTHING, _NOTHING
    now = Typed(clock.now().isoformat(timespec="seconds"))
    dated = [each for each in worktypes if not each.hides("due")]
    late = _first(actor, dated, [*mine, Filter("due", "lt", now)])
    rest = _first(actor, dated, [*mine, AnyOf((Filter("due", "gte", now), Filter.parse("due:empty")))])
    return late, _joined([rest, _first(actor, [each for each in worktypes if each.hides("due")], mine)])


def naming(actor: Actor) -> Page:
    """Returns the items, not closed, that have the actor in a field of people and are not assigned to them."""
    pages = []
    for worktype in readable_worktypes(actor):
        columns = visible_columns(actor, worktype).values()
        paths = [each.path for each in columns if each.path.is_custom and each.field.type.links_to == "user"]
        if named := tuple(Filter(path, "eq", actor.id) for path in paths[:MOST_PEOPLE_FIELDS]):
            not_mine = [] if worktype.hides("assignee") else [Filter("assignee", "ne", actor.id)]
            pages.append(_first(actor, [worktype], [AnyOf(named), NOT_CLOSED, *not_mine], "-updated_at"))
    return _joined(pages, latest_first=True)


def _first(actor: Actor, worktypes: Sequence[Worktype], filters: Sequence[FilterTree], sort: str = "due") -> Page:
    search = Search([each.number for each in worktypes], filters, sort=sort)
    return find_items(actor, search, limit=SHOWN) if worktypes else _NOTHING


def _joined(pages: Sequence[Page], *, latest_first: bool = False) -> Page:
    items = [item for page in pages for item in page.items]
    if latest_first:
        items.sort(key=lambda item: item.updated_at, reverse=True)
    return Page(items[:SHOWN], sum(page.total for page in pages), None)


def recently_changed(actor: Actor) -> list[Item]:
    return find_items(actor, Search(sort="-updated_at"), limit=SHOWN).items if readable_worktypes(actor) else []
