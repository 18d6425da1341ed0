"""What becomes of stored numbers when their field's unit changes: they are converted, or only relabelled."""

from dataclasses import dataclass
from decimal import Context, Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from webapp.errors import Unfit
from webapp.fields import Field, Shape
from webapp.fields.number import MAX_DIGITS
from webapp.phrases import quoted
from webapp.schema.conversion import convert
from webapp.schema.registry import calculation_of

if TYPE_CHECKING:
    from webapp.schema.diff import Change

CONVERT, RELABEL = "convert", "relabel"
CHOICE_SHAPE = {
    "type": ["string", "number"],
    "maxLength": 20,
    "description": "`convert`, `relabel`, or the number by which each value is multiplied",
}
_FACTORS = (Decimal("1E-30"), Decimal("1E+30"))


@dataclass(frozen=True)
class Scale:
    """A value becomes `value * factor + offset`."""

    factor: Fraction
    offset: Fraction = Fraction(0)

    def applied(self, value: int | Decimal, source: Field, target: Field) -> Any:
        """The stored form in `target`. Raises `Unfit` rather than round."""
        if self == UNCHANGED:
            return convert(value, source, target)
        exact = Fraction(value) * self.factor + self.offset
        number = Context(prec=MAX_DIGITS).divide(Decimal(exact.numerator), Decimal(exact.denominator))
        try:
            if Fraction(number) == exact:
                return target.read(number)
        except Unfit:
            pass
        raise Unfit("unit", f"{quoted(source.show(value))} cannot be written in {target.unit} without rounding.")


UNCHANGED = Scale(Fraction(1))

# For each kind of quantity, the spellings of its units and their sizes. Every size is exact by definition. Units that
# mean different things in different places, such as the gallon, the ton and the working day, are left out.
_SIZES = {
    "mass": {
        "mg milligram": "0.001",
        "g gram": "1",
        "kg kilogram kilo": "1000",
        "t tonne": "1000000",
        "oz ounce": "28.349523125",
        "lb pound": "453.59237",
    },
    "length": {
        "mm millimetre millimeter": "0.001",
        "cm centimetre centimeter": "0.01",
        "m metre meter": "1",
        "km kilometre kilometer": "1000",
        "in inch inches": "0.0254",
        "ft foot feet": "0.3048",
        "yd yard": "0.9144",
        "mi mile": "1609.344",
    },
    "area": {"cm² cm2": "0.0001", "m² m2": "1", "ha hectare": "10000", "km² km2": "1000000", "ft² ft2": "0.09290304"},
    "volume": {"ml mL millilitre milliliter": "0.001", "cl cL": "0.01", "l L litre liter": "1", "m³ m3": "1000"},
    "time": {"ms millisecond": "0.001", "s sec second": "1", "min minute": "60", "h hr hour": "3600"},
    "power": {"W watt": "1", "kW kilowatt": "1000", "MW megawatt": "1000000"},
    "energy": {"Wh": "1", "kWh": "1000", "MWh": "1000000"},
    "pressure": {"Pa": "1", "hPa mbar": "100", "kPa": "1000", "bar": "100000", "MPa": "1000000"},
}
_UNITS = {
    spelling: (kind, Scale(Fraction(size)))
    for kind, sizes in _SIZES.items()
    for spellings, size in sizes.items()
    for spelling in spellings.split()
} | {
    "°C": ("temperature", UNCHANGED),
    "°F": ("temperature", Scale(Fraction(5, 9), Fraction(-160, 9))),
    "K": ("temperature", Scale(Fraction(1), Fraction("-273.15"))),
}


def changes_unit(source: Field, target: Field) -> bool:
    """Whether a number would mean something else in the target. A calculated one is worked out again anyway."""
    are_numbers = source.type.shape is target.type.shape is Shape.NUMBER
    differ = bool(source.unit and target.unit) and source.unit != target.unit
    return are_numbers and differ and not calculation_of(target)


def awaits_unit(change: "Change") -> bool:
    """Whether it is a limit in a new unit, which values can be held to only once they are in that unit too."""
    return change.rule in ("min", "max") and bool(change.old and change.new and changes_unit(change.old, change.new))


def known_scale(before: str, after: str) -> Scale | None:
    """How to convert between two units, if Fieldkeep knows both."""
    one, other = _unit(before), _unit(after)
    if one is None or other is None or one[0] != other[0]:
        return None
    old, new = one[1], other[1]
    return Scale(old.factor / new.factor, (old.offset - new.offset) / new.factor)


def chosen_scale(choice: Any, source: Field, target: Field) -> Scale:
    """The scale for a choice of `CHOICE_SHAPE`. Raises `Unfit` where there is no choice, or it cannot be followed."""
    if choice == RELABEL:
        return UNCHANGED
    if choice == CONVERT:
        if scale := known_scale(source.unit, target.unit):
            return scale
        message = f"Fieldkeep cannot tell how many {target.unit} make 1 {source.unit}. Give that number."
        raise Unfit("unit", message)
    if choice is None or isinstance(choice, str):
        message = f"The unit changes from {source.unit} to {target.unit}. Choose whether to convert or to relabel."
        raise Unfit("unit", message)
    if not _FACTORS[0] <= choice <= _FACTORS[1]:
        raise Unfit("unit", "Multiply by a number above zero, of at most 30 digits before or after the point.")
    return Scale(Fraction(choice))


def _unit(spelling: str) -> tuple[str, Scale] | None:
    """Capitals matter in a symbol, where mW is not MW, but not in a word, which may also be plural."""
    word = spelling.casefold()
    candidates = (spelling, word, word.removesuffix("s")) if len(word) > 2 or word == "kg" else (spelling,)
    return next((_UNITS[each] for each in candidates if each in _UNITS), None)
