"""The items that a search finds, worked out once for all that a page wants to know about them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from dataclasses import field as attribute
from functools import cached_property

from pyroaring import BitMap

from webapp.services.lists.clauses import Compiler
from webapp.services.lists.column_values import Columns, ColumnValues
from webapp.services.lists.filter_tree import FilterTree
from webapp.services.work.directory import Links
from webapp.services.work.item_access import item_query
from webapp.store.entities import Column, Worktype
from webapp.store.query import AllOf, Clause, Matches


@dataclass(frozen=True)
class LeftOut:
    """Items whose value is of an earlier type and could not be compared."""

    numbers: BitMap = attribute(default_factory=BitMap)
    columns: tuple[tuple[Worktype, Column], ...] = ()
    """Where those values are."""

    @classmethod
    def among(cls, numbers: BitMap, found: Sequence[ColumnValues]) -> LeftOut:
        concerned = [each for each in found if each.stranded & numbers]
        stranded = BitMap.union(BitMap(), *(each.stranded for each in concerned))
        return cls(stranded & numbers, tuple((each.worktype, each.column) for each in concerned))

    def __len__(self) -> int:
        return len(self.numbers)

    def __or__(self, other: LeftOut) -> LeftOut:
        columns = {(each.number, column.path): (each, column) for each, column in self.columns + other.columns}
        return LeftOut(self.numbers | other.numbers, tuple(columns.values()))


class Selection:
    """Make one with `search.select`, and use it inside the same transaction."""

    def __init__(self, columns: Columns, filters: Sequence[FilterTree], others: Sequence[Clause]) -> None:
        """`others` must hold beside the filters."""
        self.columns = columns
        self.actor, self.worktypes = columns.actor, list(columns.worktypes)
        self._filters, self._others, self._compiler = filters, others, Compiler(columns)
        self.matches = self._matches(self._compiler)

    @cached_property
    def links(self) -> Links:
        return Links(self.actor, self.worktypes[0].space)

    @cached_property
    def numbers(self) -> BitMap:
        return BitMap(self.matches.numbers())

    @cached_property
    def left_out(self) -> LeftOut:
        """The items that might match, were their values not stranded."""
        if not self._compiler.stranding:
            return LeftOut()
        possible = BitMap(self._matches(Compiler(self.columns, hopeful=True)).numbers())
        return LeftOut.among(possible - self.numbers, self._compiler.stranding)

    def stranded_in(self, found: Sequence[ColumnValues]) -> LeftOut:
        """Returns the matches whose value in one of these columns is stranded."""
        return LeftOut.among(self.numbers, found) if any(each.stranded for each in found) else LeftOut()

    def meeting(self, filters: Sequence[FilterTree]) -> BitMap:
        """Returns the matches that also meet these filters."""
        self.matches.numbers()  # found once, however often this is asked
        return BitMap(self.matches.narrowed(Clause((AllOf(tuple(Compiler(self.columns).clauses(filters))),))).numbers())

    def _matches(self, compiler: Compiler) -> Matches:
        clauses = (*compiler.clauses(self._filters), *self._others)
        return Matches(item_query(self.actor, self.worktypes, clauses))
