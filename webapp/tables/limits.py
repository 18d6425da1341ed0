"""How large a table may be, and the refusals of those that are larger. The size of the file itself is a setting."""

from webapp.errors import FieldkeepError
from webapp.tables.notes import unreadable

MEGABYTE = 1024 * 1024

ROWS = 1_000_000
TITLE_ROWS = 30
COLUMNS = 1_000
ROW_CHARACTERS = 2_000_000
JSON_DEPTH = 50

WORKBOOK_UNPACKED_BYTES = 500 * MEGABYTE
# Sheets are streamed, but a workbook's other parts are held in memory: its text, its styles and indexes (which cost far
# more for their size), and the positions of its links and merged cells.
WORKBOOK_TEXT_BYTES = 100 * MEGABYTE
WORKBOOK_INDEX_BYTES = 10 * MEGABYTE
MARKINGS = 250_000
# The .xls format cannot be streamed.
XLS_BYTES = 50 * MEGABYTE


def empty(name: str) -> FieldkeepError:
    return unreadable("empty", f"{name} is empty. It needs a row of column names, then a row for each item.")


def too_many_rows(name: str) -> FieldkeepError:
    return unreadable("too_many_rows", f"{name} has more rows than the limit of {ROWS:,}. Split it.")


def too_many_columns(name: str, row: int, columns: int) -> FieldkeepError:
    return unreadable("too_many_columns", f"Row {row:,} of {name} has {columns:,} columns. The limit is {COLUMNS:,}.")


def row_too_long(name: str, row: int) -> FieldkeepError:
    message = f"Row {row:,} of {name} is longer than the limit of {ROW_CHARACTERS:,} characters."
    return unreadable("row_too_long", message)
