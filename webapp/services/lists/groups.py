"""Counts and sums of a search's items, by the values of a field or over time."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta, tzinfo
from decimal import Decimal, localcontext
from enum import StrEnum
from typing import Any

from webapp.errors import Malformed
from webapp.fields import Field, Shape
from webapp.fields.dates import stamp
from webapp.phrases import listing, quoted
from webapp.services.actor import Actor
from webapp.services.lists.clauses import clause_for
from webapp.services.lists.filters import Filter, columns_at
from webapp.services.lists.search import Search, compile_search, items_at
from webapp.services.work.directory import Links
from webapp.store import records
from webapp.store.database import reading
from webapp.store.entities import Column, Worktype
from webapp.store.index import stored_key
from webapp.store.lookups import Lookup
from webapp.store.query import Matches

MOST_VALUES = 100
"""Of a field that has no list of options, the commonest values that get a group."""
MOST_PERIODS = 500
READABLE_PERIODS = 36
_EXACT_DIGITS = 700  # from the largest number that a field holds to the last digit of the smallest


class Period(StrEnum):
    DAY = "day"
    WEEK = "week"
    MONTH = "month"
    YEAR = "year"

    def start(self, day: date) -> date:
        if self is Period.WEEK:
            return day - timedelta(day.weekday())
        return day if self is Period.DAY else day.replace(month=1 if self is Period.YEAR else day.month, day=1)

    def after(self, start: date) -> date | None:
        """The next period's start, unless the calendar ends first."""
        days = {Period.DAY: 1, Period.WEEK: 7, Period.MONTH: 31, Period.YEAR: 366}[self]
        return self.start(start + timedelta(days)) if (date.max - start).days >= days else None

    def label(self, start: date) -> str:
        month = f"{start:%b} {start.year}"
        return {Period.YEAR: str(start.year), Period.MONTH: month}.get(self, f"{start.day} {month}")


@dataclass(frozen=True)
class Group:
    value: Any
    """As the field stores it, or a period's first day. None for the items that have no value."""
    label: str
    colour: str
    filters: tuple[str, ...]
    """What to add to the search to list the group's items."""
    count: int
    sum: Decimal | int | None


@dataclass(frozen=True)
class Grouping:
    by: Column
    summed: Column | None
    period: Period | None
    groups: list[Group]
    total: int
    """Of items. One that has several values is in several groups."""
    left_out: int
    """How many rarer values got no group."""


@dataclass(frozen=True)
class _Members:
    value: Any
    label: str
    filters: tuple[str, ...]
    numbers: Collection[int]
    colour: str = ""


def is_dated(field: Field) -> bool:
    return field.type.shape in (Shape.DATE, Shape.DATETIME)


def can_group(field: Field) -> bool:
    return field.type.shape is not Shape.OTHER and field.type.links_to != "file"


def can_sum(column: Column) -> bool:
    return column.field.type.shape is Shape.NUMBER and column.path != "version"


def group_items(actor: Actor, search: Search, by: str, *, summing: str = "", period: str = "") -> Grouping:
    """Options come in their order, with the unused ones too; periods in theirs; other values commonest first."""
    with reading():
        worktypes, compiled = compile_search(actor, search)
        if len(worktypes) != 1:
            raise Malformed.about("worktype", "required", "Name one worktype, whose items are to be grouped.")
        column, summed = _columns(actor, worktypes, by, summing)
        matches, links = Matches(compiled), Links(actor, worktypes[0].space)
        chosen, left_out = None, 0
        if is_dated(column.field):
            chosen, members = _over_time(matches, column, period, actor.zone)
        else:
            members, left_out = _by_value(links, worktypes[0], matches, column)
        unset = Filter.written(by, "empty")
        empty = matches.narrowed(clause_for(actor, worktypes, Filter.parse(unset), links.reader))
        if empty.total:
            members.append(_Members(None, "Empty", (unset,), empty.numbers(), "gray"))
        amounts = records.numbers_at(summed.field.id, sorted(matches.numbers())) if summed else None
        groups = [_group(each, amounts) for each in members]
        return Grouping(column, summed, chosen, groups, matches.total, left_out)


def _columns(actor: Actor, worktypes: list[Worktype], by: str, summing: str) -> tuple[Column, Column | None]:
    column = columns_at(actor, worktypes, by, "by", "group by")[0][1]
    if not can_group(column.field):
        message = f"Items cannot be grouped by {quoted(column.field.title)}. Use a choice, a person or a date."
        raise Malformed.about("by", "invalid", message)
    summed = columns_at(actor, worktypes, summing, "sum", "add up")[0][1] if summing else None
    if summed and not can_sum(summed):
        raise Malformed.about("sum", "invalid", f"{quoted(summed.field.title)} cannot be added up. Use a number.")
    return column, summed


