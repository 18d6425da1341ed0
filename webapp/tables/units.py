"""Cells of a number whose unit differs between versions. Such a cell says its unit, unless its header does."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from webapp.errors import Unfit
from webapp.fields import Field, Reader, Shape
from webapp.fields.table import joined_cells, split_cells
from webapp.phrases import quoted
from webapp.schema.definition import Definition
from webapp.tables.cells import Convention, cell_reader, export_cell
from webapp.tables.writers import Cell


@dataclass(frozen=True)
class MixedUnits:
    every: Mapping[str, frozenset[str]]
    """The units of each field and column that has had several, by id."""
    usual: Mapping[str, str]
    """The unit that a bare figure is in: that of new items."""

    @classmethod
    def of(cls, versions: Iterable[Definition], present: Definition) -> "MixedUnits":
        """`versions` are in order, the latest last."""
        found: dict[str, set[str]] = {}
        usual = {}
        for field in (each for version in (*versions, present) for each in version.listed.values()):
            if field.unit and field.type.shape is Shape.NUMBER:
                found.setdefault(field.id, set()).add(field.unit)
                usual[field.id] = field.unit
        every = {field_id: frozenset(units) for field_id, units in found.items() if len(units) > 1}
        return cls(every, {field_id: usual[field_id] for field_id in every})

    def cell(self, field: Field, value: Any, reader: Reader) -> Cell:
        """As `export_cell`, for a field as the item's version has it."""
        cell = export_cell(field, value, reader)
        if cell is None or not self.every:
            return cell
        if field.columns:
            return self._with_each_cell(field, str(cell), lambda column, text: f"{text} {column.unit}")
        return f"{field.text(value, reader)} {field.unit}" if self._is_unusual(field) else cell

    def reading(self, field: Field, read: Callable[[Any], Any], reader: Reader) -> Callable[[Any], Any]:
        """Wraps a cell's reader, so that it takes the field's own unit and refuses a figure that is in another."""
        if any(map(self._is_mixed, field.columns)):
            return lambda text: read(self._with_each_cell(field, text, self._figure) if type(text) is str else text)
        if not self._is_mixed(field):
            return read
        read_exported = cell_reader(field, Convention("point"), reader)

        def read_amount(text: str) -> Any:
            figure = self._figure(field, text)
            if text and figure is text and self._is_unusual(field):
                message = (
                    f"This item holds {quoted(field.title)} in {field.unit}, and new items in {self.usual[field.id]}. "
                    f"Write the amount in {field.unit} with “{field.unit}” after it, or upgrade the item."
                )
                raise Unfit("unit", message)
            # A spreadsheet leaves the point in such a text, even where it saves the other numbers with a comma.
            is_as_exported = figure is not text and re.fullmatch(r"-?[0-9]+\.[0-9]+", figure)
            return read_exported(figure) if is_as_exported else read(figure)

        return read_amount

    def _is_mixed(self, field: Field) -> bool:
        return field.unit in self.every.get(field.id, ())

    def _is_unusual(self, field: Field) -> bool:
        return self._is_mixed(field) and field.unit != self.usual[field.id]

    def _figure(self, field: Field, text: str) -> str:
        """Returns the text without the field's unit, or the same object if it names none."""
        unit = max(filter(text.endswith, self.every[field.id]), key=len, default=None)
        if unit is None or not (figure := text.removesuffix(unit).rstrip())[-1:].isdigit():
            return text
        if unit != field.unit:
            message = f"{quoted(text)} is in {unit}, and this item holds {quoted(field.title)} in {field.unit}."
            raise Unfit("unit", f"{message} Write the amount in {field.unit}.")
        return figure

    def _with_each_cell(self, table: Field, text: str, changed: Callable[[Field, str], str]) -> str:
        """Changes the cells of the mixed columns in a table's text. Its header names no units, so all of them do."""
        mixed = {column.key: column for column in table.columns if self._is_mixed(column)}
        if not mixed or text.lstrip()[:1] in ("", "[") or "\t" in text.partition("\n")[0]:
            return text
        header, *lines = split_cells(text, ",")
        columns = {at: mixed[key] for at, key in enumerate(header) if key in mixed}
        rows = ([changed(columns[at], c) if c and at in columns else c for at, c in enumerate(line)] for line in lines)
        return joined_cells([header, *rows])


NO_MIXED_UNITS = MixedUnits({}, {})
