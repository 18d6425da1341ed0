"""The items that point to an item."""

from dataclasses import dataclass
from itertools import compress, islice

from webapp.services.actor import Actor
from webapp.services.lists.filters import visible_columns
from webapp.services.lists.search import items_at
from webapp.services.structure.worktypes import readable_worktypes
from webapp.services.work.item_access import item_query
from webapp.services.work.item_view import Item
from webapp.store import index
from webapp.store.entities import Column, Worktype
from webapp.store.ordering import Order, positions
from webapp.store.query import Clause, Match, Matches

MOST = 10


@dataclass(frozen=True)
class Referrers:
    """The items that point to an item through one field."""

    worktype: Worktype
    column: Column
    total: int
    newest: list[Item]


def referrers_of(actor: Actor, item: Item) -> list[Referrers]:
    """Finds the items that point to this one through fields that the actor may see."""
    places = {
        column.slot: (worktype, column)
        for worktype in readable_worktypes(actor)
        for column in visible_columns(actor, worktype).values()
        if column.field.type.links_to == "item"
    }
    key, groups = item.id.encode(), []
    slots = sorted(places)
    for slot in compress(slots, index.holders_of_each([(slot, key) for slot in slots], most=1)):
        worktype, column = places[slot]
        matches = Matches(item_query(actor, [worktype], [Clause((Match((slot,), "in", (key,)),))]))
        if newest := list(islice(positions(matches, Order(descending=True), MOST), MOST)):
            groups.append(Referrers(worktype, column, matches.total, items_at(actor, [worktype], newest)))
    return groups
