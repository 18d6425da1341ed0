"""Days, weeks, months and years, by which dates are grouped."""

from collections.abc import Collection, Iterator
from datetime import date, timedelta
from enum import StrEnum

from webapp.errors import Malformed
from webapp.formats import Formats
from webapp.phrases import listing

MOST_PERIODS = 500
READABLE_PERIODS = 36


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
        """Returns the next period's start, unless the calendar ends first."""
        days = {Period.DAY: 1, Period.WEEK: 7, Period.MONTH: 31, Period.YEAR: 366}[self]
        return self.start(start + timedelta(days)) if (date.max - start).days >= days else None

    def label(self, start: date, formats: Formats) -> str:
        if self is Period.YEAR:
            return str(start.year)
        return formats.month(start) if self is Period.MONTH else formats.day(start)


def choose_period(asked: str, days: Collection[date], *, lenient: bool = False) -> Period:
    """Returns the period that was asked for, or one that suits the days.

    A period that would make too many groups is refused or, if `lenient`, replaced by the shortest that does not.
    """
    if not asked:
        return next((each for each in Period if len(list(_span(each, days))) <= READABLE_PERIODS), Period.YEAR)
    if asked not in list(Period):
        raise Malformed.about("period", "invalid", f"The period is {listing(Period, 'or')}.")
    longer = list(Period)[list(Period).index(Period(asked)) :]
    chosen = next((each for each in longer if len(set(map(each.start, days))) <= MOST_PERIODS), Period.YEAR)
    if chosen != asked and not lenient:
        message = f"The items fall in more than {MOST_PERIODS} such periods. Choose a longer period, or filter them."
        raise Malformed.about("period", "too_many", message)
    return chosen


def starts_of(period: Period, days: Collection[date]) -> list[date]:
    """Lists the periods from the first day to the last. Quiet ones are dropped if there would be too many."""
    span = list(_span(period, days))
    return span if len(span) <= MOST_PERIODS else sorted(set(map(period.start, days)))


def _span(period: Period, days: Collection[date]) -> Iterator[date]:
    """Gives up one period past the most that can be shown."""
    start, last = (period.start(min(days)), max(days)) if days else (None, date.min)
    for _ in range(MOST_PERIODS + 1):
        if start is None or start > last:
            return
        yield start
        start = period.after(start)