def _group(members: _Members, amounts: dict[int, Decimal | int] | None) -> Group:
    with localcontext(prec=_EXACT_DIGITS):
        total = None if amounts is None else sum((amounts.get(each, 0) for each in members.numbers), 0)
    return Group(members.value, members.label, members.colour, members.filters, len(members.numbers), total)


def _by_value(links: Links, worktype: Worktype, matches: Matches, column: Column) -> tuple[list[_Members], int]:
    field = column.field
    held: dict[bytes, Collection[int]] = {**Lookup((column.slot,)).items_by_key(matches.worth_probing())}
    if matches.query.clauses:
        held = {key: kept for key, numbers in held.items() if (kept := matches.numbers().intersection(numbers))}
    if field.options:
        values: list[Any] = [
            each.key for each in field.options if not each.disabled or field.type.key(each.key) in held
        ]
    elif field.type.shape is Shape.BOOLEAN:
        values = [True, False]
    else:
        values = _commonest(links, worktype, column, held)
    reader = links.reader
    members = [
        _Members(
            value,
            field.type.show(field, value, reader),
            (Filter.written(column.path, "eq", value if isinstance(value, str) else field.text(value)),),
            held.get(stored_key(field.type.key(value)), ()),
            field.options_by_key[value].colour if field.options else "",
        )
        for value in values
    ]
    return members, max(0, len(held) - len(values))


def _commonest(links: Links, worktype: Worktype, column: Column, held: dict[bytes, Collection[int]]) -> list[Any]:
    """A key cannot be turned back into its value, so each is read from the first item that has it."""
    keys = sorted(held, key=lambda key: (-len(held[key]), key))[:MOST_VALUES]
    examples = items_at(links.actor, [worktype], [(key, min(held[key])) for key in keys])
    found = [item.at(column) for item in examples]
    links.preload(found)
    return [
        next(entry for entry in field.entries(value) if stored_key(field.type.key(entry)) == key)
        for key, (field, value) in zip(keys, found, strict=True)
    ]


def _over_time(matches: Matches, column: Column, period: str, zone: tzinfo) -> tuple[Period, list[_Members]]:
    moments = column.field.type.shape is Shape.DATETIME
    wanted = matches.numbers() if matches.query.clauses else None
    by_minute: dict[bytes, list[int]] = defaultdict(list)
    by_day: dict[date, list[int]] = defaultdict(list)
    for key, number in Lookup((column.slot,)).entries(matches.worth_probing()):
        if wanted is None or number in wanted:
            by_minute[key[:16]].append(number)
    for key, numbers in by_minute.items():
        text = key.decode()
        day = datetime.fromisoformat(f"{text}Z").astimezone(zone).date() if moments else date.fromisoformat(text)
        by_day[day] += numbers
    chosen = _period(period, by_day)
    periods: dict[date, list[int]] = {start: [] for start in _starts(chosen, by_day)}
    if len(periods) > MOST_PERIODS:
        periods = {}  # too many to show the quiet ones too
    for day, numbers in by_day.items():
        periods.setdefault(chosen.start(day), []).extend(numbers)
    if len(periods) > MOST_PERIODS and chosen is not Period.YEAR:
        message = f"The items fall in more than {MOST_PERIODS} {chosen}s. Choose a longer period, or filter them."
        raise Malformed.about("period", "too_many", message)
    return chosen, [
        _Members(start.isoformat(), chosen.label(start), _between(column, start, chosen.after(start), zone), numbers)
        for start, numbers in sorted(periods.items())
    ]


def _period(asked: str, days: Collection[date]) -> Period:
    if not asked:
        return next((each for each in Period if len(list(_starts(each, days))) <= READABLE_PERIODS), Period.YEAR)
    if asked not in list(Period):
        raise Malformed.about("period", "invalid", f"The period is {listing(Period, 'or')}.")
    return Period(asked)


def _starts(period: Period, days: Collection[date]) -> Iterator[date]:
    """Of each period from the first day to the last, giving up one past the most that can be shown."""
    start, last = (period.start(min(days)), max(days)) if days else (None, date.min)
    for _ in range(MOST_PERIODS + 1):
        if start is None or start > last:
            return
        yield start
        start = period.after(start)


def _between(column: Column, start: date, end: date | None, zone: tzinfo) -> tuple[str, ...]:
    bounds = [(operator, day) for operator, day in (("gte", start), ("lt", end)) if day]
    if column.field.type.shape is Shape.DATE:
        return tuple(Filter.written(column.path, operator, day.isoformat()) for operator, day in bounds)
    return tuple(
        Filter.written(column.path, operator, stamp(datetime.combine(day, time(), zone)))
        for operator, day in bounds
        if date(1, 1, 4) < day < date(9999, 12, 28)  # no moment is stored beyond these
    )
