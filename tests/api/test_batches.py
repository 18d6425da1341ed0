"""POST /items/batch."""

import pytest


@pytest.fixture
def new(make_worktype):
    worktype = make_worktype({"key": "serial", "type": "integer", "unique": True, "min": 0})
    return lambda name, serial=None: {"worktype": worktype.id, "name": name, "values": {"serial": serial}}


def stored(api):
    return [(item["name"], item["values"].get("serial")) for item in api.get("items", sort="number")["data"]]


def faults(refusal):
    return [(each["path"], each["code"]) for each in refusal["errors"]]


def test_entries_are_saved_and_answered_in_order_each_seeing_those_before(api, new, make_worktype, cli):
    first, other = api.post("items", new("First", 1)), {"worktype": make_worktype(name="Other").id, "name": "Other"}
    entries = [first | {"values": {"serial": 2}}, new("A", 1), other, new("B"), {"id": first["id"], "name": "Renamed"}]
    saved = api.post("items/batch", {"items": entries})["data"]
    assert [(each["number"], each["revision"]) for each in saved] == [(1, 2), (2, 1), (3, 1), (4, 1), (1, 3)]
    assert saved[1] == api.get(f"items/{saved[1]['id']}")
    assert stored(api) == [("Renamed", 2), ("A", 1), ("Other", None), ("B", None)]
    assert cli("check").exit_code == 0


def test_one_bad_entry_saves_nothing_and_every_fault_is_named_by_its_place(api, new):
    first = api.post("items", new("First", 1))
    change = {"id": first["id"], "name": "Renamed"}
    entries = [change, new("A", 5), new("B", 5), new("C", -1), {"name": "D"}, {"id": 7}, new("E") | {"colour": "red"}]
    assert faults(api.post("items/batch", {"items": entries}, expect=422)) == [
        ("items.2.values.serial", "unique"),
        ("items.3.values.serial", "min"),
        ("items.4.worktype", "required"),
        ("items.5.id", "type"),
        ("items.6.colour", "unknown"),
    ]
    assert stored(api) == [("First", 1)]
    api.patch(f"items/{first['id']}", {"name": "Meanwhile"})
    stale = api.post("items/batch", {"items": [new("A"), change | {"revision": 1}]}, expect=409)
    assert faults(stale) == [("items.1.name", "conflict")]
    assert stored(api) == [("Meanwhile", 1)]


def test_a_batch_has_a_limit_and_needs_the_permissions_of_its_entries(api, api_as, new):
    first = api.post("items", new("First"))
    assert "at most 1,000" in api.post("items/batch", {"items": [new("A")] * 1001}, expect=422)["detail"]
    api_as("viewer").post("items/batch", {"items": [new("A")]}, expect=403)
    api_as("outsider").post("items/batch", {"items": [{"id": first["id"], "name": "Mine"}]}, expect=404)
    assert api.post("items/batch", {"items": []})["data"] == []
    assert api.post("items/batch", {"items": [new("A")] * 1000})["total"] == 1000
