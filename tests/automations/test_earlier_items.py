"""Automations, checks and bulk edits on the items that a new version has left behind."""

import pytest

from tests.automations.conftest import FIELDS, Desk

ON_COUNT = {"event": "changed", "fields": ["values.count"]}
CONVERTED = {"weight": {"unit": "convert"}}


@pytest.fixture
def desk(api, make_worktype):
    return Desk(api, make_worktype(*FIELDS, {"key": "weight", "title": "Weight", "type": "number", "unit": "kg"}))


@pytest.fixture
def publish(api, desk):
    """Publishes with a mapping, whose upgrade never runs. None removes a field, and an unknown key adds one."""

    def run(mapping, **changes):
        schema = api.get(f"schemas/{desk.worktype.schema.id}")
        fields = {field["key"]: field for field in schema["fields"]}
        fields |= {key: change and fields.get(key, {"key": key}) | change for key, change in changes.items()}
        upgrade = {"upgrade": {"mapping": mapping}} if mapping else {}
        api.put(f"schemas/{schema['id']}", schema | {"fields": list(filter(None, fields.values()))} | upgrade)

    return run


def comments(desk, item):
    desk.read(item)
    return [each["text"] for each in desk.api.get(f"items/{item['id']}/comments")["data"]]


def test_a_condition_that_followed_a_merge_still_holds_for_the_old_option(desk, publish):
    old = desk.add(values={"team": "roads"})
    desk.automate(ON_COUNT, {"comment": "Followed"}, if_='{team} = "roads"')
    publish({"team": {"options": {"roads": "parks"}}}, team={"options": [{"key": "parks"}]})
    desk.automate(ON_COUNT, {"comment": "Named"}, if_='{team} = "roads"')
    assert sorted(comments(desk, desk.change(old, count=1))) == ["Followed", "Named"]


def test_a_replaced_field_still_sets_it_off_and_is_read(desk, publish):
    old = desk.add()
    desk.automate(ON_COUNT, {"set": {"values.other": "{count} * 2"}}, {"comment": "Now {count}"}, if_="{count} > 3")
    publish({"size": {"from": "count"}}, count=None, size={"type": "integer"})
    assert desk.read(desk.change(old, count=4))["values"] == {"count": 4, "other": 8}
    assert comments(desk, old) == ["Now 4"]


def test_a_number_in_an_earlier_unit_is_converted_for_reading_and_never_overwritten(desk, publish):
    old = desk.add(values={"weight": 5})
    publish(CONVERTED, weight={"unit": "g"})
    desk.automate(ON_COUNT, {"comment": "It weighs {weight}"}, if_="{weight} > 1000")
    setting = desk.automate(ON_COUNT, {"set": {"values.weight": "2000"}})
    assert comments(desk, desk.change(old, count=1)) == ["It weighs 5 kg"]
    assert desk.runs(setting)[0]["error"] == "The item is on version 1, where “Weight” is in kg. Upgrade it first."
    assert desk.read(old)["values"]["weight"] == 5


def test_with_no_conversion_a_condition_on_an_earlier_unit_fails_aloud(desk, publish):
    old = desk.add(values={"weight": 5})
    publish(None, weight={"unit": "g"})
    reading = desk.automate(ON_COUNT, {"comment": "Light"}, if_="{weight} < 1000")
    desk.change(old, count=1)
    assert "“Weight” is in kg" in desk.runs(reading)[0]["error"]


def test_a_check_and_a_bulk_edit_do_not_take_kilograms_for_grams(desk, publish, api, visitor):
    old, closed = desk.add(values={"weight": 5}), list(desk.worktype.statuses)[-1]
    publish(CONVERTED, weight={"unit": "g"})
    api.patch(f"worktypes/{desk.worktype.id}/statuses/{closed}", {"checks": [{"formula": "{weight} <= 1000"}]})
    api.patch(f"items/{old['id']}", {"status": closed}, expect=422)

    form = visitor.get(f"/worktypes/{desk.worktype.key}/bulk/edit?item={old['number']}")
    job = visitor.submit(form, "Change 1 item", {"change": "values.weight", "values.weight": "300"})
    assert ("this field is in kg" in job.text, desk.read(old)["values"]) == (True, {"weight": 5})


def test_a_replaced_date_still_comes_due(desk, publish, clock):
    clock.set("2031-01-01T00:00Z")
    old = desk.add(values={"visit": "2031-01-03"})
    desk.automate({"event": "date", "field": "values.visit"}, {"comment": "Today"})
    publish({"day": {"from": "visit"}}, visit=None, day={"type": "date"})
    assert comments(desk, old) == []
    clock.advance(days=3)
    assert comments(desk, old) == ["Today"]


def test_a_board_and_a_bulk_edit_take_a_merged_option_away_with_its_heir(desk, publish, visitor):
    publish(None, skills={"type": "multienum", "options": ["weld", "braze", "paint"]})
    dragged, edited = desk.add(values={"skills": ["braze"]}), desk.add(values={"skills": ["braze", "paint"]})
    publish({"skills": {"options": {"braze": "weld"}}}, skills={"options": ["weld", "paint"]})
    address = f"/worktypes/{desk.worktype.key}"
    removing = {"change": "values.skills", "mode.values.skills": "remove", "values.skills": "weld"}
    visitor.submit(visitor.get(f"{address}/bulk/edit?item={edited['number']}"), "Change 1 item", removing)
    visitor.post(f"{address}/board?by=values.skills", {"item": dragged["number"], "from": "weld", "to": "paint"})
    assert [desk.read(each)["values"] for each in (dragged, edited)] == [{"skills": ["paint"]}] * 2


def test_a_notification_reads_a_replaced_field_on_either_side_of_the_upgrade(desk, publish, api, visitor):
    old, upgraded = desk.add(), desk.add()
    desk.automate(ON_COUNT, {"notify": ["created_by"], "message": "Now {count} of them"})
    desk.read(desk.change(upgraded, count=7))
    publish({"size": {"from": "count"}}, count=None, size={"type": "integer"})
    desk.read(desk.change(old, count=4))
    form = visitor.get(f"/schemas/{desk.worktype.schema.number}/upgrade?item={upgraded['number']}")
    visitor.submit(form, "Upgrade it")
    assert desk.read(upgraded)["values"] == {"size": 7}
    assert all(each in visitor.get("/inbox").text for each in ("Now 4 of them", "Now 7 of them"))
