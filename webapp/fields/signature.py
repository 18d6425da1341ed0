"""A signature: strokes drawn by finger or pointer, a typed name, or both."""

import re
from typing import Any

from webapp.errors import Unfit
from webapp.fields.contract import FieldType, Shape
from webapp.fields.field import Field
from webapp.fields.reader import Reader
from webapp.fields.text import read_text

LONGEST_DRAWING = 20_000
"""In characters, so that an exported signature fits a spreadsheet's cell."""
LONGEST_NAME = 200
# An SVG path of moves and straight lines in a box of 600 by 200. Nothing else can be written in it.
_DRAWING = "M[0-9]{1,3} [0-9]{1,3}([ML][0-9]{1,3} [0-9]{1,3})*"
_TEXT = re.compile(f"(?P<drawing>{_DRAWING})?/(?P<name>.*)", re.DOTALL)
_NOT_A_SIGNATURE = "Give a signature as an object with a “name”, a “drawing” or both."


class Signature(FieldType):
    name = "signature"
    label = "Signature"
    hint = "Drawn by hand, or a typed name"
    icon = "square-pen"
    shape = Shape.OTHER
    widget = "signature"
    rules = frozenset()

    def read(self, field: Field, value: Any, reader: Reader) -> dict[str, str]:
        if not isinstance(value, dict) or not value or not value.keys() <= {"name", "drawing"}:
            raise Unfit("type", _NOT_A_SIGNATURE)
        signature = {part: read_text(value[part]) for part in ("name", "drawing") if part in value}
        name, drawing = signature.get("name"), signature.get("drawing")
        if name is not None and not (name.strip() and len(name) <= LONGEST_NAME and not re.search("[\r\n]", name)):
            raise Unfit("format", f"Give the name on one line, in at most {LONGEST_NAME} characters.")
        if drawing is not None and len(drawing) > LONGEST_DRAWING:
            raise Unfit("max_length", "This drawing has too many strokes. Clear it and sign again.")
        if drawing is not None and not re.fullmatch(_DRAWING, drawing):
            raise Unfit("format", "Give the drawing as moves and lines in whole numbers, like M10 80L40 20L70 80.")
        return signature

    def parse(self, field: Field, text: str, reader: Reader) -> dict[str, str] | None:
        drawing, name = self.boxes(text)
        parts = {"name": name if name.strip() else "", "drawing": drawing}
        return {part: held for part, held in parts.items() if held} or None

    def text(self, field: Field, value: dict[str, str], reader: Reader) -> str:
        """`DRAWING/NAME`, or the name alone."""
        name, drawing = value.get("name", ""), value.get("drawing", "")
        return f"{drawing}/{name}" if drawing or _TEXT.fullmatch(name) else name

    def boxes(self, text: str) -> list[str]:
        found = _TEXT.fullmatch(text)
        return [found["drawing"] or "", found["name"]] if found else ["", text]

    def show(self, field: Field, value: dict[str, str], reader: Reader) -> str:
        return f"Signed by {value['name']}" if "name" in value else "Signed"

    def key(self, value: dict[str, str]) -> bytes:
        return f"{value.get('name', '')}\n{value.get('drawing', '')}".encode()

    def json_schema(self, field: Field) -> dict[str, Any]:
        one_line = {"not": {"pattern": r"[\u0000\r\n]"}}
        return {
            "type": "object",
            "properties": {
                "name": {"type": "string", "pattern": r"\S", "maxLength": LONGEST_NAME} | one_line,
                "drawing": {"type": "string", "pattern": f"^{_DRAWING}$", "maxLength": LONGEST_DRAWING} | one_line,
            },
            "minProperties": 1,
            "additionalProperties": False,
        }
