"""Functions on dates. Days are the calendar's, in the context's time zone, and hours are the ones that really pass."""

from calendar import monthrange
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from decimal import Decimal

from webapp.formulas import numbers
from webapp.formulas.errors import CalculationError
from webapp.formulas.numbers import WORKING, whole
from webapp.phrases import quoted

_DAY = timedelta(days=1)
_MIDNIGHT = datetime.min.replace(tzinfo=UTC)
_SATURDAY = 5
_FIRST_FULL_YEAR = 100


def outside_calendar() -> CalculationError:
    return CalculationError("The formula gives a date outside the years 1 to 9999.")


def make_date(year: Decimal, month: Decimal, day: Decimal) -> date:
    """Months and days past their end carry over, so that month 14 is February of the next year."""
    if year < _FIRST_FULL_YEAR:
        raise CalculationError("DATE needs the year in full, like 2027.")
    return _first_of_month(whole(year) * 12 + whole(month) - 1) + timedelta(days=whole(day) - 1)


def add_months(day: date, months: Decimal) -> date:
    last = end_of_month(day, months)
    return last.replace(day=min(day.day, last.day))


def end_of_month(day: date, months: Decimal) -> date:
    first = _first_of_month(day.year * 12 + day.month - 1 + whole(months))
    return first.replace(day=monthrange(first.year, first.month)[1])


def _first_of_month(months_since_year_zero: int) -> date:
    year, month = divmod(months_since_year_zero, 12)
    if not date.min.year <= year <= date.max.year:
        raise outside_calendar()
    return date(year, month + 1, 1)


def weekday(day: date, numbering: Decimal = Decimal(1)) -> Decimal:
    by_numbering = {1: day.isoweekday() % 7 + 1, 2: day.isoweekday(), 3: day.weekday()}
    if whole(numbering) not in by_numbering:
        raise CalculationError("WEEKDAY numbers the days in the ways 1, 2 and 3 only.")
    return Decimal(by_numbering[whole(numbering)])


def difference(start: date, end: date, unit: str) -> Decimal:
    """Complete years, months or days."""
    if end < start:
        raise CalculationError("DATEDIF's end comes before its start.")
    months = (end.year - start.year) * 12 + end.month - start.month - (end.day < start.day)
    by_unit = {"Y": months // 12, "M": months, "YM": months % 12, "D": (end - start).days}
    if unit.upper() not in by_unit:
        raise CalculationError(f'DATEDIF has no unit {quoted(unit)}. Use "Y", "M", "D" or "YM".')
    return Decimal(by_unit[unit.upper()])


def _weekdays_before(day: date) -> int:
    """How many Mondays to Fridays there were before this day, since 1 January of the year 1, which was a Monday."""
    weeks, days = divmod(day.toordinal() - 1, 7)
    return weeks * 5 + min(days, 5)


def _weekday_numbered(number: int) -> date:
    weeks, days = divmod(number, 5)
    return date.min + timedelta(weeks=weeks, days=days)


def working_days(start: date, end: date, holidays: list[date]) -> Decimal:
    if end < start:
        return -working_days(end, start, holidays)
    days_off = {day for day in holidays if start <= day <= end and day.weekday() < _SATURDAY}
    return Decimal(_weekdays_before(end) + (end.weekday() < _SATURDAY) - _weekdays_before(start) - len(days_off))


def add_working_days(start: date, days: Decimal, holidays: list[date]) -> date:
    if not (count := whole(days)):
        return start
    step = 1 if count > 0 else -1
    # From a weekend, one working day on is the Monday, whose number the weekend already has.
    origin = _weekdays_before(start) - (step > 0 and start.weekday() >= _SATURDAY)
    target = origin + count
    days_off = {_weekdays_before(day) for day in holidays if day.weekday() < _SATURDAY}
    for day_off in sorted(days_off, reverse=step < 0):
        if origin * step < day_off * step <= target * step:
            target += step
    return _weekday_numbered(target)


def hours(number: Decimal) -> timedelta:
    return timedelta(seconds=int(numbers.rounded(WORKING.multiply(number, 3600))))


def local_day(moment: datetime, zone: tzinfo) -> date:
    return moment.astimezone(zone).date()


def at_time(day: date, clock: time, zone: tzinfo) -> datetime:
    return datetime.combine(day, clock, zone).astimezone(UTC)


def add_days(day: date, days: Decimal) -> date:
    return day + timedelta(days=int(numbers.floor(days)))


def add_days_to_moment(moment: datetime, days: Decimal, zone: tzinfo) -> datetime:
    """Whole days keep the time on the clock, also across a change of the clocks. A fraction is added as hours."""
    if full := whole(days):
        moment = (moment.astimezone(zone) + timedelta(days=full)).astimezone(UTC)
    return moment + hours(WORKING.multiply(WORKING.subtract(days, full), 24))


def since_midnight(clock: time) -> timedelta:
    return datetime.combine(date.min, clock, UTC) - _MIDNIGHT


def add_to_time(clock: time, span: timedelta) -> time:
    return (_MIDNIGHT + (since_midnight(clock) + span) % _DAY).time()


def in_days(span: timedelta) -> Decimal:
    return WORKING.divide(span // timedelta.resolution, _DAY // timedelta.resolution)
