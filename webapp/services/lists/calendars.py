"""A search's items on the days of a month, by a date, a date and time, or a period."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta, tzinfo

from pyroaring import BitMap

from webapp import clock
from webapp.errors import Malformed
from webapp.fields import Field
from webapp.phrases import quoted
from webapp.services.actor import Actor
from webapp.services.lists.partitions import Part, day_of, held_by_key, is_dated
from webapp.services.lists.periods import Period
from webapp.services.lists.search import Search, hiding, select
from webapp.services.lists.sections import Section, sections_of
from webapp.services.lists.selection import LeftOut
from webapp.store.database import reading

ENTRIES = 4
"""How many items a day shows."""
OPENED_ENTRIES = 200
"""How many the one day shows that has been opened."""


@dataclass(frozen=True)
class Calendar:
    path: str
    field: Field
    month: date
    """Its first day."""
    days: dict[date, Section]
    """Whole weeks, from the Monday on or before the first of the month."""
    total: int
    undated: int
    earlier: int
    """How many items end before the first day that is shown."""
    later: int
    nearest: date | None
    """A month that has items, if this one has none."""
    left_out: LeftOut
    absent: list[str]
    """The names of the worktypes that are left out because they hide the field."""


def has_days(field: Field) -> bool:
    return is_dated(field) or field.type.name == "daterange"


def get_calendar(actor: Actor, search: Search, by: str, month: str = "", opened: str = "") -> Calendar:
    """`month` is written `2025-03`, and is by default the present one. `opened` is a day, written `2025-03-31`."""
    first = _first_day(month, actor.zone)
    monday = Period.WEEK.start(first)
    last = (Period.MONTH.after(first) or date.max) - timedelta(1)
    shown = [monday + timedelta(days) for days in range((Period.WEEK.start(last) - monday).days + 7)]
    with reading():
        selection = select(actor, search, placed_by=by)
        found = selection.columns.alike_at(by, "by")
        if not (found and has_days(found[0].field)):
            title = quoted(found[0].field.title if found else by)
            raise Malformed.about("by", "invalid", f"A calendar needs a date or a period, and {title} is neither.")
        spans = _spans(held_by_key(selection, found), actor.zone)
        near = {span: numbers for span, numbers in spans.items() if span[0] <= shown[-1] and span[1] >= monday}
        parts = [Part(day, "", (), _union([each for (a, b), each in near.items() if a <= day <= b])) for day in shown]
        days = dict(zip(shown, sections_of(selection, search, parts, ENTRIES), strict=True))
        for part in parts:
            if part.value.isoformat() == opened:
                [days[part.value]] = sections_of(selection, search, [part], OPENED_ENTRIES)
        stranded, here = selection.stranded_in(found), _union(list(near.values()))
        earlier = _union([numbers for (_, end), numbers in spans.items() if end < monday]) - here
        later = _union([numbers for (start, _), numbers in spans.items() if start > shown[-1]]) - here - earlier
        total = len(selection.numbers)
        nearest = None if here else min((start for start, _ in spans), key=lambda day: abs(day - first), default=None)
        return Calendar(
            by,
            found[0].field,
            first,
            days,
            total,
            undated=total - len(here | earlier | later | stranded.numbers),
            earlier=len(earlier),
            later=len(later),
            nearest=nearest.replace(day=1) if nearest else None,
            left_out=selection.left_out | stranded,
            absent=[each.name for each in hiding(selection.worktypes, by)],
        )


def _first_day(month: str, zone: tzinfo) -> date:
    if not month:
        return clock.now().astimezone(zone).date().replace(day=1)
    with suppress(ValueError):
        # The weeks around a month must lie within the calendar too.
        if date(1, 1, 1) < (first := date.fromisoformat(f"{month}-01")) < date(9999, 12, 1):
            return first
    raise Malformed.about("month", "invalid", "Write the month as year-month, like 2025-03.")


def _spans(held: dict[bytes, BitMap], zone: tzinfo) -> dict[tuple[date, date], BitMap]:
    """Returns the items by their first and last day. A period's key is that of its start, a space, and its end's."""
    spans: dict[tuple[date, date], BitMap] = defaultdict(BitMap)
    for key, numbers in held.items():
        ends = key.split(b" ")
        spans[day_of(ends[0], zone), day_of(ends[-1], zone)] |= numbers
    return spans


def _union(sets: list[BitMap]) -> BitMap:
    return BitMap.union(BitMap(), *sets)
