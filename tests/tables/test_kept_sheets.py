"""Sheets as people keep them by hand, in each format of workbook."""

import datetime as dt
import zipfile

import openpyxl
import pytest
import xlwt
from openpyxl.comments import Comment
from openpyxl.styles import Font

from webapp.errors import Invalid
from webapp.tables import limits
from webapp.tables.dates import read_moment
from webapp.tables.numbers import read_number

NAMESPACES = (
    " ".join(f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text"))
    + ' xmlns:xlink="http://www.w3.org/1999/xlink"'
)


@pytest.fixture
def sheet(tmp_path):
    """Save rows as an XLSX file, after `change` has had its way with the sheet."""

    def save(rows, *merges, change=lambda sheet: None):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        for merge in merges:
            book.active.merge_cells(merge)
        change(book.active)
        book.save(tmp_path / "kept.xlsx")
        return tmp_path / "kept.xlsx"

    return save


@pytest.fixture
def ods(tmp_path):
    def save(*rows, prologue=""):
        body = "".join(
            row if "<table:table-row" in row else f"<table:table-row>{row}</table:table-row>" for row in rows
        )
        with zipfile.ZipFile(tmp_path / "kept.ods", "w") as archive:
            archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
            archive.writestr(
                "content.xml",
                f"{prologue}<office:document-content {NAMESPACES}><office:body><office:spreadsheet>"
                f'<table:table table:name="Data">{body}</table:table>'
                "</office:spreadsheet></office:body></office:document-content>",
            )
        return tmp_path / "kept.ods"

    return save


def cell(text, attributes=""):
    return f"<table:table-cell {attributes}><text:p>{text}</text:p></table:table-cell>"


@pytest.mark.parametrize(
    ("value", "number_format", "text"),
    [
        (21340001, r"00000\-0000", "02134-0001"),
        (5551234, r"[<=9999999]###\-####;\(###\)\ ###\-####", "555-1234"),
        (2125551234, r"[<=9999999]###\-####;\(###\)\ ###\-####", "(212) 555-1234"),
        (42, '"INV-"0000', "INV-0042"),
        (0.125, "[Blue]0.0%", "12.5%"),
        (45, '0"%"', "45 %"),
        (1234.567, "#,##0.00", "1234.567"),
        (-5, "#,##0.00 [$€-407];[Red]-#,##0.00 [$€-407]", "-5 €"),
        (2.5, '0.0" kg"', "2.5 kg"),
        (12500, '#,##0,"K"', "12500"),
        (45351, 31, "2024-02-29"),
    ],
)
def test_a_number_means_what_its_format_shows(read, workbook, value, number_format, text):
    assert read(workbook(Data=[["Value"], [(value, number_format)]]))[0][1] == [text]


def test_a_formats_unit_becomes_the_fields(guessed, workbook):
    field = guessed(workbook(Data=[["Name", "Weight"], ["Pump", (2.5, '0.0" kg"')]])).columns[1].field
    assert (field.type.name, field.unit) == ("number", "kg")


def test_the_targets_of_links_get_a_column(read, sheet):
    def link(sheet):
        sheet["B2"].hyperlink = "https://example.com/1"
        sheet["C2"].hyperlink = "https://example.com/same"

    rows = [
        ["Name", "Photo", "Site"],
        ["Lamp", "photo", "https://example.com/same"],
        ["Tap", '=HYPERLINK("http://a.b")'],
    ]
    found, notes = read(sheet(rows, change=link))
    assert [row[3:] for row in found] == [["Photo link"], ["https://example.com/1"], ["http://a.b"]]
    assert "“Photo link”" in notes["links"]


def test_rows_that_are_no_records_are_left_out_and_named(read, sheet):
    def embolden(sheet):
        sheet["B5"].font = Font(bold=True)
        sheet["B3"].comment = Comment("Check this", "Workshop")

    header = ["No.", "Name", "Cost"]
    rows = [
        header,
        ["Ground floor"],
        [1, "Lamp", 5],
        ["Subtotal", None, 5],
        [None, "Attic"],
        header,
        [2, "Tap"],
        [3],
        [4],
    ]
    path = sheet(rows, "A2:C2", change=embolden)
    found, notes = read(path)
    assert found == [header, ["1", "Lamp", "5"], ["2", "Tap", ""]]
    assert notes["section_rows"] == "2 section headings are left out: “Ground floor” in row 2 and “Attic” in row 5."
    assert notes.keys() == {"section_rows", "subtotal_rows", "repeated_header", "numbered_rows", "comments"}
    assert len(read(path, keep_rows=True)[0]) == len(rows)


def test_merged_cells_serve_each_of_their_rows_and_headers(read, sheet):
    rows = [["Room", "Name", "Cost"], [None, None, "Parts", "Labour"], ["Hall", "Lamp", 1, 2], [None, "Mat", 3, 4]]
    assert read(sheet([*rows, [None, "Tap", 5, 6]], "A1:A2", "B1:B2", "C1:D1", "A3:A4"))[0] == [
        ["Room", "Name", "Cost Parts", "Cost Labour"],
        ["Hall", "Lamp", "1", "2"],
        ["Hall", "Mat", "3", "4"],
        ["", "Tap", "5", "6"],
    ]


def test_a_cover_of_labels_and_values_is_passed_over(read, workbook):
    cover = [["Equipment list"], [], ["Reference", "EQ-7"], ["Owner", "Workshop"]]
    assert read(workbook(Front=cover, Tools=[["Name", "Room"], *[["Drill", "Shed"]] * 6]))[0][0] == ["Name", "Room"]


@pytest.mark.parametrize("space", ["\t", "\xa0"])
def test_white_space_around_quotes_is_no_part_of_a_cell(read, space):
    assert read(f'Name,"Link"{space}\n"Lamp"{space},{space}"a, b"\nTap,{space}"c"\n')[0] == [
        ["Name", "Link"],
        ["Lamp", "a, b"],
        ["Tap", "c"],
    ]


@pytest.mark.parametrize(
    ("text", "moment"),
    [
        ("2024年3月15日", "2024-03-15"),
        ("２０２４年３月１５日（金）", "2024-03-15"),
        ("令和6年3月15日", "2024-03-15"),
        ("2024년 3월 15일 오후 3:05", "2024-03-15 15:05:00"),
        ("2024年3月15日 15時5分", "2024-03-15 15:05:00"),
        ("2024/3/15 下午3:05", "2024-03-15 15:05:00"),
        ("١٥/٠٣/٢٠٢٤", "2024-03-15"),
        ("2024-03-15 09:00 CET", "2024-03-15 09:00:00+01:00"),
        ("Fri Mar 15 09:00:00 PDT 2024", "2024-03-15 09:00:00-07:00"),
        ("Fri Mar 15 2024 09:00:00 GMT+0100 (Central European Time)", "2024-03-15 09:00:00+01:00"),
        ("2024-07-15 09:00 Europe/Berlin", "2024-07-15 09:00:00+02:00"),
    ],
)
def test_dates_of_other_scripts_and_zones(text, moment):
    found = read_moment(text, "day-first")
    assert f"{found.date} {found.time or ''}".strip() == moment


@pytest.mark.parametrize(("text", "number"), [("١٢", "12"), ("١٢٫٥", "12.5"), ("१,२३४.५", "1234.5"), ("500円", "500")])
def test_numbers_of_other_scripts(text, number):
    assert str(read_number(text, "point").value) == number


def test_an_xls_file_reads_as_an_xlsx_file_does(read, tmp_path):
    book = xlwt.Workbook()
    book.add_sheet("Cover").write(0, 0, "Read me")
    data = book.add_sheet("Data")
    data.write_merge(1, 1, 0, 4, "Ground floor")
    cells = [("Pümp", ""), (2134, "00000"), (0.125, "0.0%"), (dt.date(2024, 2, 29), "dd/mm/yyyy"), (True, "")]
    for column, (value, number_format) in enumerate(cells):
        data.write(0, column, "ABCDE"[column])
        data.write(2, column, value, xlwt.easyxf(num_format_str=number_format or "General"))
    data.row(3).set_cell_error(0, "#DIV/0!")
    book.save(tmp_path / "old.xls")
    rows, notes = read(tmp_path / "old.xls")
    assert rows[1:] == [["Pümp", "02134", "12.5%", "2024-02-29", "TRUE"], ["#DIV/0!", "", "", "", ""]]
    assert notes.keys() == {"sheet", "section_rows"}
    with pytest.raises(Invalid, match="damaged workbook"):
        read((tmp_path / "old.xls").read_bytes()[:1500])


@pytest.mark.parametrize(
    ("content", "text"),
    [
        (cell("1.234,57", 'office:value-type="float" office:value="1234.567"'), "1234.567"),
        (cell("02134-0001", 'office:value-type="float" office:value="21340001"'), "02134-0001"),
        (cell("12,5%", 'office:value-type="percentage" office:value="0.125"'), "12.5%"),
        (cell("5,00 €", 'office:value-type="currency" office:currency="EUR" office:value="5"'), "5 €"),
        (cell("29.02.24", 'office:value-type="date" office:date-value="2024-02-29"'), "2024-02-29"),
        (cell("09:05", 'office:value-type="time" office:time-value="PT09H05M00S"'), "09:05:00"),
        (cell("#DIV/0!", 'table:formula="of:=1/0" office:value-type="float" office:value="0"'), "#DIV/0!"),
        (cell('a<text:s text:c="2"/>b</text:p><text:p>c'), "a  b\nc"),
        (cell("</text:p><office:annotation><text:p>Note</text:p></office:annotation><text:p>Pump"), "Pump"),
    ],
)
def test_an_ods_cell_reads_as_what_it_means(read, ods, content, text):
    assert read(ods(cell("Value"), content))[0][1] == [text]


def test_an_ods_number_that_shows_a_truth_is_one(read, ods):
    number = 'office:value-type="float" office:value="{}" '.format
    row = cell("TRUE", number(1)) + cell("FALSCH", number(0) + 'table:formula="of:=FALSE()"')
    assert read(ods(cell("A") + cell("B"), row))[0][1] == ["TRUE", "FALSE"]


def test_an_ods_file_keeps_its_links_and_repeats(read, ods):
    blank = '<table:table-cell table:number-columns-repeated="16000"/>'
    rest = f'<table:table-row table:number-rows-repeated="1000000">{blank}</table:table-row>'
    link = cell('<text:a xlink:href="https://example.com/1">photo</text:a>')
    path = ods(cell("A") + cell("B") + cell("C"), cell("x", 'table:number-columns-repeated="2"') + link + blank, rest)
    assert read(path)[0] == [["A", "B", "C", "C link"], ["x", "x", "photo", "https://example.com/1"]]


@pytest.mark.parametrize(
    ("row", "prologue", "cause"),
    [
        (f'<table:table-row table:number-rows-repeated="999999999">{cell("x")}</table:table-row>', "", "more rows"),
        (cell("x", 'table:number-columns-repeated="999999999"'), "", "The limit is 1,000"),
        (cell('x<text:s text:c="999999999"/>'), "", "longer than the limit"),
        (cell("&a;"), '<!DOCTYPE d [<!ENTITY a "x">]>', "damaged"),
    ],
)
def test_a_small_ods_file_that_would_grow_past_a_limit_is_refused(read, ods, row, prologue, cause):
    with pytest.raises(Invalid, match=cause):
        read(ods(cell("Value"), row, prologue=prologue))


def test_more_links_than_the_limit_are_refused(read, sheet, monkeypatch):
    monkeypatch.setattr(limits, "MARKINGS", 2)
    with pytest.raises(Invalid, match="more links and merged cells"):
        read(sheet([["Name"], *[['=HYPERLINK("http://a.b")']] * 3]))
