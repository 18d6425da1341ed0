"""Counts, sums and averages of a search's items, by one field or by two."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from webapp.errors import Malformed
from webapp.services.actor import Actor
from webapp.services.lists.partitions import Part, Partition, partition
from webapp.services.lists.search import Search, select
from webapp.services.lists.selection import LeftOut
from webapp.services.lists.totals import Totals, totals_of
from webapp.store.database import reading


@dataclass(frozen=True)
class Group:
    value: Any
    """As the field stores it, or a period's first day. None for the items that have no value."""
    label: str
    colour: str
    filters: tuple[str, ...]
    """What to add to the search to list the group's items."""
    count: int
    sum: Decimal | int | None = None
    average: Decimal | None = None
    groups: Sequence["Group"] = ()
    """The group's items by the second field. Only those that have items are listed."""

    @property
    def by_value(self) -> dict[Any, "Group"]:
        return {each.value: each for each in self.groups}


@dataclass(frozen=True)
class Grouping:
    by: Partition
    then_by: Partition | None
    summed: Totals | None
    averaged: Totals | None
    groups: list[Group]
    total: int
    """How many items the search finds. One that has several values is in several groups."""
    left_out: LeftOut
    """The items that are in no group because a filter, a grouping or a figure needs a value that is stranded."""
    unplaced: int
    """How many items are in no group because they have only values that are too rare."""

    @property
    def rarer_values(self) -> int:
        return self.by.rarer_values + (self.then_by.rarer_values if self.then_by else 0)


def group_items(
    actor: Actor,
    search: Search,
    by: str,
    *,
    then_by: str = "",
    summing: str = "",
    averaging: str = "",
    period: str = "",
    lenient: bool = False,
) -> Grouping:
    """With `lenient`, a period that would make too many groups gives way to a longer one."""
    with reading():
        selection = select(actor, search)
        if not selection.worktypes:
            raise Malformed.about("worktype", "required", "Name one worktype, whose items are to be grouped.")
        first = partition(selection, by, period=period, lenient=lenient)
        second = partition(selection, then_by, parameter="then_by", period=period, lenient=lenient) if then_by else None
        left_out = selection.left_out | first.left_out | (second.left_out if second else LeftOut())
        figures = {name: path for name, path in (("sum", summing), ("average", averaging)) if path}
        for name, path in figures.items():
            left_out |= selection.stranded_in(selection.columns.alike_at(path, name))
        outer = [replace(each, numbers=each.numbers - left_out.numbers) for each in first.parts]
        inner = [_inside(each, second.parts if second else ()) for each in outer]
        parts = [*outer, *(each for own in inner for each in own)]
        totals = {
            name: totals_of(selection, path, [each.numbers for each in parts], name) for name, path in figures.items()
        }
        placed = selection.numbers - left_out.numbers
    summed, averaged = totals.get("sum"), totals.get("average")
    made = iter(_groups(parts, summed, averaged))
    groups = [next(made) for _ in outer]
    groups = [replace(group, groups=[next(made) for _ in own]) for group, own in zip(groups, inner, strict=True)]
    unplaced = first.unplaced(placed) | second.unplaced(placed) if second else first.unplaced(placed)
    return Grouping(first, second, summed, averaged, groups, len(selection.numbers), left_out, len(unplaced))


def _inside(outer: Part, parts: Sequence[Part]) -> list[Part]:
    shared = ((each, each.numbers & outer.numbers) for each in parts)
    return [replace(each, numbers=own, filters=outer.filters + each.filters) for each, own in shared if own]


def _groups(parts: Sequence[Part], summed: Totals | None, averaged: Totals | None) -> list[Group]:
    return [
        Group(
            part.value,
            part.label,
            part.colour,
            part.filters,
            len(part.numbers),
            summed.each[at].sum if summed else None,
            averaged.each[at].average if averaged else None,
        )
        for at, part in enumerate(parts)
    ]
