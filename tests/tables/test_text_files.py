import tracemalloc
from datetime import UTC

import pytest

from webapp.errors import Invalid
from webapp.tables import limits
from webapp.tables.survey import survey
from webapp.tables.table import open_table

CLEAN = 'Name,Cost,Notes\nPümp,12,"a, b"\nValve,7,"two\nlines"\n'
ROWS = [["Name", "Cost", "Notes"], ["Pümp", "12", "a, b"], ["Valve", "7", "two\nlines"]]
SEMICOLONS = 'Name;Cost;Notes\nPümp;12;a, b\nValve;7;"two\nlines"\n'

SAVED_AS = {
    "utf-8 with a mark": CLEAN.encode("utf-8-sig"),
    "mark before a quote": CLEAN.replace("Name", '"Name"').encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "windows-1252": CLEAN.encode("cp1252"),
    "separate accents": CLEAN.replace("ü", "u\u0308"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "semicolons": SEMICOLONS,
    "tabs": SEMICOLONS.replace(";", "\t"),
    "sep line": "sep=:\n" + SEMICOLONS.replace(";", ":"),
    "title": "Repairs, by cost\n\n" + SEMICOLONS,
    "padded title": "Repairs,,\n" + CLEAN,
    "export details": "Exported:,2024-01-01\nBy:,Support\n" + CLEAN,
    "empty rows": "\n" + CLEAN.replace("Valve", "\n  \n,,\nValve") + ",,\n\n",
    "stray spaces": 'Name , Cost,Notes\n Pümp\xa0,12 , "a, b" \nValve\0,7, "two\nlines"\n',
    "trailing separators": 'Name,Cost,Notes,\nPümp,12,"a, b",\nValve,7,"two\nlines",,\n',
    "code fence": f"```csv\n{CLEAN}```\n",
    "units": CLEAN.replace("Pümp", ",€,-\nPümp"),
    "totals": CLEAN + "Total,19,\n",
}


@pytest.mark.parametrize("way", SAVED_AS)
def test_a_file_as_people_save_it_reads_as_the_clean_one(read, way):
    assert read(SAVED_AS[way])[0] == ROWS


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        ("cp1252", "Contenu en français à côté"),
        ("cp1252", "Größe ändern – 5 € für Søren"),
        ("cp1250", "Zażółć gęślą jaźń, wymiana łożyska"),
        ("cp1250", "Příliš žluťoučký kůň úpěl ďábelské ódy"),
        ("cp1254", "Pompa değişimi yapıldı, sızıntı giderildi"),
        ("cp1251", "Замена насоса и проверка давления в системе"),
        ("cp1253", "Αντικατάσταση της αντλίας και έλεγχος πίεσης"),
        ("cp932", "ポンプの交換と圧力の点検をお願いします"),
    ],
)
def test_a_code_page_is_recognised_and_named(read, encoding, text):
    rows, notes = read(f"Name;Cost\n{text};1\n".encode(encoding))
    assert rows[1][0] == text
    assert "was read as" in notes["encoding"]


def test_an_accent_far_down_the_file_decides_its_encoding(read):
    assert read(b"Name,N\n" + b"plain text that goes on,1\n" * 12_000 + b"caf\xe9,2\n")[0][-1][0] == "café"


def test_a_stray_byte_does_not_garble_the_rest_of_a_utf8_file(read):
    rows, notes = read("Name\nZürich\nŁódź\n".encode() + b"caf\xe9\n")
    assert rows[1:] == [["Zürich"], ["Łódź"], ["café"]]
    assert "apart from some letters" in notes["encoding"]


def test_bytes_that_windows_1252_leaves_out_are_kept(read):
    assert read(b"Name\ncaf\xe9 \x81 ol\xe9\n")[0][1] == ["café \x81 olé"]


def test_what_is_stated_overrides_what_would_be_guessed(read):
    rows, notes = read("x|y\nName|a,b,c\nЯ|1,2,3\n".encode("cp866"), encoding="cp866", separator="|", header_row=2)
    assert (rows, notes) == ([["Name", "a,b,c"], ["Я", "1,2,3"]], {})


def test_decimal_commas_do_not_pass_for_separators(read):
    assert read("Name;Low;High\nA;1,5;2,5\nB;3,5;4,5\n")[0][1] == ["A", "1,5", "2,5"]


def test_commas_in_a_file_of_one_column_are_text(read):
    assert read("Name\nSmith, John\nValve\nPump\n")[0] == [["Name"], ["Smith, John"], ["Valve"], ["Pump"]]


def test_ragged_rows_keep_every_cell(read):
    assert read("A,B,C\n1\n1,2,3,4\n")[0] == [["A", "B", "C"], ["1", "", ""], ["1", "2", "3", "4"]]


def test_a_header_with_a_blank_name_is_still_the_header(read):
    assert read(",Name,Kind\nx,Pump,big\ny,Valve,small\n")[0][0] == ["", "Name", "Kind"]


def test_quotation_marks_inside_a_typed_cell_are_kept(read):
    assert read('Name,Size\n"Big" pump,5" pipe\n')[0][1] == ['"Big" pump', '5" pipe']


def test_rows_that_are_left_out_are_named(read):
    notes = read("Repairs\n\n" + CLEAN + "Total,19,\n")[1]
    assert "Row 3 was taken as the header" in notes["title_rows"]
    assert "The last row, 6," in notes["totals_row"]
    assert read(CLEAN + "Total,19,\n", keep_totals=True)[0][-1] == ["Total", "19", ""]


def test_a_file_with_no_header_is_pointed_out(read):
    assert "looks like data" in read("Pump,12,2024-01-01\nValve,7,2024-01-02\n")[1]["no_header"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"\n \n,,\n", "is empty"),
        (b"%PDF-1.7\n", "a PDF document"),
        (b"\xd0\xcf\x11\xe0" + bytes(50), "damaged workbook"),
        (b"PK\x03\x04 cut short", "damaged workbook"),
        (bytes(range(256)) * 4, "not text"),
        (b"<!DOCTYPE html><html>", "a web page"),
        (b'Name,N\nA,1\n"B,2\nC,3\n', "Row 3 .* not closed"),
        (b'Name,N\n"A,1\nB,"2"\n', "Row 2 .* not closed"),
        ("Name\nA".encode("utf-16")[:-1], "damaged"),
        (b",".join([b"x"] * 1001), "1,001 columns. The limit is 1,000"),
        pytest.param(b"Name\n" + b"x" * 2_000_001, "limit of 2,000,000 characters", id="long row"),
    ],
)
def test_what_is_no_table_is_refused_by_name(read, content, cause):
    with pytest.raises(Invalid, match=cause) as refusal:
        read(content)
    assert "table.csv" in refusal.value.message


def test_a_file_with_too_many_rows_is_refused_on_opening(saved, monkeypatch):
    monkeypatch.setattr(limits, "ROWS", 100)
    with pytest.raises(Invalid, match="more rows than the limit of 100"), open_table(saved("Name\n" + "x\n" * 200)):
        pass


def test_memory_does_not_grow_with_the_rows(saved):
    def peak(rows):
        path = saved("Name,Notes\n" + "".join(f"Item {n % 50},{'x' * 500}{n}\n" for n in range(rows)))
        tracemalloc.start()
        with open_table(path) as table:
            assert survey(table, UTC).rows == rows
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    assert peak(12_000) < 1.3 * peak(4_000)
