from decimal import Decimal

import pytest

from webapp.store.catalog import changing_setup
from webapp.store.models.accounts import RoleRow

COST = {"key": "cost", "type": "text"}
KIND = {"key": "kind", "type": "enum", "options": ["a", "b", "c"]}


def reasons(job):
    return {
        item["number"]: [(e["field"], e["code"]) for e in item["errors"]] for item in job["result"].get("items", [])
    }


def test_values_convert_where_that_is_exact_and_the_other_items_stay(desk):
    orders = desk(COST)
    items = orders.add({"cost": "12.50"}, {"cost": "lots"}, {"cost": "900"}, {})
    orders.publish(cost={"type": "number", "max": 100})
    job = orders.upgrade()
    assert orders.read(items) == [(2, {"cost": Decimal("12.50")}), (1, {"cost": "lots"}), (1, {"cost": "900"}), (2, {})]
    assert (job["done"], job["total"], job["result"]["moved"], job["result"]["left"]) == (4, 4, 2, 2)
    assert reasons(job) == {items[1]["number"]: [("cost", "convert")], items[2]["number"]: [("cost", "max")]}


def test_a_dry_run_changes_nothing_and_foretells_the_real_run(desk, two_at_a_time):
    orders = desk(COST)
    items = orders.add({"cost": "1"}, {"cost": "2"}, {"cost": "x"}, {"cost": "1.0"})
    orders.publish(cost={"type": "number", "unique": True})
    before, dry = orders.read(items), orders.upgrade(dry_run=True)
    assert orders.read(items) == before
    assert reasons(dry) == {items[2]["number"]: [("cost", "convert")], items[3]["number"]: [("cost", "unique")]}
    assert reasons(orders.upgrade()) == reasons(dry)


def test_the_mapping_replaces_options_fills_and_copies(desk, api):
    orders = desk(KIND, COST, {"key": "old", "type": "integer"})
    items = orders.add({"kind": "a", "old": 0, "cost": "gone"}, {"kind": "b"}, {"kind": "c"})
    orders.publish(kind={"options": ["c", "d"]}, old=None, cost=None, new={"type": "text", "required": True})
    job = orders.upgrade(mapping={"kind": {"options": {"a": "d", "b": None}}, "new": {"from": "old", "fill": "none"}})
    assert [values for _, values in orders.read(items)] == [
        {"kind": "d", "new": "0"},
        {"new": "none"},
        {"kind": "c", "new": "none"},
    ]
    assert job["result"]["dropped"] == {"cost": 1, "kind": 1}
    assert "gone" in str(api.get(f"items/{items[0]['id']}/history")["data"][-1:])


def test_a_value_that_conditions_now_hide_goes_only_when_asked(desk):
    orders = desk(KIND, COST)
    items = orders.add({"kind": "b", "cost": "1"}, {"kind": "a"})
    orders.publish(cost={"when": [{"field": "kind", "is": ["a"], "then": {"visible": True}}]})
    assert reasons(orders.upgrade(dry_run=True)) == {items[0]["number"]: [("cost", "hidden")]}
    orders.upgrade(mapping={"cost": {"clear_hidden": True, "fill": "2"}})
    assert orders.read(items) == [(2, {"kind": "b"}), (2, {"kind": "a", "cost": "2"})]


def test_a_filter_or_a_list_of_items_narrows_it(desk):
    orders = desk(KIND)
    items = orders.add({"kind": "a"}, {"kind": "b"}, {"kind": "c"})
    orders.publish(kind={"required": True})
    orders.upgrade(worktype=orders.worktype["id"], filter=["values.kind:eq:a"])
    orders.upgrade(items=[items[2]["id"]])
    assert orders.upgrade(items=[])["total"] == 0
    assert [version for version, _ in orders.read(items)] == [2, 1, 2]


