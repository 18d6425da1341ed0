"""The rules for values, and faults that other trackers are known for."""

from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import pytest

from tests.api.answers import faults
from webapp.store.database import db

NOBODY = "00000000-0000-4000-8000-000000000000"
COST = {"key": "cost", "type": "number"}
NOTE = {"key": "note", "type": "text"}
KIND = {"key": "kind", "type": "enum", "options": ["a", "b", "c"]}
TAGS = {"key": "tags", "type": "tag"}
SERIAL = {"key": "serial", "type": "text", "unique": True}


def test_absent_null_empty_text_and_empty_list_are_one_thing(work):
    orders = work(COST)
    older = orders.create()
    orders.publish(add=[NOTE, TAGS])
    items = [older, orders.create({"note": None, "tags": None}), orders.create({"note": "", "tags": []})]

    assert [orders.get(item)["values"] for item in items] == [{}, {}, {}]
    assert len(orders.find("values.note:empty", "values.tags:empty")) == 3


def test_zero_and_false_satisfy_required(work):
    orders = work(COST | {"required": True, "min": 0}, {"key": "paid", "type": "checkbox", "required": True})

    assert orders.create({"cost": 0, "paid": False})["values"] == {"cost": 0, "paid": False}
    assert faults(orders.create({"cost": -1, "paid": None}, expect=422)) == {"cost": "min", "paid": "required"}


def test_a_default_applies_once_to_a_key_that_was_not_sent(work):
    orders = work(KIND | {"default": "a"}, NOTE)
    item = orders.create()

    assert (item["values"], orders.create({"kind": None})["values"]) == ({"kind": "a"}, {})
    orders.update(item, {"kind": None})
    assert orders.update(item, {"note": "Later"})["values"] == {"note": "Later"}


def test_an_update_merges_and_one_that_changes_nothing_makes_no_revision(api, work):
    orders = work(COST, NOTE)
    item = orders.update(orders.create({"cost": 1, "note": "x"}), {"cost": 2})

    assert item["values"] == {"cost": 2, "note": "x"}
    assert api.patch(f"items/{item['id']}", item) == item


def test_disabled_fields_and_options_keep_their_values_and_take_no_new_ones(work):
    orders = work(COST, KIND | {"type": "multienum"})
    item, other = orders.create({"cost": 1, "kind": ["b"]}), orders.create()
    orders.publish(change={"cost": {"disabled": True}, "kind": {"options": ["a", {"key": "b", "disabled": True}, "c"]}})

    assert orders.update(item, {"cost": 1, "kind": ["b", "c"]})["values"] == {"cost": 1, "kind": ["b", "c"]}
    problem = orders.update(other, {"cost": 1, "kind": ["b"]}, expect=422)
    assert faults(problem) == {"cost": "disabled", "kind": "option_disabled"}
    assert orders.update(item, {"cost": None})["values"] == {"kind": ["b", "c"]}


def test_a_retitled_option_is_kept_and_found_and_a_longer_one_is_not(work):
    orders = work(KIND | {"options": ["net", "net1"]})
    item, _ = orders.create({"kind": "net"}), orders.create({"kind": "net1"})
    orders.publish(change={"kind": {"options": [{"key": "net", "title": "Network"}, "net1"]}})

    assert orders.get(item)["values"] == {"kind": "net"}
    assert orders.find("values.kind:eq:net") == [item["id"]]


def test_a_field_required_since_does_not_block_an_edit_of_an_old_item(work):
    orders = work(COST)
    item = orders.create()
    orders.publish(add=[NOTE | {"required": True}])

    assert orders.update(item, name="Renamed")["name"] == "Renamed"


@pytest.mark.parametrize("text", ["123456789123456.12345", "0.1", "-12345678901234567890.0123456789", "1E+300", "1.50"])
def test_numbers_are_exact(work, text):
    orders = work(COST)

    assert Decimal(orders.get(orders.create({"cost": Decimal(text)}))["values"]["cost"]) == Decimal(text)
    assert len(orders.find(f"values.cost:eq:{text}")) == 1


