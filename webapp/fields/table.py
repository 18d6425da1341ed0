"""A table: a list of rows, whose columns are fields themselves.

A stored row holds its cells by column id, as an item holds its values by field id. JSON and text name them by key.
`schema/rows.py` applies what needs more than one cell: defaults, conditions, formulas and checks.
"""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from secrets import token_hex
from typing import Any

from webapp import exactjson
from webapp.errors import Malformed, Problem, Unfit
from webapp.fields.contract import FieldType, Shape
from webapp.fields.field import LIST_RULES, Field
from webapp.fields.reader import Reader
from webapp.phrases import plural, quoted, suggestion

ROW_ID = "@id"
ROW_ID_PATTERN = "[A-Za-z0-9_-]{1,40}"
MAX_ROWS = 500
MAX_COLUMNS = 30

Row = dict[str, Any]
_ROW_ID = re.compile(ROW_ID_PATTERN)


@dataclass(frozen=True)
class CellFault:
    at: int
    """The row's position, from 0."""
    row: str
    key: str
    """The column's key, or nothing where the whole row is at fault."""
    title: str
    unfit: Unfit

    @property
    def message(self) -> str:
        place = f"Row {self.at + 1}, {self.title}" if self.title else f"Row {self.at + 1}"
        return f"{place}: {self.unfit.message}"

    def problem(self, table: str, path: str) -> Problem:
        details = {"row": self.row, "column": self.key, "reason": self.unfit.message}
        return Problem(table, self.unfit.code, self.message, f"{path}.{self.at}.{self.key}".rstrip("."), details)


class UnfitCells(Unfit):
    """Some cells do not fit. Where there is room for one message only, it is that of the first."""

    def __init__(self, faults: Sequence[CellFault]) -> None:
        super().__init__(faults[0].unfit.code, faults[0].message)
        self.faults = faults

    def each_at(self, field: str, path: str) -> list[Problem]:
        return [fault.problem(field, path) for fault in self.faults]


def new_row_id() -> str:
    """It starts with a letter, so that no spreadsheet takes it for a number."""
    return f"r{token_hex(5)}"


def is_row_id(value: Any) -> bool:
    return isinstance(value, str) and _ROW_ID.fullmatch(value) is not None


def identified(value: Any) -> list[tuple[str, dict[str, Any]]]:
    """Each row of a JSON value with its id, which is new where it has none. Raises `Unfit` unless it is such a list."""
    if not isinstance(value, list) or not all(isinstance(row, dict) for row in value):
        raise Unfit("type", "Give a list of rows, each an object with the keys of its columns.")
    if len(value) > MAX_ROWS:
        raise Unfit("max_items", f"A table holds at most {MAX_ROWS} rows, and this has {len(value):,}.")
    rows: dict[str, dict[str, Any]] = {}
    for at, row in enumerate(value):
        row_id = new_row_id() if row.get(ROW_ID) in (None, "") else row[ROW_ID]
        if not is_row_id(row_id):
            unfit = Unfit("format", "Send back the “@id” that was read, or leave it out for a new row.")
            raise UnfitCells([CellFault(at, "", ROW_ID, "", unfit)])
        if row_id in rows:
            unfit = Unfit("duplicate", "An earlier row has this “@id”. Leave it out for a new row.")
            raise UnfitCells([CellFault(at, row_id, ROW_ID, "", unfit)])
        rows[row_id] = {name: cell for name, cell in row.items() if name != ROW_ID}
    return list(rows.items())


def unknown_column(name: str, known: Sequence[Field]) -> Unfit:
    return Unfit("unknown", f"There is no column {quoted(name)}.{suggestion(name, (each.key for each in known))}")


def split_cells(text: str, delimiter: str) -> list[list[str]]:
    try:
        return list(filter(None, csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, strict=True)))
    except csv.Error:
        raise Unfit("format", "These rows cannot be read: a quotation mark is out of place.") from None


def joined_cells(lines: Sequence[Sequence[str]]) -> str:
    return "\n".join(",".join(map(_quote, line)) for line in lines)


def split_lines(text: str) -> list[list[str]]:
    """The cells are parted by tabs if the first line has one, and otherwise by commas."""
    return split_cells(text.lstrip(), "\t" if "\t" in text.lstrip().partition("\n")[0] else ",")


def column_named(name: str, columns: Sequence[Field]) -> Field | None:
    """Finds a column by its key, its title in any case, or a former key."""
    named = {alias: each for each in columns for alias in each.aliases}
    named |= {each.title.casefold(): each for each in columns} | {each.key: each for each in columns}
    return named.get(name) or named.get(name.casefold())


