"""Finding and counting items through the indexes.

The plan is made here and not by the database, which cannot know that one slot is a checkbox and the next a serial
number. Start from the clause with the fewest entries. For each other clause, read its entries too or probe the items
that are left, whichever is cheaper.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

from pyroaring import BitMap

from webapp.store.database import marks, one_of, sql
from webapp.store.index import stored_key
from webapp.store.index.bitmaps import Numbers
from webapp.store.index.lookups import Lookup, RowLookup, WholeKeyLookup
from webapp.store.index.texts import Contains, TextLookup

PROBE_COST = 100
"""How many neighbouring entries can be read in the time that it takes to probe one item."""
SEEK_COST = 5
"""The same for seeking one entry."""
GLANCE = 16
"""How many times shorter the first count of each clause is than the full one."""

Comparison = Literal["in", "<", "<=", ">", ">=", "any"]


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

    numbers: Numbers


@dataclass(frozen=True)
class AllOf:
    """Items that meet every one of the clauses. As an alternative of a clause, it makes a query a tree."""

    clauses: tuple["Clause", ...]


Alternative = Match | Contains | Own | Known | AllOf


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
    numbers: BitMap
    seeks = True

    def size(self, most: int) -> int:
        return min(len(self.numbers), most)

    def items(self, among: BitMap | None = None) -> BitMap:
        return self.numbers if among is None else among & self.numbers


@dataclass(frozen=True, eq=False)
class _Branch:
    """A query inside a query, which is planned by itself."""

    matches: "Matches"
    seeks = False

    def items(self, among: BitMap | None = None) -> BitMap:
        return self.matches.numbers() if among is None else self.matches.among(among)


_AnyLookup = Lookup | WholeKeyLookup | RowLookup | TextLookup | _KnownLookup | _Branch


@dataclass(frozen=True, eq=False)
class _Step:
    lookups: tuple[_AnyLookup, ...]
    negated: bool = False

    @property
    def seeks(self) -> bool:
        return all(lookup.seeks for lookup in self.lookups)

    @property
    def probe_cost(self) -> int:
        """What probing one item costs, in entries read."""
        seeks = (lookup.seeks_per_item if isinstance(lookup, Lookup) else None for lookup in self.lookups)
        return sum(PROBE_COST if each is None else min(each * SEEK_COST, PROBE_COST) for each in seeks)

    @cached_property
    def items(self) -> BitMap:
        return BitMap().union(*(lookup.items() for lookup in self.lookups))

    @property
    def is_read(self) -> bool:
        return "items" in vars(self)

    def narrow(self, found: BitMap, *, probing: bool) -> BitMap:
        meeting = BitMap().union(*(lookup.items(found) for lookup in self.lookups)) if probing else self.items
        return found - meeting if self.negated else found & meeting


class Matches:
    """The items that a query finds, worked out no further than is asked, and remembered."""

    def __init__(self, query: Query) -> None:
        self.query = query
        self.everything = _own_rows(query.worktypes)
        self._steps = _steps(query)
        self._numbers: BitMap | None = None
        self._counted: dict[_Step, int] = {}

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
            case [_Step([Lookup() | RowLookup() as lookup], negated) as step] if self._numbers is None:
                if lookup.single:
                    found = self._counted[step] = lookup.size()
                    return self.population - found if negated else found
                if negated:
                    return self.population - len(step.items)
        return len(self.numbers())

    @property
    def in_hand(self) -> bool:
        """Whether `numbers` and `among` now cost no query."""
        return self._numbers is not None

    def numbers(self) -> BitMap:
        """The caller must not change the bitmap."""
        if self._numbers is None:
            self._numbers = self._find()
        return self._numbers

    def among(self, candidates: Iterable[int]) -> BitMap:
        """Those that match, of some items of the worktypes that are not in the trash."""
        found = BitMap(candidates)
        if self._numbers is not None:
            return found & self._numbers
        for step in self._steps:
            found = self._narrow(found, step)
        return found

    def narrowed(self, clause: Clause) -> "Matches":
        """Adds one more clause, and keeps the work that is already done."""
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

    def is_all_of(self, slots: tuple[int, ...]) -> bool:
        """Whether every entry within `bounds_on` these slots belongs to a match."""
        return all((lookup := _only_lookup(step)) and lookup.slots == slots for step in self._steps)

    def worth_probing(self) -> BitMap | None:
        """The matches, if probing them is cheaper than reading all of a slot."""
        return self.numbers() if self.total * PROBE_COST < self.population else None

    def _find(self) -> BitMap:
        starts = self._rarest_first([step for step in self._steps if not step.negated])
        found = starts[0].items if starts else self.everything.items()
        for step in (*starts[1:], *(step for step in self._steps if step.negated)):
            found = self._narrow(found, step)
        return found

    def _rarest_first(self, steps: list[_Step]) -> list[_Step]:
        """Counting stops where starting from a clause would no longer spare reading the others."""
        if len(steps) < 2:
            return steps
        sizes: dict[_Step, int] = {}
        furthest = self.population // (PROBE_COST + 1)
        # A glance comes first, so that a very rare clause spares the long count of a common one ahead of it.
        for most in (furthest // GLANCE, furthest) if furthest >= GLANCE else (furthest,):
            rarest = most
            for step in steps:
                sizes[step] = self._size(step, rarest + 1)
                rarest = min(rarest, sizes[step])
            if min(sizes.values()) <= most:
                break
        return sorted(steps, key=lambda step: (not step.seeks, sizes[step], -step.probe_cost))

    def _narrow(self, found: BitMap, step: _Step) -> BitMap:
        if not found:
            return found
        probes = len(found) * step.probe_cost
        # Where probing could save little, counting to find out would cost as much.
        could_save = probes < self.population and not step.is_read
        return step.narrow(found, probing=could_save and self._size(step, probes) >= probes)

    def _size(self, step: _Step, most: int) -> int:
        """The entries that reading a step would take, counted no further than `most`."""
        if step in self._counted:
            return min(self._counted[step], most)
        return sum(
            self.population if isinstance(lookup, TextLookup | WholeKeyLookup | _Branch) else lookup.size(most)
            for lookup in step.lookups
        )


def count(query: Query) -> int:
    return Matches(query).total


def _steps(query: Query) -> list[_Step]:
    """Joins clauses that are cheaper together: two bounds on one field of one value, and all tests of text."""
    steps: dict[object, _Step] = {}
    texts: list[Contains] = []
    for clause in query.clauses:
        match clause:
            case Clause([Contains() as test], negated=False):
                texts.append(test)
                continue
        step = _step(clause, query.worktypes)
        lookup = _only_lookup(step)
        if lookup and lookup.slots in steps and (first := _only_lookup(steps[lookup.slots])):
            step = _Step((first.also(lookup),))
        steps[lookup.slots if lookup else step] = step
    return [*steps.values(), *([_Step((TextLookup(tuple(texts)),))] if texts else ())]


def _only_lookup(step: _Step) -> Lookup | None:
    """The one condition that each match's one entry must meet, if the step comes to that."""
    match step:
        case _Step([Lookup() as lookup], negated=False) if lookup.slots and lookup.single:
            return lookup
    return None


