"""The first items of each part of a search, as the lanes of a board or the groups of a list show them."""

from collections.abc import Sequence
from dataclasses import dataclass

from webapp.services.lists.partitions import Part
from webapp.services.lists.search import Search, items_at, sorts_of
from webapp.services.lists.selection import Selection
from webapp.services.lists.sorting import each_in_order
from webapp.services.work.item_view import Item


@dataclass(frozen=True)
class Section:
    part: Part
    items: list[Item]

    @property
    def total(self) -> int:
        return len(self.part.numbers)


def sections_of(
    selection: Selection, search: Search, parts: Sequence[Part], most: int, pinned: int = 0
) -> list[Section]:
    """Each section holds the first `most` of its part's items, in the search's order.

    The item with the number `pinned` is put on top of its sections if it would not otherwise be among them.
    """
    places = each_in_order(selection.matches, sorts_of(selection, search), [each.numbers for each in parts], most)
    for part, own in zip(parts, places, strict=True):
        if 0 < pinned < 2**32 and pinned in part.numbers and all(number != pinned for _, number in own):
            own.insert(0, ((), pinned))
    wanted = {number for own in places for _, number in own}
    found = items_at(selection.actor, selection.worktypes, [(None, number) for number in wanted])
    items = {item.number: item for item in found}
    return [Section(part, [items[number] for _, number in own]) for part, own in zip(parts, places, strict=True)]
