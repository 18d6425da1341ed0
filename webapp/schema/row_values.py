"""One row of a table as rules read it: its cells, among the values of its item."""

from collections.abc import Iterator, Mapping
from typing import Any

from webapp.fields import Field
from webapp.fields.table import ROW_ID, Row
from webapp.formulas import Context


class RowValues(dict[str, Any]):
    """Columns have ids of their own, so cells and the item's values share one mapping."""

    __slots__ = ("contexts",)

    def __init__(self, item: Mapping[str, Any], row: Row, contexts: dict[str, Context]) -> None:
        super().__init__(item)
        self.update(row)
        self.contexts = contexts
        """By formula. All rows of a table share these, and so share each formula's limit of steps."""

    def row(self, table: Field) -> Row:
        return {ROW_ID: self[ROW_ID]} | {column.id: self[column.id] for column in table.columns if column.id in self}


def each_row(table: Field, values: Mapping[str, Any]) -> Iterator[RowValues]:
    contexts: dict[str, Context] = {}
    return (RowValues(values, row, contexts) for row in values.get(table.id) or ())
