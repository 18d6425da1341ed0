"""A file as a header and rows of text, whatever its format."""

import re
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from webapp.errors import FieldkeepError
from webapp.tables import limits
from webapp.tables.delimited import DelimitedFile
from webapp.tables.encoding import chosen_encoding, detect_encoding, marked_encoding
from webapp.tables.notes import Note, quoted, unreadable
from webapp.tables.workbook import Row, Workbook

_SIGNATURES = {
    b"\xd0\xcf\x11\xe0": "an old Excel file (.xls), or a workbook with a password",
    b"%PDF-": "a PDF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"GIF89a": "a picture",
    b"\x1f\x8b": "a compressed file",
    b"SQLite format": "a database",
    b"{\\rtf": "a text document",
}
_MOST_TITLE_ROWS = 30
_FIGURE = re.compile(r"[-+($€£ ]*\d[\d\s.,:/\-T%)$€£]*")
_UNIT = re.compile(r"[-–$€£%#]+|\([^()\d]{1,12}\)|\[[^][\d]{1,12}\]|[kcm]?m|k?g|[hs]|min|days|°[CF]|USD|EUR|GBP")
_TOTAL = re.compile(r"(grand )?totals?:?|(sum|summe|gesamt|gesamtergebnis|totale|totaal|suma|razem):?", re.IGNORECASE)


@dataclass(frozen=True)
class Reading:
    """How to read a file. Whatever is left unset is worked out from the file."""

    sheet: str | None = None
    encoding: str | None = None
    separator: str | None = None
    header_row: int | None = None
    keep_totals: bool = False


class Table:
    def __init__(self, source: DelimitedFile | Workbook, reading: Reading, notes: list[Note]) -> None:
        self.source = source
        self.name = source.name
        self.notes = notes
        self._keep_totals = reading.keep_totals
        self.header_row, self.headers = self._find_header(reading.header_row)
        self._last_above = self._units_row() or self.header_row

    def rows(self) -> Iterator[Row]:
        """The rows below the header that hold anything, each at least as long as the header. Can be read again."""
        width = len(self.headers)
        held: Row | None = None
        count = 0
        for number, cells in self._filled_rows():
            if number <= self._last_above:
                continue
            if held:
                yield held
            if (count := count + 1) > limits.ROWS:
                raise _too_many_rows(self.name)
            held = number, cells + [""] * (width - len(cells))
        if held and not (count > 2 and self._is_totals(held)):
            yield held

    def _filled_rows(self) -> Iterator[Row]:
        with closing(self.source.rows()) as rows:
            for number, cells in rows:
                while cells and not cells[-1]:
                    cells.pop()
                if len(cells) > limits.COLUMNS:
                    raise unreadable(
                        "too_many_columns",
                        f"Row {number:,} of {self.name} has {len(cells):,} columns. The limit is {limits.COLUMNS:,}.",
                    )
                # A table copied from a chat or a README brings its code fence along.
                if cells and not (len(cells) == 1 and re.fullmatch(r"```\w*|[,; ]+", cells[0])):
                    yield number, cells

    def _find_header(self, wanted: int | None) -> Row:
        if wanted:
            number, cells = next((row for row in self._filled_rows() if row[0] >= wanted), (0, []))
            if number != wanted:
                raise unreadable("no_header", f"Row {wanted:,} of {self.name} is empty, so it cannot be the header.")
            return number, cells
        first = list(islice(self._filled_rows(), _MOST_TITLE_ROWS + 20))
        if not first:
            raise _empty(self.name)
        place = _header_place(first)
        number, cells = first[place]
        if place:
            top = quoted(" ".join(first[0][1]))
            message = f"Row {number} was taken as the header. What is above it, starting with {top}, is left out."
            self.notes.append(Note("title_rows", message, number, option="header-row"))
        elif sum(bool(_FIGURE.fullmatch(cell)) for cell in cells) * 3 >= len(cells):
            message = (
                f"Row {number} was taken as the header, but {quoted(', '.join(cells))} looks like data. "
                "If it is, add a row of column names above it."
            )
            self.notes.append(Note("no_header", message, number))
        return number, cells

    def _units_row(self) -> int | None:
        below = list(islice((row for row in self._filled_rows() if row[0] > self.header_row), 2))
        if len(below) < 2:
            return None
        (number, cells), (_, data) = below
        pairs = [(cell, under) for cell, under in zip(cells, data + [""] * len(cells), strict=False) if cell]
        if not all(_UNIT.fullmatch(cell) for cell, _ in pairs) or not any(_FIGURE.fullmatch(u) for _, u in pairs):
            return None
        units = quoted(" ".join(cell for cell, _ in pairs))
        self.notes.append(Note("units_row", f"Row {number} is left out: {units} looks like a row of units.", number))
        return number

    def _is_totals(self, row: Row) -> bool:
        number, cells = row
        label, *figures = filter(None, cells)
        if self._keep_totals or not (_TOTAL.fullmatch(label) and figures and all(map(_FIGURE.fullmatch, figures))):
            return False
        message = f"The last row, {number:,}, is left out: {quoted(label)} and its figures look like a row of totals."
        if (note := Note("totals_row", message, number, option="keep-totals")) not in self.notes:
            self.notes.append(note)
        return True


