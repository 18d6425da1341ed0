from datetime import UTC

import pytest
import xlsxwriter

from webapp.tables.guess import guess
from webapp.tables.mapping import Choices
from webapp.tables.survey import survey
from webapp.tables.table import Reading, open_table


@pytest.fixture
def saved(tmp_path):
    """Save text or bytes as a file."""

    def save(content):
        if hasattr(content, "stat"):
            return content
        path = tmp_path / "table.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def read(saved):
    """A file's header and rows as lists of plain text, and its notes by code."""

    def read(content, **reading):
        with open_table(saved(content), reading=Reading(**reading)) as table:
            rows = [table.headers, *([str(cell) for cell in cells] for _, cells in table.rows())]
            return rows, {note.code: note.message for note in table.notes}

    return read


@pytest.fixture
def guessed(saved):
    def guessed(content, choices=None, zone=UTC):
        with open_table(saved(content)) as table:
            return guess(survey(table, zone), choices or Choices())

    return guessed


@pytest.fixture
def workbook(tmp_path):
    """Save sheets of rows as a workbook. A cell may be `(value, number format)`."""

    def save(options=None, **sheets):
        path = tmp_path / "book.xlsx"
        with xlsxwriter.Workbook(path, options) as book:
            for name, rows in sheets.items():
                sheet = book.add_worksheet(name)
                for y, row in enumerate(rows):
                    for x, cell in enumerate(row):
                        value, style = cell if isinstance(cell, tuple) else (cell, None)
                        sheet.write(y, x, value, style and book.add_format({"num_format": style}))
        return path

    return save
