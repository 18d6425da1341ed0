"""Reads a cell that holds a table's rows, before it is known which field the cell goes to."""

from webapp import exactjson
from webapp.errors import Malformed, Unfit
from webapp.fields.table import split_lines
from webapp.tables.json_cells import json_cell


def inner_cells(cell: str) -> list[tuple[str, str]] | None:
    """Returns each inner cell's column name and text. It is None unless the cell is JSON or CSV with a header."""
    try:
        if cell.lstrip().startswith("["):
            rows = exactjson.parse(cell)
            if not all(isinstance(row, dict) for row in rows):
                return None
            return [(name, json_cell(value)) for row in rows for name, value in row.items()]
        header, *lines = split_lines(cell) or [[]]
    except (Malformed, Unfit):
        return None
    if not lines or any(len(line) != len(header) for line in lines):
        return None
    return [(name.strip(), text.strip()) for line in lines for name, text in zip(header, line, strict=True)]
