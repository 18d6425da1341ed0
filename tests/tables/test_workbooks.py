import datetime as dt
import re
import zipfile

import openpyxl
import pytest

from webapp.errors import Invalid
from webapp.tables import limits
from webapp.tables.table import open_table

TABLE = [["Name", "Cost"], ["Pump", 12], ["Valve", 7.5]]
ROWS = [["Name", "Cost"], ["Pump", "12"], ["Valve", "7.5"]]
DAY = dt.datetime.fromisoformat("2024-03-01")


def rewrite_sheet(path, pattern, replacement):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    parts[sheet], changes = re.subn(pattern, replacement, parts[sheet])
    assert changes
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


@pytest.mark.parametrize("options", [{}, {"date_1904": True}, {"constant_memory": True}])
@pytest.mark.parametrize(
    ("cell", "text"),
    [
        (0.1 + 0.2, "0.3"),
        ((123, "00000"), "00123"),
        ((0.125, "0.0%"), "12.5%"),
        (True, "TRUE"),
        ((DAY, "dd/mm/yyyy"), "2024-03-01"),
        ((DAY.replace(hour=9, minute=5), "dd/mm/yyyy hh:mm"), "2024-03-01T09:05:00"),
        ((dt.time(9, 5), "hh:mm"), "09:05:00"),
        ((1.5, "[h]:mm"), "36:00:00"),
        (" two\r\nlines ", "two\nlines"),
    ],
)
def test_a_cell_reads_as_what_it_means(read, workbook, options, cell, text):
    assert read(workbook(options, Data=[["Value"], [cell]]))[0][1] == [text]


def test_an_error_cell_is_not_taken_for_an_empty_one(read, workbook):
    path = rewrite_sheet(workbook(Data=TABLE), rb'<c r="B2"><v>12', b'<c r="B2" t="e"><v>#DIV/0!')
    assert read(path)[0][1] == ["Pump", "#DIV/0!"]


def test_a_sheet_that_misstates_its_size_is_read_whole(read, workbook):
    assert read(rewrite_sheet(workbook(Data=TABLE), rb'ref="A1:B3"', b'ref="A1"'))[0] == ROWS


def test_formulas_with_no_result_are_pointed_out(read, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Name", "Cost"])
    book.active.append(["Pump", "=1+1"])
    book.save(tmp_path / "script.xlsx")
    assert "B2" in read(tmp_path / "script.xlsx")[1]["uncalculated"]


def test_a_cover_sheet_is_passed_over_unless_it_is_chosen(read, workbook):
    path = workbook(Notes=[["Read me"], ["first"]], Data=[["Repairs"], [], *TABLE])
    rows, notes = read(path)
    assert rows == ROWS
    assert notes["sheet"] == "The sheet “Data” was read, and not “Notes”."
    assert read(path, sheet="notes")[0] == [["Read me"], ["first"]]
    with pytest.raises(Invalid, match=r"no sheet called “Dta”\. It has “Notes” and “Data”"):
        read(path, sheet="Dta")


def test_the_rows_can_be_read_again(workbook):
    with open_table(workbook(Data=TABLE)) as table:
        assert list(table.rows()) == list(table.rows()) != []


def test_a_typed_number_is_never_ambiguous_though_the_same_text_is(guessed, workbook):
    mapping = guessed(workbook(Data=[["Name", "Typed", "Text"], ["A", 1.234, 1.234], ["B", 2, "1.234"]]))
    assert [mapped.target for mapped in mapping.columns] == ["name", "number", "text"]


def test_a_cell_in_the_far_corner_is_refused(read, workbook):
    path = rewrite_sheet(workbook(Data=TABLE), rb'r="B3"', b'r="XFD3"')
    with pytest.raises(Invalid, match="16,384 columns"):
        read(path)


def test_a_workbook_that_unpacks_past_the_limit_is_refused(read, workbook, monkeypatch):
    monkeypatch.setattr(limits, "WORKBOOK_UNPACKED_BYTES", 5_000)
    with pytest.raises(Invalid, match="too large once unpacked"):
        read(workbook(Data=TABLE))


def test_broken_xml_is_called_damage(read, workbook):
    with pytest.raises(Invalid, match="damaged workbook"):
        read(rewrite_sheet(workbook(Data=TABLE), rb"</sheetData>", b""))
