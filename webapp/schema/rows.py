"""The rows that a write sends to a table, in the one form that the write pipeline takes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from webapp.errors import Unfit
from webapp.fields import Field, Reader, is_empty
from webapp.fields.table import ROW_ID, Row, identified, text_rows
from webapp.phrases import quoted
from webapp.schema.registry import calculation_of
from webapp.schema.typed import Typed


@dataclass(frozen=True)
class SentRow:
    id: str
    cells: Mapping[str, Any]
    """JSON or `Typed` text, by column key. A cell that is not here stays, or in a new row takes its default."""
    at: int
    """Its position in what the writer sent, for the path of an error."""


@dataclass(frozen=True)
class SentRows:
    """The whole list. A row that the table holds and that is not here is removed."""

    rows: Sequence[SentRow]
    seen: frozenset[str] = frozenset()
    """The ids of rows that others have added since the writer read the item, and that the writer has been shown."""


def rows_sent(table: Field, sent: Any, held: Sequence[Row] | None, role: str, reader: Reader) -> SentRows:
    """From JSON or from text. Raises `Unfit` if it is not a list of rows.

    A row of JSON is whole, so a cell that it leaves out is emptied, unless the writer could not have set it.
    Text speaks only of the columns that it names.
    """
    if isinstance(sent, SentRows):
        return sent
    columns = [column for column in table.columns if column.is_visible_to(role)]
    if isinstance(sent, Typed):
        text = sent.text if isinstance(sent.text, str) else "\n".join(sent.text)
        if text.strip() and not text.lstrip().startswith("["):
            return _from_text(text, columns)
        sent = table.type.parse(table, text, reader) if text.strip() else None
    if is_empty(sent):
        return SentRows(())
    known = {row[ROW_ID] for row in held or ()}
    keys = {name: column.key for column in columns for name in (column.id, *column.aliases)}
    emptied = dict.fromkeys(column.key for column in columns if _is_open(column, role))
    return SentRows(
        [
            SentRow(row_id, (emptied if row_id in known else {}) | _by_key(cells, keys, at), at)
            for at, (row_id, cells) in enumerate(identified(sent))
        ]
    )


def _by_key(cells: Mapping[str, Any], keys: Mapping[str, str], at: int) -> dict[str, Any]:
    by_key: dict[str, Any] = {}
    for name, cell in cells.items():
        if (earlier := by_key.setdefault(key := keys.get(name, name), cell)) is not cell and earlier != cell:
            message = f"Row {at + 1} gives {quoted(key)} different values under two of its keys. Send only one."
            raise Unfit("alias_conflict", message)
    return by_key


def _is_open(column: Field, role: str) -> bool:
    return column.is_editable_by(role) and not (
        column.readonly or column.final or column.disabled or calculation_of(column)
    )


def _from_text(text: str, columns: Sequence[Field]) -> SentRows:
    """Calculated cells are not read, since nobody brings them up to date on editing a file."""
    calculated = {column.key for column in columns if calculation_of(column)}
    return SentRows(
        [
            SentRow(row_id, {key: Typed(cell) for key, cell in cells.items() if key not in calculated}, at)
            for at, (row_id, cells) in enumerate(identified(text_rows(text, columns)))
        ]
    )
