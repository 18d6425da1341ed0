"""What a field type supplies.

Each hook deals with one value that is not empty. `Field` applies them to every entry of a list, and deals with
emptiness, so that no type has to.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from enum import StrEnum
from typing import TYPE_CHECKING, Any, ClassVar

from webapp.errors import Unfit
from webapp.fields.reader import LinkKind, Reader

if TYPE_CHECKING:
    from webapp.fields.field import Field


class Shape(StrEnum):
    """The family of a type, for code that filters, converts, charts or exports values."""

    TEXT = "text"
    NUMBER = "number"
    BOOLEAN = "boolean"
    DATE = "date"
    TIME = "time"
    DATETIME = "datetime"
    CHOICE = "choice"
    LINK = "link"
    OTHER = "other"


class FieldType(ABC):
    name: ClassVar[str]
    label: ClassVar[str]
    hint: ClassVar[str]
    icon: ClassVar[str]
    shape: ClassVar[Shape]
    widget: ClassVar[str]
    """The template under `templates/widgets/` that holds its control."""
    rules: ClassVar[frozenset[str]] = frozenset({"default"})
    """The rules that it takes beyond those that every field has."""
    always_list: ClassVar[bool] = False
    multiline: ClassVar[bool] = False
    links_to: ClassVar[LinkKind | None] = None

    @abstractmethod
    def read(self, field: Field, value: Any, reader: Reader) -> Any:
        """The stored form of a JSON value. Raises `Unfit` if it is not of this type."""

    @abstractmethod
    def key(self, value: Any) -> bytes:
        """Bytes that sort as the values do, and are equal where the values count as the same."""

    @abstractmethod
    def json_schema(self, field: Field) -> dict[str, Any]:
        """The JSON Schema that accepts what `read` and `check` accept."""

    def check(self, field: Field, value: Any, reader: Reader) -> None:  # noqa: B027 - many types have no rules
        """Raise `Unfit` if a stored form breaks one of the field's rules."""

    def check_rules(self, field: Field) -> Iterator[tuple[str, Unfit]]:
        """Each rule that is set wrongly in a way that only this type can know."""
        return iter(())

    def to_json(self, field: Field, value: Any) -> Any:
        """The value as the API gives it, where that is not its stored form."""
        return value

    def parse(self, field: Field, text: str, reader: Reader) -> Any:
        """What somebody typed, as something that `read` takes."""
        return text.strip()

    def text(self, field: Field, value: Any, reader: Reader) -> str:
        """The text that `parse` turns back into this value."""
        return str(value)

    def from_input(self, field: Field, typed: str, reader: Reader) -> str:
        """What a person typed into one box of a form, in their own formats, as text that `parse` takes."""
        return typed

    def to_input(self, field: Field, text: str, reader: Reader) -> str:
        """The reverse of `from_input`."""
        return text

    def boxes(self, text: str) -> list[str]:
        """The text of each box, for a widget with several. `parse` must take them joined by slashes."""
        return [text]

    def show(self, field: Field, value: Any, reader: Reader) -> str:
        """The value as a person reads it."""
        return self.text(field, value, reader)

    def html(self, field: Field, value: Any) -> str | None:
        """Safe markup for the value, where plain text would not do it justice."""
        return None

    def href(self, field: Field, value: Any) -> str | None:
        """The address that the value leads to, if it is shown as a link."""
        return None

    def __repr__(self) -> str:
        return f"<{self.name}>"
