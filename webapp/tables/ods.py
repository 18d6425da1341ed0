"""Reads OpenDocument spreadsheets, by streaming their XML through expat.

The libraries for this format either hold the whole document in memory (odfdo, odfpy) or drop a cell's error, its link
and the zeros that pad it (calamine).
"""

import datetime as dt
import re
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from dataclasses import field as attribute
from decimal import Decimal
from pathlib import Path
from xml.parsers import expat

from webapp.tables import limits
from webapp.tables.batches import Row
from webapp.tables.number_formats import moment_text, number_text, with_unit
from webapp.tables.numbers import unit_in
from webapp.tables.text import Exact, tidy
from webapp.tables.workbook import Markings, Merge, Workbook, is_lone

_OFFICE, _TABLE, _TEXT, _STYLE, _DRAWING = (
    f"urn:oasis:names:tc:opendocument:xmlns:{name}:1.0 " for name in ("office", "table", "text", "style", "drawing")
)
_FONT_WEIGHT = "urn:oasis:names:tc:opendocument:xmlns:xsl-fo-compatible:1.0 font-weight"
_TARGET = "http://www.w3.org/1999/xlink href"
_CELLS = (_TABLE + "table-cell", _TABLE + "covered-table-cell")
_SPACES = {_TEXT + "s": " ", _TEXT + "tab": "\t", _TEXT + "line-break": "\n"}
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_LINK_FORMULA = re.compile(r'\w*:?=\s*HYPERLINK\(\s*"((?:[^"]|"")*)"\s*[,;)]', re.IGNORECASE)
_TRUTH_FORMULAS = ("of:=TRUE()", "of:=FALSE()")
_DEEPEST = 100


@dataclass
class _Sheet:
    markings: Markings = attribute(default_factory=Markings)
    positions: list[int] = attribute(default_factory=list)
    unsaved: list[Row] = attribute(default_factory=list)
    last_row: int = 0
    filled_rows: int = 0


