from decimal import Decimal

import pytest

from tests.lists.conftest import LIST, names
from webapp.services.lists import partitions, periods
from webapp.store.models.accounts import UserRow

pytestmark = pytest.mark.usefixtures("small_volumes")

CHART = f"{LIST}/chart"


def rows(page):
    return [[cell.get_text() for cell in row.find_all(["th", "td"])] for row in page.html.select("tbody tr")]


def test_bars_are_to_scale_agree_with_the_table_and_link_to_their_items(visitor, add):
    for name, kind in (("pump a", "net"), ("pump b", "net"), ("pump c", "net1"), ("pump d", None), ("valve", "net")):
        add(name, kind=kind)
    page = visitor.submit(visitor.get(f"{CHART}?q=pump"), "Show", {"by": "values.kind"})
    assert rows(page) == [["Network", "2"], ["Network 1", "1"], ["Desk", "0"], ["Empty", "1"]]
    assert [float(bar["width"].rstrip("%")) for bar in page.html.select("svg .bar")] == [100, 50, 0, 50]
    assert names(visitor.click(page, "Network: 2")) == ["pump b", "pump a"]
    assert names(visitor.click(page, "Empty: 1")) == ["pump d"]


def test_sums_are_exact_and_may_be_negative(visitor, api, worktype, add, republish):
    add(kind="net", cost=Decimal("123456789123456789123456789.12345"))
    republish(cost={"min": -(10**30)})
    add(kind="net", cost=Decimal("0.1"))
    add(kind="desk", cost=-(10**26))
    grouped = api.get("item-groups", worktype=worktype.id, by="values.kind", sum="values.cost")
    assert [each["sum"] for each in grouped["data"]] == [Decimal("123456789123456789123456789.22345"), 0, -(10**26)]
    gain, _, loss = visitor.get(f"{CHART}?by=values.kind&sum=values.cost").html.select("svg .bar")
    assert float(loss["x"][:-1]) + float(loss["width"][:-1]) == pytest.approx(float(gain["x"][:-1]), abs=0.01)


def test_over_time_keeps_quiet_periods_and_the_readers_days(visitor, add):
    UserRow.update(time_zone="America/Los_Angeles").execute()
    for name, due in (
        ("eve", "2025-01-01T07:00:00Z"),
        ("day", "2025-01-01T08:00:00Z"),
        ("march", "2025-03-09T12:00:00Z"),
    ):
        add(name, builtins={"due": due})
    add("never")
    page = visitor.get(f"{CHART}?by=due&period=month")
    assert rows(page) == [["Dec 2024", "1"], ["Jan 2025", "1"], ["Feb 2025", "0"], ["Mar 2025", "1"], ["Empty", "1"]]
    assert names(visitor.click(page, "Dec 2024: 1")) == ["eve"]
    weekly = visitor.get(f"{CHART}?by=due")
    assert (rows(weekly)[0], "1 item with no date" in weekly.text) == (["30 Dec 2024", "2"], True)


def test_dates_at_the_ends_of_the_calendar_are_charted(visitor, add):
    add("first", day="0001-01-01", builtins={"due": "0001-01-04T00:00:00Z"})
    add("last", day="9999-12-31", builtins={"due": "9999-12-28T23:00:00Z"})
    for arguments in ("by=values.day", "by=values.day&period=day", "by=due&period=week", "by=due"):
        bars = visitor.get(f"{CHART}?{arguments}").html.select("svg.time-chart a")
        assert [names(visitor.get(bar["href"])) for bar in bars] == [["first"], ["last"]]


def test_free_values_come_commonest_first_and_the_rest_are_counted(api, worktype, add, monkeypatch):
    monkeypatch.setattr(partitions, "MOST_VALUES", 2)
    for parts in (["Seal", "belt"], ["seal"], ["seal", "belt", "hose"]):
        add(parts=parts)
    grouped = api.get("item-groups", worktype=worktype.id, by="values.parts")
    assert [(each["value"], each["count"]) for each in grouped["data"]] == [("Seal", 3), ("belt", 2)]
    assert (grouped["total"], grouped["left_out"]) == (3, 1)


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        ({"sum": "values.kind"}, "Use a number"),
        ({"by": "due", "period": "fortnight"}, "day, week, month or year"),
        ({"worktype": []}, "Name one worktype"),
    ],
)
def test_a_grouping_that_makes_no_sense_says_what_would(api, worktype, arguments, advice):
    assert advice in api.get("item-groups", expect=400, **{"worktype": worktype.id} | arguments)["detail"]


def test_a_second_field_stacks_counts_and_sets_averages_side_by_side(visitor, add):
    for name, urgent, cost in (("a", True, 1), ("b", True, 2), ("c", True, None), ("d", False, 7)):
        add(name, kind="net", urgent=urgent, cost=cost)
    page = visitor.submit(visitor.get(CHART), "Show", {"by": "values.kind", "then_by": "values.urgent"})
    assert rows(page)[0] == ["Network", "4", "3", "1"]
    assert [(bar["x"], bar["width"]) for bar in page.html.select(".bar")] == [
        ("0.000%", "75.000%"),
        ("75.000%", "25.000%"),
    ]
    assert names(visitor.click(page, "Network, No: 1")) == ["d"]
    page = visitor.submit(page, "Show", {"measure": "average:values.cost"})
    assert (rows(page)[0], {bar["x"] for bar in page.html.select(".bar")}) == (
        ["Network", "4", "3.33", "1.5", "7"],
        {"0.000%"},
    )


def test_numbers_come_in_their_order_and_age_counts_days_since_creation(visitor, add):
    for bonus in (10, 10, 9):
        add(bonus=bonus)
    assert rows(visitor.get(f"{CHART}?by=values.bonus")) == [["9", "1"], ["10", "2"]]
    page = visitor.get(f"{CHART}?by=age")
    assert (rows(page)[:2], len(names(visitor.click(page, "Today: 3")))) == ([["Today", "3"], ["1 to 7 days", "0"]], 3)


def test_too_many_days_give_way_to_a_longer_period_and_the_menu_stays(visitor, api, worktype, add, monkeypatch):
    monkeypatch.setattr(periods, "MOST_PERIODS", 2)
    for day in ("2025-01-01", "2025-01-20", "2025-02-01"):
        add(day=day)
    page = visitor.get(f"{CHART}?by=values.day&period=day")
    assert (rows(page), "uses a longer one" in page.text) == ([["Jan 2025", "2"], ["Feb 2025", "1"]], True)
    assert page.html.select_one("#period [selected]").get_text() == "month"
    api.get("item-groups", worktype=worktype.id, by="values.day", period="day", expect=400)


def test_opened_is_drawn_against_closed(visitor, add):
    add("open"), add("done", builtins={"status": "Closed"})
    page = visitor.submit(visitor.get(CHART), "Show", {"by": "flow"})
    assert [row[1:] for row in rows(page)] == [["2", "1"]]
    assert names(visitor.click(page, "Closed: 1")) == ["done"]
