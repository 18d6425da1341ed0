"""Splits a search's items into parts: by a field's values, by period, by stage or by age.

Charts, boards and grouped lists all start from these parts, so they cannot disagree.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, tzinfo
from typing import Any

from pyroaring import BitMap

from webapp.errors import Malformed
from webapp.fields import PLAIN, TYPES, Field, Option, Shape
from webapp.phrases import quoted
from webapp.schema.builtins import CATEGORY
from webapp.services.lists.column_values import ColumnValues
from webapp.services.lists.filters import Filter, shared_field
from webapp.services.lists.periods import Period, choose_period, starts_of
from webapp.services.lists.selection import LeftOut, Selection
from webapp.services.lists.whole_days import has_moments, start_of
from webapp.store.index import stored_key

MOST_VALUES = 100
"""A field that has no list of options gets a part for each of this many values, the commonest."""

_AGES = {
    Option("today", "Today"): ("gte:today",),
    Option("week", "1 to 7 days"): ("gte:today-7", "lt:today"),
    Option("month", "8 to 30 days"): ("gte:today-30", "lt:today-7"),
    Option("quarter", "31 to 90 days"): ("gte:today-90", "lt:today-30"),
    Option("year", "91 to 365 days"): ("gte:today-365", "lt:today-90"),
    Option("older", "Over a year"): ("lt:today-365",),
}
AGE = Field("age", "age", "Age", TYPES["enum"], options=tuple(_AGES))
"""The days since an item was created. Items can be grouped by it, and each group filters on `created_at`."""


@dataclass(frozen=True)
class Part:
    value: Any
    """As the field stores it, or a period's first day. None for the items that have no value."""
    label: str
    filters: tuple[str, ...]
    """What to add to the search to list the part's items."""
    numbers: BitMap
    colour: str = ""


@dataclass(frozen=True)
class Partition:
    path: str
    field: Field
    parts: list[Part]
    """An item that has several values is in several parts."""
    left_out: LeftOut
    """The matches whose value is stranded."""
    period: Period | None = None
    rarer_values: int = 0
    """How many values got no part."""

    def unplaced(self, numbers: BitMap) -> BitMap:
        """Returns those of the items that are in no part though their value is not stranded."""
        return numbers - BitMap.union(self.left_out.numbers, *(each.numbers for each in self.parts))


def is_dated(field: Field) -> bool:
    return field.type.shape in (Shape.DATE, Shape.DATETIME)


def can_group(field: Field) -> bool:
    return field.type.shape is not Shape.OTHER and field.type.links_to != "file"


def partition(
    selection: Selection, path: str, *, parameter: str = "by", period: str = "", lenient: bool = False
) -> Partition:
    """Options come in their order, with the unused ones too; periods in theirs; other values commonest first.

    With `lenient`, a period that would make too many parts gives way to a longer one.
    """
    if path == CATEGORY.key:
        stages = {each: (Filter.written(path, "eq", each.key),) for each in CATEGORY.options}
        parts = _by_filters(selection, stages)
        return Partition(path, CATEGORY, [each for each in parts if each.numbers or each.value != "unknown"], LeftOut())
    if path == AGE.key:
        ages = {option: tuple(f"created_at:{test}" for test in tests) for option, tests in _AGES.items()}
        return Partition(path, AGE, _by_filters(selection, ages), LeftOut())
    found = selection.columns.alike_at(path, parameter)
    field = shared_field([each.column for each in found])
    if not can_group(field):
        message = f"Items cannot be grouped by {quoted(field.title)}. Use a choice, a person or a date."
        raise Malformed.about(parameter, "invalid", message)
    held, left_out = held_by_key(selection, found), selection.stranded_in(found)
    if is_dated(field):
        by_day = items_by_day(held, selection.actor.zone)
        chosen = choose_period(period, by_day, lenient=lenient)
        split = Partition(path, field, over_time(selection, path, field, by_day, chosen), left_out, chosen)
    else:
        parts = _by_value(selection, path, field, found, held)
        split = Partition(path, field, parts, left_out, rarer_values=max(0, len(held) - len(parts)))
    empty = selection.numbers - BitMap.union(left_out.numbers, *held.values())
    unset = [Part(None, "Empty", (Filter.written(path, "empty"),), empty, "gray")] if empty else []
    return replace(split, parts=split.parts + unset)


