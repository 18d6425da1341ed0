from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest

from webapp.errors import Unfit
from webapp.fields import TYPES, Field, Option, Reader
from webapp.tables.cells import Convention, cell_reader


def value(type_name, text, **convention):
    field = Field("id", "key", "Title", TYPES[type_name])
    return cell_reader(field, Convention(**convention), Reader(ZoneInfo("Europe/Berlin")))(text)


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("1,234.5", "1234.5"),
        ("1.234,5", "1234.5"),
        ("1\u202f234,5", "1234.5"),
        ("1'234.50", "1234.50"),
        ("12,34,567.5", "1234567.5"),
        ("$67.065.700,00", "67065700.00"),
        ("-€5", "-5"),
        ("12,5 EUR", "12.5"),
        ("(1,200.00)", "-1200.00"),
        ("12.5-", "-12.5"),
        ("−0,123", "-0.123"),
        ("１２", "12"),
        ("1.5E+03", "1500"),
        ("45%", "45"),
        ("123456789123456.12345", "123456789123456.12345"),
    ],
)
def test_a_number_that_reads_one_way_needs_no_convention(text, number):
    assert value("number", text) == Decimal(number)


@pytest.mark.parametrize("text", ["2-8", "1,23,4", "1.2.3", "NaN", "10²", "5 kg", "--5", "$5%", "12 34", "."])
def test_what_is_not_a_number_is_refused(text):
    with pytest.raises(Unfit, match="is not a number"):
        value("number", text)


@pytest.mark.parametrize(
    "text",
    [
        "2024-03-31",
        "2024/3/31",
        "31/03/2024",
        "3/31/24",
        "31.03.2024",
        "31-Mar-24",
        "March 31st, 2024",
        "Sunday, 31 March 2024",
        "31. März 2024",
        "31 mars 2024",
        "31 de marzo de 2024",
        "31 maart 2024",
        "31 marca 2024",
        "2024-03-31 00:00:00",
        "45382",
        "20240331",
    ],
)
def test_dates_are_read_in_their_many_spellings(text):
    assert value("date", text) == "2024-03-31"


@pytest.mark.parametrize("text", ["2024-02-30", "13/13/2024", "2-8", "March 2024", "1.2.10", "12", "2024-03-31 09:00"])
def test_what_is_not_just_a_date_is_refused(text):
    with pytest.raises(Unfit):
        value("date", text)


@pytest.mark.parametrize(
    ("text", "moment"),
    [
        ("21/Dec/22 3:31 PM", "2022-12-21T14:31:00.000Z"),
        ("21/Dec/22 12:05 AM", "2022-12-20T23:05:00.000Z"),
        ("2022-07-01 12:00", "2022-07-01T10:00:00.000Z"),
        ("2022-07-01", "2022-06-30T22:00:00.000Z"),
        ("2022-07-01T12:00:00.123456Z", "2022-07-01T12:00:00.123456Z"),
        ("Fri, 01 Jul 2022 12:00:00 -0530", "2022-07-01T17:30:00.000Z"),
    ],
)
def test_a_time_with_no_zone_is_in_the_readers(text, moment):
    assert value("datetime", text) == moment


def test_what_reads_two_ways_needs_its_convention():
    assert value("number", "1.234", decimal="comma") == 1234
    assert value("number", "1.234", decimal="point") == Decimal("1.234")
    assert value("date", "01/02/2024", dates="day-first") == "2024-02-01"
    assert value("date", "01/02/2024", dates="month-first") == "2024-01-02"
    for type_name, text in (("number", "1.234"), ("date", "01/02/2024")):
        with pytest.raises(Unfit, match="two ways"):
            value(type_name, text)


def test_a_cell_against_its_columns_convention_is_refused():
    with pytest.raises(Unfit, match="like 31/03/2025"):
        value("date", "04/15/2015", dates="day-first")


def test_yes_and_no_are_read_in_several_languages():
    assert [value("checkbox", text) for text in ("Sí", "WAHR", "x", "Não", "0", "")] == [True] * 3 + [False] * 2 + [
        None
    ]


def test_a_no_break_space_still_names_an_option():
    field = Field("id", "key", "Title", TYPES["enum"], options=(Option("hold", "On hold"),))
    assert cell_reader(field, Convention(), Reader())("On\xa0hold") == "hold"


def test_times_of_day_take_either_clock():
    assert [value("time", text) for text in ("3:05 pm", "0:00", "23:59:59")] == ["15:05:00", "00:00:00", "23:59:59"]
