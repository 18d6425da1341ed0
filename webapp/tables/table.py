"""A file as a header and rows of text, whatever its format."""

import re
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from itertools import islice
from pathlib import Path

from webapp.tables import limits
from webapp.tables.batches import Row
from webapp.tables.fillers import FIGURE, Fillers
from webapp.tables.formats import Reading as Reading
from webapp.tables.formats import Source, open_source
from webapp.tables.json_records import JsonRecords
from webapp.tables.notes import Note, quoted, unreadable
from webapp.tables.workbook import Markings, Workbook

LINK_HEADER = "{} link"
"""The header of the column that is added for the targets of another column's hyperlinks."""

_UNIT = re.compile(r"[-–$€£%#]+|\([^()\d]{1,12}\)|\[[^][\d]{1,12}\]|[kcm]?m|k?g|[hs]|min|days|°[CF]|USD|EUR|GBP")
_TOTAL = re.compile(
    r"((grand )?totals?|sum|summe|gesamt|gesamtergebnis|totale|totaal|suma|razem|итого|всего|[合总總][计計])[:：]?",
    re.IGNORECASE,
)


class Table:
    def __init__(self, source: Source, reading: Reading) -> None:
        self.source = source
        self.name = source.name
        self.notes = source.notes
        self._reading = reading
        self._markings = source.markings if isinstance(source, Workbook) else Markings()
        if isinstance(source, JsonRecords):
            self.header_row, self._last_above, self._names = 0, 0, source.headers
            if not source.headers:
                raise limits.empty(self.name)
        else:
            self.header_row, self._names = self._find_header(reading.header_row)
            self._last_above = self._second_header_row() or self._units_row() or self.header_row
        self.headers = list(self._names)
        self._linked = self._add_link_columns(source) if isinstance(source, Workbook) else []

    def rows(self) -> Iterator[Row]:
        """Yield the records below the header, each at least as long as the header. This can be called again."""
        is_laid_out = not isinstance(self.source, JsonRecords)
        fillers = Fillers(self._names, self._markings) if is_laid_out and not self._reading.keep_rows else None
        held: Row | None = None
        count = 0
        for number, cells in self._filled_rows():
            if number <= self._last_above or (fillers and fillers.leaves_out(number, cells)):
                continue
            if held:
                yield held
            if (count := count + 1) > limits.ROWS:
                raise limits.too_many_rows(self.name)
            cells += [""] * (len(self.headers) - len(cells))
            if self._linked:
                cells[-len(self._linked) :] = [self._markings.links.get((number, each), "") for each in self._linked]
            held = number, cells
        if held and not (is_laid_out and count > 2 and self._is_totals(held)):
            yield held
        self.notes += [note for note in (fillers.notes() if fillers else ()) if note not in self.notes]

    def _add_link_columns(self, workbook: Workbook) -> list[int]:
        """Add a column for each that has hyperlinks whose text is not their target. Return those columns' indexes."""
        links = self._markings.links
        candidates = {column for row, column in links if row > self._last_above}
        linked: set[int] = set()
        for number, cells in self._filled_rows() if candidates else ():
            for column in candidates - linked if number > self._last_above else ():
                text, target = "".join(cells[column : column + 1]), links.get((number, column))
                if target and target.removeprefix("mailto:").rstrip("/") != text.rstrip("/"):
                    linked.add(column)
        if linked:
            self.headers += [""] * (max(workbook.width, max(linked) + 1) - len(self.headers))
        for column in sorted(linked):
            header = self.headers[column] or f"Column {column + 1}"
            self.headers.append(LINK_HEADER.format(header))
            message = (
                f"The targets of the links in {quoted(header)} are in an added column, {quoted(self.headers[-1])}."
            )
            self.notes.append(Note("links", message, column=header))
        return sorted(linked)

    def _second_header_row(self) -> int | None:
        """Join a header of two rows, in which a merged cell such as Cost stands over Parts and Labour."""
        merges = [merge for merge in self._markings.merges if merge.top == self.header_row]
        groups = [merge for merge in merges if merge.top == merge.bottom and merge.right > merge.left]
        if not groups:
            return None
        number, below = next((row for row in self._filled_rows() if row[0] > self.header_row), (0, []))
        under = [cell for merge in groups for cell in below[merge.left : merge.right + 1]]
        if number != self.header_row + 1 or len(under) < 2 or not all(under) or any(map(FIGURE.fullmatch, below)):
            return None
        above = self._names + [""] * (len(below) - len(self._names))
        for merge in groups:
            for column in range(merge.left + 1, min(merge.right + 1, len(above))):
                above[column] = above[merge.left]
        pairs = zip(above, below + [""] * (len(above) - len(below)), strict=True)
        self._names = [" ".join(dict.fromkeys(filter(None, pair))) for pair in pairs]
        message = f"Rows {self.header_row} and {number} were taken together as the header."
        self.notes.append(Note("header_rows", message, number, option="header-row"))
        return number

    def _filled_rows(self) -> Iterator[Row]:
        with closing(self.source.rows()) as rows:
            for number, cells in rows:
                while cells and not cells[-1]:
                    cells.pop()
                if len(cells) > limits.COLUMNS:
                    raise limits.too_many_columns(self.name, number, len(cells))
                # A table copied from a chat or a README brings its code fence along.
                if cells and not (len(cells) == 1 and re.fullmatch(r"```\w*|[,; ]+", cells[0])):
                    yield number, cells

    def _find_header(self, wanted: int | None) -> Row:
        if wanted:
            number, cells = next((row for row in self._filled_rows() if row[0] >= wanted), (0, []))
            if number != wanted:
                raise unreadable("no_header", f"Row {wanted:,} of {self.name} is empty, so it cannot be the header.")
            return number, cells
        first = list(islice(self._filled_rows(), limits.TITLE_ROWS + 20))
        if not first:
            raise limits.empty(self.name)
        place = _header_place(first)
        if place and self._stands_over(first[place - 1], first[place]):
            place -= 1
        number, cells = first[place]
        if place:
            top = quoted(" ".join(first[0][1]))
            message = f"Row {number} was taken as the header. What is above it, starting with {top}, is left out."
            self.notes.append(Note("title_rows", message, number, option="header-row"))
        elif sum(bool(FIGURE.fullmatch(cell)) for cell in cells) * 3 >= len(cells):
            message = (
                f"Row {number} was taken as the header, but {quoted(', '.join(cells))} looks like data. "
                "If it is, add a row of column names above it."
            )
            self.notes.append(Note("no_header", message, number))
        return number, cells

    def _stands_over(self, upper: Row, lower: Row) -> bool:
        """Whether a row is the upper half of a header: it has several names, and one is merged down into the next."""
        is_joined = any(merge.top == upper[0] and merge.bottom == lower[0] for merge in self._markings.merges)
        return is_joined and sum(map(bool, upper[1])) > 1

    def _units_row(self) -> int | None:
        below = list(islice((row for row in self._filled_rows() if row[0] > self.header_row), 2))
        if len(below) < 2:
            return None
        (number, cells), (_, data) = below
        pairs = [(cell, under) for cell, under in zip(cells, data + [""] * len(cells), strict=False) if cell]
        if not all(_UNIT.fullmatch(cell) for cell, _ in pairs) or not any(FIGURE.fullmatch(u) for _, u in pairs):
            return None
        units = quoted(" ".join(cell for cell, _ in pairs))
        self.notes.append(Note("units_row", f"Row {number} is left out: {units} looks like a row of units.", number))
        return number

    def _is_totals(self, row: Row) -> bool:
        number, cells = row
        label, *figures = filter(None, cells)
        if self._reading.keep_totals or not (
            _TOTAL.fullmatch(label) and figures and all(map(FIGURE.fullmatch, figures))
        ):
            return False
        message = f"The last row, {number:,}, is left out: {quoted(label)} and its figures look like a row of totals."
        if (note := Note("totals_row", message, number, option="keep-totals")) not in self.notes:
            self.notes.append(note)
        return True