@contextmanager
def open_table(path: Path, name: str | None = None, reading: Reading | None = None) -> Iterator[Table]:
    """Open a CSV, TSV or XLSX file, told apart by content. `name` is what messages call it."""
    name, reading = quoted(name or path.name, 100), reading or Reading()
    with path.open("rb") as file:
        head = file.read(4096)
    if not head.strip(b"\xef\xbb\xbf\xff\xfe"):
        raise _empty(name)
    for signature, kind in _SIGNATURES.items():
        if head.startswith(signature):
            raise unreadable("not_a_table", f"{name} is {kind}. Save the table as XLSX or CSV, with no password.")
    with ExitStack() as resources:
        if head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            workbook = Workbook(path, name, reading.sheet, resources)
            yield Table(workbook, reading, workbook.notes)
            return
        encoding, note = chosen_encoding(reading.encoding) if reading.encoding else marked_encoding(head), None
        if not encoding:
            encoding, note = detect_encoding(path)
        text = DelimitedFile(path, name, encoding, reading.separator)
        if text.has_more_rows_than(limits.ROWS + _MOST_TITLE_ROWS):
            raise _too_many_rows(name)
        yield Table(text, reading, [note] if note else [])


def _empty(name: str) -> FieldkeepError:
    return unreadable("empty", f"{name} is empty. It needs a row of column names, then a row for each item.")


def _too_many_rows(name: str) -> FieldkeepError:
    return unreadable("too_many_rows", f"{name} has more rows than the limit of {limits.ROWS:,}. Split it.")


def _header_place(rows: list[Row]) -> int:
    """Which of the first rows is the header: the first, unless that is plainly a title above a wider row of names."""
    filled = [sum(map(bool, cells)) for _, cells in rows]
    likely = {}
    for place, (number, cells) in enumerate(rows[: min(_MOST_TITLE_ROWS, len(rows) - 1)]):
        names = [cell for cell in cells if cell]
        if not place or len(names) < 2 or sum(bool(_FIGURE.fullmatch(name)) for name in names) * 2 >= len(names):
            continue
        above, below = max(filled[:place]), max(filled[place + 1 :])
        set_apart = number > rows[place - 1][0] + 1
        labelled = all(count == 1 or row[1][0].endswith(":") for count, row in zip(filled, rows[:place], strict=False))
        if len(names) * 2 > below and (labelled or above * 2 <= len(names) or (set_apart and above < len(names))):
            likely[place] = len(names)
    return max(likely, key=likely.__getitem__, default=0)
