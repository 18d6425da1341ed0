"""A filter that gives a day for a date and time means the whole of that day, in the reader's time zone."""

from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime, time, timedelta, tzinfo
from typing import Any

from webapp import clock
from webapp.fields import Field
from webapp.fields.dates import stamp
from webapp.schema.filter_text import DAY
from webapp.schema.values import Typed
from webapp.services.lists.filter_tree import AllOf, AnyOf, FilterTree
from webapp.services.lists.filters import MAX_LISTED, Filter, days_from_today


def over_whole_days(field: Field, wanted: Filter, zone: tzinfo) -> FilterTree:
    """Returns the same question in exact moments, or `wanted` itself where it names no day."""
    path, operator = wanted.path, wanted.operator
    if operator == "in" and isinstance(wanted.value, list) and len(wanted.value) <= MAX_LISTED:
        if not any(_day(field, each, zone) for each in wanted.value):
            return wanted
        parts = tuple(over_whole_days(field, replace(wanted, operator="eq", value=each), zone) for each in wanted.value)
        return AllOf(parts) if wanted.negated else AnyOf(parts)
    if (day := _day(field, wanted.value, zone)) is None:
        return wanted
    start, end = start_of(day, zone), start_of(day + timedelta(1), zone)
    if operator in ("eq", "ne"):
        outside = (operator == "ne") != wanted.negated
        bounds = (Filter(path, "gte", start, outside), Filter(path, "lt", end, outside))
        return AnyOf(bounds) if outside else AllOf(bounds)
    # In a range, `today` is documented as the moment at which the day starts.
    if operator in ("lte", "gt") and days_from_today(field, wanted.value) is None:
        return replace(wanted, operator="lt" if operator == "lte" else "gte", value=end)
    return wanted


def start_of(day: date, zone: tzinfo) -> str:
    return stamp(datetime.combine(day, time(), zone))


def has_moments(day: date) -> bool:
    """Whether the day's start can be stored, whatever the time zone."""
    return date(1, 1, 4) < day < date(9999, 12, 28)


def _day(field: Field, given: Any, zone: tzinfo) -> date | None:
    if (days := days_from_today(field, given)) is not None:
        return clock.now().astimezone(zone).date() + timedelta(days)
    if isinstance(given, Typed) and DAY.fullmatch(text := str(given.text).strip()):
        with suppress(ValueError):
            day = date.fromisoformat(text)
            return day if has_moments(day) and has_moments(day + timedelta(1)) else None
    return None
