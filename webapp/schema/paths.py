"""Paths: how filters, forms and errors name a place in an item.

`status` is a built-in, `values.cost` is a custom field, `values.lines.qty` is a column of a table, and
`values.lines.2.qty` is that column's cell in one row. Rows are counted from 0.
"""

from __future__ import annotations

from typing import Final

VALUES: Final = "values"
"""The member of an item that holds its custom fields."""

_PREFIX: Final = VALUES + "."


class Path(str):
    """A path is equal to its spelling, so it can go as it is into JSON, an address or the name of a control.

    `Path(text)` takes any text. Whether a worktype has such a field is for the caller to find out.
    """

    __slots__ = ()

    @classmethod
    def custom(cls, key: str) -> Path:
        """Returns the path of the custom field with this key."""
        return cls(_PREFIX + key)

    @classmethod
    def of(cls, key: str, *, custom: bool) -> Path:
        """Returns the path of a field that may be either custom or built in."""
        return cls.custom(key) if custom else cls(key)

    def inside(self, column: str | None = None, *, row: int | None = None) -> Path:
        """Returns the path of a column, a row or a cell of the table at this path."""
        return Path(".".join(str(step) for step in (self, row, column) if step is not None))

    @property
    def is_custom(self) -> bool:
        return self.startswith(_PREFIX)

    @property
    def name(self) -> str:
        """The path without `values.`, such as `cost` or `lines.2.qty`."""
        return self.removeprefix(_PREFIX)

    @property
    def key(self) -> str:
        """The key of the field. Inside a table, it is the table's key."""
        return self.name.partition(".")[0]

    @property
    def field(self) -> Path:
        """The path of the whole field, without a row or a column."""
        return Path.of(self.key, custom=self.is_custom)

    @property
    def without_row(self) -> Path:
        """For a cell, the path of its column."""
        return self.field.inside(self.column)

    @property
    def row(self) -> int | None:
        return self._inner()[0]

    @property
    def column(self) -> str | None:
        return self._inner()[1]

    def _inner(self) -> tuple[int | None, str | None]:
        inner = self.name.partition(".")[2]
        first, _, rest = inner.partition(".")
        if first.isascii() and first.isdigit() and len(first) < 10:
            return int(first), rest or None
        return None, inner or None
