"""Opens a file as a source of rows. Its format is told by its content, never by its name."""

import re
import zipfile
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from webapp.tables import limits
from webapp.tables.delimited import DelimitedFile
from webapp.tables.encoding import chosen_encoding, detect_encoding, marked_encoding
from webapp.tables.json_records import JsonRecords
from webapp.tables.notes import unreadable
from webapp.tables.workbook import Workbook

Source = DelimitedFile | Workbook | JsonRecords

_PICTURE = "{name} is a picture. Save the table as XLSX or CSV."
_REFUSALS = {
    b"%PDF-": "{name} is a PDF document. Save the table as XLSX or CSV.",
    b"\x89PNG": _PICTURE,
    b"\xff\xd8\xff": _PICTURE,
    b"GIF89a": _PICTURE,
    b"\x1f\x8b": "{name} is a compressed file. Unpack it first.",
    b"SQLite format": "{name} is a database. Save the table as XLSX or CSV.",
    b"{\\rtf": "{name} is a text document. Save the table as XLSX or CSV.",
}
_JSON = re.compile(r'[\s\ufeff]*(\{\s*"[^"]*"\s*:|\[\s*[{\[]|\[\s*\]\s*$)')
_PREAMBLE = re.compile(r"(?:[\s\ufeff]*+(?:```|//|/\*|#).*\n)++")


@dataclass(frozen=True)
class Reading:
    """How to read a file. Whatever is left unset is worked out from the file."""

    sheet: str | None = None
    encoding: str | None = None
    separator: str | None = None
    header_row: int | None = None
    keep_totals: bool = False
    keep_rows: bool = False
    """Whether rows that look like headings, subtotals or numbered blanks are records all the same."""


def open_source(path: Path, name: str, reading: Reading, resources: ExitStack) -> Source:
    with path.open("rb") as file:
        head = file.read(4096)
    if not head.strip(b"\xef\xbb\xbf\xff\xfe"):
        raise limits.empty(name)
    for signature, message in _REFUSALS.items():
        if head.startswith(signature):
            raise unreadable("not_a_table", message.format(name=name))
    if head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _zipped_format(path, name)(path, name, reading.sheet, resources)
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        from webapp.tables.xls import XlsWorkbook  # Slow to load, and most commands never meet a workbook.

        return XlsWorkbook(path, name, reading.sheet, resources)
    encoding, note = chosen_encoding(reading.encoding) if reading.encoding else marked_encoding(head), None
    if not encoding:
        encoding, note = detect_encoding(path)
    source: Source
    start = head.decode(encoding, "ignore")
    if (preamble := _PREAMBLE.match(start)) and _JSON.match(start, preamble.end()):
        message = f"{name} is JSON with a comment or a code fence around it, which JSON does not allow. Take that out."
        raise unreadable("not_a_table", message)
    if _JSON.match(start):
        source = JsonRecords(path, name, encoding, reading.sheet, resources)
    else:
        source = DelimitedFile(path, name, encoding, reading.separator)
        if source.has_more_rows_than(limits.ROWS + limits.TITLE_ROWS):
            raise limits.too_many_rows(name)
    source.notes += [note] if note else []
    return source


def _zipped_format(path: Path, name: str) -> type[Workbook]:
    from webapp.tables.ods import OdsWorkbook
    from webapp.tables.xlsx import XlsxWorkbook  # Slow to load, and most commands never meet a workbook.

    def part(archive: zipfile.ZipFile, part_name: str) -> bytes:
        if part_name not in archive.namelist():
            return b""
        with archive.open(part_name) as file:
            return file.read(limits.MEGABYTE)

    try:
        with zipfile.ZipFile(path) as archive:
            is_xlsx = any(re.fullmatch(r"xl/workbook\d*\.xml", each) for each in archive.namelist())
            media_type, manifest = part(archive, "mimetype"), part(archive, "META-INF/manifest.xml")
    except Exception:  # A workbook's reader meets the same fault, and reports it as damage.
        return XlsxWorkbook
    if is_xlsx:
        return XlsxWorkbook
    if b"opendocument.spreadsheet" not in media_type:
        message = f"{name} is a ZIP archive or a document, not a workbook. Save the table as XLSX or CSV."
        raise unreadable("not_a_table", message)
    if b"encryption-data" in manifest:
        raise unreadable("not_a_table", f"{name} is a workbook with a password. Save it with none.")
    return OdsWorkbook
