"""When a schedule or a date comes due.

A time of day is read on the space's clock. One that a clock change skips comes as much later as the clock jumped, and
one that it repeats counts the first time.
"""

from calendar import monthrange
from collections.abc import Iterator
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from itertools import count

from webapp.fields import Field, Shape
from webapp.fields.dates import stamp
from webapp.services.automations.rule import Trigger

_LONGEST_GAP_DAYS = 31


def last_scheduled(on: Trigger, zone: tzinfo, now: datetime) -> datetime | None:
    """The latest scheduled time that is not after `now`."""
    latest = _last_day(on, zone, now)
    days = (latest - timedelta(back) for back in range(_LONGEST_GAP_DAYS + 1))
    return next((_moment(on, zone, day) for day in days if _is_scheduled(on, day)), None)


def next_scheduled(on: Trigger, zone: tzinfo, now: datetime) -> Iterator[datetime]:
    first = max(_last_day(on, zone, now) + timedelta(1), date.fromisoformat(on.start))
    days = (first + timedelta(ahead) for ahead in count())
    return (_moment(on, zone, day) for day in days if _is_scheduled(on, day))


def due_at(on: Trigger, zone: tzinfo, field: Field, value: str) -> datetime:
    """When an item with this value in the date field comes due. Raises `OverflowError` at the calendar's ends."""
    if field.type.shape is Shape.DATE:
        return _moment(on, zone, date.fromisoformat(value) + _offset(on))
    return datetime.fromisoformat(value) + _offset(on)


def values_due(on: Trigger, zone: tzinfo, field: Field, since: datetime, now: datetime) -> tuple[str, str]:
    """The values that come due between two moments: from the first, up to but without the second."""
    if field.type.shape is Shape.DATE:
        least, below = (_last_day(on, zone, each) + timedelta(1) - _offset(on) for each in (since, now))
        return least.isoformat(), below.isoformat()
    return stamp(since - _offset(on)), stamp(now - _offset(on))


def is_ahead(zone: tzinfo, field: Field, value: str, now: datetime) -> bool:
    """Whether the date itself has yet to pass."""
    if field.type.shape is Shape.DATE:
        return date.fromisoformat(value) >= now.astimezone(zone).date()
    return datetime.fromisoformat(value) > now


def same_day_in(on: Trigger, old: tzinfo, new: tzinfo, now: datetime) -> datetime:
    """The time of day in the new zone, on the latest day on which it has come in the old one."""
    return _moment(on, new, _last_day(on, old, now))


def _offset(on: Trigger) -> timedelta:
    return timedelta(**{on.unit: on.offset})


def _moment(on: Trigger, zone: tzinfo, day: date) -> datetime:
    return datetime.combine(day, time.fromisoformat(on.at), zone).astimezone(UTC)


def _last_day(on: Trigger, zone: tzinfo, now: datetime) -> date:
    """The latest day on which the time of day has come."""
    day = now.astimezone(zone).date()
    while _moment(on, zone, day) > now:
        day -= timedelta(1)
    return day


def _is_scheduled(on: Trigger, day: date) -> bool:
    if day.isoformat() < on.start:
        return False
    if on.repeat == "monthly":
        return day.day == min(on.day, monthrange(day.year, day.month)[1])
    return on.repeat == "daily" or day.isoweekday() in on.weekdays