@pytest.mark.parametrize(
    ("type_name", "value"),
    [
        ("number", "12"),
        ("number", True),
        ("number", Decimal("1E+400")),
        ("number", Decimal("1." + "1" * 40)),
        ("integer", Decimal("1.5")),
        ("integer", 2**53),
        ("integer", Decimal("1E+999999")),
        ("text", 12),
        ("text", "two\nlines"),
        ("text", "x" * 10_001),
        ("checkbox", 1),
        ("date", "2025-02-30"),
        ("date", "2025-01-01T00:00:00Z"),
        ("time", "24:00"),
        ("datetime", "2025-01-01T10:00:00"),
        ("datetime", "2025-01-01T10:00:00.1234567Z"),
        ("datetime", "0001-01-01T00:00:00+10:00"),
        ("daterange", {"start": "2025-01-02T00:00:00Z", "end": "2025-01-01T00:00:00Z"}),
        ("email", "nobody"),
        ("url", "example.com"),
        ("tag", "a"),
        ("tag", ["a", ""]),
        ("user", NOBODY),
        ("reference", "#1"),
        ("attachment", [{"id": NOBODY}]),
    ],
    ids=lambda each: str(each)[:20],
)
def test_nothing_is_rounded_cut_or_coerced(work, type_name, value):
    assert list(faults(work({"key": "a", "type": type_name}).create({"a": value}, expect=422))) == ["a"]


def test_a_moment_is_kept_in_utc(work):
    item = work({"key": "at", "type": "datetime"}).create({"at": "2025-01-01T01:30:00.000250+02:00"})

    assert item["values"] == {"at": "2024-12-31T23:30:00.000250Z"}


def test_all_errors_come_at_once_and_an_unknown_key_suggests_the_nearest(work):
    orders = work(COST | {"max": 10}, KIND, {"key": "priority", "type": "text"})

    errors = orders.create({"cost": 11, "kind": "z", "priority": 1, "cots": 1}, name=" ", priority="x", expect=422)[
        "errors"
    ]

    said = {error["path"]: error["message"] for error in errors}
    assert list(said) == ["name", "priority", "values.cost", "values.kind", "values.priority", "values.cots"]
    assert "10 or less" in said["values.cost"]
    assert "“a”, “b” or “c”" in said["values.kind"]
    assert "Did you mean “cost”" in said["values.cots"]


def test_final_readonly_and_pattern(work):
    orders = work(
        COST | {"final": True},
        KIND | {"readonly": True, "default": "a"},
        NOTE | {"pattern": "^(a+)+$", "pattern_message": "Only the letter a."},
    )
    item = orders.create({"cost": 1})

    assert item["values"] == {"cost": 1, "kind": "a"}
    problem = orders.update(item, {"cost": 2, "kind": "b", "note": "a" * 5000 + "!"}, expect=422)
    assert faults(problem) == {"cost": "final", "kind": "readonly", "note": "pattern"}
    assert problem["errors"][2]["message"] == "Only the letter a."


def test_an_object_is_held_to_its_schema_and_one_is_not_true(work):
    shape = {"properties": {"n": {"$ref": "#/$defs/small"}}, "$defs": {"small": {"maximum": 5}}}
    orders = work({"key": "data", "type": "object", "schema": shape})

    assert "$.n" in orders.create({"data": {"n": 6}}, expect=422)["detail"]
    assert orders.update(orders.create({"data": {"n": 1}}), {"data": {"n": True}})["values"]["data"]["n"] is True


def test_a_schema_that_refers_to_itself_for_ever_is_an_error_not_a_hang(work):
    orders = work({"key": "data", "type": "object", "schema": {"allOf": [{"$ref": "#"}, {"$ref": "#"}]}})

    assert faults(orders.create({"data": 1}, expect=422)) == {"data": "schema"}


def test_a_reference_points_only_to_live_items_of_its_worktypes(api, api_as, work):
    assets, others = work(name="Asset"), work(name="Other")
    orders = work({"key": "on", "type": "reference", "multiple": True, "worktypes": [assets.worktype]})
    asset, spare = assets.create(), assets.create()
    item = orders.create({"on": [asset["id"]]})
    api.delete(f"items/{asset['id']}")

    assert faults(orders.create({"on": [others.create()["id"]]}, expect=422)) == {"on": "link"}
    assert "in the trash" in orders.create({"on": [asset["id"]]}, expect=422)["detail"]
    assert len(orders.update(item, {"on": [asset["id"], spare["id"]]})["values"]["on"]) == 2
    assert faults(orders.create(assignee=api_as("outsider").get("me")["id"], expect=422)) == {"assignee": "link"}


