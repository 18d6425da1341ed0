"""Seismic's field types, and what `ext.min` and `ext.max` mean for each."""

from dataclasses import dataclass
from decimal import Decimal

from webapp.errors import Unfit
from webapp.fields import TYPES, FieldType
from webapp.fields.number import LARGEST
from webapp.phrases import listing, quoted


@dataclass(frozen=True)
class Bounds:
    rules: tuple[str, str]
    open_ends: tuple[Decimal, Decimal]
    """The lowest and the highest value, which Seismic sends where there is no bound."""
    whole: bool = True
    default_min: int | None = None


_COUNT = (Decimal("0.0"), Decimal("2147483647.0"))
_LENGTH = Bounds(("min_length", "max_length"), _COUNT)
_ENTRIES = Bounds(("min_items", "max_items"), _COUNT)
_VALUE = Bounds(("min", "max"), (-LARGEST, LARGEST), whole=False, default_min=0)


@dataclass(frozen=True)
class SeismicType:
    name: str
    ours: tuple[str, ...]
    """The names of the Fieldkeep types that are shown as this one. A new field gets the first."""
    value_type: str = "string"
    bounds: Bounds | None = None
    placeholder: str | None = None
    """The default of `ext.placeholder`."""
    other_spellings: tuple[str, ...] = ()

    @property
    def field_type(self) -> FieldType:
        return TYPES[self.ours[0]]


_FALLBACK = SeismicType("text", ("text",), bounds=_LENGTH, placeholder="")
SEISMIC_TYPES = (
    SeismicType("boolean", ("checkbox",), "boolean", other_spellings=("bool",)),
    SeismicType("single-select", ("enum",), other_spellings=("select",)),
    SeismicType("multi-select", ("multienum",), bounds=_ENTRIES),
    _FALLBACK,
    SeismicType("text-area", ("longtext",), bounds=_LENGTH, placeholder=""),
    SeismicType("rich-text", ("richtext",), bounds=_LENGTH, placeholder=""),
    SeismicType("datetime", ("datetime", "date"), "datetime"),
    SeismicType("datetime-range", ("daterange",), "datetime-range"),
    SeismicType("numeric", ("number", "integer"), "double", _VALUE),
    SeismicType("string-array", ("tag",), bounds=_ENTRIES),
    SeismicType("attachment", ("attachment",), "attachment", _ENTRIES),
)


def type_of(field_type: FieldType) -> SeismicType:
    return next((each for each in SEISMIC_TYPES if field_type.name in each.ours), _FALLBACK)


def type_named(name: str) -> SeismicType:
    """Seismic's own pages write `rich-text` and `richtext`, `multi-select` and `multiSelect`."""
    for each in SEISMIC_TYPES:
        if name.lower().replace("-", "") in (each.name.replace("-", ""), *each.other_spellings):
            return each
    raise Unfit("unknown", f"There is no type {quoted(name)}. Use {listing((t.name for t in SEISMIC_TYPES), 'or')}.")
