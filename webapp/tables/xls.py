"""Reads the binary workbooks of Excel 97 to 2003, through xlrd."""

import os
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import xlrd
from openpyxl.styles.numbers import is_date_format, is_timedelta_format
from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900, from_excel

from webapp.tables import limits
from webapp.tables.batches import Row
from webapp.tables.notes import unreadable
from webapp.tables.number_formats import LOCAL_DATE_FORMATS, moment_text, number_text
from webapp.tables.text import tidy
from webapp.tables.workbook import Markings, Merge, Workbook, is_lone, without_trailing_blanks


class XlsWorkbook(Workbook):
    def _open(self, path: Path, resources: ExitStack) -> None:
        if path.stat().st_size > limits.XLS_BYTES:
            most = limits.XLS_BYTES // limits.MEGABYTE
            message = f"{self.name} is larger than the limit of {most} MB for .xls files. Save it as XLSX or CSV."
            raise unreadable("too_large", message)
        # xlrd prints its warnings to standard output, which belongs to the command's result.
        log = resources.enter_context(Path(os.devnull).open("w"))  # noqa: SIM115
        try:
            self._book = xlrd.open_workbook(path, log, formatting_info=True, on_demand=True, ragged_rows=True)
        except xlrd.XLRDError as error:
            if "encrypted" not in str(error) and "Can't find workbook" not in str(error):
                raise
            message = (
                f"{self.name} is a workbook with a password, or another kind of Office document. "
                "Save the table as XLSX or CSV, with no password."
            )
            raise unreadable("not_a_table", message) from None
        resources.callback(self._book.release_resources)
        self.sheets = self._book.sheet_names()
        self.hidden_sheets = {
            title for title, hidden in zip(self.sheets, self._book._sheet_visibility, strict=False) if hidden
        }
        self._formats = [self._format(style.format_key) for style in self._book.xf_list]
        self._dates = {each for each in self._formats if is_date_format(each)}

    def _format(self, number: int) -> str:
        known = self._book.format_map.get(number)
        code = LOCAL_DATE_FORMATS.get(number) or (known and known.format_str) or "General"
        # The built-in formats show the reader's own currency, where xlrd has a dollar sign.
        return code.replace("$", "") if number <= 44 else code

    def _read(self, title: str, markings: Markings) -> Iterator[Row]:
        sheet = self._book.sheet_by_name(title)
        self._book.unload_sheet(title)  # xlrd holds a whole sheet in memory, so only this one is kept.
        markings.merges += [Merge(top + 1, end, left, right - 1) for top, end, left, right in sheet.merged_cells]
        markings.has_comments = bool(sheet.cell_note_map)
        for link in sheet.hyperlink_list:
            if link.type != "workbook" and (target := link.url_or_path):
                address = target.decode("cp1252", "replace") if isinstance(target, bytes) else target
                address += f"#{link.textmark}" if link.textmark else ""
                for row in range(link.frowx, link.lrowx + 1):
                    markings.links.update({(row + 1, column): address for column in range(link.fcolx, link.lcolx + 1)})
                    self._check_markings(markings)
        for row in range(sheet.nrows):
            cells = sheet.row(row)
            if texts := without_trailing_blanks([self._shown(cell) for cell in cells]):
                if is_lone(texts) and self._is_bold(cells[len(texts) - 1]):
                    markings.bold_rows.add(row + 1)
                yield row + 1, texts

    def _is_bold(self, cell: Any) -> bool:
        return self._book.font_list[self._book.xf_list[cell.xf_index].font_index].weight >= 700

    def _shown(self, cell: Any) -> str:
        match cell.ctype:
            case xlrd.XL_CELL_TEXT:
                return tidy(cell.value)
            case xlrd.XL_CELL_BOOLEAN:
                return "TRUE" if cell.value else "FALSE"
            case xlrd.XL_CELL_ERROR:
                return xlrd.error_text_from_code.get(cell.value, "#VALUE!")
            case xlrd.XL_CELL_NUMBER | xlrd.XL_CELL_DATE:
                return self._number(cell.value, self._formats[cell.xf_index])
            case _:
                return ""

    def _number(self, value: float, number_format: str) -> str:
        if number_format not in self._dates:
            return number_text(value, number_format)
        epoch = CALENDAR_MAC_1904 if self._book.datemode else CALENDAR_WINDOWS_1900
        try:
            return moment_text(from_excel(value, epoch, timedelta=is_timedelta_format(number_format)), number_format)
        except (OverflowError, ValueError):
            return number_text(value, "General")
