import csv
import io
from datetime import UTC
from zoneinfo import ZoneInfo

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from webapp.fields import Reader
from webapp.tables.cells import cell_reader
from webapp.tables.mapping import Choice, Choices


def table(cells, header="Value"):
    buffer = io.StringIO()
    csv.writer(buffer).writerows([["Name", header], *([f"Item {n}", cell] for n, cell in enumerate(cells))])
    return buffer.getvalue()


def targets(mapping):
    return {mapped.title: mapped.target for mapped in mapping.columns}


@pytest.mark.parametrize(
    ("cells", "type_name"),
    [
        (["1", "-42", "", "0", "12.0"], "integer"),
        (["1,234", "1,234,567"], "integer"),
        (["1.234", "2.5"], "number"),
        (["1.234", "2,5"], "number"),
        (["$5", "$6"], "number"),
        (["9,007,199,254,740,993"], "number"),
        (["yes", "No", ""], "checkbox"),
        (["01/02/2024", "13/02/2024"], "date"),
        (["2024-01-01 00:00:00"], "date"),
        (["2024-01-01", "2024-01-01 09:00"], "datetime"),
        (["9:00", "17:30"], "time"),
        (["https://example.com/a"], "url"),
        (["a@example.com"], "email"),
        (["red", "blue"] * 3, "enum"),
        (["yes", "no", "maybe"] * 3, "enum"),
        (["red", "blue", "red, blue"], "tag"),
        (["Smith, John", "Jones, Mary"] * 3, "enum"),
        (["two\nlines"], "longtext"),
        (["x" * 300], "longtext"),
        (["2-8", "4-7"], "text"),
    ],
)
def test_a_columns_type_is_guessed_without_a_warning(guessed, cells, type_name):
    mapped = guessed(table(cells)).columns[1]
    assert (mapped.target, mapped.warnings) == (type_name, ())


@pytest.mark.parametrize(
    ("cells", "reason"),
    [
        (["1"] * 2500 + ["n/a"], "“n/a” in row 2,502 cannot be read as a number"),
        (["2024-01-01", "2024-02-30"], "“2024-02-30” in row 3 cannot be read as a date"),
        (["14/07/2015", "04/15/2015"], "“04/15/2015” in row 3"),
        (["2024-01-01 09:00", "0001-01-01"], "“0001-01-01” in row 3"),
        (["1,5", "2,5", "3.5"], "“3.5” in row 4"),
        (["123", "0123"] * 3, "“0123” in row 3 looks like a code"),
        (["+4930123456"], "looks like a code"),
        (["4111111111111111"], "looks like a code"),
        (["$5", "€5"], "amounts in $ and €"),
        (["1.234", "12"], "for decimals or for thousands"),
        (["01/02/2024", "03/04/2024"], "the day or the month"),
        (["Red", "red", "blue"] * 4, "“Red” is also spelled “red”"),
    ],
)
def test_a_column_that_would_lose_something_stays_text_and_says_why(guessed, cells, reason):
    mapped = guessed(table(cells)).columns[1]
    assert mapped.target == "text"
    assert reason in mapped.warnings[0].message


def test_a_time_that_the_clocks_skipped_keeps_its_column_text(guessed):
    content = table(["2024-03-30 02:30", "2024-03-31 02:30"])
    assert guessed(content).columns[1].target == "datetime"
    assert guessed(content, zone=ZoneInfo("Europe/Berlin")).columns[1].target == "text"


def test_an_answer_settles_only_the_columns_in_doubt(guessed):
    mapping = guessed("Name,A,B\nx,01/02/2024,01/31/2024\n", Choices(dates="day-first"))
    assert [(m.target, m.convention.dates) for m in mapping.columns[1:]] == [
        ("date", "day-first"),
        ("date", "month-first"),
    ]


def test_a_chosen_type_does_not_settle_a_doubt(guessed):
    [error] = guessed(table(["01/02/2024"]), Choices({1: Choice("date")})).errors
    assert error.option == "date-order"


def test_numbers_that_may_be_a_spreadsheets_dates_are_pointed_out(guessed):
    assert guessed(table(["45292.5"], "Opened")).warnings[0].code == "serial_dates"
    assert guessed(table(["45292.5"], "Cost")).warnings == []


def test_a_title_column_that_cannot_name_the_items_says_why(guessed):
    assert "as in row 3" in guessed("Title,N\nPump,1\n" + '"Two\nlines",2\n' * 2).warnings[-1].message


def test_a_currency_becomes_the_fields_unit(guessed):
    assert guessed(table(["5 €", "6,50 €"])).columns[1].field.unit == "€"


@pytest.mark.parametrize(
    ("content", "title"),
    [
        ("Key,Details,Summary\nA-1,long words here,Pump\nA-2,more words,Valve\n", "Summary"),
        ("Key,Text,N\nA-1,Pump leaks,1\nA-2,Valve stuck,2\n", "Text"),
        ("N,Kind\n1,a b\n2,a b\n3,a b\n", None),
    ],
)
def test_the_title_column_is_found_by_header_or_content(guessed, content, title):
    mapping = guessed(content)
    assert [mapped.title for mapped in mapping.columns if mapped.target == "name"] == ([title] if title else [])
    assert any(note.code == "numbered" for note in mapping.warnings) == (title is None)


@pytest.mark.parametrize(
    ("cells", "fields"),
    [
        ("a,b", {"Labels": "tag"}),
        ("a,a", {"Labels": "tag", "Labels 2": "text"}),
        ("1,2", {"Labels": "integer", "Labels 2": "integer"}),
        ('a,"b\nc"', {"Labels": "tag", "Labels 2": "longtext"}),
    ],
)
def test_repeated_headers_become_one_list_only_where_that_loses_nothing(guessed, cells, fields):
    assert targets(guessed(f"Name,Labels,Labels\nx,{cells}\n")) == {"Name": "name"} | fields


def test_headers_become_titles_and_keys(guessed):
    mapping = guessed("Name,Custom field (Größe),Цена,Срок,Empty,\nx,1,2,3,,4,5\n")
    assert [(mapped.title, mapped.field.key) for mapped in mapping.columns[1:]] == [
        ("Größe", "grosse"),
        ("Цена", "tsena"),
        ("Срок", "srok"),
        ("Column F", "column_f"),
        ("Column G", "column_g"),
    ]
    assert [note.message for note in mapping.warnings] == ["1 empty column left out: “Empty”."]


CELLS = st.sampled_from(
    ["1", "1.5", "1,5", "1.234", "1e999", "01/02/2024", "13/02/2024", "0001-01-01", "2024-01-01 09:00", "yes", "a, a"]
) | st.text('019.,-/: $e"a\n', max_size=8)


@settings(max_examples=150, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(cells=st.lists(CELLS, min_size=1, max_size=3), header=st.sampled_from(["Value", "Tags", "Status"]))
def test_every_cell_fits_the_field_guessed_for_it(guessed, read, cells, header):
    content = table(cells * 3, header)
    for mapped in guessed(content).columns[1:]:
        assert not mapped.errors
        for row in read(content)[0][1:]:
            value = cell_reader(mapped.field, mapped.convention, Reader(UTC))(row[1])
            assert (value is None) == (not row[1])
            if value is not None:
                mapped.field.check(value)
