"""Whole numbers, within what every JSON reader holds exactly."""

from decimal import Decimal
from struct import unpack
from typing import Any

from webapp.errors import Unfit
from webapp.fields import local_input
from webapp.fields.contract import Shape
from webapp.fields.field import Field
from webapp.fields.number import parse_decimal
from webapp.fields.ordered import Ordered
from webapp.fields.reader import Reader

LARGEST = 2**53 - 1


class Integer(Ordered):
    name = "integer"
    label = "Whole number"
    hint = "A count, with no decimals"
    icon = "hash"
    shape = Shape.NUMBER
    widget = "number"
    rules = Ordered.rules | {"unit"}

    def read(self, field: Field, value: Any, reader: Reader) -> int:
        if type(value) is not int and not (isinstance(value, Decimal) and value.is_finite()):
            raise Unfit("type", "Give a whole number, like 12.")
        if not -LARGEST <= value <= LARGEST:
            raise Unfit("range", f"Enter a whole number between {-LARGEST:,} and {LARGEST:,}.")
        if (whole := int(value)) != value:
            raise Unfit("type", "Enter a whole number, with no decimals.")
        return whole

    def parse(self, field: Field, text: str, reader: Reader) -> Decimal:
        return parse_decimal(text, "1250")

    def from_input(self, field: Field, typed: str, reader: Reader) -> str:
        return local_input.read_number(typed, reader.formats, whole=True)

    def show(self, field: Field, value: int, reader: Reader) -> str:
        return f"{value} {field.unit}".rstrip()

    def key(self, value: int) -> bytes:
        return (value + LARGEST).to_bytes(7)

    def from_keys(self, in_hex: str) -> list[int]:
        """Turns keys, given in hexadecimal with commas between them, back into numbers."""
        # A zero byte before each key makes it a 64-bit number, and those can be unpacked all at once.
        padded = bytes.fromhex("00" + in_hex.replace(",", "00")) if in_hex else b""
        return [shifted - LARGEST for shifted in unpack(f">{len(padded) // 8}Q", padded)]

    def json_schema(self, field: Field) -> dict[str, Any]:
        return {
            "type": "integer",
            "minimum": -LARGEST if field.min is None else field.min,
            "maximum": LARGEST if field.max is None else field.max,
        }