def held_by_key(selection: Selection, found: Sequence[ColumnValues]) -> dict[bytes, BitMap]:
    """The matches that hold each key. Across worktypes, statuses of one name count as one."""
    if len(found) == 1:
        return found[0].by_key(selection.matches)
    held: dict[bytes, BitMap] = defaultdict(BitMap)
    for each in found:
        statuses = each.worktype.statuses.values() if each.column.path == "status" else ()
        names = {status.id.encode(): status.name.encode() for status in statuses}
        for key, numbers in each.by_key(selection.matches).items():
            held[names.get(key, key)] |= numbers
    return dict(held)


def day_of(key: bytes, zone: tzinfo) -> date:
    """Returns the reader's day for the key of a date, or of a date and time."""
    text = key.decode()
    return datetime.fromisoformat(f"{text}Z").astimezone(zone).date() if "T" in text else date.fromisoformat(text)


def items_by_day(held: dict[bytes, BitMap], zone: tzinfo) -> dict[date, list[BitMap]]:
    days: dict[bytes, date] = {}
    by_day: dict[date, list[BitMap]] = defaultdict(list)
    for key, numbers in held.items():
        if (minute := key[:16]) not in days:
            days[minute] = day_of(minute, zone)
        by_day[days[minute]].append(numbers)
    return by_day


def over_time(
    selection: Selection, path: str, field: Field, by_day: dict[date, list[BitMap]], period: Period
) -> list[Part]:
    periods: dict[date, list[BitMap]] = {start: [] for start in starts_of(period, by_day)}
    for day, sets in by_day.items():
        periods[period.start(day)] += sets
    return [
        Part(
            start.isoformat(),
            period.label(start, selection.actor.formats),
            between(path, field, start, period.after(start), selection.actor.zone),
            BitMap.union(BitMap(), *sets),
        )
        for start, sets in periods.items()
    ]


def between(path: str, field: Field, start: date, end: date | None, zone: tzinfo) -> tuple[str, ...]:
    """Returns the filters for the days from `start` until just before `end`."""
    bounds = [(operator, day) for operator, day in (("gte", start), ("lt", end)) if day]
    if field.type.shape is Shape.DATE:
        return tuple(Filter.written(path, operator, day.isoformat()) for operator, day in bounds)
    return tuple(Filter.written(path, operator, start_of(day, zone)) for operator, day in bounds if has_moments(day))


def _by_filters(selection: Selection, wanted: Mapping[Option, tuple[str, ...]]) -> list[Part]:
    return [
        Part(option.key, option.title, filters, selection.meeting(list(map(Filter.parse, filters))), option.colour)
        for option, filters in wanted.items()
    ]


def _by_value(
    selection: Selection, path: str, field: Field, found: Sequence[ColumnValues], held: dict[bytes, BitMap]
) -> list[Part]:
    if field.options:
        values: list[Any] = [
            each.key for each in field.options if not each.disabled or field.type.key(each.key) in held
        ]
    elif field.type.shape is Shape.BOOLEAN:
        values = [True, False]
    else:
        values = _commonest(field, found, held)
        selection.links.preload((field, [value] if field.is_list else value) for value in values)
    return [
        Part(
            value,
            field.type.show(field, value, selection.links.reader),
            (Filter.written(path, "eq", value if isinstance(value, str) else field.type.text(field, value, PLAIN)),),
            held.get(stored_key(field.type.key(value)), BitMap()),
            field.options_by_key[value].colour if field.options else "",
        )
        for value in values
    ]


def _commonest(field: Field, found: Sequence[ColumnValues], held: dict[bytes, BitMap]) -> list[Any]:
    """A key cannot be turned back into its value, so each is read from the first item that has it."""
    keys = sorted(held, key=lambda key: (-len(held[key]), key))[:MOST_VALUES]
    examples = [held[key].min() for key in keys]
    entries = {number: own for each in found for number, own in each.entries_of(examples).items()}
    return [
        next(entry for entry in entries[number] if stored_key(field.type.key(entry)) == key)
        for key, number in zip(keys, examples, strict=True)
    ]
