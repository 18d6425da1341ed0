"""Rows from CSV and TSV files."""

import csv
import io
import re
from collections import Counter
from collections.abc import Generator, Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import TextIO

from webapp.tables import limits
from webapp.tables.encoding import open_text
from webapp.tables.notes import Note, unreadable
from webapp.tables.text import tidy, unguard

SEPARATORS = {",": "Comma", ";": "Semicolon", "\t": "Tab", "|": "Vertical bar"}

_SEP_LINE = re.compile(r'"?sep=(.)"?[,;\t ]*$', re.IGNORECASE)
_PADDING = " \t\xa0\u3000"
_PADDED_QUOTE = re.compile('[\t\xa0\u3000] *"')

csv.field_size_limit(max(csv.field_size_limit(), limits.ROW_CHARACTERS))


class DelimitedFile:
    def __init__(self, path: Path, name: str, encoding: str, separator: str | None) -> None:
        self.path, self.name, self.encoding = path, name, encoding
        self.notes: list[Note] = []
        with self._open() as file:
            head = self._read(file, 200_000)
        self._refuse_other_text(head)
        stated = _SEP_LINE.match(head.partition("\n")[0])
        self._has_sep_line = stated is not None
        self.separator = separator or (stated[1] if stated else _likeliest_separator(head))

    def rows(self) -> Generator[tuple[int, list[str]], None, None]:
        """Each row with its number as a spreadsheet shows it: a cell of several lines is still one row."""
        with self._open() as file:
            if self._has_sep_line:
                file.readline()
            for number, cells in enumerate(self._records(file), 1):
                whole = "".join(cells)
                if whole.isascii() and whole.isprintable() and "'" not in whole:  # Most rows need no more than this.
                    yield number, list(map(str.strip, cells))
                else:
                    yield number, [unguard(tidy(cell)) for cell in cells]

    def has_more_rows_than(self, most: int) -> bool:
        """Counting line ends is quick, and rows are only counted if there are too many of those."""
        with self._open() as file:
            if sum(block.count("\n") for block in iter(lambda: self._read(file, 1 << 20), "")) < most:
                return False
        with self._open() as file:
            return next(islice(filter(any, self._records(file)), most, None), None) is not None

    def _open(self) -> TextIO:
        return open_text(self.path, self.encoding)

    def _read(self, file: TextIO, size: int) -> str:
        try:
            return file.read(size)
        except UnicodeError:
            message = f"{self.name} is damaged, or is not in the encoding {self.encoding}. Save it as CSV UTF-8."
            raise unreadable("encoding", message) from None

    def _refuse_other_text(self, head: str) -> None:
        start = head.lstrip()[:200].lower()
        if re.match(r"<(\?xml|!doctype|html|table|head|body)", start):
            message = f"{self.name} is a web page or an XML file. Open it in a spreadsheet, and save it as XLSX or CSV."
            raise unreadable("not_a_table", message)
        if len(re.findall("[\x01-\x08\x0e-\x19]", head)) > max(2, len(head) / 50) or not head.strip("\0"):
            raise unreadable("not_a_table", f"{self.name} is not text. Use a CSV file, a workbook or a JSON file.")

    def _records(self, file: TextIO) -> Iterator[list[str]]:
        held: list[str] = []  # the lines of the record being read
        number = 1

        def lines() -> Iterator[str]:
            size = 0
            while line := file.readline(limits.ROW_CHARACTERS + 1):
                size = len(line) + (size if held else 0)
                if size > limits.ROW_CHARACTERS:
                    raise unreadable(
                        "row_too_long",
                        f"Row {number:,} of {self.name} is longer than the limit of {limits.ROW_CHARACTERS:,} "
                        "characters. Look there for a quotation mark that is never closed.",
                    )
                held.append(line)
                yield line

        # Unless it is strict, the csv module lets one stray quotation mark swallow the rows after it.
        reader = csv.reader(lines(), delimiter=self.separator, skipinitialspace=True, strict=True)
        while True:
            try:
                cells = next(reader)
                # The csv module skips only spaces before a quotation mark, and would keep the mark after a tab.
                if '"' in held[0] and _PADDED_QUOTE.search(held[0]) and any(map(_PADDED_QUOTE.match, cells)):
                    raise csv.Error
                yield cells
            except StopIteration:
                return
            except csv.Error:
                yield self._split_by_hand("".join(held).removesuffix("\n"), number)
            held.clear()
            number += 1

    def _split_by_hand(self, record: str, number: int) -> list[str]:
        """Split a record that the csv module refuses, such as `"quoted" ,` with a stray space or `"Big" pump`."""
        separator, space = re.escape(self.separator), f"[{_PADDING.replace(self.separator, '')}]"
        cell = re.compile(
            rf'{space}*+(?:"((?:[^"]|"")*+)"{space}*|((?!")[^\n{separator}]*|"[^"\n]*"[^\n{separator}]*))'
            rf"({separator}|\Z)"
        )
        cells, position = [], 0
        while match := cell.match(record, position):
            cells.append(match[2] if match[1] is None else match[1].replace('""', '"'))
            if not match[3]:
                return cells
            position = match.end()
        message = f'Row {number:,} of {self.name} opens a quotation mark (") that is not closed. Close or remove it.'
        raise unreadable("unclosed_quote", message)


def _likeliest_separator(head: str) -> str:
    """The separator that splits most of the first rows into the same number of cells.

    `csv.Sniffer` judges by the frequency of characters, and fails on real exports.
    """

    def evidence(separator: str) -> tuple[bool, float, int]:
        widths: list[int] = []
        reader = csv.reader(io.StringIO(head), delimiter=separator, skipinitialspace=True)
        with suppress(csv.Error):
            widths.extend(len(row) for row in islice(reader, 200) if any(map(str.strip, row)))
        if max(widths, default=1) == 1:
            return False, 0, 1
        [(width, count)] = Counter(width for width in widths if width > 1).most_common(1)
        share = count / len(widths)
        if widths[0] == 1 and (
            count < min(2, len(widths) - 1) or share < 0.3 or head.count(separator) == head.count(separator + " ")
        ):
            return False, 0, 1  # Not a title above a table, but one column of text such as `Smith, John`.
        # Decimal commas split every row but the header, so a separator that is in the first row comes first.
        return widths[0] == width and share > 0.5, share, width

    found = {separator: evidence(separator) for separator in SEPARATORS}
    best = max(found, key=found.__getitem__)
    # With no evidence the file has one column, and a comma in it is text. The unit separator stands for none.
    return best if found[best][1] else "\x1f"