class OdsWorkbook(Workbook):
    """One XML document holds all the sheets, so they are all read in a single pass and spooled."""

    def _open(self, path: Path, resources: ExitStack) -> None:
        self._sheets: dict[str, _Sheet] = {}
        self._sheet = _Sheet()
        self._style, self._bold_styles, self._hidden_styles = "", set[str](), set[str]()
        self._cell: dict[str, str] | None = None
        self._depth = self._skipped_depth = self._characters = 0
        self._in_paragraph = False
        parser = expat.ParserCreate(namespace_separator=" ")
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler, parser.EntityDeclHandler = self._add_text, _refuse_entities
        with zipfile.ZipFile(path) as archive:
            if archive.getinfo("content.xml").file_size > limits.WORKBOOK_UNPACKED_BYTES:
                raise self._too_large(limits.WORKBOOK_UNPACKED_BYTES)
            with archive.open("content.xml") as content:
                while block := content.read(limits.MEGABYTE):
                    parser.Parse(block)
                    self._save_rows()
                parser.Parse(b"", True)
        self.sheets = list(self._sheets)

    def _read(self, title: str, markings: Markings) -> Iterator[Row]:
        vars(markings).update(vars(self._sheets[title].markings))
        return self._spool.read(self._sheets[title].positions)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > _DEEPEST:
            raise ValueError(tag)
        if self._skipped_depth:
            return
        if tag in _CELLS:
            self._cell, self._pieces, self._link, self._length = attributes, list[str](), "", 0
        elif tag == _OFFICE + "annotation":
            self._sheet.markings.has_comments, self._skipped_depth = True, self._depth
        elif tag.startswith(_DRAWING):
            self._sheet.markings.has_pictures, self._skipped_depth = True, self._depth
        elif self._cell is not None:
            self._start_in_cell(tag, attributes)
        elif tag == _TABLE + "table-row":
            self._texts, self._column, self._is_bold = list[str](), 0, False
            self._repeats = int(attributes.get(_TABLE + "number-rows-repeated", 1))
        elif tag == _TABLE + "table":
            title = attributes.get(_TABLE + "name", f"Sheet {len(self._sheets) + 1}")
            self._sheet = self._sheets[title] = _Sheet()
            if attributes.get(_TABLE + "style-name") in self._hidden_styles:
                self.hidden_sheets.add(title)
        elif tag == _STYLE + "style":
            self._style = attributes.get(_STYLE + "name", "")
        elif attributes.get(_FONT_WEIGHT) == "bold":
            self._bold_styles.add(self._style)
        elif attributes.get(_TABLE + "display") == "false":
            self._hidden_styles.add(self._style)

    def _start_in_cell(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in (_TEXT + "p", _TEXT + "h"):
            self._pieces.append("\n")
            self._in_paragraph = True
        elif tag in _SPACES:
            self._add_text(_SPACES[tag] * min(int(attributes.get(_TEXT + "c", 1)), limits.ROW_CHARACTERS + 1))
        elif tag == _TEXT + "a":
            self._link = self._link or attributes.get(_TARGET, "")

    def _add_text(self, text: str) -> None:
        if self._in_paragraph and not self._skipped_depth:
            self._length += len(text)
            if self._length > limits.ROW_CHARACTERS:
                raise limits.row_too_long(self.name, self._sheet.last_row + 1)
            self._pieces.append(text)

    def _end(self, tag: str) -> None:
        self._depth -= 1
        if self._skipped_depth:
            self._skipped_depth *= self._depth >= self._skipped_depth
        elif tag in (_TEXT + "p", _TEXT + "h"):
            self._in_paragraph = False
        elif tag in _CELLS and self._cell is not None:
            self._end_cell(self._cell)
            self._cell = None
        elif tag == _TABLE + "table-row":
            self._end_row()
        elif tag == _TABLE + "table":
            self._save_rows()

    def _end_cell(self, cell: dict[str, str]) -> None:
        row, column, markings = self._sheet.last_row + 1, self._column, self._sheet.markings
        self._column += max(int(cell.get(_TABLE + "number-columns-repeated", 1)), 1)
        text = _shown(cell, tidy("".join(self._pieces)))
        if not text:
            if _TABLE + "formula" in cell and not self._pieces and _OFFICE + "value-type" not in cell:
                markings.uncalculated = markings.uncalculated or f"row {row:,}"
            return
        if self._column > limits.COLUMNS:
            raise limits.too_many_columns(self.name, row, self._column)
        self._texts += [""] * (column - len(self._texts)) + [text] * (self._column - column)
        self._is_bold = cell.get(_TABLE + "style-name") in self._bold_styles
        down, across = (int(cell.get(f"{_TABLE}number-{way}-spanned", 1)) for way in ("rows", "columns"))
        if down > 1 or across > 1:
            markings.merges.append(Merge(row, row + down - 1, column, column + across - 1))
        formula = _LINK_FORMULA.match(cell.get(_TABLE + "formula", ""))
        target = formula[1].replace('""', '"') if formula else self._link
        for number in range(row, row + self._repeats) if target and not target.startswith("#") else ():
            markings.links.update({(number, each): target for each in range(column, self._column)})
            self._check_markings(markings)
        self._check_markings(markings)

    def _end_row(self) -> None:
        sheet, first = self._sheet, self._sheet.last_row + 1
        sheet.last_row += max(self._repeats, 1)
        if not self._texts:
            return
        # One row can say that it is repeated a billion times, so the limits are checked before it is.
        sheet.filled_rows += self._repeats
        self._characters += (sum(map(len, self._texts)) + len(self._texts) + 40) * self._repeats
        if sheet.filled_rows > limits.ROWS + limits.TITLE_ROWS or sheet.last_row > 2**31 - 1:
            raise limits.too_many_rows(self.name)
        if self._characters > limits.WORKBOOK_UNPACKED_BYTES:
            raise self._too_large(limits.WORKBOOK_UNPACKED_BYTES)
        if self._is_bold and is_lone(self._texts):
            sheet.markings.bold_rows.add(first)
        for number in range(first, sheet.last_row + 1):
            sheet.unsaved.append((number, self._texts.copy()))
            if len(sheet.unsaved) == 200:
                self._save_rows()

    def _save_rows(self) -> None:
        self._sheet.positions += self._spool.write(iter(self._sheet.unsaved))
        self._sheet.unsaved = []


def _refuse_entities(*declaration: object) -> None:
    """No spreadsheet program declares entities, and they can expand to any size."""
    raise ValueError(declaration[0])


def _shown(cell: dict[str, str], text: str) -> str:
    """A cell has both a typed value and the text that the program showed for it."""
    kind = cell.get(_OFFICE + "value-type")
    if text.startswith(("#", "Err:")) and _TABLE + "formula" in cell:
        return text
    match kind:
        case "float" if text.upper() in ("TRUE", "FALSE") or cell.get(_TABLE + "formula") in _TRUTH_FORMULAS:
            # LibreOffice saves the yes or no of a converted workbook as a number.
            return "TRUE" if float(cell[_OFFICE + "value"]) else "FALSE"
        case "float":
            return _number(float(cell[_OFFICE + "value"]), text)
        case "percentage":
            return number_text(float(cell[_OFFICE + "value"]), "0%")
        case "currency":
            number = Decimal(number_text(float(cell[_OFFICE + "value"]), "General"))
            return with_unit(number, unit_in(text) or cell.get(_OFFICE + "currency", ""))
        case "date":
            return moment_text(dt.datetime.fromisoformat(cell[_OFFICE + "date-value"]), "h" * (":" in text))
        case "time":
            return _time(cell[_OFFICE + "time-value"]) or text
        case "boolean":
            return "TRUE" if cell[_OFFICE + "boolean-value"] == "true" else "FALSE"
        case _:
            return text or tidy(cell.get(_OFFICE + "string-value", ""))


def _number(value: float, text: str) -> str:
    plain = number_text(value, "General")
    digits = re.sub(r"\D", "", text)
    is_whole = plain.isdigit() and digits.lstrip("0") == plain.lstrip("0") and value > 0
    if is_whole and (digits.startswith("0") or re.search(r"\d\)? ?[-/)] ?\d|^[^\W\d]", text)) and not unit_in(text):
        return text  # The format shows a code, such as 02134-0001.
    suffix = re.fullmatch(r"[-\d.,'\s]+([^\W\d]\D{0,11})", text)
    return with_unit(Decimal(plain), unit_in(text) or (suffix[1] if suffix and is_whole else ""))


def _time(duration: str) -> str | None:
    if not (match := _DURATION.fullmatch(duration)):
        return None
    days, hours, minutes, seconds = (float(each or 0) for each in match.groups()[1:])
    length = dt.timedelta(days, round(seconds, 3), hours=hours, minutes=minutes) * (-1 if match[1] else 1)
    if length.days == 0:
        return Exact((dt.datetime.min + length).time().isoformat())  # noqa: DTZ901
    return moment_text(length)
