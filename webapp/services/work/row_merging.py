"""Joining a writer's rows with what others have saved to the same table since the writer read it.

The table as it was read comes from the history. Against it, each side has changed cells, and added, removed or moved
rows. All of that is kept, except where both changed one cell, or one changed a row that the other removed.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from webapp.errors import Problem, Unfit
from webapp.fields import Field, Reader
from webapp.fields.table import ROW_ID, CellFault, Row
from webapp.phrases import quoted
from webapp.schema.paths import Path
from webapp.schema.registry import calculation_of
from webapp.schema.rows import SentRow, SentRows, rows_sent
from webapp.schema.typed import read_sent
from webapp.services.work.item_input import ItemInput
from webapp.services.work.pipeline import Batch
from webapp.store.models.items import HistoryRow
from webapp.store.records import Record


def with_rows_merged(batch: Batch, record: Record | None, sent: ItemInput) -> tuple[ItemInput, list[Problem]]:
    """The input as if it had been made from the tables as they now stand, and the conflicts. In those, it prevails."""
    if record is None or sent.revision is None or not 0 < sent.revision < record.revision:
        return sent, []
    values, built_on, problems = dict(sent.values), dict(sent.built_on), []
    for table in batch.worktype.definition(record.version, batch.role).tables:
        overtaken = table.key in values and table.id not in built_on and record.stamps.get(table.id, 0) > sent.revision
        if not overtaken or not table.audited or (base := _as_read(record, table, sent.revision)) is None:
            continue
        theirs = record.values.get(table.id)
        try:
            mine = rows_sent(table, values[table.key], base, batch.role, batch.reader)
        except Unfit:
            continue  # The pipeline says what is wrong with it.
        merge = _Merge(table, _by_id(base), _by_id(theirs or ()), mine, batch.reader)
        values[table.key], built_on[table.id] = SentRows(merge.rows()), theirs
        for fault in merge.conflicts():
            problem = fault.problem(table.key, Path.custom(table.key))
            details = {**problem.details, "current": table.to_json(theirs), "revision": record.revision}
            problems.append(replace(problem, details=details))
    return replace(sent, values=values, built_on=built_on), problems


def _as_read(record: Record, table: Field, revision: int) -> list[Row] | None:
    """None where the history cannot tell."""
    later = HistoryRow.select(HistoryRow.old).where(HistoryRow.item == record.number, HistoryRow.revision > revision)
    for row in later.order_by(HistoryRow.revision).iterator():
        if table.id in row.old:
            rows = row.old[table.id] or []
            return rows if isinstance(rows, list) and all(isinstance(r, dict) and ROW_ID in r for r in rows) else None
    return None


def _by_id(rows: Sequence[Row]) -> dict[str, Row]:
    return {row[ROW_ID]: row for row in rows}


@dataclass(frozen=True)
class _Merge:
    table: Field
    base: dict[str, Row]
    theirs: dict[str, Row]
    mine: SentRows
    reader: Reader

    def rows(self) -> list[SentRow]:
        kept: dict[str, SentRow] = {}
        for row in self.mine.rows:
            if row.id not in self.base:
                kept[row.id] = row
            elif row.id in self.theirs:
                kept[row.id] = replace(row, cells=self._edits(row))
            elif self._edits(row):
                kept[row.id] = row
        added = [each for each in self.theirs if each not in self.base and each not in self.mine.seen]
        mine, theirs = list(kept), [each for each in self.theirs if each in kept or each in added]
        has_moved = [each for each in mine if each in self.base] != [each for each in self.base if each in kept]
        order = _woven(mine, theirs, self.base) if has_moved else _woven(theirs, mine, self.base)
        return [kept.get(row_id) or SentRow(row_id, {}, at) for at, row_id in enumerate(order)]

    def conflicts(self) -> Iterator[CellFault]:
        for row in self.mine.rows:
            edits = self._edits(row)
            if row.id in self.theirs:
                yield from self._cell_conflicts(row, edits)
            elif row.id in self.base and edits:
                yield _conflict(row.at, row.id, None, "Someone else removed this row while you were changing it.")
        sent = {row.id for row in self.mine.rows}
        for at, (row_id, before) in enumerate(self.base.items()):
            now = self.theirs.get(row_id, before)
            if row_id not in sent and any(before.get(each.id) != now.get(each.id) for each in self._entered):
                yield _conflict(at, row_id, None, "Someone else changed this row while you were removing it.")

    @property
    def _entered(self) -> list[Field]:
        return [column for column in self.table.columns if not calculation_of(column)]

    def _cell_conflicts(self, row: SentRow, edits: dict[str, Any]) -> Iterator[CellFault]:
        for column in (each for each in self._entered if each.key in edits):
            theirs, before = self.theirs[row.id].get(column.id), self.base.get(row.id, {}).get(column.id)
            is_known = column.same(theirs, before) or (row.id not in self.base and row.id in self.mine.seen)
            if not is_known and not self._reads_as(column, edits[column.key], theirs):
                shown = "empty" if theirs is None else quoted(column.show(theirs, self.reader), 200)
                yield _conflict(row.at, row.id, column, f"Someone else changed this to {shown} in the meantime.")

    def _edits(self, row: SentRow) -> dict[str, Any]:
        """The cells that the writer changed. A calculated one may have been read at any time since."""
        columns, before = {each.key: each for each in self.table.columns}, self.base.get(row.id, {})

        def is_edit(column: Field | None, cell: Any) -> bool:
            return not column or not (calculation_of(column) or self._reads_as(column, cell, before.get(column.id)))

        return {key: cell for key, cell in row.cells.items() if is_edit(columns.get(key), cell)}

    def _reads_as(self, column: Field, sent: Any, stored: Any) -> bool:
        try:
            return column.same(read_sent(column, sent, self.reader), stored)
        except Unfit:
            return False


def _woven(order: list[str], other: list[str], base: dict[str, Row]) -> list[str]:
    """`order`, with each row that only `other` has after the row that it follows there, and after any added first."""
    woven, at = list(order), 0
    for row_id in other:
        if row_id not in woven:
            while at < len(woven) and woven[at] not in base and woven[at] not in other:
                at += 1
            woven.insert(at, row_id)
        at = woven.index(row_id) + 1
    return woven


def _conflict(at: int, row_id: str, column: Field | None, message: str) -> CellFault:
    return CellFault(
        at, row_id, column.key if column else "", column.title if column else "", Unfit("conflict", message)
    )
