"""What XLSX, XLS and ODS workbooks have in common: choosing a sheet, and reading its merged cells."""

from abc import ABC, abstractmethod
from collections.abc import Generator, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from dataclasses import field as attribute
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from webapp.errors import FieldkeepError, Invalid
from webapp.phrases import listing
from webapp.tables import limits
from webapp.tables.batches import Row
from webapp.tables.notes import Note, quoted, unreadable
from webapp.tables.spool import Spool
from webapp.tables.text import words

# A workbook's times have no zone, so an export records the one that it wrote them in.
ZONE_PROPERTY = "Fieldkeep time zone"

_SAMPLED_ROWS, _SAMPLED_SHEETS = 30, 50
_COVER_NAMES = (
    "cover coversheet coverpage readme about instructions contents toc legend help deckblatt anleitung hinweise "
    "inhalt legende couverture pagedegarde sommaire portada instrucciones capa copertina istruzioni voorblad "
    "титул титульныилист инструкция содержание 封面 说明 目录 表紙 目次 説明 改訂履歴"
)


class Merge(NamedTuple):
    """A block of merged cells. Rows are numbered from 1 and columns from 0, and both ends are included."""

    top: int
    bottom: int
    left: int
    right: int


@dataclass
class Markings:
    """What a sheet holds besides the text of its cells."""

    merges: list[Merge] = attribute(default_factory=list)
    links: dict[tuple[int, int], str] = attribute(default_factory=dict)
    """The target of each hyperlink, by row and column."""
    bold_rows: set[int] = attribute(default_factory=set)
    """The rows whose only text is one bold cell."""
    uncalculated: str = ""
    """The first cell whose formula has no saved result."""
    has_comments: bool = False
    has_pictures: bool = False


