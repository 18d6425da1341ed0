"""Finding and counting items through the value index.

The plan is made here and not by the database, which cannot know that one slot is a checkbox and the next a serial
number. Start from the clause with the fewest entries. For each other clause, read its entries too or probe for the
items that are left, whichever is cheaper.
"""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

from webapp.store.database import marks, on_postgres, sql
from webapp.store.index import MAX_KEY_BYTES, stored_key
from webapp.store.lookups import Lookup, one_of

PROBE_COST = 8
"""How many neighbouring entries can be read in the time that it takes to probe for one."""

Comparison = Literal["in", "<", "<=", ">", ">=", "contains", "starts", "any"]


@dataclass(frozen=True)
class Match:
    """Items with an entry in one of `slots` that compares so with `keys`."""

    slots: tuple[int, ...]
    comparison: Comparison
    keys: tuple[bytes, ...] = ()
    single: bool = False
    """Whether no item has more than one entry in these slots, which allows short cuts."""


@dataclass(frozen=True)
class Own:
    """Items whose own number or id compares so with `values`."""

    column: Literal["number", "id"]
    comparison: Comparison
    values: tuple[Any, ...]


@dataclass(frozen=True, eq=False)
class Known:
    """Items that the caller has already found. They belong to the query's worktypes, and are not in the trash."""

    numbers: Collection[int]


@dataclass(frozen=True)
class AllOf:
    """Items that meet every one of the clauses. As an alternative of a clause, it makes a query a tree."""

    clauses: tuple["Clause", ...]


Alternative = Match | Own | Known | AllOf


@dataclass(frozen=True)
class Clause:
    """Items that meet any of the alternatives; or, negated, none of them."""

    alternatives: tuple[Alternative, ...]
    negated: bool = False


@dataclass(frozen=True)
class Query:
    worktypes: tuple[int, ...]
    clauses: tuple[Clause, ...] = ()


@dataclass(frozen=True, eq=False)
class _KnownLookup:
    numbers: Collection[int]
    seeks = True

    def size(self, most: int) -> int:
        return min(len(self.numbers), most)

    def items(self, among: Collection[int] | None = None) -> Collection[int]:
        return self.numbers if among is None else set(among).intersection(self.numbers)


@dataclass(frozen=True, eq=False)
class _Branch:
    """A query inside a query, which is planned by itself."""

    matches: "Matches"
    seeks = False

    def size(self, most: int) -> int:
        return min(self.matches.population, most)

    def items(self, among: Collection[int] | None = None) -> Collection[int]:
        return self.matches.numbers() if among is None else self.matches.among(among)


@dataclass(frozen=True, eq=False)
class _Step:
    lookups: tuple[Lookup | _KnownLookup | _Branch, ...]
    negated: bool = False

    @property
    def seeks(self) -> bool:
        return all(lookup.seeks for lookup in self.lookups)

    def items(self, among: Collection[int] | None = None) -> Iterable[int]:
        if len(self.lookups) == 1:
            return self.lookups[0].items(among)
        return {number for lookup in self.lookups for number in lookup.items(among)}

    def narrow(self, found: set[int], *, probing: bool) -> set[int]:
        meeting = self.items(found if probing else None)
        return found.difference(meeting) if self.negated else found.intersection(meeting)


class Matches:
    """The items that a query finds, worked out no further than is asked, and remembered."""

    def __init__(self, query: Query) -> None:
        self.query = query
        self.everything = _own_rows(query.worktypes)
        self._steps = _steps(query)
        self._numbers: set[int] | None = None

    @cached_property
    def population(self) -> int:
        """How many items the worktypes have."""
        worktypes = self.query.worktypes
        rows = sql(f"SELECT items FROM fk_tally WHERE worktype_id IN {marks(worktypes)}", worktypes).fetchall()
        return sum(items for (items,) in rows)

    @cached_property
    def total(self) -> int:
        match self._steps:
            case []:
                return self.population
            case [_Step([Lookup() as lookup], negated)] if lookup.seeks:
                return self.population - lookup.count() if negated else lookup.count()
        return len(self.numbers())

    @property
    def in_hand(self) -> bool:
        """Whether `numbers` and `among` now cost no query."""
        return self._numbers is not None

    def numbers(self) -> set[int]:
        if self._numbers is None:
            self._numbers = self._find()
        return self._numbers

    def among(self, candidates: Iterable[int]) -> set[int]:
        """Those that match, of some items of the worktypes that are not in the trash."""
        if self._numbers is not None:
            return self._numbers.intersection(candidates)
        found = set(candidates)
        for step in self._steps:
            found = step.narrow(found, probing=True) if found else found
        return found

    def narrowed(self, clause: Clause) -> "Matches":
        """With one more clause, keeping the work already done."""
        narrower = Matches(replace(self.query, clauses=(*self.query.clauses, clause)))
        narrower.population = self.population
        if self._numbers is not None:
            narrower._numbers = self._narrow(self._numbers, _step(clause, self.query.worktypes))
        return narrower

    def bounds_on(self, slots: tuple[int, ...]) -> Lookup:
        """The part of these slots outside of which no match has an entry."""
        for step in self._steps:
            if (lookup := _only_lookup(step)) and lookup.slots == slots:
                return lookup
        return Lookup(slots)

    def worth_probing(self) -> set[int] | None:
        """The matches, if probing a slot for them is cheaper than reading all of it."""
        return self.numbers() if self.total * PROBE_COST < self.population else None

    def _find(self) -> set[int]:
        starts = self._rarest_first([step for step in self._steps if not step.negated])
        found = set(starts[0].items() if starts else self.everything.items())
        for step in (*starts[1:], *(step for step in self._steps if step.negated)):
            found = self._narrow(found, step)
        return found

    def _rarest_first(self, steps: list[_Step]) -> list[_Step]:
        """Counting stops where starting from a clause would no longer spare reading the others."""
        if len(steps) < 2:
            return steps
        sizes, rarest = {}, self.population // (2 * PROBE_COST + 1)
        for step in steps:
            sizes[step] = self._size(step, rarest + 1)
            rarest = min(rarest, sizes[step])
        return sorted(steps, key=lambda step: (not step.seeks, sizes[step]))

    def _narrow(self, found: set[int], step: _Step) -> set[int]:
        if not found:
            return found
        probes = len(found) * PROBE_COST
        # Where probing could save little, counting to find out would cost as much.
        could_save = probes * (2 if step.seeks else 1) < self.population
        return step.narrow(found, probing=could_save and self._size(step, probes) >= probes)

    def _size(self, step: _Step, most: int) -> int:
        """The entries that reading a step would take, counted no further than `most`."""
        return sum(lookup.size(most) for lookup in step.lookups) if step.seeks else self.population


