"""Putting matches in order.

Where they are many, walk the sort field's entries in order and keep those that match: a page is full after a few
steps. Where they are few, gather their keys and sort those. A walk that has cost as much as gathering would have,
because the matches bunch at the far end, gives up and gathers. In between, SQLite is given the matches and sifts the
entries itself, which is several times faster than fetching those that do not match.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from pyroaring import BitMap

from webapp.store.database import on_postgres, sql
from webapp.store.index import walks
from webapp.store.index.bitmaps import Numbers
from webapp.store.index.lookups import Lookup
from webapp.store.query import Clause, Match, Matches

GATHER_COST = 20
"""How many steps of a walk it takes to cost as much as gathering one match."""
NUMBER_COST = 0.1
"""The same in an order by number, for which a match's number is all that has to be gathered."""
SIFT_COST = 200
"""How many entries SQLite can pass over in the time that it takes to gather one match."""
LONGEST_STRIDE = 10_000
MOST_KEYS_AT_ONCE = 256
_NUMBERS_END = 2**32 - 1

Position = tuple[bytes | None, int]
"""An item's place in an order: its sort key, and its number."""


@dataclass(frozen=True)
class Order:
    """By number where there are no slots. An item with several values stands where the first of them falls."""

    slots: tuple[int, ...] = ()
    descending: bool = False
    ranking: tuple[bytes, ...] = ()
    """Keys in order, for values that have no order of their own."""
    single: bool = False
    """Whether no item has more than one entry in the slots."""

    @cached_property
    def _ranks(self) -> dict[bytes, int]:
        return {key: rank for rank, key in enumerate(self.ranking)}

    def weight(self, key: bytes) -> Any:
        return (self._ranks.get(key, len(self.ranking)), key) if self.ranking else key

    def precedes(self, one: Any, other: Any) -> bool:
        return one > other if self.descending else one < other


def positions(matches: Matches, order: Order, wanted: int, after: Position | None = None) -> Iterator[Position]:
    """All that come after a position, found lazily, expecting that `wanted` of them will be taken.

    Empties come last in both directions; ties go by number, in the direction of the order.
    """
    if order.slots:
        if after is None or after[0] is not None:
            found = 0
            for position in _stretch(matches, order, wanted, after):
                found += 1
                yield position
            if found == matches.total:
                return
            after = None
        matches = matches.narrowed(Clause((Match(order.slots, "any", single=order.single),), negated=True))
    yield from _stretch(matches, Order(descending=order.descending), wanted, after)


def _stretch(matches: Matches, order: Order, wanted: int, after: Position | None) -> Iterator[Position]:
    """The matches that have a value to be sorted by."""
    if not matches.total:
        return
    filtered = bool(matches.query.clauses) if order.ranking else not matches.is_all_of(order.slots)
    stride = wanted * matches.population * 3 // (matches.total * 2) if filtered else wanted
    if filtered and (places := _places_to_sift(matches, order, stride)):
        bounds = matches.bounds_on(order.slots)
        while True:
            yield from (passed := walks.next_entries_of(places, bounds, after, wanted, descending=order.descending))
            if len(passed) < wanted:
                return
            after, wanted = passed[-1], wanted * 4
    budget = _cost_of_gathering(matches, order)
    while (stride := min(stride, LONGEST_STRIDE)) <= budget or not filtered:
        passed = _walk(matches, order, after, stride)
        walked = BitMap(number for _, number in passed)
        kept = matches.among(walked) if filtered else walked
        if order.slots and not order.single:
            first = _first_keys(order, kept)
            yield from (position for position in passed if first.get(position[1]) == position[0])
        else:
            yield from (position for position in passed if position[1] in kept)
        if len(passed) < stride:
            return
        after, budget, stride = passed[-1], budget - stride, stride * 4
    yield from _gather(matches, order, after)


def _cost_of_gathering(matches: Matches, order: Order) -> float:
    """In steps of a walk. Numbers that are in hand are already in order."""
    if order.slots:
        return matches.total * GATHER_COST
    return 0 if matches.in_hand else matches.total * NUMBER_COST


def _places_to_sift(matches: Matches, order: Order, stride: int) -> list[tuple[int, BitMap]] | None:
    """Sifting must beat the expected walk, and cost no more than gathering even if it has to pass every entry."""
    if on_postgres() or order.ranking or not (order.slots and order.single):
        return None
    is_worth_it = matches.total < 2 * stride and matches.population <= matches.total * SIFT_COST
    return walks.places_holding(order.slots, matches.numbers()) if is_worth_it else None


def _gather(matches: Matches, order: Order, after: Position | None) -> Iterator[Position]:
    if not order.slots:
        numbers = matches.numbers()
        if order.descending:
            # A bitmap can only be walked forwards, but it finds its nth number at once.
            before = numbers.range_cardinality(0, min(after[1], _NUMBERS_END)) if after else len(numbers)
            return ((None, numbers[place]) for place in range(before - 1, -1, -1))
        least = min(after[1] + 1, _NUMBERS_END) if after else 0
        return ((None, number) for number in numbers.iter_equal_or_larger(least))
    first = _first_keys(order, matches.numbers())
    places = [(order.weight(key), number) for number, key in first.items()]
    if after and after[0] is not None:
        start = (order.weight(after[0]), after[1])
        places = [place for place in places if order.precedes(start, place)]
    return ((first[number], number) for _, number in sorted(places, reverse=order.descending))


def _first_keys(order: Order, numbers: Numbers) -> dict[int, bytes]:
    first: dict[int, bytes] = {}
    for key, number in Lookup(order.slots).entries(numbers):
        if number not in first or order.precedes(order.weight(key), order.weight(first[number])):
            first[number] = key
    return first


def _walk(matches: Matches, order: Order, after: Position | None, stride: int) -> list[Position]:
    """The next entries in order, whether they match or not."""
    if order.ranking:
        return _walk_ranked(order, after, stride)
    if order.slots:
        return walks.next_entries(matches.bounds_on(order.slots), after, stride, descending=order.descending)
    direction, beyond = walks.sql_words(order.descending)
    rows = matches.everything
    condition = f"{rows.condition} AND number {beyond} ?" if after else rows.condition
    # PostgreSQL takes the order from the index by worktype only if the column in between is named too.
    between = f"trashed_at {direction}," if on_postgres() and len(matches.query.worktypes) == 1 else ""
    statement = f"SELECT NULL, number FROM fk_item WHERE {condition} ORDER BY {between} number {direction} LIMIT ?"
    return sql(statement, [*rows.parameters, *(after[1:] if after else ()), stride]).fetchall()


def _walk_ranked(order: Order, after: Position | None, stride: int) -> list[Position]:
    """Key by key: one first, as it often fills the page, then more and more in each statement."""
    keys = sorted(walks.keys_in_use(order.slots), key=order.weight, reverse=order.descending)
    last_key, last_number = after or (None, 0)
    if last_key is not None:
        keys = [key for key in keys if not order.precedes(order.weight(key), order.weight(last_key))]
    passed: list[Position] = []
    at_once = 1
    while keys and (missing := stride - len(passed)):
        some = keys[:at_once]
        # The last key, if it is still to come, is the first, and so is alone in its statement.
        after_item = last_number if some == [last_key] else None
        passed += walks.entries_of_keys(order.slots, some, after_item, missing, descending=order.descending)
        keys, at_once = keys[at_once:], min(at_once * 16, MOST_KEYS_AT_ONCE)
    return passed