@contextmanager
def open_table(path: Path, name: str | None = None, reading: Reading | None = None) -> Iterator[Table]:
    """Open a CSV or TSV file, a workbook or a JSON file. `name` is what messages call it."""
    reading = reading or Reading()
    with ExitStack() as resources:
        yield Table(open_source(path, quoted(name or path.name, 100), reading, resources), reading)


def _header_place(rows: list[Row]) -> int:
    """Find the header. It is the first row, unless that is plainly a title above a wider row of names."""
    filled = [sum(map(bool, cells)) for _, cells in rows]
    likely = {}
    for place, (number, cells) in enumerate(rows[: min(limits.TITLE_ROWS, len(rows) - 1)]):
        names = [cell for cell in cells if cell]
        if not place or len(names) < 2 or sum(bool(FIGURE.fullmatch(name)) for name in names) * 2 >= len(names):
            continue
        above, below = max(filled[:place]), max(filled[place + 1 :])
        set_apart = number > rows[place - 1][0] + 1
        labelled = all(count == 1 or row[1][0].endswith(":") for count, row in zip(filled, rows[:place], strict=False))
        if len(names) * 2 > below and (labelled or above * 2 <= len(names) or (set_apart and above < len(names))):
            likely[place] = len(names)
    return max(likely, key=likely.__getitem__, default=0)
