"""What a write sends for one field: a JSON value, or text that somebody typed."""

from dataclasses import dataclass
from typing import Any

from webapp.fields import PLAIN, Field, Reader


@dataclass(frozen=True)
class Typed:
    """Text from a form or a cell, which the field has yet to parse. A list holds one text for each entry."""

    text: str | list[str]


def read_sent(field: Field, sent: Any, reader: Reader = PLAIN) -> Any:
    """The stored form of a JSON value or of `Typed` text."""
    if not isinstance(sent, Typed):
        return field.read(sent, reader)
    return field.parse(sent.text, reader) if isinstance(sent.text, str) else field.parse_entries(sent.text, reader)
