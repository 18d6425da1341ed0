"""What formulas calculate with.

| Kind | Python value |
|---|---|
| number | `Decimal` |
| text | `str`, never `""` |
| boolean | `bool` |
| date, time | `date`, `time` |
| datetime | `datetime` in UTC |
| hours | `timedelta` |
| choice, person, item | the key or id, as `str` |

An empty value of any kind is None. Several values are a list, which may hold None for a row with an empty cell.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from dataclasses import field as attribute
from datetime import UTC, datetime, tzinfo
from enum import StrEnum
from typing import Any

from webapp.formulas.errors import CalculationError

MAX_STEPS = 200_000
"""The work that one context allows. A step is one operation, one entry of a list or 100 characters of text."""


class Kind(StrEnum):
    NUMBER = "number"
    TEXT = "text"
    BOOLEAN = "boolean"
    DATE = "date"
    TIME = "time"
    DATETIME = "datetime"
    HOURS = "hours"
    CHOICE = "choice"
    PERSON = "person"
    ITEM = "item"
    OTHER = "other"
    """Files, periods and the like, of which a formula can only ask whether, and how many, there are."""
    EMPTY = "empty"
    """The kind of `""`, which may stand wherever a value is wanted."""

    @property
    def label(self) -> str:
        return _LABELS[self]


_LABELS = {
    Kind.NUMBER: "a number",
    Kind.TEXT: "text",
    Kind.BOOLEAN: "yes or no",
    Kind.DATE: "a date",
    Kind.TIME: "a time of day",
    Kind.DATETIME: "a date and time",
    Kind.HOURS: "a number of hours",
    Kind.CHOICE: "a choice",
    Kind.PERSON: "a person",
    Kind.ITEM: "a related item",
    Kind.OTHER: "a value that formulas cannot read",
    Kind.EMPTY: "nothing",
}
KEYED = frozenset({Kind.CHOICE, Kind.PERSON, Kind.ITEM})
"""The kinds whose value is a key, and whose text is a title or a name."""
DAYS = frozenset({Kind.DATE, Kind.DATETIME})


@dataclass(slots=True)
class Context:
    """What one calculation can see. The rows of one column share a context, and so share its limit of steps."""

    data: Any = None
    """Whatever the caller's variables read their values from."""
    zone: tzinfo = UTC
    now: datetime = attribute(default_factory=lambda: datetime.now(UTC))
    me: str | None = None
    steps: int = 0
    most_steps: int = MAX_STEPS

    def spend(self, steps: int) -> None:
        self.steps += steps
        if self.steps > self.most_steps:
            raise CalculationError("The formula needs too many steps for these values.")


Run = Callable[[Context], Any]


@dataclass(frozen=True)
class Type:
    kind: Kind
    many: bool = False
    options: Mapping[str, str] | None = None
    """A choice's titles by key, where they are known beforehand."""
    names_of: Callable[[Context, str], Sequence[str]] | None = None
    """Finds the name for a key where `options` cannot, followed by any former names to which it still answers."""
    owner: str = ""
    """The caller's id for whatever has these options."""
    aliases: Mapping[str, str] = attribute(default_factory=dict)
    """The key that each former key stands for. A formula may name either."""
    merged: Callable[[Context], Mapping[str, str]] | None = None
    """Finds the same for the options that have been merged since the formula was written."""

    def heir(self, context: Context, key: str) -> str:
        """Returns the option that this one has been merged into, or else the option itself."""
        key = self.aliases.get(key, key)
        return self.merged(context).get(key, key) if self.merged else key

    def names(self, context: Context, key: str) -> Sequence[str]:
        return (self.names_of(context, key) if self.names_of else ()) or [(self.options or {}).get(key, key)]

    def title(self, context: Context, key: str) -> str:
        return self.names(context, key)[0]


@dataclass(frozen=True)
class Variable:
    """What a name in braces stands for."""

    id: str
    type: Type
    read: Run
    title: str = ""


Scope = Callable[[str], Variable]
"""Finds the variable for a name in braces, or raises `UnknownNameError`."""
