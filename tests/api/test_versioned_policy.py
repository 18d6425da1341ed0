"""The states and the versioning that Seismic documents."""

import pytest

from tests.api.answers import faults

COST = {"key": "cost", "type": "number", "min": 0, "max": 100, "unit": "EUR"}
KIND = {"key": "kind", "type": "enum", "options": ["a", "b"], "required": True}
NOTE = {"key": "note", "type": "text"}
IF_A = {"field": "kind", "is": ["a"]}


@pytest.mark.parametrize(
    "edits",
    [
        {"add": [NOTE]},
        {"add": [NOTE | {"when": [IF_A | {"then": {"visible": True}}]}]},
        {"change": {"kind": {"options": ["c", "b", "a"]}}},
        {"change": {"kind": {"options": [{"key": "a", "title": "A", "colour": "red", "disabled": True}, "b"]}}},
        {"change": {"kind": {"required": False}}},
        {"change": {"cost": {"min": -1, "max": None}}},
        {"change": {"cost": {"title": "Price", "help": "Net", "section": "Money", "default": 1, "places": 2}}},
        {"change": {"cost": {"disabled": True, "deprecated": True, "audited": False}}},
        {"change": {"cost": {"visible_to": ["admin"], "editable_by": ["admin"], "extras": {"acme": 1}}}},
        {"fields": [KIND, COST]},
        {"name": "Renamed", "description": "Anew"},
    ],
)
def test_a_compatible_change_amends_the_latest_version(work, edits):
    schema = work(COST, KIND).publish(**edits)

    assert (schema["version"], schema["revision"]) == (1, 2)


@pytest.mark.parametrize(
    "edits",
    [
        {"remove": ["cost"]},
        {"add": [NOTE | {"required": True}]},
        {"add": [NOTE | {"when": [IF_A | {"then": {"required": True}}]}]},
        {"change": {"kind": {"options": ["a"]}}},
        {"change": {"kind": {"type": "multienum"}}},
        {"change": {"cost": {"key": "price"}}},
        {"change": {"cost": {"required": True}}},
        {"change": {"cost": {"unique": True}}},
        {"change": {"cost": {"min": 1}}},
        {"change": {"cost": {"max": 99}}},
        {"change": {"cost": {"unit": "USD"}}},
        {"change": {"cost": {"when": [IF_A | {"then": {"visible": True}}]}}},
    ],
)
def test_a_breaking_change_starts_a_new_version_and_items_stay_on_theirs(work, edits):
    orders = work(COST, KIND)
    item = orders.create({"cost": 100, "kind": "b"})

    assert orders.publish(**edits)["version"] == 2
    assert orders.get(item) == item
    assert orders.update(item, {"cost": 0})["values"] == {"cost": 0, "kind": "b"}


def test_an_optional_field_reaches_the_existing_items_at_once(work):
    orders = work(COST)
    item = orders.create()
    orders.publish(add=[NOTE])

    assert orders.update(item, {"note": "Now here"})["values"] == {"note": "Now here"}


def test_versions_are_a_line_and_only_the_latest_is_amended(work):
    orders = work(COST)
    old = orders.create()

    assert [orders.publish(change={"cost": {"max": most}})["version"] for most in (90, 80)] == [2, 3]
    assert orders.publish(add=[NOTE])["version"] == 3
    assert faults(orders.update(old, {"note": "x"}, expect=422)) == {"note": "unknown"}
    assert orders.create({"note": "x"})["version"] == 3


def test_a_draft_is_edited_freely_takes_no_items_and_can_be_deleted(api, work):
    orders = work(COST, KIND, state="draft")

    assert orders.publish(remove=["cost"], change={"kind": {"options": ["z"]}}, policy="live")["version"] == 1
    assert faults(orders.create({"kind": "z"}, expect=409)) == {"worktype": "schema_draft"}
    api.delete(f"schemas/{orders.id}", expect=204)
    api.get(f"schemas/{orders.id}", expect=404)
    assert api.get(f"worktypes/{orders.worktype}")["schema"] is None


def test_states_go_from_draft_to_active_and_then_back_and_forth_to_inactive(work):
    orders = work(COST, state="draft")
    moves = [("inactive", 409), ("active", 200), ("draft", 409), ("inactive", 200), ("draft", 409), ("active", 200)]

    for state, status in moves:
        orders.publish(state=state, expect=status)
    assert (orders.read()["state"], orders.read()["revision"]) == ("active", 1)


def test_a_state_change_never_travels_with_another_change(work):
    orders = work(COST, KIND, state="draft")

    assert faults(orders.publish(state="active", remove=["cost"], expect=409)) == {"state": "state_with_changes"}


def test_an_inactive_schema_is_frozen_in_every_version_but_its_items_stay_editable(api, work):
    orders = work(COST)
    item = orders.create()
    orders.publish(change={"cost": {"max": 50}})
    orders.publish(state="inactive")

    assert api.get(f"schemas/{orders.id}/versions/1")["state"] == "inactive"
    assert faults(orders.publish(add=[NOTE], expect=409)) == {"note": "frozen"}
    assert faults(orders.create(expect=409)) == {"worktype": "schema_inactive"}
    assert orders.update(item, {"cost": 70})["values"] == {"cost": 70}


@pytest.mark.parametrize("policy", ["versioned", "live"])
def test_past_draft_it_is_neither_deleted_nor_disabled_and_keeps_its_policy(api, work, policy):
    orders = work(COST, policy=policy)

    assert "inactive instead" in api.delete(f"schemas/{orders.id}", expect=409)["detail"]
    assert faults(orders.publish(enabled=False, expect=422)) == {"enabled": "not_applicable"}
    assert faults(orders.publish(policy="strict", expect=409)) == {"policy": "policy_fixed"}
    orders.publish(state="inactive")
    api.delete(f"schemas/{orders.id}", expect=409)


def test_a_changed_key_keeps_its_values_and_filters_span_the_versions(work):
    orders = work(COST)
    old = orders.create({"cost": 5})
    orders.publish(change={"cost": {"key": "price"}})
    new = orders.create({"price": 5})

    assert orders.find("values.price:eq:5") == orders.find("values.cost:eq:5") == [new["id"], old["id"]]


def test_a_field_added_with_the_key_of_a_removed_one_starts_empty(work):
    orders = work(COST, NOTE)
    item = orders.create({"note": "Old"})
    orders.publish(remove=["note"])
    orders.publish(add=[NOTE])

    assert orders.find("values.note:notempty") == []
    assert orders.get(item)["values"] == {"note": "Old"}
