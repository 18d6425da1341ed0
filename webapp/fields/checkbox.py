"""Yes, no, or not answered."""

from typing import Any

from webapp.errors import Unfit
from webapp.fields.contract import FieldType, Shape
from webapp.fields.field import Field
from webapp.fields.reader import Reader
from webapp.phrases import quoted

_WORDS = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}


class Checkbox(FieldType):
    name = "checkbox"
    label = "Yes or no"
    hint = "A question with two answers"
    icon = "square-check"
    shape = Shape.BOOLEAN
    widget = "checkbox"

    def read(self, field: Field, value: Any, reader: Reader) -> bool:
        if not isinstance(value, bool):
            raise Unfit("type", "Give true or false.")
        return value

    def parse(self, field: Field, text: str, reader: Reader) -> bool:
        try:
            return _WORDS[text.strip().lower()]
        except KeyError:
            raise Unfit("type", f"Answer yes or no, not {quoted(text)}.") from None

    def text(self, field: Field, value: bool, reader: Reader) -> str:
        return "Yes" if value else "No"

    def key(self, value: bool) -> bytes:
        return b"1" if value else b"0"

    def json_schema(self, field: Field) -> dict[str, Any]:
        return {"type": "boolean"}
