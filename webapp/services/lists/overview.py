"""The short lists and the counts that show a person where things stand."""

from webapp.services.actor import Actor, Permission
from webapp.services.lists.filters import Filter
from webapp.services.lists.search import Search, count_items, find_items
from webapp.services.structure.worktypes import list_worktypes
from webapp.services.work.item_view import Item
from webapp.store.entities import Workbin, Worktype

SHOWN = 6


def items_by_worktype(actor: Actor) -> dict[Worktype, int | None]:
    """Counts each worktype's items. The count is None where the actor may not see them."""
    return {
        worktype: count_items(actor, Search([worktype.number])) if _sees(actor, worktype) else None
        for worktype in list_worktypes(actor)
    }


def items_in(actor: Actor, workbin: Workbin) -> int:
    worktypes = [each.number for each in _visible(actor) if each.space == workbin.space]
    return count_items(actor, Search(worktypes, [Filter("workbin", "eq", workbin.id)])) if worktypes else 0


def assigned_to(actor: Actor) -> list[Item]:
    """Lists the actor's items that are not closed, the soonest due first."""
    mine = [Filter("assignee", "eq", actor.id), Filter("category", "ne", "closed")]
    worktypes = [each.number for each in _visible(actor) if not each.hides("assignee")]
    return find_items(actor, Search(worktypes, mine, sort="due"), limit=SHOWN).items if worktypes else []


def recently_changed(actor: Actor) -> list[Item]:
    return find_items(actor, Search(sort="-updated_at"), limit=SHOWN).items if _visible(actor) else []


def _visible(actor: Actor) -> list[Worktype]:
    return [worktype for worktype in list_worktypes(actor) if _sees(actor, worktype)]


def _sees(actor: Actor, worktype: Worktype) -> bool:
    return actor.can(Permission.ITEM_VIEW, worktype.space)
