"""The question that a change of unit asks: convert the values, or only relabel them?"""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any, Self

from werkzeug.datastructures import MultiDict

from webapp.errors import Unfit
from webapp.fields import TYPES, Field
from webapp.pages.work.item_form import lone_control
from webapp.schema.units import CONVERT, RELABEL, known_scale

MULTIPLY = "multiply"
_FACTOR = Field("factor", "factor", "Factor", TYPES["number"])


@dataclass(frozen=True)
class UnitChoice:
    """`impact/unit_choice.html` draws it. No answer is chosen beforehand, because either can be the right one."""

    old: Field
    new: Field
    answer: str
    factor: str

    @classmethod
    def of(cls, old: Field, new: Field, posted: Mapping[str, str], given: Any = None) -> Self:
        """As it was posted, or else as an earlier mapping has `given` it."""
        name, is_factor = f"units.{new.key}", isinstance(given, int | Decimal)
        answer = posted.get(name, MULTIPLY if is_factor else given or "")
        return cls(old, new, answer, posted.get(f"{name}.factor", str(given) if is_factor else ""))

    @property
    def name(self) -> str:
        return f"units.{self.new.key}"

    @property
    def answers(self) -> list[tuple[str, str, str]]:
        """The value, label and example of each."""
        before, after = self.old.unit, self.new.unit
        answers = [
            (RELABEL, "Only change the label", f"1 {before} becomes 1 {after}."),
            (MULTIPLY, "Multiply by a number", ""),
        ]
        if scale := known_scale(before, after):
            exact = scale.factor + scale.offset
            rounded = Context(prec=10).divide(exact.numerator, exact.denominator)
            if Fraction(rounded) == exact:
                example = f"1 {before} becomes {rounded:f} {after}."
            else:
                example = f"1 {before} is about {rounded:f} {after}. A value that would need rounding cannot convert."
            answers.insert(0, (CONVERT, "Convert the values", example))
        return answers

    def read(self) -> Any:
        """The choice as `schema/units.py` takes it, or None. Raises `Unfit`."""
        if self.answer != MULTIPLY:
            return self.answer or None
        if not self.factor.strip():
            raise Unfit("unit", f"Enter how many {self.new.unit} make 1 {self.old.unit}.")
        return read_factor(self.factor)


def read_factor(text: str) -> Any:
    """Reads a number in the person's own format, or None if nothing was typed. Raises `Unfit`."""
    return lone_control(_FACTOR, "factor", formdata=MultiDict({"factor": text})).read()
