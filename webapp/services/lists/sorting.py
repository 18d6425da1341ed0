"""Puts a search's items in order, by one sort or several.

The first sort walks the index. Items that tie on it are then put in order by the next sort, and so on. Empty values
come last in both directions, and the last ties go by number, in the direction of the last sort.
"""

import heapq
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from pyroaring import BitMap

from webapp.errors import Malformed
from webapp.fields.collation import text_key
from webapp.services.lists.column_values import Columns, ColumnValues
from webapp.services.lists.filters import OWN_FIELDS
from webapp.store.database import sql
from webapp.store.index import stored_key
from webapp.store.ordering import Order, Position, positions
from webapp.store.query import Clause, Known, Matches, Query

MAX_SORTS = 5
FEW = 200
"""Sets of items up to this size are sorted together, since each sort of its own would cost a query."""
_PAST_EVERY_NUMBER = 2**62

Place = tuple[tuple[bytes | None, ...], int]
"""An item's place in an order: its key in each sort, and its number."""


@dataclass(frozen=True)
class Sort:
    order: Order
    values: Sequence[ColumnValues] = ()

    def positions(self, matches: Matches, wanted: int, after: Position | None) -> Iterator[Position]:
        """Values of an earlier type are not in the order's slots, so they are merged in. Stranded ones come last."""
        apart = self._apart()
        if not apart:
            return positions(matches, self.order, wanted, after)
        others = matches.narrowed(Clause((Known(BitMap(apart)),), negated=True))
        descending = self.order.descending
        found = sorted(((apart[each], each) for each in matches.among(apart)), key=self._weight, reverse=descending)
        if after:
            found = [each for each in found if self.order.precedes(self._weight(after), self._weight(each))]
        return heapq.merge(positions(others, self.order, wanted, after), found, key=self._weight, reverse=descending)

    def _apart(self) -> dict[int, bytes | None]:
        first = max if self.order.descending else min
        apart: dict[int, bytes | None] = {}
        for each in self.values:
            apart |= dict.fromkeys(each.stranded | each.remapped)
            for number, entries in each.converted.items():
                apart[number] = first((stored_key(each.field.type.key(one)) for one in entries), key=self.order.weight)
        return apart

    def _weight(self, position: Position) -> tuple[Any, ...]:
        key, number = position
        return (key is None) != self.order.descending, b"" if key is None else self.order.weight(key), number


def sorts_for(columns: Columns, texts: Sequence[str]) -> list[Sort]:
    """Reads sorts such as `-values.cost`. Nothing ties on its number, so any sort after that one is dropped."""
    if len(texts) > MAX_SORTS:
        raise Malformed.about("sort", "too_many", f"Sort by at most {MAX_SORTS} fields.")
    sorts = [_sort(columns, text) for text in texts]
    last = next((at for at, each in enumerate(sorts) if not each.values), len(sorts))
    return sorts[: last + 1]


def in_order(matches: Matches, sorts: Sequence[Sort], wanted: int, after: Place | None = None) -> Iterator[Place]:
    """Lazily finds all that come after a place, expecting that `wanted` of them will be taken."""
    first, *rest = sorts
    if not rest:
        for key, number in first.positions(matches, wanted, (after[0][0], after[1]) if after else None):
            yield (key,), number
        return
    start = (after[0][0], _PAST_EVERY_NUMBER if first.order.descending else 0) if after else None
    waiting: dict[bytes | None, BitMap] = {}
    held = 0
    for key, run in groupby(first.positions(matches, wanted, start), lambda position: position[0]):
        tied = BitMap(number for _, number in run)
        resumed = (after[0][1:], after[1]) if after and key == after[0][0] else None
        is_alone = resumed is not None or len(tied) > FEW
        if not is_alone:
            waiting[key], held = tied, held + len(tied)
        if is_alone or held >= wanted:
            yield from _ties_in_order(matches, rest, waiting)
            waiting, held = {}, 0
        if is_alone:
            for keys, number in in_order(subset(matches, tied), rest, wanted, resumed):
                yield (key, *keys), number
    yield from _ties_in_order(matches, rest, waiting)


def each_in_order(matches: Matches, sorts: Sequence[Sort], sets: Sequence[BitMap], most: int) -> list[list[Place]]:
    """Returns the first `most` items of each set of matches."""
    small = BitMap.union(BitMap(), *(each for each in sets if len(each) <= FEW))
    ranks = {place[1]: (rank, place) for rank, place in enumerate(_all_in_order(matches, sorts, small))}

    def first(numbers: BitMap) -> Iterable[Place]:
        if len(numbers) <= FEW:
            return (place for _, place in sorted(ranks[number] for number in numbers))
        return in_order(subset(matches, numbers), sorts, most)

    return [[place for _, place in zip(range(most), first(each), strict=False)] for each in sets]


def subset(matches: Matches, numbers: BitMap) -> Matches:
    """Returns some of the matches as matches of their own, which cost no query to find."""
    found = Matches(Query(matches.query.worktypes, (Clause((Known(numbers),)),)))
    found.population = matches.population
    found.numbers()
    return found


def _all_in_order(matches: Matches, sorts: Sequence[Sort], numbers: BitMap) -> Iterator[Place]:
    return in_order(subset(matches, numbers), sorts, len(numbers)) if numbers else iter(())


def _ties_in_order(matches: Matches, rest: Sequence[Sort], ties: dict[bytes | None, BitMap]) -> Iterator[Place]:
    for key, places in zip(ties, each_in_order(matches, rest, list(ties.values()), FEW), strict=True):
        for keys, number in places:
            yield (key, *keys), number


def _sort(columns: Columns, text: str) -> Sort:
    path, descending = text.removeprefix("-"), text.startswith("-")
    found = [] if path in OWN_FIELDS else columns.at(path, "sort")
    ranking = dict.fromkeys(each.field.type.key(key) for each in found for key in each.field.options_by_key)
    # An item's id already sorts as the number that it is shown by.
    if any(each.field.type.links_to == "user" for each in found):
        ranking |= dict.fromkeys(_people_by_name())
    slots = tuple(slot for each in found for slot in each.slots)
    return Sort(Order(slots, descending, tuple(ranking), all(each.single for each in found)), found)


def _people_by_name() -> list[bytes]:
    people = sql("SELECT name, id FROM fk_user").fetchall()
    return [user_id.encode() for _, user_id in sorted((text_key(name), user_id) for name, user_id in people)]
