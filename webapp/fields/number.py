"""Exact decimals."""

import re
from decimal import Context, Decimal
from typing import Any

from webapp.errors import Unfit
from webapp.fields import local_input
from webapp.fields.contract import Shape
from webapp.fields.field import Field
from webapp.fields.ordered import Ordered
from webapp.fields.reader import Reader
from webapp.phrases import quoted

MAX_DIGITS = 40
LARGEST = Decimal("1.7976931348623157E+308")
SMALLEST = Decimal("5E-324")

_EXACT = Context(prec=MAX_DIGITS)
_TYPED = re.compile(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]{1,4})?")
_INVERTED = bytes(range(255, -1, -1))


def parse_decimal(text: str, example: str) -> Decimal:
    text = text.strip().replace("−", "-")
    if _TYPED.fullmatch(text):
        return Decimal(text)
    # 1,234 is a thousand to some people and just over one to others, so it is never guessed.
    advice = "with no commas" if "," in text else "in digits"
    raise Unfit("type", f"{quoted(text)} is not a number. Enter one {advice}, like {example}.")


class Number(Ordered):
    name = "number"
    label = "Number"
    hint = "An amount, with decimals"
    icon = "sigma"
    shape = Shape.NUMBER
    widget = "number"
    rules = Ordered.rules | {"places", "unit"}

    def read(self, field: Field, value: Any, reader: Reader) -> Decimal:
        if isinstance(value, bool) or not isinstance(value, int | Decimal) or not Decimal(value).is_finite():
            raise Unfit("type", "Give a number, like 12.5.")
        number = Decimal(value)
        if not number:
            return Decimal(0)
        if not SMALLEST <= number.copy_abs() <= LARGEST:
            raise Unfit("range", "This number is too large, or too close to zero, to be stored.")
        if (shortened := _EXACT.plus(number)) != number:
            raise Unfit("precision", f"Use at most {MAX_DIGITS} significant digits.")
        return shortened

    def parse(self, field: Field, text: str, reader: Reader) -> Decimal:
        return parse_decimal(text, "1250.75")

    def text(self, field: Field, value: Decimal | int, reader: Reader) -> str:
        number = Decimal(value)
        return f"{number:f}" if abs(number.adjusted()) <= MAX_DIGITS else str(number)

    def from_input(self, field: Field, typed: str, reader: Reader) -> str:
        return local_input.read_number(typed, reader.formats)

    def to_input(self, field: Field, text: str, reader: Reader) -> str:
        return text.replace(".", reader.formats.decimal_mark)

    def show(self, field: Field, value: Decimal | int, reader: Reader) -> str:
        text = self.text(field, value, reader)
        if field.places is None or "E" in text:
            text = self.to_input(field, text, reader)
        else:
            # Places pad a number and never round it.
            places = max(field.places, len(text.partition(".")[2].rstrip("0")))
            text = reader.formats.number(Decimal(f"{Decimal(value):.{places}f}"))
        return f"{text} {field.unit}".rstrip()

    def key(self, value: Decimal | int) -> bytes:
        number = Decimal(value)
        if not number:
            return b"\x02"
        digits = "".join(map(str, number.as_tuple().digits)).rstrip("0")
        magnitude = (number.adjusted() + 1000).to_bytes(2) + digits.encode()
        # Inverting reverses the order of negatives; the final byte puts -1.2 after -1.25.
        return b"\x03" + magnitude if number > 0 else b"\x01" + magnitude.translate(_INVERTED) + b"\xff"

    def from_keys(self, in_hex: str) -> list[Decimal]:
        """Turns keys, given in hexadecimal with commas between them, back into numbers, without trailing zeros."""
        keys = in_hex.split(",") if in_hex else []
        numbers = {key: self._from_key(bytes.fromhex(key)) for key in set(keys)}
        return [numbers[key] for key in keys]

    def _from_key(self, key: bytes) -> Decimal:
        if key == b"\x02":
            return Decimal(0)
        sign, magnitude = ("", key[1:]) if key[0] == 3 else ("-", key[1:-1].translate(_INVERTED))
        return Decimal(f"{sign}0.{magnitude[2:].decode()}E{int.from_bytes(magnitude[:2]) - 999}")

    def json_schema(self, field: Field) -> dict[str, Any]:
        bounds = {"minimum": field.min, "maximum": field.max}
        return {"type": "number"} | {word: bound for word, bound in bounds.items() if bound is not None}
