"""Automations that follow from a date or a schedule."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from webapp.services.automations import queue
from webapp.store.catalog import changing_setup
from webapp.store.database import db
from webapp.store.models.accounts import SpaceRow

COUNT = {"set": {"values.count": "{count} + 1"}}
CREATE = {"create": {"set": {"name": '"Check " & TODAY()'}}}


@pytest.fixture
def berlin(desk):
    with changing_setup():
        SpaceRow.update(time_zone="Europe/Berlin").execute()


def times_of_runs(desk, automation, clock, steps, **step):
    for _ in range(steps):
        clock.advance(**step)
        queue.work()
    return [run["at"][:16] for run in reversed(desk.runs(automation))]


def test_monthly_from_the_31st_keeps_to_the_end_of_the_month(desk, clock):
    clock.set("2020-01-30T09:00Z")
    made = desk.automate({"event": "schedule", "repeat": "monthly", "start": "2020-01-31"}, CREATE)
    times_of_runs(desk, made, clock, 65, days=1)
    assert [each["name"] for each in desk.items()] == ["Check 2020-01-31", "Check 2020-02-29", "Check 2020-03-31"]


@pytest.mark.parametrize(
    ("start", "expected"),
    [
        ("2026-03-28T00:00Z", ["2026-03-28T01:30", "2026-03-29T01:30", "2026-03-30T00:30"]),
        ("2026-10-24T00:00Z", ["2026-10-24T00:30", "2026-10-25T00:30", "2026-10-26T01:30"]),
    ],
)
def test_a_time_that_a_clock_change_skips_or_repeats_comes_once(desk, berlin, clock, start, expected):
    clock.set(start)
    made = desk.automate({"event": "schedule", "repeat": "daily", "at": "02:30"}, CREATE)
    assert times_of_runs(desk, made, clock, 104, minutes=30) == expected


@pytest.mark.parametrize(
    ("now", "zone", "at_once"),
    [("2026-06-02T08:00Z", "Asia/Tokyo", True), ("2026-06-02T10:00Z", "America/Lima", False)],
)
def test_a_new_time_zone_is_shown_first_and_gives_each_day_one_run(desk, visit_as, clock, now, zone, at_once):
    clock.set("2026-06-01T12:00Z")
    daily = desk.automate({"event": "schedule", "repeat": "daily"}, CREATE)
    desk.automate({"event": "date", "field": "values.visit"}, COUNT)
    item = desk.add(values={"visit": "2026-06-02"})
    clock.set(now)
    queue.work()
    visitor = visit_as("admin")
    asked = visitor.submit(visitor.get("/settings/spaces/1"), "Save time zone", {"time_zone": zone})
    assert (asked.text.count("so it runs at once"), SpaceRow.get_by_id(1).time_zone) == (2 * at_once, None)
    visitor.submit(asked, "Change the time zone")
    assert (len(desk.runs(daily)), desk.read(item)["values"]["count"]) == (1, 1)
    clock.set("2026-06-02T23:00Z")
    assert (len(desk.runs(daily)), desk.read(item)["values"]["count"]) == (1, 1)
    clock.set("2026-06-03T15:00Z")
    assert len(desk.runs(daily)) == 2


def test_a_new_time_zone_shows_the_values_that_it_changes(api, visit_as, clock, make_worktype):
    clock.set("2026-06-02T20:00Z")
    age = {"key": "age", "title": "Age", "type": "integer", "formula": "TODAY() - {born}"}
    worktype, visitor = make_worktype({"key": "born", "type": "date"}, age), visit_as("admin")
    new = {"worktype": worktype.id, "name": "Pump", "values": {"born": "2026-06-01"}}
    address = f"items/{api.post('items', new)['id']}"
    asked = visitor.submit(visitor.get("/settings/spaces/1"), "Save time zone", {"time_zone": "Asia/Tokyo"})
    assert ("It changes now on 1 item." in asked.text, "#1 Pump Before: 1 After: 2" in asked.text) == (True, True)
    api.post("items", new)
    again = visitor.submit(asked, "Change the time zone")
    assert ("It changes now on 2 items." in again.text, api.get(address)["values"]["age"]) == (True, 1)
    visitor.submit(again, "Change the time zone")
    assert api.get(address)["values"]["age"] == 2


def test_weekly_keeps_to_its_days(desk, clock):
    clock.set("2026-06-01T10:00Z")
    made = desk.automate({"event": "schedule", "repeat": "weekly", "weekdays": [1, 5]}, CREATE)
    assert times_of_runs(desk, made, clock, 8, days=1) == ["2026-06-05T10:00", "2026-06-08T10:00"]


def test_four_workers_that_return_after_days_make_one_run(desk, clock):
    made = desk.automate({"event": "schedule", "repeat": "daily"}, CREATE)
    clock.advance(days=3)

    def work(_):
        queue.work()
        db.close()

    with ThreadPoolExecutor(4) as workers:
        list(workers.map(work, range(4)))
    assert (len(desk.runs(made)), len(desk.items())) == (1, 1)


def test_recurring_work_is_copied_from_its_model(desk, api, clock, cast):
    model = desk.add("Inspect the bridge", {"team": "roads"}, priority=3)
    then = ({"create": {"model": "#1", "set": {"values.visit": "TODAY() + 7"}}}, {"assign": [cast["member"].email]})
    clock.set("2026-06-01T10:00Z")
    made = desk.automate({"event": "schedule", "repeat": "daily"}, *then)
    clock.advance(days=1)
    _, copy = desk.items()
    assert (copy["name"], copy["priority"], copy["assignee"]) == ("Inspect the bridge", 3, cast["member"].id)
    assert copy["values"] == {"team": "roads", "visit": "2026-06-09"}
    api.delete(f"items/{model['id']}")
    clock.advance(days=1)
    assert "model item is in the trash" in desk.runs(made)[0]["error"]


def test_a_schedule_can_run_on_each_item_that_meets_its_condition(desk, clock):
    on = {"event": "schedule", "repeat": "daily"}
    assert desk.automate(on, COUNT, expect=422)["errors"][0]["code"] == "no_item"
    desk.automate(on | {"each": True}, COUNT, if_='{urgency} = "high"')
    for urgency in ("high", "low", "high"):
        desk.add(values={"urgency": urgency})
    clock.advance(days=1)
    assert [each["values"].get("count") for each in desk.items()] == [1, None, 1]


def test_a_date_comes_due_once_and_again_when_it_is_moved(desk, api, clock):
    clock.set("2026-06-01T10:00Z")
    desk.add(due="2026-05-01T10:00:00Z")
    made = desk.automate({"event": "date", "field": "due", "offset": 2, "unit": "hours"}, COUNT)
    item = desk.add(due="2026-06-01T11:00:00Z")
    desk.add(due="2026-05-01T10:00:00Z")
    api.delete(f"items/{desk.add(due='2026-06-01T11:00:00Z')['id']}")
    assert times_of_runs(desk, made, clock, 5, hours=1) == ["2026-06-01T13:00"]
    api.patch(f"items/{item['id']}", {"due": "2026-06-01T14:00:00Z"})
    assert times_of_runs(desk, made, clock, 5, hours=1) == ["2026-06-01T13:00", "2026-06-01T16:00"]


def test_a_day_comes_due_at_a_time_on_the_spaces_clock(desk, berlin, clock):
    clock.set("2026-06-01T00:00Z")
    made = desk.automate({"event": "date", "field": "values.visit", "offset": -2, "at": "08:00"}, COUNT)
    desk.add(values={"visit": "2026-06-04"})
    assert times_of_runs(desk, made, clock, 60, hours=1) == ["2026-06-02T06:00"]


def test_a_date_set_too_late_for_its_reminder_gets_it_at_once(desk, clock):
    clock.set("2026-06-01T10:00Z")
    made = desk.automate({"event": "date", "field": "due", "offset": -1}, COUNT)
    desk.add(due="2026-06-01T12:00:00Z")
    assert len(desk.runs(made)) == len(times_of_runs(desk, made, clock, 3, hours=1)) == 1


def test_one_that_moves_its_own_date_to_now_does_not_run_for_ever(desk, clock):
    clock.set("2026-06-01T10:00Z")
    made = desk.automate({"event": "date", "field": "due"}, {"set": {"due": "NOW()"}})
    desk.add(due="2026-06-01T10:30:00Z")
    assert len(times_of_runs(desk, made, clock, 4, hours=1)) == 1
