"""Automations that follow from a change to an item."""

from datetime import datetime, timedelta

import pytest

from webapp.services.automations import queue, runs
from webapp.store.models.accounts import MembershipRow, UserRow
from webapp.store.models.base import now

COUNT = {"set": {"values.count": "{count} + 1"}}


def test_an_urgent_request_is_routed_and_history_names_the_automation(desk, api):
    then = {"set": {"due": "{@created_at} + HOURS(4)", "values.team": '"roads"'}}
    made = desk.automate("created", then, name="Urgent first", if_='{urgency} = "High"')
    urgent, calm = desk.add(values={"urgency": "high"}), desk.add(values={"urgency": "low"})

    urgent = desk.read(urgent)
    assert urgent["values"]["team"] == "roads"
    assert datetime.fromisoformat(urgent["due"]) - datetime.fromisoformat(urgent["created_at"]) == timedelta(hours=4)
    assert desk.read(calm)["revision"] == 1
    assert "Automation “Urgent first”" in [each["who"] for each in api.get(f"items/{urgent['id']}/history")["data"]]
    assert (made["if"], made["then"]) == ('{urgency} = "high"', [then])
    assert api.patch(f"automations/{made['id']}", made) == made
    assert [(run["item"], run["state"]) for run in desk.runs(made)] == [(urgent["id"], "succeeded")]


def test_one_that_stamps_what_has_changed_runs_once(desk):
    desk.automate("changed", COUNT)
    item = desk.change(desk.add(), urgency="low")
    assert desk.read(item)["values"]["count"] == 1


@pytest.mark.parametrize("fields", [([], []), (["values.urgency", "values.other"], ["values.count"])])
def test_two_that_trigger_each_other_run_once_each(desk, fields):
    desk.automate({"event": "changed", "fields": fields[0]}, COUNT)
    desk.automate({"event": "changed", "fields": fields[1]}, {"set": {"values.other": "{other} + 1"}})
    item = desk.change(desk.add(), urgency="low")
    assert desk.read(item)["values"] == {"urgency": "low", "count": 1, "other": 1}


def test_one_that_creates_its_own_kind_stops(desk):
    desk.automate("created", {"create": {"set": {"name": '"Check " & {@name}'}}})
    desk.add()
    assert [each["name"] for each in desk.items()] == ["Pothole", "Check Pothole"]


def test_a_chain_that_fans_out_is_cut_short_and_says_so(desk):
    made = [desk.automate("created", {"create": {"set": {"name": '"More"'}}}) for _ in range(5)]
    desk.add()
    failures = {run["error"] for each in made for run in desk.runs(each, state="failed")}
    assert failures == {"One change set off more than 200 runs of automations, so this one was left out."}


def test_a_change_to_three_items_at_once_makes_three_runs(desk, api):
    items = [desk.add() for _ in range(3)]
    made = desk.automate("changed", COUNT)
    api.post("items/batch", {"items": [{"id": each["id"], "priority": 2} for each in items]})
    assert [run["item"] for run in desk.runs(made)] == [each["id"] for each in reversed(items)]


def test_a_late_run_judges_the_item_as_each_change_left_it(desk, api):
    _, second, *_, last = desk.worktype.statuses.values()
    high = desk.automate("changed", {"comment": "High"}, if_="{other} > 100")
    entered = desk.automate({"event": "entered", "status": second.name}, COUNT)
    item = desk.add()
    for status in (second, last):
        api.patch(f"items/{item['id']}", {"status": status.id})
    for other in (50, 200, 50):
        desk.change(item, other=other)
    assert (len(desk.runs(high)), len(desk.runs(entered))) == (1, 1)


def test_nothing_from_before_it_was_on_sets_it_off(desk, api):
    desk.automate("changed", {"comment": "Changed"})
    before = desk.add()
    made = desk.automate("created", COUNT, enabled=False)
    while_off = desk.add()
    api.patch(f"automations/{made['id']}", {"enabled": True})
    after = desk.add()
    assert [desk.read(each)["values"].get("count") for each in (before, while_off, after)] == [None, None, 1]


def test_assigning_in_turn_passes_over_whoever_has_left(desk, cast):
    people = [cast[who] for who in ("member", "designer", "viewer")]
    desk.automate("created", {"assign": [each.email for each in people]})
    assigned = [desk.read(desk.add())["assignee"] for _ in range(4)]
    UserRow.set_by_id(people[1].number, {"removed_at": now()})
    assigned.append(desk.read(desk.add())["assignee"])
    assert assigned == [people[at].id for at in (0, 1, 2, 0, 2)]


def test_a_comment_fills_in_its_placeholders_as_text(desk, api):
    desk.automate("created", {"comment": "#{@number} {@name} is {urgency} {{sic}}"})
    item = desk.read(desk.add("[Free](x)", {"urgency": "high"}))
    (comment,) = api.get(f"items/{item['id']}/comments")["data"]
    assert (comment["who"], comment["text"]) == ("Automation “Helper”", r"#1 \[Free\](x) is High {sic}")


