"""A period between two moments."""

from typing import Any

from webapp.errors import Unfit
from webapp.fields.contract import FieldType, Shape
from webapp.fields.dates import DateTime
from webapp.fields.field import Field
from webapp.fields.reader import Reader

_ENDS = ("start", "end")
_MOMENT = DateTime()


class DateRange(FieldType):
    name = "daterange"
    label = "Period"
    hint = "From one date and time to another"
    icon = "calendar-range"
    shape = Shape.OTHER
    widget = "daterange"

    def read(self, field: Field, value: Any, reader: Reader) -> dict[str, str]:
        if not isinstance(value, dict) or value.keys() != set(_ENDS):
            raise Unfit("type", "Give a start and an end, and nothing else.")
        period = {end: _MOMENT.read(field, value[end], reader) for end in _ENDS}
        if _MOMENT.key(period["start"]) > _MOMENT.key(period["end"]):
            raise Unfit("order", "The end comes before the start. Enter a later end.")
        return period

    def parse(self, field: Field, text: str, reader: Reader) -> dict[str, str]:
        start, _, end = text.partition("/")
        if not start.strip() or not end.strip():
            raise Unfit("type", "Enter both a start and an end, like 2025-03-01 09:00/2025-03-05 17:00.")
        return {"start": _MOMENT.parse(field, start, reader), "end": _MOMENT.parse(field, end, reader)}

    def text(self, field: Field, value: dict[str, str], reader: Reader) -> str:
        return "/".join(_MOMENT.text(field, value[end], reader) for end in _ENDS)

    def from_input(self, field: Field, typed: str, reader: Reader) -> str:
        return _MOMENT.from_input(field, typed, reader)

    def to_input(self, field: Field, text: str, reader: Reader) -> str:
        return _MOMENT.to_input(field, text, reader)

    def boxes(self, text: str) -> list[str]:
        return text.split("/")

    def show(self, field: Field, value: dict[str, str], reader: Reader) -> str:
        return " – ".join(_MOMENT.show(field, value[end], reader) for end in _ENDS)

    def key(self, value: dict[str, str]) -> bytes:
        return b" ".join(_MOMENT.key(value[end]) for end in _ENDS)

    def json_schema(self, field: Field) -> dict[str, Any]:
        return {
            "type": "object",
            "properties": {end: _MOMENT.json_schema(field) for end in _ENDS},
            "required": list(_ENDS),
            "additionalProperties": False,
        }
