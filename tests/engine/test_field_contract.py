"""What must hold for every type in the registry."""

import re
from datetime import datetime
from decimal import Decimal
from pathlib import Path
from unicodedata import normalize
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.engine.strategies import ENTRIES, JUNK, ONE_VALUE, OPTIONS, READER, Everything, sound, whole_values
from webapp import exactjson
from webapp.errors import Unfit
from webapp.fields import TYPES, Reader, Shape
from webapp.fields.collation import fold

ROOT = Path(__file__).parents[2]
every_type = pytest.mark.parametrize("name", ONE_VALUE)
READERS = [Reader(ZoneInfo(zone), Everything()) for zone in ("UTC", "America/Los_Angeles", "Asia/Kathmandu")]


def field_of(name, **rules):
    options = {"options": OPTIONS} if "options" in TYPES[name].rules else {}
    return sound({"name": "x", "fields": [{"key": "a", "type": name, **options, **rules}]}).fields[0]


def natural_order(field_type, value):
    if field_type.name == "daterange":
        return [datetime.fromisoformat(end) for end in value.values()]
    if field_type.name == "signature":
        return [value.get("name", ""), value.get("drawing", "")]
    if field_type.shape is Shape.DATETIME:
        return datetime.fromisoformat(value)
    if field_type.shape is Shape.TEXT:
        exact = value.strip() if field_type.name == "identifier" else normalize("NFD", value.strip()).casefold()
        exact = normalize("NFC", exact)
        pieces = re.findall("[0-9]+|[^0-9]", fold(exact))
        is_plain = fold(exact) == exact and not any(each[0] == "0" and each[1:] for each in pieces)
        return [("0", int(each)) if "0" <= each[0] <= "9" else (each, 0) for each in pieces], not is_plain, exact
    if isinstance(value, dict):
        return value["id"] if field_type.links_to else exactjson.dumps(value, sort_keys=True)
    return value


@every_type
@settings(max_examples=25)
@given(data=st.data())
def test_text_to_value_to_stored_to_shown_to_text_comes_back_the_same(name, data):
    field, reader = field_of(name), data.draw(st.sampled_from(READERS))
    value = field.read(data.draw(whole_values(field, ENTRIES[name])), reader)
    text = field.text(value, reader)

    parsed = field.parse(text, reader)
    field.check(parsed, reader)
    stored = exactjson.loads(exactjson.dumps(parsed))

    assert field.same(stored, value)
    assert field.show(stored, reader) == field.show(value, reader) != ""
    assert field.text(stored, reader) == text


@every_type
@settings(max_examples=25)
@given(data=st.data())
def test_index_keys_sort_as_the_values_do(name, data):
    field_type = TYPES[name]
    entries = data.draw(st.lists(ENTRIES[name], min_size=2, max_size=5))

    for one in entries:
        for other in entries:
            in_order = natural_order(field_type, one) < natural_order(field_type, other)
            assert (field_type.key(one) < field_type.key(other)) == in_order


@settings(max_examples=40)
@given(data=st.data())
def test_a_table_of_every_type_comes_back_from_its_text(data):
    options = {name: {"options": OPTIONS} for name in ONE_VALUE if "options" in TYPES[name].rules}
    table = field_of("table", columns=[{"key": name, "type": name} | options.get(name, {}) for name in ONE_VALUE])
    cells = {each.key: whole_values(each, ENTRIES[each.key]) for each in table.columns}
    rows = table.read(data.draw(st.lists(st.fixed_dictionaries({}, optional=cells), min_size=1, max_size=2)), READER)

    assert table.same(table.parse(table.text(rows, READER), READER), rows)
    assert table.read(table.to_json(rows), READER) == rows


@every_type
def test_wrong_input_is_refused_as_unfit_and_never_otherwise(name):
    field = field_of(name)
    attempts = [(field.read, each) for each in JUNK] + [(field.parse, each) for each in ("x", '"', "1/2", "\0", "{")]
    refused = 0
    for attempt, given_value in attempts:
        try:
            if (value := attempt(given_value, READER)) is not None:
                field.check(value, READER)
        except Unfit as unfit:
            refused += unfit.message.endswith(".")

    assert refused


@every_type
def test_it_has_a_widget_and_an_icon(name):
    assert (ROOT / "templates" / "widgets" / f"{TYPES[name].widget}.html").is_file()
    assert f'id="{TYPES[name].icon}"' in (ROOT / "static" / "vendor" / "icons.svg").read_text()


def test_numbers_that_differ_only_in_spelling_have_one_key():
    assert len({TYPES["number"].key(each) for each in (100, Decimal("1E+2"), Decimal("100.00"))}) == 1


def test_places_pad_a_number_and_never_round_it():
    field = field_of("number", places=2, unit="kg")

    assert [field.show(Decimal(each)) for each in ("1234.5", "0.125")] == ["1,234.50 kg", "0.125 kg"]


def test_a_date_is_the_same_day_in_every_zone():
    assert {field_of("date").show("2025-01-01", reader) for reader in READERS} == {"1 Jan 2025"}


def test_a_skipped_hour_is_refused_and_a_repeated_one_is_kept_apart():
    field, reader = field_of("datetime"), READERS[1]

    with pytest.raises(Unfit, match="clocks skipped"):
        field.parse("2025-03-09 02:30", reader)
    for moment in ("2025-11-02T08:30:00.000Z", "2025-11-02T09:30:00.000Z"):
        assert field.parse(field.text(moment, reader), reader) == moment


@pytest.mark.parametrize(
    ("name", "value", "html"),
    [
        ("richtext", "**a** <script>b</script>", "<p><strong>a</strong> &lt;script&gt;b&lt;/script&gt;</p>\n"),
        ("richtext", "[a](javascript:b)", "<p>[a](javascript:b)</p>\n"),
    ],
)
def test_markup_is_safe(name, value, html):
    assert TYPES[name].html(field_of(name), value) == html


def test_only_a_web_address_is_shown_as_a_link():
    hrefs = [TYPES["url"].href(field_of("url"), each) for each in ("javascript:alert(1)", "https://a.org/?b&c")]
    assert hrefs == [None, "https://a.org/?b&c"]
