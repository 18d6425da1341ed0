from datetime import date, timedelta
from decimal import Decimal
from urllib.parse import parse_qs, urlsplit

import pytest

from webapp.pages.changes import insight

pytestmark = pytest.mark.usefixtures("small_volumes")

PAGE = "/worktypes/work_order/insight"


def bars(page):
    return [(row.find(["a", "span"]).text, int(row.progress["value"])) for row in page.html.select(".spread li")]


def test_it_shows_how_full_a_field_is_its_commonest_values_and_unused_options(desk, visitor):
    orders = desk({"key": "kind", "type": "enum", "options": ["a", "b", "c"]}, {"key": "city", "type": "text"})
    orders.add({"kind": "b", "city": "Oslo"}, {"kind": "b", "city": "oslo"}, {"kind": "a"}, {})
    page = visitor.get(PAGE)
    assert "75% filled" in page.text
    assert bars(page) == [("b", 2), ("a", 1), ("Oslo", 2)]
    assert "1 option that nobody uses c" in page.text


@pytest.mark.parametrize(
    ("field_type", "value_at"),
    [
        ("integer", lambda n: n),
        ("integer", lambda n: n * n * 7 - 100),
        ("number", lambda n: Decimal(n) / 1000),
        ("date", lambda n: str(date(2024, 12, 20) + timedelta(n * 3))),
        ("date", lambda n: f"{1 + n * 900:04}-01-01"),
        ("datetime", lambda n: f"2025-{n + 1:02}-01T10:00:00Z"),
        ("time", lambda n: f"{n * 2:02}:30"),
    ],
)
def test_a_histogram_takes_in_every_value_and_each_bar_leads_to_its_items(desk, api, visitor, field_type, value_at):
    orders = desk({"key": "x", "type": field_type})
    orders.add(*({"x": value_at(n)} for n in range(10)))
    page = visitor.get(PAGE)
    assert page.html.select_one("[aria-label^=Ranges]")
    assert sum(count for _, count in bars(page)) == 10
    for link in page.html.select(".spread a"):
        found = api.get("items", worktype=orders.worktype["id"], **parse_qs(urlsplit(link["href"]).query))
        assert found["total"] == int(link.parent.progress["value"])


def test_a_restricted_field_is_not_there(desk, visit_as):
    desk({"key": "pay", "type": "text", "visible_to": ["admin"]}, {"key": "x", "type": "tag"}).add({"pay": "Lots"})
    assert "Lots" not in visit_as("member").get(f"{PAGE}?field=pay").text
    assert visit_as("outsider").get(PAGE).status == 404


def test_with_many_items_later_fields_are_counted_on_demand(desk, visitor, monkeypatch):
    monkeypatch.setattr(insight, "COUNTED_AT_ONCE", 1)
    desk({"key": "a", "type": "text"}, {"key": "b", "type": "checkbox"}).add({"b": False})
    assert bars(visitor.click(visitor.get(PAGE), "Count this field")) == [("No", 1)]