@pytest.mark.parametrize(
    ("body", "path", "words"),
    [
        ({"mapping": {"knd": {}}}, "mapping.knd", "Did you mean “kind”"),
        ({"mapping": {"cost": {"from": "cots"}}}, "mapping.cost.from", "Did you mean “cost”"),
        ({"mapping": {"cost": {"from": "day"}}}, "mapping.cost.from", "cannot be copied"),
        ({"mapping": {"cost": {"fill": "ten"}}}, "mapping.cost.fill", "Give a number"),
        ({"mapping": {"cost": {"options": {"a": "b"}}}}, "mapping.cost.options", "no options"),
        ({"mapping": {"kind": {"options": {"z": "a"}}}}, "mapping.kind.options", "no option “z”"),
        ({"mapping": {"kind": {"options": {"a": "z"}}}}, "mapping.kind.options", "not one of the options"),
        ({"to": 3}, "to", "no version 3"),
        ({"from": 2, "to": 1}, "to", "later version"),
    ],
)
def test_a_mistaken_request_is_refused_with_its_cause(desk, body, path, words):
    orders = desk(KIND, COST, {"key": "day", "type": "date"})
    orders.publish(cost={"type": "number"})
    [error] = orders.start_upgrade(expect=422, **body)["errors"]
    assert error["path"] == path
    assert words in error["message"]


def test_strict_refuses_with_the_reason(desk):
    orders = desk({"key": "n_integer", "type": "integer"}, policy="strict")
    orders.publish(n_integer={"title": "Number"})
    assert "keeps the version" in orders.start_upgrade(expect=409)["detail"]


def test_it_takes_the_permission_and_sight_of_what_changed(desk, api, api_as):
    orders = desk(COST | {"visible_to": ["admin"]}, KIND)
    orders.publish(kind={"required": True})
    orders.publish(cost={"max_length": 3})
    orders.api = api_as("outsider")
    orders.start_upgrade(expect=404)
    orders.api = api_as("designer")
    orders.start_upgrade(expect=403)
    with changing_setup():
        role = RoleRow.get(key="designer")
        role.permissions = [*role.permissions, "item.upgrade"]
        role.save()
    assert "may not see" in orders.start_upgrade(2, 3, expect=403)["detail"]
    assert "no field “cost”" in orders.start_upgrade(mapping={"kind": {"from": "cost"}}, expect=422)["detail"]
    job = orders.upgrade()
    api_as("member").get(f"jobs/{job['id']}", expect=404)


def test_undo_puts_back_every_version_and_value_but_on_items_edited_since(desk, api, two_at_a_time):
    orders = desk(COST, {"key": "secret", "type": "text", "audited": False})
    items = orders.add({"cost": " 1.50", "secret": "s"}, {"cost": "2"}, {})
    before = orders.read(items)
    orders.publish(cost={"type": "number", "required": True}, secret=None)
    job = orders.upgrade(mapping={"cost": {"fill": 0}})
    api.patch(f"items/{items[1]['id']}", {"name": "Edited"})
    undone = orders.undo(job)
    assert orders.read(items) == [before[0], (2, {"cost": 2}), before[2]]
    assert reasons(undone) == {items[1]["number"]: [("", "edited")]}
    assert api.post(f"jobs/{job['id']}/undo", expect=409)["errors"][0]["code"] == "undone"
    assert api.post(f"jobs/{undone['id']}/undo", expect=409)["errors"][0]["code"] == "is_undo"


def test_upgrades_are_undone_one_after_another(desk):
    orders = desk(COST)
    items = orders.add({"cost": "1"})
    orders.publish(cost={"type": "number"})
    orders.publish(cost=None)
    first, second = orders.upgrade(1, 2), orders.upgrade(2, 3)
    orders.undo(second)
    orders.undo(first)
    assert orders.read(items) == [(1, {"cost": "1"})]


def test_undo_brings_back_old_duplicates_but_makes_no_new_ones(desk, api):
    orders = desk(COST, {"key": "other", "type": "text"})
    items = orders.add({"cost": "x", "other": "1"}, {"cost": "x", "other": "2"}, {"cost": "y", "other": "3"})
    orders.publish(cost={"unique": True})
    job = orders.upgrade(mapping={"cost": {"from": "other"}})
    orders.add({"cost": "y"})
    assert reasons(orders.undo(job)) == {items[2]["number"]: [("cost", "unique")]}
    assert [values["cost"] for _, values in orders.read(items)] == ["x", "x", "3"]
