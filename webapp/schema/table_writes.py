"""A table's part of a write. Each row takes the steps that an item takes, as a new row or as an edit."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from itertools import islice
from typing import Any, Protocol

from webapp.errors import Unfit
from webapp.fields import Field
from webapp.fields.table import ROW_ID, CellFault, Row, UnfitCells, unknown_column
from webapp.formulas import Context
from webapp.schema.refusals import HIDDEN_MISFIT
from webapp.schema.registry import calculation_of
from webapp.schema.row_values import RowValues
from webapp.schema.rows import SentRow
from webapp.schema.rule import ItemValues

MAX_FAULTS = 1000
"""The most cells of one table that an answer names."""


class RowWrite(Protocol):
    values: dict[str, Any]
    faults: dict[str, Unfit]
    failures: dict[str, str]

    def take(self, fields: Iterable[Field]) -> None: ...

    def run_checks(self, faulty: Set[str]) -> None: ...


class TableWrite:
    def __init__(
        self,
        table: Field,
        item: ItemValues,
        role: str,
        sent: Iterable[SentRow],
        start: Callable[[ItemValues, dict[str, Any], Mapping[str, Any]], RowWrite],
    ) -> None:
        self.table, self.item, self.role = table, item, role
        self.definition = item.definition.row_of(table)
        own = {column.id for column in table.columns}
        columns = [each for each in self.definition.in_dependency_order if each.id in own]
        held = {row[ROW_ID]: item.held | row for row in item.held.get(table.id) or ()} if item.held else {}
        contexts: dict[str, Context] = {}
        self.rows: list[Row] = []
        self.writes: list[tuple[SentRow, RowWrite]] = []
        for row in sent:
            values = RowValues(item.values, {ROW_ID: row.id}, contexts)
            write = start(ItemValues(self.definition, values, item.reader, held.get(row.id)), values, row.cells)
            write.take(columns)
            self.writes.append((row, write))
            self.rows.append(values.row(table))

    @property
    def failure(self) -> str:
        """Why the first calculation that failed left its cell empty."""
        return next(
            (first_failure(self.table, row.at, each.failures) for row, each in self.writes if each.failures), ""
        )

    def run_checks(self, faulty: Set[str]) -> None:
        """Once the item's own values are settled, since a row's check may read a total of its own table."""
        for _, write in self.writes if self.definition.checks else ():
            write.values.update(self.item.values)
            write.run_checks(faulty | write.faults.keys())

    def fault(self) -> Unfit | None:
        faults = list(islice(self._faults(), MAX_FAULTS))
        return UnfitCells(faults) if faults else None

    def _faults(self) -> Iterator[CellFault]:
        seen = [column for column in self.table.columns if column.is_visible_to(self.role)]
        known = {column.key for column in seen}
        for row, write in self.writes:
            for column in self.table.columns if write.faults else ():
                if (unfit := write.faults.get(column.id)) and column.key in known:
                    yield CellFault(row.at, row.id, column.key, column.title, unfit)
                elif unfit:
                    yield CellFault(row.at, row.id, "", "", Unfit("forbidden", HIDDEN_MISFIT))
            # A column that the role may not see gets the very answer of one that does not exist.
            if not known.issuperset(row.cells):
                name = next(name for name in row.cells if name not in known)
                yield CellFault(row.at, row.id, name, "", unknown_column(name, seen))


def first_failure(table: Field, at: int, failures: Mapping[str, str]) -> str:
    column = next(column for column in table.columns if column.id in failures)
    return f"Row {at + 1}, {column.title}: {failures[column.id]}"


def entered(table: Field, rows: Any) -> Any:
    """The rows without their calculated cells, which change in nobody's name. Any other field's value is as it is."""
    if not table.columns:
        return rows
    calculated = {column.id for column in table.columns if calculation_of(column)}
    return rows and [{name: cell for name, cell in row.items() if name not in calculated} for row in rows]
