"""Changing fields in place, as FieldAware does."""

import pytest

from tests.api.answers import faults

COST = {"key": "cost", "type": "number"}
KIND = {"key": "kind", "type": "enum", "options": ["a", "b", "c"]}


@pytest.fixture
def orders(work):
    return work(COST, KIND, policy="live")


def test_a_breaking_change_amends_the_only_version_if_no_value_conflicts(orders):
    item = orders.create({"cost": 5, "kind": "b"})

    schema = orders.publish(change={"cost": {"key": "price", "max": 5}, "kind": {"options": ["b", "c"]}})

    assert schema["version"] == 1
    assert orders.get(item)["values"] == {"price": 5, "kind": "b"}


@pytest.mark.parametrize(
    "change", [{"cost": {"max": 4}}, {"kind": {"options": ["a", "c"]}}, {"kind": {"required": True, "options": ["a"]}}]
)
def test_a_change_that_conflicts_is_refused_with_the_items_named(orders, change):
    orders.create({"cost": 1, "kind": "a"})
    item = orders.create({"cost": 5, "kind": "b"})

    [error] = orders.publish(change=change, expect=409)["errors"]

    assert (error["code"], error["items"]) == ("conflicts_with_items", [item["number"]])
    assert f"#{item['number']}" in error["message"]


def test_a_type_never_changes(orders):
    assert faults(orders.publish(change={"cost": {"type": "integer"}}, expect=409)) == {"cost": "type_changed"}


def test_removing_a_field_needs_a_confirmation_and_purges_even_history_and_the_trash(api, orders):
    field = orders.read()["fields"][0]
    kept, trashed = orders.create({"cost": 5, "kind": "a"}), orders.create({"cost": 6})
    orders.update(kept, {"cost": 7})
    api.delete(f"items/{trashed['id']}")

    assert faults(orders.publish(remove=["cost"], expect=409)) == {"cost": "purge_unconfirmed"}
    orders.publish(remove=["cost"], purge=True)
    orders.publish(add=[field])

    assert orders.get(kept)["values"] == {"kind": "a"}
    assert api.post(f"items/{trashed['id']}/restore")["values"] == {}
    assert "cost" not in str(orders.history(kept))
    assert orders.find("values.cost:notempty") == []


def test_restoring_asks_about_what_no_longer_fits(api, orders):
    item = orders.create({"kind": "c"})
    api.delete(f"items/{item['id']}")
    orders.publish(change={"kind": {"options": ["a", "b"]}})

    assert faults(api.post(f"items/{item['id']}/restore", expect=422)) == {"kind": "option"}
    assert api.post(f"items/{item['id']}/restore", {"values": {"kind": "a"}})["values"] == {"kind": "a"}
