"""How large a table may be. The size of the file itself is a setting."""

MEGABYTE = 1024 * 1024

ROWS = 1_000_000
COLUMNS = 1_000
ROW_CHARACTERS = 2_000_000

WORKBOOK_UNPACKED_BYTES = 500 * MEGABYTE
# Sheets are streamed, but a workbook's other parts are held in memory: its text, and (far more costly for their size)
# its styles and indexes.
WORKBOOK_TEXT_BYTES = 100 * MEGABYTE
WORKBOOK_INDEX_BYTES = 10 * MEGABYTE
