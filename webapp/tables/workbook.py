"""Rows from XLSX workbooks.

openpyxl streams a sheet and tells what a cell shows: its error, its percent sign, the zeros that pad a postal code.
"""

import datetime as dt
import pickle
import re
import tempfile
import warnings
import zipfile
from collections.abc import Generator, Iterator
from contextlib import ExitStack, contextmanager
from decimal import Decimal
from itertools import islice
from pathlib import Path
from typing import IO, Any

from webapp.errors import Invalid
from webapp.phrases import listing
from webapp.tables import limits
from webapp.tables.batches import Row as Row
from webapp.tables.batches import batches
from webapp.tables.notes import Note, quoted, unreadable
from webapp.tables.text import Exact, tidy

# A workbook's times have no zone, so an export records the one that it wrote them in.
ZONE_PROPERTY = "Fieldkeep time zone"

_LAST_ROW = 1_048_576
_UNCALCULATED = re.compile(rb'<c r="(\w+)"(?: s="\d+")?(?: t="n")?><f[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>')

# openpyxl warns of each feature that it would drop on saving. Nothing is saved here.
warnings.filterwarnings("ignore", module=r"openpyxl\.")


class Workbook:
    _book: Any

    def __init__(self, path: Path, name: str, sheet: str | None, resources: ExitStack) -> None:
        import openpyxl  # Slow to load, and most commands never meet a workbook.

        self.name = name
        self.notes: list[Note] = []
        self._resources = resources
        self._copy: IO[bytes] | None = None
        with self._as_damage():
            self._inspect_archive(path)
            file = resources.enter_context(path.open("rb"))
            self._book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
            self.sheets: list[str] = [each.title for each in self._book.worksheets]
            self.sheet = self._named(sheet) if sheet else self._likeliest_sheet()
            self.zone: str | None = {each.name: each.value for each in self._book.custom_doc_props}.get(ZONE_PROPERTY)

    def rows(self) -> Generator[Row, None, None]:
        """XML is slow to read, so the first whole pass keeps a copy for the later ones."""
        if self._copy:
            self._copy.seek(0)
            while batch := pickle.load(self._copy):
                yield from batch
            return
        copy = self._resources.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        for batch in batches(self._read(self.sheet), 200):
            pickle.dump(batch, copy)
            yield from batch
        pickle.dump([], copy)
        self._copy = copy

    def _read(self, title: str) -> Iterator[Row]:
        with self._as_damage():
            sheet = self._book[title]
            sheet.reset_dimensions()  # Some programs misstate a sheet's size, and openpyxl would stop there.
            for number, cells in enumerate(sheet.iter_rows(), 1):
                if number > _LAST_ROW:
                    raise ValueError(number)
                texts = ["" if cell.value is None else _shown(cell) for cell in cells]
                while texts and not texts[-1]:
                    texts.pop()
                if texts:
                    yield number, texts

    @contextmanager
    def _as_damage(self) -> Iterator[None]:
        try:
            yield
        except Invalid:
            raise
        except Exception as error:  # openpyxl lets through whatever its ZIP and XML layers raise.
            message = f"{self.name} is a damaged workbook. Open it in your spreadsheet program and save it again."
            raise unreadable("damaged", message) from error

    def _inspect_archive(self, path: Path) -> None:
        with zipfile.ZipFile(path) as archive:
            parts = archive.infolist()
            if not any(re.fullmatch(r"xl/workbook\d*\.xml", part.filename) for part in parts):
                kind = "an OpenDocument file" if "mimetype" in archive.namelist() else "a ZIP archive or a document"
                raise unreadable("not_a_table", f"{self.name} is {kind}, not a workbook. Save it as XLSX or CSV.")
            # zipfile never unpacks more than a part's stated size, so the sizes can be trusted.
            for pattern, most in (
                ("", limits.WORKBOOK_UNPACKED_BYTES),
                ("sharedStrings", limits.WORKBOOK_TEXT_BYTES),
                (r"styles|workbook|theme|docProps|Content_Types|\.rels", limits.WORKBOOK_INDEX_BYTES),
            ):
                if sum(part.file_size for part in parts if re.search(pattern, part.filename)) > most:
                    raise unreadable(
                        "unpacked_too_large",
                        f"{self.name} is too large once unpacked: {'part of it' if pattern else 'it'} is past the "
                        f"limit of {most // limits.MEGABYTE} MB. Save the sheet as CSV, or split it.",
                    )
            for part in parts:
                if part.filename.startswith("xl/worksheets/sheet"):
                    self._note_uncalculated(archive.open(part))

    def _note_uncalculated(self, sheet: IO[bytes]) -> None:
        with sheet:
            match = None if self.notes else _UNCALCULATED.search(sheet.read(limits.MEGABYTE))
        if match:
            message = (
                f"The workbook has formulas that were never calculated, such as in {match[1].decode()}, and they read "
                "as empty. Open it in your spreadsheet program and save it to include their results."
            )
            self.notes.append(Note("uncalculated", message))

    def _named(self, sheet: str) -> str:
        for title in self.sheets:
            if title.strip().casefold() == sheet.strip().casefold():
                return title
        known = listing([quoted(title) for title in self.sheets])
        raise unreadable("no_sheet", f"{self.name} has no sheet called {quoted(sheet)}. It has {known}.")

    def _likeliest_sheet(self) -> str:
        """The first sheet that looks like a table, so that a cover sheet of notes is passed over."""
        if len(self.sheets) == 1:
            return self.sheets[0]

        def likeness(title: str) -> tuple[bool, bool, bool]:
            filled = [sum(map(bool, cells)) for _, cells in islice(self._read(title), 30)]
            return bool(filled), self._book[title].sheet_state == "visible", sum(count > 1 for count in filled) > 1

        best = max(self.sheets[:50], key=likeness)
        others = listing([quoted(title) for title in self.sheets if title != best])
        self.notes.append(Note("sheet", f"The sheet {quoted(best)} was read, and not {others}.", option="sheet"))
        return best


def _shown(cell: Any) -> str:
    match value := cell.value:
        case str():
            return tidy(_unescaped(value) if "_x" in value else value)
        case bool():
            return "TRUE" if value else "FALSE"
        case int() | float():
            return _number(value, cell.number_format)
        case dt.datetime() if value.time() == dt.time() and "h" not in cell.number_format.lower():
            return Exact(value.date().isoformat())
        case dt.timedelta():
            minutes, seconds = divmod(round(abs(value.total_seconds())), 60)
            return f"{'-' * (value.days < 0)}{minutes // 60}:{minutes % 60:02}:{seconds:02}"
        case _:
            return Exact(value.isoformat())


def _unescaped(text: str) -> str:
    """Workbooks spell control characters as `_x000D_`, and the underscore of such a text as `_x005F_`."""
    return re.sub(r"_x(00[01][0-9A-F]|005F|FFF[EF])_", lambda match: chr(int(match[1], 16)), text)


def _number(value: float, number_format: str) -> str:
    # A spreadsheet shows 15 digits. Those after them are the noise of binary fractions, as in 0.1 + 0.2.
    number = Decimal(value if isinstance(value, int) else f"{value:.15g}")
    if re.fullmatch("00+", number_format) and number >= 0 and number == number.to_integral_value():
        return f"{number:f}".zfill(len(number_format))
    if re.match(r"[#0,.]+ ?%", number_format):
        return Exact(f"{number.scaleb(2):f}%")
    return Exact(f"{number:f}")
