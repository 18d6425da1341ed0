"""Writing rows as CSV and XLSX, a piece at a time. Text never becomes a formula, and reads back as it was typed."""

import csv
import datetime as dt
import io
import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from webapp.errors import FieldkeepError, Invalid
from webapp.tables.notes import quoted
from webapp.tables.text import guard
from webapp.tables.workbook import ZONE_PROPERTY

# A datetime has a zone.
Cell = str | int | Decimal | bool | dt.date | dt.time | dt.datetime | None

_CHUNK = 1 << 16
_SHEET_ROWS = 1_048_576
_CELL_CHARACTERS = 32_767
# Excel counts a 29 February 1900 that never was, so programs disagree on the days before this one.
_FIRST_SAFE_DATE = dt.date(1900, 3, 1)


def csv_chunks(headers: Sequence[str], rows: Iterable[Sequence[Cell]], zone: ZoneInfo) -> Iterator[bytes]:
    buffer = io.StringIO()
    buffer.write("\ufeff")  # Without the mark, Excel reads UTF-8 as a Windows code page.
    writer = csv.writer(buffer)
    writer.writerow(map(guard, headers))
    for row in rows:
        writer.writerow([guard(cell) if isinstance(cell, str) else cell_text(cell, zone) for cell in row])
        if buffer.tell() > _CHUNK:
            yield buffer.getvalue().encode()
            buffer.seek(0)
            buffer.truncate()
    yield buffer.getvalue().encode()


def as_written(text: str) -> Cell:
    """Text to be written back to the file's owner. A negative number is no formula, and needs no guard."""
    return Decimal(text) if re.fullmatch(r"-(0|[1-9][0-9]*)(\.[0-9]+)?", text) else text


def cell_text(cell: Cell, zone: ZoneInfo) -> str:
    match cell:
        case None:
            return ""
        case bool():
            return "Yes" if cell else "No"
        case Decimal():
            return f"{cell:f}"
        case dt.datetime():
            return (_local(cell, zone) or cell).isoformat(" ")
        case _:
            return str(cell)


def xlsx_chunks(headers: Sequence[str], rows: Iterable[Sequence[Cell]], zone: ZoneInfo) -> Iterator[bytes]:
    """A ZIP archive ends with its index, so the workbook is built on disk, row by row, and then sent."""
    import xlsxwriter  # Slow to load, and most commands never write a workbook.

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "export.xlsx")
        with xlsxwriter.Workbook(path, {"constant_memory": True, "tmpdir": folder, "use_zip64": True}) as book:
            book.set_custom_property(ZONE_PROPERTY, zone.key)
            sheet = _Sheet(book, headers, zone)
            for number, row in enumerate(rows, 1):
                sheet.write_row(number, row)
        with path.open("rb") as file:
            yield from iter(lambda: file.read(_CHUNK), b"")


class _Sheet:
    def __init__(self, book: Any, headers: Sequence[str], zone: ZoneInfo) -> None:
        self.headers, self.zone = headers, zone
        self.sheet = book.add_worksheet("Items")
        # Cells in the text format stay text when somebody edits them, too.
        self.text, self.whole, self.date, self.time, self.datetime = (
            book.add_format({"num_format": each}) for each in ("@", "0", "yyyy-mm-dd", "hh:mm:ss", "yyyy-mm-dd hh:mm")
        )
        bold = book.add_format({"bold": True, "bottom": 1, "num_format": "@"})
        self.sheet.freeze_panes(1, 0)
        for column, header in enumerate(headers):
            self.sheet.set_column(column, column, min(max(len(header) + 2, 18), 40))
            self._write_text(0, column, header, bold)

    def write_row(self, row: int, cells: Sequence[Cell]) -> None:
        if row >= _SHEET_ROWS:
            raise _does_not_fit(f"A sheet holds {_SHEET_ROWS - 1:,} rows, and this list has more.")
        for column, cell in enumerate(cells):
            if cell is not None and cell != "" and not self._write_typed(row, column, cell):
                self._write_text(row, column, cell_text(cell, self.zone), self.text)

    def _write_typed(self, row: int, column: int, cell: Cell) -> bool:
        """Write a typed cell if it would hold the value exactly."""
        match cell:
            case bool():
                self.sheet.write_boolean(row, column, cell)
            case int() | Decimal() if Decimal(f"{float(cell):.15g}") == cell:
                self.sheet.write_number(row, column, cell, self.whole if isinstance(cell, int) else None)
            case dt.datetime():
                local = _local(cell, self.zone)
                # When clocks go back an hour comes twice, and a time with no zone means the first.
                if not local or local.fold or local.microsecond % 1000 or local.date() < _FIRST_SAFE_DATE:
                    return False
                self.sheet.write_datetime(row, column, local.replace(tzinfo=None), self.datetime)
            case dt.date() if cell >= _FIRST_SAFE_DATE:
                self.sheet.write_datetime(row, column, cell, self.date)
            case dt.time():
                self.sheet.write_datetime(row, column, cell, self.time)
            case _:
                return False
        return True

    def _write_text(self, row: int, column: int, text: str, style: Any) -> None:
        # Excel counts UTF-16 code units, so an emoji counts as two characters.
        length = len(text) if text.isascii() else len(text.encode("utf-16-le")) // 2
        if length > _CELL_CHARACTERS:
            raise _does_not_fit(
                f"A spreadsheet cell holds {_CELL_CHARACTERS:,} characters, and {quoted(self.headers[column])} in row "
                f"{row + 1:,} has {length:,}."
            )
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter takes such a text for its own markup and would write it unescaped.
            self.sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
        else:
            self.sheet.write_string(row, column, text, style)


def _local(moment: dt.datetime, zone: ZoneInfo) -> dt.datetime | None:
    """The time in `zone`, unless it is off the calendar there or from before zones were whole minutes."""
    try:
        local = moment.astimezone(zone)
    except OverflowError:
        return None
    return None if (local.utcoffset() or dt.timedelta()).seconds % 60 else local


def _does_not_fit(reason: str) -> FieldkeepError:
    return Invalid.about("format", "does_not_fit", f"{reason} Export it as CSV instead.")
