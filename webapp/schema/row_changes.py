"""How two values of a table differ, row by row."""

from collections.abc import Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import Any, Literal

from webapp.fields import Field
from webapp.fields.table import ROW_ID, Row
from webapp.schema.registry import calculation_of
from webapp.schema.rows import SentRow, SentRows


@dataclass(frozen=True)
class CellChange:
    old_column: Field
    column: Field
    old: Any
    new: Any


@dataclass(frozen=True)
class RowChange:
    id: str
    kind: Literal["added", "removed", "changed", "moved"]
    at: int
    """From 0: where the row is, or for one that is removed, where it was."""
    was_at: int | None
    name: CellChange | None
    """The first cell of the row, by which people know it."""
    cells: Sequence[CellChange]


def row_changes(old_table: Field, table: Field, old: Sequence[Row], new: Sequence[Row]) -> list[RowChange]:
    """Only in the columns that the two fields have, so what a role may not see is not told."""
    earlier = {column.id: column for column in old_table.columns}
    columns = earlier | {column.id: column for column in table.columns}
    before, after = ({row[ROW_ID]: (at, row) for at, row in enumerate(rows)} for rows in (old, new))
    kept = [each for each in before if each in after], [each for each in after if each in before]
    blocks = SequenceMatcher(None, *kept, autojunk=False).get_matching_blocks()
    in_place = {each for start, _, size in blocks for each in kept[0][start : start + size]}
    changes = []
    for row_id in (*after, *(each for each in before if each not in after)):
        (was_at, was), (at, row) = before.get(row_id, (None, {})), after.get(row_id, (None, {}))
        cells = [CellChange(earlier.get(c.id, c), c, was.get(c.id), row.get(c.id)) for c in columns.values()]
        changed = [cell for cell in cells if not cell.column.same(cell.old, cell.new)]
        name = cells[0] if cells and cells[0].new is not None and cells[0] not in changed else None
        if at is None or was_at is None:
            place = was_at if at is None else at
            changes.append(RowChange(row_id, "removed" if at is None else "added", place or 0, was_at, None, changed))
        elif changed or row_id not in in_place:
            changes.append(RowChange(row_id, "changed" if row_id in in_place else "moved", at, was_at, name, changed))
    return changes


def putting_back(table: Field, old: Sequence[Row], new: Sequence[Row]) -> SentRows:
    """The write that undoes a change, and touches no cell that the change left alone."""
    now = {row[ROW_ID]: row for row in new}
    columns = [column for column in table.columns if not calculation_of(column)]

    def cells(row: Row) -> dict[str, Any]:
        later = now.get(row[ROW_ID])
        return {c.key: row.get(c.id) for c in columns if later is None or not c.same(row.get(c.id), later.get(c.id))}

    return SentRows([SentRow(row[ROW_ID], cells(row), at) for at, row in enumerate(old)])
