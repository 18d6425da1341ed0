"""FieldAware's six types, and their values on the wire."""

from dataclasses import dataclass
from dataclasses import field as attribute
from typing import Any

from webapp.fields import Field, Shape
from webapp.schema.option_names import by_key
from webapp.schema.values import Typed


@dataclass(frozen=True)
class FieldAwareType:
    ours: tuple[str, ...]
    """The names of the Fieldkeep types that are shown as this one. A new field gets the first."""
    rules: dict[str, Any] = attribute(default_factory=dict)
    no_default: Any = None


FALLBACK = "Text"
FIELDAWARE_TYPES = {
    # Its text may hold any character, and so a line break.
    FALLBACK: FieldAwareType(("longtext",), {"max_length": 10_000}, no_default=""),
    "Number": FieldAwareType(("number", "integer")),
    "CheckBox": FieldAwareType(("checkbox",)),
    "Dropdown": FieldAwareType(("enum", "multienum")),
    "Date": FieldAwareType(("date",)),
    "Time": FieldAwareType(("time",)),
}


def type_name_of(field: Field) -> str:
    return next((name for name, each in FIELDAWARE_TYPES.items() if field.type.name in each.ours), FALLBACK)


def value_sent(field: Field, sent: Any, held: Any = None) -> Any:
    """Convert a value or a default, as FieldAware's clients send it, into the engine's input."""
    if field.type.shape is Shape.NUMBER and isinstance(sent, str):
        # Most JSON libraries cannot write a number of thirty digits in any other way.
        return Typed(sent)
    if field.options and not field.is_list and isinstance(sent, list) and len(sent) == 1:
        sent = sent[0]
    return by_key(field, sent, held)
