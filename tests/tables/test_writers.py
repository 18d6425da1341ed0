import csv
import datetime as dt
import io
from decimal import Decimal
from zoneinfo import ZoneInfo

import openpyxl
import pytest

from webapp.errors import Invalid
from webapp.tables.writers import csv_chunks, xlsx_chunks

BERLIN = ZoneInfo("Europe/Berlin")
TEXTS = [
    "=1+1",
    "+1",
    "-a",
    "@b",
    "'=1",
    "''-1",
    "'tis",
    "0123",
    "{=A1}",
    "_x000D_",
    "<r>a & b</r>",
    "a\x1bb",
    'a,"\nb',
]


def written(write, *cells):
    return b"".join(write(["=Name", "Value"], [["Item", cell] for cell in cells], BERLIN))


def sheet_of(*cells):
    return openpyxl.load_workbook(io.BytesIO(written(xlsx_chunks, *cells))).active


@pytest.mark.parametrize("write", [csv_chunks, xlsx_chunks])
def test_text_comes_back_as_typed(read, write):
    assert read(written(write, *TEXTS))[0] == [["=Name", "Value"], *(["Item", text] for text in TEXTS)]


def test_no_text_in_a_csv_starts_a_formula_but_a_negative_number_stays_a_number():
    rows = list(csv.reader(io.StringIO(written(csv_chunks, -42, *TEXTS, "\t=1", " =1").decode("utf-8-sig"))))
    assert [cell for row in rows for cell in row if cell.lstrip()[0] in "=+-@"] == ["-42"]


def test_a_workbook_has_typed_cells_and_a_frozen_header():
    noon = dt.datetime(2024, 7, 1, 10, tzinfo=dt.UTC)
    sheet = sheet_of("=1+1", -42, Decimal("0.1"), False, dt.date(2024, 7, 1), noon)
    assert sheet.freeze_panes == "A2"
    assert [(cell.data_type, str(cell.value)) for cell in sheet["B"][1:]] == [
        ("s", "=1+1"),
        ("n", "-42"),
        ("n", "0.1"),
        ("b", "False"),
        ("d", "2024-07-01 00:00:00"),
        ("d", "2024-07-01 12:00:00"),
    ]


def test_what_a_typed_cell_would_change_is_written_as_text():
    repeated_hour = dt.datetime(2024, 10, 27, 1, 30, tzinfo=dt.UTC)
    sheet = sheet_of(Decimal("123456789123456.12345"), 2**53 - 1, dt.date(1850, 1, 1), repeated_hour)
    assert [cell.value for cell in sheet["B"][1:]] == [
        "123456789123456.12345",
        "9007199254740991",
        "1850-01-01",
        "2024-10-27 02:30:00+01:00",
    ]


def test_text_too_long_for_a_workbook_is_refused_rather_than_cut():
    with pytest.raises(Invalid, match=r"“Value” in row 2 has 40,000\. Export it as CSV"):
        written(xlsx_chunks, "x" * 40_000)
    with pytest.raises(Invalid, match="has 32,783"):  # Excel counts an emoji twice.
        written(xlsx_chunks, "😀" * 20 + "x" * 32_743)


def test_a_csv_starts_before_its_rows_end():
    endless = iter(lambda: ["row"], None)
    assert next(csv_chunks(["Name"], endless, BERLIN)).startswith(b"\xef\xbb\xbfName\r\nrow\r\n")
