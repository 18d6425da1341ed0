"""Numbers and dates are shown and typed in each person's own formats."""

from datetime import date, time
from decimal import Decimal

import pytest

from tests.forms.reading import NEW, errors, posted
from webapp.errors import Unfit
from webapp.fields import local_input
from webapp.formats import formats_named
from webapp.services.access.regional_formats import OFFERED

GERMAN = {"Accept-Language": "de-DE,de;q=0.9,en;q=0.8"}
FIELDS = (
    {"key": "cost", "type": "number", "places": 2},
    {"key": "count", "type": "integer"},
    {"key": "day", "type": "date"},
    {"key": "stay", "type": "daterange"},
)


@pytest.mark.parametrize(
    ("locale", "typed", "meant"),
    [
        ("en-GB", "1,250.75", "1250.75"),
        ("en-GB", "1,250", "1250"),
        ("en-GB", "−1 250.5", "-1250.5"),
        ("en-GB", "١٢", "12"),
        ("en-GB", "１２．５", "12.5"),
        ("en-IN", "12,34,567.5", "1234567.5"),
        ("de-DE", "12,50", "12.50"),
        ("de-DE", "1.250,75", "1250.75"),
        ("de-CH", "1'250.75", "1250.75"),
        ("fr-FR", "1\u202f250,75", "1250.75"),
        ("fr-FR", "12.5", "12.5"),
        ("ar-EG", "١٬٢٥٠٫٧٥", "1250.75"),
    ],
)
def test_a_number_is_read_as_its_region_writes_it(locale, typed, meant):
    assert local_input.read_number(typed, formats_named(locale)) == meant


@pytest.mark.parametrize(
    ("locale", "typed", "whole", "question"),
    [
        ("en-GB", "1.000", True, "mean 1 or 1000?"),
        ("de-DE", "1,000", True, "mean 1 or 1000?"),
        ("en-GB", "12,50", False, "mean 12.5 or 1250?"),
        ("de-DE", "12.5", False, "mean 12,5 or 125?"),
        ("fr-FR", "1.250", False, "mean 1,25 or 1250?"),
        ("en-GB", "1,25,0", False, "not a number"),
        ("en-GB", "2²", False, "not a number"),
    ],
)
def test_what_could_mean_two_things_is_asked_about(locale, typed, whole, question):
    with pytest.raises(Unfit) as raised:
        local_input.read_number(typed, formats_named(locale), whole=whole)
    assert question in raised.value.message


@pytest.mark.parametrize("name", ["", *OFFERED])
def test_what_a_page_shows_can_be_typed_back(name):
    formats, day = formats_named(name), date(2025, 3, 4)
    assert formats.name == name
    for number in map(Decimal, ("-1234567.50", "0.125", "1250", "1" * 38 + ".25")):
        assert Decimal(local_input.read_number(formats.number(number), formats)) == number
    for text in (formats.day(day), formats.day_in_digits(day), "4 March 2025", "2025-03-04"):
        assert local_input.read_day(text, formats) == "2025-03-04"
    typed = local_input.write_moment("2025-03-04T14:30", formats)
    assert local_input.read_moment(typed, formats).startswith("2025-03-04T14:30")
    assert local_input.read_time("2:30 pm", formats) == time(14, 30).isoformat()
    assert "0027" in formats.day(date(27, 3, 31))


def test_formats_start_from_the_browser_and_never_reach_a_program(visitor, make_worktype, api):
    make_worktype(*FIELDS)
    visitor.client.environ_base["HTTP_ACCEPT_LANGUAGE"] = GERMAN["Accept-Language"]
    typed = {"name": "Pump", "values.cost": "1.250,5", "values.count": "1.000", "values.day": "2025-03-31"}
    page = visitor.submit(visitor.get(NEW), "Save", typed)
    assert "1.250,50" in page.text
    assert "31.03.2025" in page.text
    assert api.get("items")["data"][0]["values"] == {"cost": Decimal("1250.5"), "count": 1000, "day": "2025-03-31"}
    assert posted(visitor.get("/items/1/edit"))["values.cost"] == ["1250,5"]
    assert "1.250,50" in visitor.get("/worktypes/work_order?filter=values.cost:eq:1250.5").text


def test_an_account_can_differ_from_its_browser(visitor, make_worktype, make_item, stored):
    make_item(make_worktype(*FIELDS), {"day": "2025-03-04"})
    visitor.client.environ_base["HTTP_ACCEPT_LANGUAGE"] = "en-US"
    assert "Mar 4, 2025" in visitor.get("/items/1").text
    assert "1,250.75 and 31 Mar 2025" in visitor.submit(visitor.get("/account"), "Save", {"formats": "en_GB"}).text
    assert visitor.submit(visitor.get("/account"), "Save", {"formats": "../x"}).status == 422

    # The browser's calendar would put the month first.
    page = visitor.get("/items/1/edit")
    box = page.html.select_one("[name='values.day']")
    assert (box["type"], box["value"]) == ("text", "04/03/2025")
    visitor.submit(page, "Save", {"values.stay": ["1/2/2025 9:00", "3/2/2025, 5 pm"]})
    stay = {"start": "2025-02-01T09:00:00.000Z", "end": "2025-02-03T17:00:00.000Z"}
    assert stored() == {"day": "2025-03-04", "stay": stay}


def test_an_unclear_number_or_a_short_year_is_not_saved(visitor, make_worktype, api):
    make_worktype(*FIELDS)
    typed = {
        "name": "Pump",
        "values.count": "1.000",
        "values.day": "0027-03-31",
        "values.stay": ["0027-03-31T09:00", "2027-03-31T09:00"],
    }
    page = visitor.submit(visitor.get(NEW), "Save", typed)
    assert errors(page) == {
        "values.count": "Does “1.000” mean 1 or 1000? Enter one of those.",
        "values.day": "Enter the year in full, like 2025.",
        "values.stay": "Enter the year in full, like 2025.",
    }
    assert posted(page)["values.count"] == ["1.000"]
    assert api.get("items")["data"] == []