def _step(clause: Clause, worktypes: tuple[int, ...]) -> _Step:
    return _Step(tuple(_lookup(each, worktypes) for each in clause.alternatives), clause.negated)


def _lookup(test: Alternative, worktypes: tuple[int, ...]) -> _AnyLookup:
    match test:
        case Known(numbers):
            return _KnownLookup(BitMap(numbers))
        case AllOf(clauses):
            return _Branch(Matches(Query(worktypes, clauses)))
        case Own():
            return _own(test, worktypes)
        case Contains():
            return TextLookup((test,))
        case Match():
            return _entries(test)


def _own_rows(worktypes: tuple[int, ...], worktype: str = "worktype_id") -> RowLookup:
    return RowLookup(f"{worktype} IN {marks(worktypes)} AND trashed_at IS NULL", worktypes)


def _own(test: Own, worktypes: tuple[int, ...]) -> RowLookup:
    parameters = test.values
    if test.comparison != "in":
        condition = "TRUE" if test.comparison == "any" else f"{test.column} {test.comparison} ?"
    elif test.column == "number":
        condition, numbers = one_of("number", test.values)
        parameters = (numbers,)
    else:
        condition = f"id IN {marks(test.values)}"
    # Adding nothing keeps the database off the index by worktype, so that it takes the one by id.
    rows = _own_rows(worktypes, "worktype_id + 0" if test.column == "id" else "worktype_id")
    return RowLookup(f"{rows.condition} AND {condition}", rows.parameters + parameters)


def _entries(test: Match) -> Lookup | WholeKeyLookup:
    every = Lookup(test.slots, single=test.single)
    if test.comparison == "any":
        return every
    if test.comparison == "in":
        return replace(every, keys=frozenset(map(stored_key, test.keys)))
    # The key that comes next after any key is that key with a zero byte added.
    bound = test.keys[0] + b"\0" * (test.comparison in (">", "<="))
    bounded = replace(every, least=bound) if test.comparison in (">", ">=") else replace(every, below=bound)
    return bounded if stored_key(bound) == bound else WholeKeyLookup(bounded)
