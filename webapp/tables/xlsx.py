"""Reads XLSX workbooks.

openpyxl streams a sheet, and keeps what other libraries drop: a cell's error, its format and its link. Its read-only
worksheet does not pass on links or merged cells, so this module uses the parser beneath it. That parser is private,
which is why openpyxl's version is capped.
"""

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.packaging.relationship import get_dependents, get_rels_path
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE, is_date_format, is_timedelta_format
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser
from openpyxl.worksheet.cell_range import CellRange

from webapp.tables import limits
from webapp.tables.batches import Row
from webapp.tables.number_formats import LOCAL_DATE_FORMATS, moment_text, number_text
from webapp.tables.text import tidy
from webapp.tables.workbook import ZONE_PROPERTY, Markings, Merge, Workbook, is_lone, without_trailing_blanks

_LAST_ROW = 1_048_576
_LINK_FORMULA = re.compile(r'\s*HYPERLINK\(\s*"((?:[^"]|"")*)"\s*[,;)]', re.IGNORECASE)

# openpyxl warns of each feature that it would drop on saving. Nothing is saved here.
warnings.filterwarnings("ignore", module=r"openpyxl\.")


class _Parser(WorkSheetParser):
    """Reads the results of formulas, and notices those that are links or have no result."""

    markings: Markings

    def parse_cell(self, element: Any) -> Any:
        cell = super().parse_cell(element)
        if (formula := element.findtext(FORMULA_TAG)) is not None:
            if link := _LINK_FORMULA.match(formula):
                self.markings.links[cell["row"], cell["column"] - 1] = link[1].replace('""', '"')
            if cell["value"] is None and cell["data_type"] == "n":
                self.markings.uncalculated = self.markings.uncalculated or element.get("r", f"row {cell['row']}")
        return cell


class XlsxWorkbook(Workbook):
    _book: Any

    def _open(self, path: Path, resources: ExitStack) -> None:
        self._archive = resources.enter_context(zipfile.ZipFile(path))
        # zipfile never unpacks more than a part's stated size, so the sizes can be trusted.
        for pattern, most in (
            ("", limits.WORKBOOK_UNPACKED_BYTES),
            ("sharedStrings", limits.WORKBOOK_TEXT_BYTES),
            (r"styles|workbook|theme|docProps|Content_Types", limits.WORKBOOK_INDEX_BYTES),
            (r"\.rels", limits.WORKBOOK_INDEX_BYTES),
        ):
            if sum(part.file_size for part in self._archive.infolist() if re.search(pattern, part.filename)) > most:
                raise self._too_large(most)
        file = resources.enter_context(path.open("rb"))
        self._book = book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
        self.sheets = [each.title for each in self._book.worksheets]
        self.hidden_sheets = {each.title for each in book.worksheets if each.sheet_state != "visible"}
        self.zone = {each.name: each.value for each in self._book.custom_doc_props}.get(ZONE_PROPERTY)
        self._formats = [self._format(style.numFmtId) for style in self._book._cell_styles]
        fonts = {place for place, font in enumerate(self._book._fonts) if font.b}
        self._bold = {place for place, style in enumerate(self._book._cell_styles) if style.fontId in fonts}

    def _format(self, number: int) -> str:
        if number >= BUILTIN_FORMATS_MAX_SIZE and number - BUILTIN_FORMATS_MAX_SIZE < len(self._book._number_formats):
            return self._book._number_formats[number - BUILTIN_FORMATS_MAX_SIZE] or "General"
        # Formats 5 to 8 and 42 to 44 show the reader's own currency, where openpyxl has a dollar sign.
        return LOCAL_DATE_FORMATS.get(number) or BUILTIN_FORMATS.get(number, "General").replace('"$"', "")

    def _read(self, title: str, markings: Markings) -> Iterator[Row]:
        sheet = self._book[title]
        dates = {place for place, each in enumerate(self._formats) if is_date_format(each)}
        durations = {place for place in dates if is_timedelta_format(self._formats[place])}
        with self._archive.open(sheet._worksheet_path) as source:
            parser: Any = _Parser(source, sheet._shared_strings, True, self._book.epoch, dates, durations)
            parser.markings = markings
            for number, cells in parser.parse():
                if number > _LAST_ROW:
                    raise ValueError(number)
                parser.row_dimensions.clear()  # The parser would keep the height of every row.
                filled = [cell for cell in cells if cell["value"] is not None]
                texts = [""] * max((cell["column"] for cell in filled), default=0)
                for cell in filled:
                    texts[cell["column"] - 1] = self._shown(cell["value"], cell["style_id"])
                if without_trailing_blanks(texts):
                    if filled[0]["style_id"] in self._bold and is_lone(texts):
                        markings.bold_rows.add(number)
                    yield number, texts
        self._add_markings(parser, sheet._worksheet_path, markings)

    def _add_markings(self, parser: Any, path: str, markings: Markings) -> None:
        for block in parser.merged_cells.mergeCell if parser.merged_cells else ():
            markings.merges.append(Merge(block.min_row, block.max_row, block.min_col - 1, block.max_col - 1))
        has_relations = get_rels_path(path) in self._archive.namelist()
        relations: Any = get_dependents(self._archive, get_rels_path(path)) if has_relations else []
        markings.has_comments = any(each.Type.endswith("/comments") for each in relations)
        markings.has_pictures = any(each.Type.endswith("/drawing") for each in relations)
        targets = {each.Id: each.Target for each in relations}
        for link in parser.hyperlinks.hyperlink:
            if target := targets.get(link.id):
                for row in CellRange(link.ref).rows:
                    address = f"{target}#{link.location}" if link.location else target
                    markings.links.update({(number, column - 1): address for number, column in row})
                    self._check_markings(markings)

    def _shown(self, value: Any, style: int) -> str:
        if isinstance(value, str):
            return tidy(_unescaped(value) if "_x" in value else value)
        if isinstance(value, bool):
            return "TRUE" if value else "FALSE"
        number_format = self._formats[style] if style < len(self._formats) else "General"
        if isinstance(value, int | float):
            return number_text(value, number_format)
        return moment_text(value, number_format)


def _unescaped(text: str) -> str:
    """Workbooks spell control characters as `_x000D_`, and the underscore of such a text as `_x005F_`."""
    return re.sub(r"_x(00[01][0-9A-F]|005F|FFF[EF])_", lambda match: chr(int(match[1], 16)), text)
