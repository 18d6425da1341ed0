"""Dates, times of day and moments, in ISO 8601."""

import re
from datetime import UTC, date, datetime, time
from typing import Any

from webapp.errors import Unfit
from webapp.fields import local_input
from webapp.fields.contract import Shape
from webapp.fields.field import Field
from webapp.fields.ordered import Ordered
from webapp.fields.reader import Reader

_DATE = "[0-9]{4}-[0-9]{2}-[0-9]{2}"
_TIME = "([01][0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9])?"
_DATE_ONLY = re.compile(_DATE)
_TIME_ONLY = re.compile(_TIME)
# Digits past the microsecond must be zeros, or reading them would round.
_MOMENT = re.compile(rf"{_DATE}([Tt ]{_TIME}((?<=:..:..)\.[0-9]{{1,6}}0*)?([Zz]|[+-][0-9]{{2}}:[0-5][0-9])?)?")


def stamp(moment: datetime) -> str:
    """The stored form of a moment: UTC, to the millisecond, or to the microsecond where it has any."""
    moment = moment.astimezone(UTC)
    precision = "microseconds" if moment.microsecond % 1000 else "milliseconds"
    return moment.isoformat(timespec=precision)[:-6] + "Z"


class Chronological(Ordered):
    at_least = "Enter {} or later."
    at_most = "Enter {} or earlier."

    def key(self, value: str) -> bytes:
        return value.encode()


class Date(Chronological):
    name = "date"
    label = "Date"
    hint = "A day, the same in every time zone"
    icon = "calendar"
    shape = Shape.DATE
    widget = "date"

    def read(self, field: Field, value: Any, reader: Reader) -> str:
        if not isinstance(value, str) or not _DATE_ONLY.fullmatch(value):
            raise Unfit("format", "Enter a date as year-month-day, like 2025-03-31.")
        try:
            date.fromisoformat(value)
        except ValueError:
            raise Unfit("format", f"There is no such day as {value}. Check the month and the day.") from None
        return value

    def from_input(self, field: Field, typed: str, reader: Reader) -> str:
        return local_input.read_day(typed, reader.formats)

    def to_input(self, field: Field, text: str, reader: Reader) -> str:
        return local_input.write_moment(text, reader.formats)

    def show(self, field: Field, value: str, reader: Reader) -> str:
        return reader.formats.day(date.fromisoformat(value))

    def json_schema(self, field: Field) -> dict[str, Any]:
        return {"type": "string", "format": "date", "pattern": f"^{_DATE}$"}


class Time(Chronological):
    name = "time"
    label = "Time"
    hint = "A time of day"
    icon = "clock"
    shape = Shape.TIME
    widget = "time"

    def read(self, field: Field, value: Any, reader: Reader) -> str:
        if not isinstance(value, str) or not _TIME_ONLY.fullmatch(value):
            raise Unfit("format", "Enter a time on the 24-hour clock, like 14:30.")
        return time.fromisoformat(value).isoformat()

    def parse(self, field: Field, text: str, reader: Reader) -> str:
        text = text.strip()
        return f"0{text}" if text[1:2] == ":" else text

    def text(self, field: Field, value: str, reader: Reader) -> str:
        return value.removesuffix(":00")

    def from_input(self, field: Field, typed: str, reader: Reader) -> str:
        return local_input.read_time(typed, reader.formats)

    def show(self, field: Field, value: str, reader: Reader) -> str:
        return reader.formats.time(time.fromisoformat(value))

    def json_schema(self, field: Field) -> dict[str, Any]:
        # JSON Schema's `time` format demands a zone, which a time of day does not have.
        return {"type": "string", "pattern": f"^{_TIME}$", "not": {"pattern": r"\n"}}


class DateTime(Chronological):
    name = "datetime"
    label = "Date and time"
    hint = "A moment, shown in each reader's time zone"
    icon = "calendar-clock"
    shape = Shape.DATETIME
    widget = "datetime"

    def read(self, field: Field, value: Any, reader: Reader) -> str:
        moment = _read_moment(value, "2025-03-31T14:30:00Z")
        if moment.tzinfo is None:
            raise Unfit("format", "Give the time and its zone, like 2025-03-31T14:30:00Z.")
        return stamp(moment)

    def parse(self, field: Field, text: str, reader: Reader) -> str:
        moment = _read_moment(text.strip(), "2025-03-31 14:30")
        if moment.tzinfo is None:
            moment = moment.replace(tzinfo=reader.zone)
            if moment.astimezone(UTC).astimezone(reader.zone) != moment:
                raise Unfit("format", f"The clocks skipped this time in {reader.zone}. Enter the hour after.")
        return stamp(moment)

    def text(self, field: Field, value: str, reader: Reader) -> str:
        local = datetime.fromisoformat(value).astimezone(reader.zone)
        if reader.states_zone:
            # ISO 8601 cannot write the offsets of odd seconds that zones had before standard time.
            return value if local.strftime("%z")[5:] else local.isoformat(" ")
        if local.fold:
            # When the clocks go back an hour comes twice, and local time would name the first.
            return value
        text = local.replace(tzinfo=None).isoformat()
        return text.removesuffix("000" if local.microsecond else ":00")

    def from_input(self, field: Field, typed: str, reader: Reader) -> str:
        return local_input.read_moment(typed, reader.formats)

    def to_input(self, field: Field, text: str, reader: Reader) -> str:
        return local_input.write_moment(text, reader.formats)

    def show(self, field: Field, value: str, reader: Reader) -> str:
        return reader.formats.moment(datetime.fromisoformat(value).astimezone(reader.zone))

    def key(self, value: str) -> bytes:
        return value[:-1].encode()

    def json_schema(self, field: Field) -> dict[str, Any]:
        return {"type": "string", "format": "date-time"}


def _read_moment(value: Any, example: str) -> datetime:
    if not isinstance(value, str) or not _MOMENT.fullmatch(value):
        raise Unfit("format", f"Enter a date and time, like {example}.")
    try:
        moment = datetime.fromisoformat(value.upper())
    except ValueError:
        raise Unfit("format", "There is no such date and time. Check the month and the day.") from None
    # A margin at each end of the calendar, so that the moment can be shown in any zone.
    if not date(1, 1, 4) <= moment.date() <= date(9999, 12, 28):
        raise Unfit("range", "Enter a date between 4 January 0001 and 28 December 9999.")
    return moment
