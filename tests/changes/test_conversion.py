from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest

from webapp.errors import Unfit
from webapp.fields import TYPES, Field, Option, Reader
from webapp.schema.conversion import convert

OPTIONS = (Option("lo", "Low"), Option("sj", "Smith, John"), Option("old", "Old", disabled=True))
PERIOD = {"start": "2025-01-01T09:00:00.000Z", "end": "2025-01-02T09:00:00.000Z"}
PARIS = Reader(ZoneInfo("Europe/Paris"))


def field(name):
    return Field("id", "key", "Title", TYPES[name], options=OPTIONS if "options" in TYPES[name].rules else ())


@pytest.mark.parametrize(
    ("source", "value", "target", "converted"),
    [
        ("text", " 123456789123456.12345 ", "number", Decimal("123456789123456.12345")),
        ("text", "0.5", "number", Decimal("0.5")),
        ("number", Decimal("12.0"), "integer", 12),
        ("number", Decimal("1.10"), "text", "1.10"),
        ("text", "2025-01-31", "date", "2025-01-31"),
        ("text", "low", "enum", "lo"),
        ("text", "Smith, John", "multienum", ["sj"]),
        ("text", 'Low, "Smith, John"', "multienum", ["lo", "sj"]),
        ("text", "Smith, John", "tag", ["Smith, John"]),
        ("enum", "old", "multienum", ["old"]),
        ("multienum", ["lo"], "enum", "lo"),
        ("multienum", ["sj"], "text", "Smith, John"),
        ("multienum", ["lo", "sj"], "text", 'Low, "Smith, John"'),
        ("multienum", ["lo", "sj"], "tag", ["Low", "Smith, John"]),
        ("checkbox", False, "text", "No"),
        ("checkbox", False, "integer", 0),
        ("date", "2025-01-01", "datetime", "2024-12-31T23:00:00.000Z"),
        ("datetime", "2024-12-31T23:00:00.000Z", "date", "2025-01-01"),
        ("datetime", "2025-01-01T09:30:15.250Z", "text", "2025-01-01T09:30:15.250Z"),
        ("daterange", PERIOD, "text", "2025-01-01T09:00:00.000Z/2025-01-02T09:00:00.000Z"),
        ("object", {"a": [1, Decimal("0.1")]}, "text", '{"a":[1,0.1]}'),
        ("text", '{"a": 1}', "object", {"a": 1}),
        ("text", "null", "object", "null"),
    ],
)
def test_a_value_arrives_whole(source, value, target, converted):
    assert repr(convert(value, field(source), field(target), PARIS)) == repr(converted)


@pytest.mark.parametrize(
    ("source", "value", "target", "why"),
    [
        ("number", Decimal("1.5"), "integer", "no decimals"),
        ("text", "1,234", "number", "no commas"),
        ("text", "0123", "integer", "leading zero"),
        ("text", "1" * 41, "number", "40 significant digits"),
        ("text", "  ", "tag", "only spaces"),
        ("text", "01/02/2025", "date", "year-month-day"),
        ("text", "Old", "enum", "not one of the options"),
        ("longtext", "two\nlines", "text", "one line"),
        ("longtext", "x" * 10_001, "text", "at most 10,000"),
        ("multienum", ["lo", "sj"], "enum", "room for one"),
        ("datetime", "2025-01-01T00:00:00.000Z", "date", "time of day"),
        ("date", "2025-01-01", "integer", "cannot become"),
        ("user", "0" * 8 + "-0000-0000-0000-" + "0" * 12, "reference", "cannot become"),
    ],
    ids=lambda each: str(each)[:20],
)
def test_nothing_is_rounded_cut_or_guessed(source, value, target, why):
    with pytest.raises(Unfit, match=why):
        convert(value, field(source), field(target), PARIS)


def test_two_options_that_become_one_are_held_once():
    assert convert(["lo", "sj"], field("multienum"), field("enum"), swaps={"sj": "lo"}) == "lo"
