"""Round places at which to cut a range of values for a histogram."""

from datetime import date, datetime, time, timedelta, tzinfo
from decimal import Decimal, localcontext
from itertools import count
from typing import Any

from webapp.fields import Field, Shape
from webapp.fields.dates import stamp

MOST_BINS = 12
BINNED = (Shape.NUMBER, Shape.DATE, Shape.DATETIME, Shape.TIME)
_EVERY_DIGIT = 700


def cuts(field: Field, least: Any, greatest: Any, zone: tzinfo) -> list[Any]:
    """In stored form and in order: each is above the least value, and none is above the greatest."""
    match field.type.shape:
        case Shape.NUMBER:
            return [field.read(each) for each in _number_cuts(Decimal(least), Decimal(greatest))]
        case Shape.DATE:
            return [each.isoformat() for each in _day_cuts(date.fromisoformat(least), date.fromisoformat(greatest))]
        case Shape.DATETIME:
            first, last = (datetime.fromisoformat(each).astimezone(zone).date() for each in (least, greatest))
            return [stamp(datetime.combine(day, time.min, zone)) for day in _day_cuts(first, last)]
        case _:
            first_hour, last_hour = int(least[:2]), int(greatest[:2])
            hours = _multiples(first_hour, last_hour, 1 + (last_hour - first_hour) // MOST_BINS)
            return [f"{hour:02}:00:00" for hour in hours]


def _number_cuts(least: Decimal, greatest: Decimal) -> list[Decimal]:
    with localcontext(prec=_EVERY_DIGIT):
        span = greatest - least
        steps = (Decimal(digit).scaleb(power) for power in count(span.adjusted() - 1) for digit in (1, 2, 5))
        step = next(each for each in steps if each * MOST_BINS >= span)
        start = (least / step).to_integral_value("ROUND_FLOOR")
        places = (step * (start + at) for at in range(1, MOST_BINS + 1))
        return [place for place in places if place <= greatest]


def _day_cuts(first: date, last: date) -> list[date]:
    days = (last - first).days
    if days < 7 * MOST_BINS:
        # Day 1 of the calendar is a Monday, and so weeks start on one.
        step = 1 if days < MOST_BINS else 7
        return [date.min + timedelta(day) for day in _multiples(first.toordinal() - 1, last.toordinal() - 1, step)]
    start, end = (each.year * 12 + each.month - 1 for each in (first, last))
    steps = (1, 3, 6, *(12 * digit * 10**power for power in range(4) for digit in (1, 2, 5)))
    step = next(each for each in steps if each * MOST_BINS > end - start)
    return [date(month // 12, month % 12 + 1, 1) for month in _multiples(start, end, step)]


def _multiples(after: int, last: int, step: int) -> range:
    return range((after // step + 1) * step, last + 1, step)