def count(query: Query) -> int:
    return Matches(query).total


def _steps(query: Query) -> list[_Step]:
    """Clauses on the same field of one value become one step, so that "from 10" and "up to 20" read only between."""
    steps: dict[object, _Step] = {}
    for clause in query.clauses:
        step = _step(clause, query.worktypes)
        lookup = _only_lookup(step)
        if lookup and lookup.slots in steps and (first := _only_lookup(steps[lookup.slots])):
            both = f"{first.condition} AND {lookup.condition}"
            seeks = first.seeks and lookup.seeks
            step = _Step((Lookup(lookup.slots, both, first.parameters + lookup.parameters, seeks),))
        steps[lookup.slots if lookup else step] = step
    return list(steps.values())


def _only_lookup(step: _Step) -> Lookup | None:
    """The one condition that each match's one entry must meet, if the step comes to that."""
    match step:
        case _Step([Lookup() as lookup], negated=False) if lookup.slots and lookup.single:
            return lookup
    return None


def _step(clause: Clause, worktypes: tuple[int, ...]) -> _Step:
    return _Step(tuple(_lookup(each, worktypes) for each in clause.alternatives), clause.negated)


def _lookup(test: Alternative, worktypes: tuple[int, ...]) -> Lookup | _KnownLookup | _Branch:
    match test:
        case Known(numbers):
            return _KnownLookup(numbers)
        case AllOf(clauses):
            return _Branch(Matches(Query(worktypes, clauses)))
        case Own():
            return _own(test, worktypes)
        case Match():
            return _entries(test)


def _own_rows(worktypes: tuple[int, ...], worktype: str = "worktype_id") -> Lookup:
    return Lookup(None, f"{worktype} IN {marks(worktypes)} AND trashed_at IS NULL", worktypes)


def _own(test: Own, worktypes: tuple[int, ...]) -> Lookup:
    if test.column == "number" and test.comparison == "in":
        condition, numbers = one_of("number", test.values)
        parameters: tuple[Any, ...] = (numbers,)
    else:
        condition, parameters = _compare(test.column, test.comparison, test.values), test.values
    # Adding nothing keeps the database off the index by worktype, so that it takes the one by id.
    rows = _own_rows(worktypes, "worktype_id + 0" if test.column == "id" else "worktype_id")
    return Lookup(None, f"{rows.condition} AND {condition}", rows.parameters + parameters)


def _entries(test: Match) -> Lookup:
    comparison, keys, seeks = test.comparison, test.keys, True
    whole = "coalesce(whole, key)"
    if comparison == "contains":
        condition = f"position(? IN {whole}) > 0" if on_postgres() else f"instr({whole}, ?)"
        return Lookup(test.slots, condition, keys, seeks=False, single=test.single, part=keys[0])
    if comparison == "in":
        keys = tuple(map(stored_key, keys))
        condition = _compare("key", comparison, keys)
    else:
        seeks = all(len(key) < MAX_KEY_BYTES for key in keys)
        column = "key" if seeks else whole
        if comparison == "starts":
            # No byte of UTF-8 is 0xFF.
            condition, keys = f"{column} >= ? AND {column} < ?", (keys[0], keys[0] + b"\xff")
        else:
            condition = _compare(column, comparison, keys)
    return Lookup(test.slots, condition, keys, seeks, test.single, one_key=comparison == "in" and len(keys) == 1)


def _compare(column: str, comparison: Comparison, values: tuple[Any, ...]) -> str:
    if comparison == "in":
        return f"{column} IN {marks(values)}" if values else "FALSE"
    return "TRUE" if comparison == "any" else f"{column} {comparison} ?"
