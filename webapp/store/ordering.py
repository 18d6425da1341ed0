"""Putting matches in order.

Where they are many, walk the sort field's entries in order and keep those that match: a page is full after a few
steps. Where they are few, gather their keys and sort those. A walk that has cost as much as gathering would have,
because the matches bunch at the far end, gives up and gathers.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from webapp.store import volumes
from webapp.store.database import on_postgres, sql
from webapp.store.lookups import Lookup
from webapp.store.query import Clause, Match, Matches

GATHER_COST = 2
"""How many steps of a walk it takes to cost as much as gathering one match."""
LONGEST_STRIDE = 10_000
MOST_KEYS_AT_ONCE = 256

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
    filtered = bool(matches.query.clauses)
    stride = wanted * matches.population * 3 // (matches.total * 2) if filtered else wanted
    # Numbers that are in hand need only be sorted, which costs a small part of gathering keys.
    budget = matches.total * GATHER_COST / (32 if matches.in_hand and not order.slots else 1)
    while (stride := min(stride, LONGEST_STRIDE)) <= budget or not filtered:
        passed = _walk(matches, order, after, stride)
        kept = matches.among(number for _, number in passed)
        if order.slots and not order.single:
            first = _first_keys(order, kept, kept)
            yield from (position for position in passed if first.get(position[1]) == position[0])
        else:
            yield from (position for position in passed if position[1] in kept)
        if len(passed) < stride:
            return
        after, budget, stride = passed[-1], budget - stride, stride * 4
    yield from _gather(matches, order, after)


def _gather(matches: Matches, order: Order, after: Position | None) -> Iterator[Position]:
    if not order.slots:
        numbers = sorted(matches.numbers(), reverse=order.descending)
        return ((None, number) for number in numbers if after is None or order.precedes(after[1], number))
    first = _first_keys(order, matches.numbers(), matches.worth_probing())
    places = [(order.weight(key), number) for number, key in first.items()]
    if after and after[0] is not None:
        start = (order.weight(after[0]), after[1])
        places = [place for place in places if order.precedes(start, place)]
    return ((first[number], number) for _, number in sorted(places, reverse=order.descending))


def _first_keys(order: Order, numbers: set[int], probing: Collection[int] | None) -> dict[int, bytes]:
    first: dict[int, bytes] = {}
    for key, number in Lookup(order.slots).entries(probing):
        if number in first:
            if order.precedes(order.weight(key), order.weight(first[number])):
                first[number] = key
        elif number in numbers:
            first[number] = key
    return first


def _walk(matches: Matches, order: Order, after: Position | None, stride: int) -> list[Position]:
    """The next entries in order, whether they match or not."""
    if order.ranking:
        return _walk_ranked(order, after, stride)
    direction, beyond = _words(order)
    if order.slots:
        bounds = matches.bounds_on(order.slots)
        condition = f"{bounds.condition} AND (key, item) {beyond} (?, ?)" if after else bounds.condition
        statement = volumes.first_entries(order.slots, condition, f"key {direction}, item {direction}", stride)
        return sql(statement, [*bounds.parameters, *(after or ())]).fetchall()
    rows = matches.everything
    condition = f"{rows.condition} AND number {beyond} ?" if after else rows.condition
    # PostgreSQL takes the order from the index by worktype only if the column in between is named too.
    between = f"trashed_at {direction}," if on_postgres() and len(matches.query.worktypes) == 1 else ""
    statement = f"SELECT NULL, number FROM fk_item WHERE {condition} ORDER BY {between} number {direction} LIMIT ?"
    return sql(statement, [*rows.parameters, *(after[1:] if after else ()), stride]).fetchall()


def _walk_ranked(order: Order, after: Position | None, stride: int) -> list[Position]:
    """Key by key: one first, as it often fills the page, then more and more in each statement."""
    direction, beyond = _words(order)
    keys = sorted(_keys_in_use(order.slots), key=order.weight, reverse=order.descending)
    last_key, last_number = after or (None, 0)
    if last_key is not None:
        keys = [key for key in keys if not order.precedes(order.weight(key), order.weight(last_key))]
    passed: list[Position] = []
    at_once = 1
    while keys and (missing := stride - len(passed)):
        some = keys[:at_once]
        # The last key, if it is still to come, is the first, and so is alone in its statement.
        condition = f"key = ? AND item {beyond} {last_number:d}" if some == [last_key] else "key = ?"
        run = volumes.first_entries(order.slots, condition, f"item {direction}", missing)
        runs = (f"SELECT {turn} AS turn, key, item FROM ({run}) run" for turn in range(len(some)))
        statement = f"SELECT key, item FROM ({' UNION ALL '.join(runs)}) runs ORDER BY turn, item {direction} LIMIT ?"
        passed += sql(statement, [*some, missing]).fetchall()
        keys, at_once = keys[at_once:], min(at_once * 16, MOST_KEYS_AT_ONCE)
    return passed


def _keys_in_use(slots: tuple[int, ...]) -> list[bytes]:
    """By hopping from each key to the next, without reading the entries between."""
    next_key = "SELECT key FROM fk_entry WHERE slot = {} ORDER BY key LIMIT 1"
    rows = sql(
        f"WITH RECURSIVE hop (place, held) AS (SELECT place, ({next_key.format('place')}) FROM {volumes.listed(slots)} "
        f"UNION ALL SELECT place, ({next_key.format('place AND key > held')}) "
        "FROM hop WHERE held IS NOT NULL) SELECT DISTINCT held FROM hop WHERE held IS NOT NULL"
    ).fetchall()
    return [key for (key,) in rows]


def _words(order: Order) -> tuple[str, str]:
    return ("DESC", "<") if order.descending else ("ASC", ">")
