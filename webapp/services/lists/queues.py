"""Workbins as queues: how much is in each, and handing out the next item."""

from collections import Counter
from dataclasses import replace

from webapp.errors import Conflict, Forbidden, Invalid
from webapp.services.actor import Actor, Permission
from webapp.services.lists.filters import Filter
from webapp.services.lists.partitions import partition
from webapp.services.lists.search import NEWEST_FIRST, Search, find_items, select
from webapp.services.slow_checks import slow_checks_first
from webapp.services.structure.workbins import get_workbin, list_workbins
from webapp.services.structure.worktypes import readable_worktypes
from webapp.services.work import items
from webapp.services.work.item_input import ItemInput
from webapp.services.work.item_view import Item
from webapp.store.database import reading
from webapp.store.entities import Workbin, Worktype
from webapp.store.group_commit import write_in_space

NOT_CLOSED = Filter("category", "ne", "closed")
MOST_TRIED = 50
"""How many items that cannot be assigned are passed over in looking for the next."""


def is_queued_in(worktype: Worktype, workbin: Workbin) -> bool:
    """Whether the workbin's list shows this worktype's items. Records that hide their workbin are in no queue."""
    return worktype.space == workbin.space and not worktype.hides("workbin")


def list_queues(actor: Actor) -> list[Workbin]:
    """Lists the workbins worth showing. A space's only workbin holds all of its items, and so divides nothing."""
    spaces = {each.space for each in readable_worktypes(actor) if not each.hides("workbin")}
    workbins = [each for each in list_workbins(actor) if each.space in spaces]
    in_space = Counter(each.space for each in workbins)
    return sorted((each for each in workbins if in_space[each.space] > 1), key=lambda each: each.name.casefold())


def open_counts(actor: Actor) -> dict[str, int]:
    """Counts, by the workbin's id, the items that are not closed and that the actor may see."""
    with reading():
        queued = [each.number for each in readable_worktypes(actor) if not each.hides("workbin")]
        selection = select(actor, Search(queued, [NOT_CLOSED]))
        parts = partition(selection, "workbin").parts if selection.worktypes else ()
        return {part.value: len(part.numbers) for part in parts}


@slow_checks_first
def take_next(actor: Actor, workbin_reference: str | int, search: Search | None = None) -> Item | None:
    """Assigns the first item of the search that is nobody's and not closed to the actor. Returns None if there is none.

    Without a sort of its own, the highest priority is first, then the soonest due, then the oldest.
    """
    workbin = get_workbin(actor, workbin_reference)
    actor.require(Permission.ITEM_EDIT, workbin.space)
    # Writers of a space take turns, so nobody can take the item between finding it and assigning it.
    return write_in_space(lambda: _take(actor, workbin, search or Search()), lambda: workbin.space.number)


def _take(actor: Actor, workbin: Workbin, search: Search) -> Item | None:
    queued = (each for each in readable_worktypes(actor) if is_queued_in(each, workbin))
    assignable = [each.number for each in queued if not each.hides("assignee")]
    if not (worktypes := [each for each in assignable if search.worktypes is None or each in search.worktypes]):
        return None
    free = [Filter("workbin", "eq", workbin.id), Filter.parse("assignee:empty"), NOT_CLOSED]
    search = replace(search, worktypes=worktypes, filters=[*search.filters, *free])
    if search.sorts == [NEWEST_FIRST]:
        search = replace(search, sort="-priority", then_sort=["due", "number"])
    refusals = []
    for item in find_items(actor, search, limit=MOST_TRIED).items:
        try:
            return items.update_item(actor, item.number, ItemInput({"assignee": actor.id}))
        except (Conflict, Forbidden, Invalid) as refusal:
            reason = refusal.problems[0].message if refusal.problems else refusal.message
            refusals.append(f"The next item, #{item.number}, could not be assigned to you. {reason}")
    if refusals:
        raise Conflict.about("", "unassignable", refusals[0])
    return None