def test_it_creates_a_linked_item_in_another_worktype(desk, api, make_worktype, cast):
    visits = make_worktype({"key": "request", "type": "reference"}, {"key": "by", "type": "user"}, name="Visit")
    values = {"name": '"Visit: " & {@name}', "values.by": f'"{cast["member"].email}"'}
    desk.automate("created", {"create": {"worktype": visits.id, "set": values, "link": "values.request"}})
    item = desk.read(desk.add())
    (visit,) = api.get("items", worktype=visits.id)["data"]
    assert (visit["name"], visit["values"]) == ("Visit: Pothole", {"request": item["id"], "by": cast["member"].id})


def test_a_run_that_fails_changes_nothing_and_gives_the_reason(desk, api):
    made = desk.automate("created", {"comment": "Hello"}, {"set": {"values.count": "1 / {other}"}})
    bad, good = desk.add(values={"other": 0}), desk.add(values={"other": 1})
    (failed,) = desk.runs(made, state="failed")
    assert failed["item"] == bad["id"]
    assert failed["error"].startswith("Count: ")
    assert "zero" in failed["error"]
    assert api.get(f"items/{bad['id']}/comments")["data"] == []
    assert desk.read(good)["values"]["count"] == 1


def test_it_can_do_nothing_that_its_owner_may_not(desk, api, api_as, cast):
    designer = api_as("designer")
    desk.automate("created", COUNT, api=api_as("member"), expect=403)
    desk.automate("created", {"set": {"values.salary": "1"}}, api=designer, expect=422)
    secret = desk.automate("changed", COUNT, if_="{salary} > 5")
    designer.get(f"automations/{secret['id']}", expect=404)

    made = desk.automate("created", COUNT)
    assert designer.patch(f"automations/{made['id']}", {"if": "TRUE"})["owner"] == cast["designer"].id
    MembershipRow.update(role="viewer").where(MembershipRow.user == cast["designer"].number).execute()
    assert desk.read(desk.add())["values"] == {}
    UserRow.set_by_id(cast["designer"].number, {"removed_at": now()})
    desk.add()
    assert [run["error"].partition(".")[0] for run in desk.runs(made)] == [
        "Its owner has been removed",
        "Your role may not edit items in this space",
    ]


def test_every_mistake_is_refused_with_its_place(desk):
    refusal = desk.automate(
        {"event": "entered", "status": "Nowhere"},
        {"set": {"values.team": '"rivers"', "values.count": "{salary}", "created_at": "NOW()", "values.x": "1"}},
        {"comment": "Earns {salary}"},
        {"assign": ["nobody@example.com"]},
        {"create": {}},
        if_="{urgenci} = 1",
        name=" ",
        expect=422,
    )
    errors = {each["path"]: each for each in refusal["errors"]}
    sets = [f"then.0.set.{path}" for path in ("values.team", "values.count", "created_at", "values.x")]
    assert list(errors) == ["name", "on.status", "if", *sets, "then.1.comment", "then.2.assign", "then.3.create"]
    assert (errors["if"]["position"], "Did you mean “urgency”" in errors["if"]["message"]) == (1, True)
    for on, action in (
        ({"event": "created", "status": "Open"}, COUNT),
        ("created", {}),
        ("created", COUNT | {"comment": "x"}),
    ):
        desk.automate(on, action, expect=422)


def test_a_rehearsal_shows_the_effects_and_changes_nothing(desk, api, cast):
    low, high = desk.add(values={"urgency": "low"}), desk.add(values={"urgency": "high"})
    then = (
        {"set": {"values.team": '"Roads"'}},
        {"assign": [cast["member"].id]},
        {"create": {"set": {"name": '"Check"'}}},
    )
    made = desk.automate("created", *then, if_='{urgency} = "high"', enabled=False)
    effects = ["Set Team to “Roads”", f"Set Assignee to “{cast['member'].name}”", "Create “Check” in Request"]
    assert api.post(f"automations/{made['id']}/preview")["data"] == [
        {"item": high["id"], "runs": True, "effects": effects, "error": None},
        {"item": low["id"], "runs": False, "effects": [], "error": None},
    ]
    assert (desk.items(), desk.runs(made)) == ([low, high], [])


def test_the_log_is_paged_and_pruned(desk, api, clock):
    made = desk.automate("created", COUNT)
    api.post("items/batch", {"items": [{"worktype": desk.worktype.id, "name": "A"}] * 52})
    queue.work()
    first = api.get(f"automations/{made['id']}/runs")
    assert (len(first["data"]), first["total"]) == (50, 52)
    assert [run["number"] for run in desk.runs(made, after=first["next"])] == [2, 1]
    clock.advance(days=runs.KEPT_DAYS + 1)
    desk.read(desk.add())
    runs.forget_old()
    assert [run["number"] for run in desk.runs(made)] == [53]