def test_edits_to_different_fields_both_survive_and_to_one_field_conflict(work):
    orders = work(COST | {"audited": False}, NOTE)
    item = orders.create({"cost": 1})
    orders.update(item, {"cost": 2}, revision=1)

    assert orders.update(item, {"note": "Mine"}, revision=1)["values"] == {"cost": 2, "note": "Mine"}
    [error] = orders.update(item, {"cost": 3}, revision=1, expect=409)["errors"]
    assert (error["field"], error["current"], error["yours"]) == ("cost", 2, 3)
    orders.update(item, {"cost": 2}, revision=1, expect=409)
    assert orders.get(item)["values"]["cost"] == 2


def test_sorting_follows_the_type_and_puts_empties_last_both_ways(work):
    orders = work(COST)
    costs = {orders.create({"cost": cost})["id"]: cost for cost in (4, 8, None, 32, 1, 16)}

    assert [costs[each] for each in orders.find(sort="values.cost")] == [1, 4, 8, 16, 32, None]
    assert [costs[each] for each in orders.find(sort="-values.cost")] == [32, 16, 8, 4, 1, None]
    assert len(orders.find("values.cost:ne:4")) == 5


def test_history_has_who_when_before_and_after_but_no_unaudited_field(api_as, work):
    orders, member = work(COST, NOTE | {"audited": False}), api_as("member")
    item = orders.create({"cost": 1, "note": "Private"})
    changed = orders.update(item, {"cost": None, "note": "Still private"}, api=member)

    created, updated = orders.history(item)

    assert (created["action"], updated["user"], updated["at"]) == (
        "created",
        member.get("me")["id"],
        changed["updated_at"],
    )
    assert updated["changes"] == [{"field": "cost", "path": "values.cost", "before": 1, "after": None}]
    assert "rivate" not in str([created, updated])


def test_a_trashed_item_is_in_no_list_and_holds_no_unique_value_until_restored(api, work):
    orders = work(SERIAL | {"final": True})
    item = orders.create({"serial": "A"})
    api.delete(f"items/{item['id']}", expect=204)

    api.get(f"items/{item['id']}", expect=404)
    assert api.get("items", worktype=orders.worktype)["total"] == 0
    orders.create({"serial": "A"})
    assert faults(api.post(f"items/{item['id']}/restore", expect=422)) == {"serial": "unique"}
    api.post(f"items/{item['id']}/restore", {"values": {"serial": "B"}})
    assert [event["action"] for event in orders.history(item)] == ["created", "trashed", "restored"]


def test_unique_ignores_case_but_for_identifiers_and_reads_all_of_a_long_text(work):
    orders = work(SERIAL, {"key": "code", "type": "identifier", "unique": True})
    long = "é" * 4000
    first = orders.create({"serial": long + "straße", "code": "ab"})

    [error] = orders.create({"serial": long + "STRASSE", "code": "AB"}, expect=422)["errors"]
    assert (error["field"], error["item"]) == ("serial", first["number"])
    orders.create({"serial": long + "weg"})
    assert orders.update(first, {"serial": long + "Straße"})["revision"] == 2


def test_unique_follows_the_latest_revision_and_old_duplicates_stay(work):
    orders = work(SERIAL | {"unique": False}, NOTE)
    one, _, other = orders.create({"serial": "A"}), orders.create({"serial": "A"}), orders.create({"serial": "B"})

    assert orders.preview(change={"serial": {"unique": True}})["changes"][0]["affected"] == 2
    orders.publish(change={"serial": {"unique": True}})
    assert orders.update(one, {"serial": "A", "note": "Edited"})["version"] == 1
    assert faults(orders.update(other, {"serial": "A"}, expect=422)) == {"serial": "unique"}
    assert faults(orders.create({"serial": "B"}, expect=422)) == {"serial": "unique"}


def test_unique_holds_under_concurrent_writes(api, app, work):
    orders = work(SERIAL)

    def create(attempt):
        body = {"worktype": orders.worktype, "name": "Racer", "values": {"serial": f"S{attempt // 8}"}}
        status = app.test_client().post("/api/v1/items", json=body, headers={"Authorization": f"Bearer {api.token}"})
        db.close()
        return status.status_code

    with ThreadPoolExecutor(8) as pool:
        assert sorted(pool.map(create, range(24))) == [201] * 3 + [422] * 21


def test_a_filter_for_the_empty_is_not_silently_read_as_its_opposite(api, work):
    path = f"items?worktype={work(COST).create()['worktype']}&filter=values.cost:empty"
    assert api.get(f"{path}:true")["total"] == 1
    assert "take no value" in api.get(f"{path}:false", expect=400)["detail"]