class Workbook(ABC):
    """Reads one sheet of a workbook. A subclass opens its format and lists `sheets`."""

    def __init__(self, path: Path, name: str, sheet: str | None, resources: ExitStack) -> None:
        self.name = name
        self.notes: list[Note] = []
        self.sheets: list[str] = []
        self.hidden_sheets: set[str] = set()
        self.zone: str | None = None
        self.markings = Markings()
        self._spool = Spool(resources)
        with self._as_damage():
            self._open(path, resources)
            self.sheet = self._named(sheet) if sheet else self._likeliest_sheet()
            self.width = 0
            self._positions = self._spool.write(self._within_limits(self._read(self.sheet, self.markings)))
            self._check_markings(self.markings)
        self._note_losses()

    @abstractmethod
    def _open(self, path: Path, resources: ExitStack) -> None: ...

    @abstractmethod
    def _read(self, title: str, markings: Markings) -> Iterator[Row]:
        """Yield the rows that hold anything, without trailing empty cells. The markings are complete at the end."""

    def rows(self) -> Generator[Row, None, None]:
        """A cell that is merged down over several rows gives its text to each of them."""
        waiting = sorted((merge for merge in self.markings.merges if merge.bottom > merge.top), reverse=True)
        carried: dict[int, tuple[int, str]] = {}
        for number, cells in self._spool.read(self._positions):
            if carried:
                carried = {column: held for column, held in carried.items() if held[0] >= number}
                cells += [""] * (max(carried, default=-1) + 1 - len(cells))
                for column, (_, text) in carried.items():
                    cells[column] = cells[column] or text
            while waiting and waiting[-1].top <= number:
                merge = waiting.pop()
                if merge.top == number and merge.left < len(cells) and cells[merge.left]:
                    carried[merge.left] = merge.bottom, cells[merge.left]
            yield number, cells

    def _within_limits(self, rows: Iterator[Row]) -> Iterator[Row]:
        characters = 0
        for number, cells in rows:
            if len(cells) > limits.COLUMNS:
                raise limits.too_many_columns(self.name, number, len(cells))
            # Shared strings let a small file repeat a long text in every cell.
            if (characters := characters + sum(map(len, cells))) > limits.WORKBOOK_UNPACKED_BYTES:
                raise self._too_large(limits.WORKBOOK_UNPACKED_BYTES)
            self._check_markings(self.markings)
            self.width = max(self.width, len(cells))
            yield number, cells

    def _check_markings(self, markings: Markings) -> None:
        if len(markings.links) + len(markings.merges) > limits.MARKINGS:
            message = f"{self.name} has more links and merged cells than the limit of {limits.MARKINGS:,}. Split it."
            raise unreadable("too_many_markings", message)

    def _too_large(self, most: int) -> FieldkeepError:
        message = (
            f"{self.name} is too large once unpacked: it passes a limit of {most // limits.MEGABYTE} MB. "
            "Save the sheet as CSV, or split it."
        )
        return unreadable("unpacked_too_large", message)

    @contextmanager
    def _as_damage(self) -> Iterator[None]:
        try:
            yield
        except Invalid:
            raise
        except Exception as error:  # The libraries let through whatever their ZIP, XML and binary layers raise.
            message = f"{self.name} is a damaged workbook. Open it in your spreadsheet program and save it again."
            raise unreadable("damaged", message) from error

    def _note_losses(self) -> None:
        if cell := self.markings.uncalculated:
            message = (
                f"The workbook has formulas that were never calculated, such as in {cell}, and they read "
                "as empty. Open it in your spreadsheet program and save it to include their results."
            )
            self.notes.append(Note("uncalculated", message))
        if self.markings.has_comments:
            self.notes.append(Note("comments", "The comments that are attached to the sheet’s cells are left out."))
        if self.markings.has_pictures:
            self.notes.append(Note("pictures", "The sheet’s pictures and charts are left out."))

    def _named(self, sheet: str) -> str:
        for title in self.sheets:
            if title.strip().casefold() == sheet.strip().casefold():
                return title
        known = listing([quoted(title) for title in self.sheets])
        raise unreadable("no_sheet", f"{self.name} has no sheet called {quoted(sheet)}. It has {known}.")

    def _likeliest_sheet(self) -> str:
        """Choose the first visible sheet that holds a table and is not a cover."""
        if len(self.sheets) == 1:
            return self.sheets[0]
        shapes = {title: self._shape_of(title) for title in self.sheets[:_SAMPLED_SHEETS]}
        largest = max(shape.cells for shape in shapes.values())

        def likeness(title: str) -> tuple[bool, ...]:
            shape = shapes[title]
            is_cover = "".join(words(title)) in _COVER_NAMES.split() or (shape.is_form and shape.cells * 2 <= largest)
            return shape.cells > 0, title not in self.hidden_sheets, shape.is_table, not is_cover

        best = max(shapes, key=likeness)
        others = listing([quoted(title) for title in self.sheets if title != best])
        self.notes.append(Note("sheet", f"The sheet {quoted(best)} was read, and not {others}.", option="sheet"))
        return best

    def _shape_of(self, title: str) -> "_Shape":
        rows = [list(filter(None, cells)) for _, cells in islice(self._read(title, Markings()), _SAMPLED_ROWS)]
        wide = [cells for cells in rows if len(cells) > 1]
        has_labels = sum(cells[0].endswith((":", "：")) for cells in wide) * 2 > len(wide)
        has_title = bool(rows) and len(rows[0]) == 1
        is_narrow = sum(len(cells) > 2 for cells in wide) < 2
        return _Shape(sum(map(len, rows)), len(wide) > 1, has_labels or (has_title and is_narrow))


class _Shape(NamedTuple):
    """What a sheet's first rows look like."""

    cells: int
    is_table: bool
    is_form: bool
    """It pairs labels with values, as a cover does."""


def without_trailing_blanks(texts: list[str]) -> list[str]:
    while texts and not texts[-1]:
        texts.pop()
    return texts


def is_lone(texts: list[str]) -> bool:
    """Whether a row holds exactly one cell."""
    return texts.count("") == len(texts) - 1