def text_rows(text: str, columns: Sequence[Field]) -> list[dict[str, str]]:
    """The text of each cell by its column's key, from CSV whose first line has the keys or titles of the columns."""
    header, *lines = split_lines(text)
    found = ((name, column_named(name, columns)) for name in map(str.strip, header))
    names = [ROW_ID if name.casefold() == ROW_ID else column.key if column else "" for name, column in found]
    if "" in names:
        unknown = unknown_column(header[names.index("")], columns)
        raise Unfit("unknown", f"The first line must name the table's columns. {unknown.message}")
    if len(set(names)) < len(names):
        raise Unfit("duplicate", "The first line names a column twice.")
    if (at := next((at for at, cells in enumerate(lines) if len(cells) != len(names)), None)) is not None:
        message = f"Row {at + 1} does not have as many cells as the first line. Put quotes around a text with a comma."
        raise Unfit("format", message)
    return [dict(zip(names, cells, strict=True)) for cells in lines]


def own_cells(table: Field, rows: list[Row]) -> list[Row]:
    """Without the cells of columns that this form of the table lacks, such as those that a role may not see."""
    kept = {ROW_ID, *(column.id for column in table.columns)}
    return [row if kept.issuperset(row) else {name: row[name] for name in row if name in kept} for row in rows]


def check_count(table: Field, rows: int) -> None:
    if table.min_items is not None and rows < table.min_items:
        raise Unfit("min_items", plural(table.min_items, "Give at least {n} row.", "Give at least {n} rows."))
    if rows > (most := min(table.max_items or MAX_ROWS, MAX_ROWS)):
        raise Unfit("max_items", plural(most, "Give at most {n} row.", "Give at most {n} rows."))


class Table(FieldType):
    name = "table"
    label = "Table"
    hint = "Rows with the same columns, such as parts used"
    icon = "table"
    shape = Shape.OTHER
    widget = "table"
    rules = LIST_RULES | {"columns"}

    def read(self, field: Field, value: Any, reader: Reader) -> list[Row]:
        """A column's id serves as well as its key, so that a stored form reads as itself."""
        known = {name: column for column in field.columns for name in (column.key, column.id)}
        rows = []
        for at, (row_id, cells) in enumerate(identified(value)):
            rows.append(row := {ROW_ID: row_id})
            for name, cell in cells.items():
                if (column := known.get(name)) is None:
                    raise UnfitCells([CellFault(at, row_id, name, "", unknown_column(name, ()))])
                try:
                    if (stored := column.read(cell, reader)) is not None:
                        row[column.id] = stored
                except Unfit as unfit:
                    raise UnfitCells([CellFault(at, row_id, column.key, column.title, unfit)]) from None
        return rows

    def check(self, field: Field, value: list[Row], reader: Reader) -> None:
        check_count(field, len(value))

    def check_rules(self, field: Field) -> Iterator[tuple[str, Unfit]]:
        if not field.columns:
            yield "columns", Unfit("required", "Add at least one column.")
        for rule in sorted(LIST_RULES):
            if (getattr(field, rule) or 0) > MAX_ROWS:
                yield rule, Unfit("invalid", f"A table holds at most {MAX_ROWS} rows.")

    def to_json(self, field: Field, value: list[Row]) -> list[dict[str, Any]]:
        return [
            {ROW_ID: row[ROW_ID]} | {column.key: row[column.id] for column in field.columns if column.id in row}
            for row in value
        ]

    def parse(self, field: Field, text: str, reader: Reader) -> Any:
        if text.lstrip().startswith("["):
            try:
                return exactjson.parse(text)
            except Malformed as error:
                raise Unfit("format", error.message) from None
        rows: list[dict[str, Any]] = text_rows(text, field.columns)
        for at, row in enumerate(rows):
            for column in (each for each in field.columns if each.key in row):
                try:
                    row[column.key] = column.parse(row[column.key], reader)
                except Unfit as unfit:
                    raise UnfitCells([CellFault(at, "", column.key, column.title, unfit)]) from None
        return rows

    def text(self, field: Field, value: list[Row], reader: Reader) -> str:
        """CSV, with the keys in its first line. The ids come last, out of a reader's way."""
        lines = [[*(column.key for column in field.columns), ROW_ID]]
        lines += (
            [*(column.text(row.get(column.id), reader) for column in field.columns), row[ROW_ID]] for row in value
        )
        return joined_cells(lines)

    def show(self, field: Field, value: list[Row], reader: Reader) -> str:
        return plural(len(value), "{n} row", "{n} rows")

    def key(self, value: list[Row]) -> bytes:
        """Only the number of rows: each column has an index of its own, and may be hidden from more roles."""
        return len(value).to_bytes(2)

    def json_schema(self, field: Field) -> dict[str, Any]:
        cells = {column.key: column.json_schema() for column in field.columns}
        row_id = {"type": "string", "pattern": f"^{ROW_ID_PATTERN}$"}
        return {
            "type": "array",
            "items": {"type": "object", "properties": {ROW_ID: row_id} | cells, "additionalProperties": False},
            "minItems": field.min_items or 1,
            "maxItems": field.max_items or MAX_ROWS,
        }


def _quote(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if re.search('[",\r\n]', text) else text
