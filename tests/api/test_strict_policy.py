"""The rules that Genesys Cloud documents, as the engine holds them."""

from dataclasses import replace

import pytest

from tests.api.answers import faults
from webapp import exactjson
from webapp import settings as configuration

TEXT = {"key": "note_text", "type": "text", "min_length": 1, "max_length": 50}
COUNT = {"key": "count_integer", "type": "integer", "min": 1, "max": 1000}
KIND = {"key": "kind_enum", "type": "enum", "options": ["a", "b"]}


@pytest.fixture
def orders(work):
    return work(TEXT, COUNT, KIND, policy="strict")


def pin(orders, version):
    return orders.api.patch(f"worktypes/{orders.worktype}", {"version": version})


@pytest.mark.parametrize(
    "edits",
    [
        {"change": {"note_text": {"title": "Note"}}},
        {"change": {"note_text": {"min_length": 0, "max_length": 100}}},
        {"change": {"note_text": {"required": True}}},
        {"change": {"kind_enum": {"options": ["a", "b", "c"]}}},
        {"add": [{"key": "day_date", "type": "date"}]},
        {"enabled": False},
    ],
)
def test_every_change_that_is_allowed_starts_a_new_version(orders, edits):
    assert orders.publish(**edits)["version"] == 2


@pytest.mark.parametrize(
    ("edits", "code"),
    [
        ({"remove": ["note_text"]}, "field_removed"),
        ({"change": {"kind_enum": {"options": ["a"]}}}, "option_removed"),
        ({"change": {"note_text": {"key": "memo_text"}}}, "key_changed"),
        ({"change": {"note_text": {"type": "longtext"}}}, "type_changed"),
        ({"change": {"note_text": {"max_length": 10}}}, "narrowed"),
        ({"change": {"note_text": {"min_length": 2}}}, "narrowed"),
        ({"change": {"count_integer": {"max": 999}}}, "narrowed"),
        ({"change": {"count_integer": {"min": 2}}}, "narrowed"),
    ],
)
def test_removing_renaming_retyping_and_narrowing_are_refused(orders, edits, code):
    assert orders.preview(**edits)["outcome"] == "refused"
    assert list(faults(orders.publish(**edits, expect=409)).values()) == [code]
    assert orders.read()["revision"] == 1


@pytest.mark.parametrize(
    ("field", "code"),
    [
        ({"key": "note", "type": "text"}, "strict_key"),
        ({"key": "note_url", "type": "text"}, "strict_key"),
        ({"key": "my-note_text", "type": "text"}, "strict_key"),
        ({"key": "to_email", "type": "email"}, "strict_type"),
        ({"key": "a_text", "type": "text", "max_length": 101}, "strict_limit"),
        ({"key": "a_integer", "type": "integer", "min": -(2**31) - 1}, "strict_limit"),
        ({"key": "a_tag", "type": "tag", "max_items": 11}, "strict_limit"),
        ({"key": "a_enum", "type": "enum", "options": [str(n) for n in range(51)]}, "strict_limit"),
        ({"key": "a_text", "type": "text", "min_length": 101}, "contradiction"),
        ({"key": "a_text", "type": "text", "default": "x" * 101}, "default"),
    ],
)
def test_fields_keep_to_the_core_types(api, field, code):
    problem = api.post("schemas", {"name": "Orders", "policy": "strict", "fields": [field]}, expect=422)

    assert faults(problem) == {field["key"]: code}


@pytest.mark.parametrize(
    ("type_name", "fits", "too_much"),
    [
        ("text", "x" * 100, "x" * 101),
        ("longtext", "x\n" * 500, "x" * 1001),
        ("url", "https://" + "x" * 192, "https://" + "x" * 193),
        ("identifier", "x" * 100, "two\nlines"),
        ("date", "2021-01-01", "2021-1-1"),
        ("datetime", "2021-01-01T00:00:00.000Z", "2021-01-01"),
        ("integer", 2147483647, 2147483648),
        ("integer", -2147483648, -2147483649),
        ("number", 9223372036854776000, 9223372036854776001),
        ("checkbox", False, "false"),
        ("tag", [f"t_{n}" for n in range(10)], [f"t{n}" for n in range(11)]),
        ("tag", ["x" * 100], ["x" * 101]),
        ("tag", ["a", "b"], ["a b"]),
        ("tag", ["a", "b"], ["a", "a"]),
    ],
)
def test_a_core_types_caps_apply_where_no_bound_is_set(work, type_name, fits, too_much):
    key = f"a_{type_name}"
    orders = work({"key": key, "type": type_name}, policy="strict")

    assert orders.create({key: fits})["values"] == {key: fits}
    assert list(faults(orders.create({key: too_much}, expect=422))) == [key]


def test_an_item_takes_the_latest_version_or_its_worktypes_and_keeps_it(orders):
    first = orders.create()
    orders.publish(change={"note_text": {"max_length": 100}})
    second = orders.create()
    pin(orders, 1)

    assert [item["version"] for item in (orders.get(first), orders.get(second), orders.create())] == [1, 2, 1]
    assert faults(orders.update(first, {"note_text": "x" * 60}, expect=422)) == {"note_text": "max_length"}
    assert faults(orders.update(first, version=2, expect=422)) == {"version": "readonly"}
    assert faults(orders.create(version=2, expect=422)) == {"version": "unknown"}


def test_a_worktypes_schema_is_set_once_and_earlier_items_never_get_it(api, orders, work):
    worktype = api.post("worktypes", {"name": "Plain"})["id"]
    early = api.post("items", {"worktype": worktype, "name": "Early"})
    refused = api.post("items", {"worktype": worktype, "name": "x", "values": {"note_text": "x"}}, expect=422)
    api.patch(f"worktypes/{worktype}", {"schema": orders.id})

    assert faults(refused) == faults(orders.update(early, {"note_text": "x"}, expect=422)) == {"values": "no_schema"}
    assert (orders.get(early)["schema"], orders.get(early)["version"]) == (None, None)
    assert api.post("items", {"worktype": worktype, "name": "Late"})["schema"] == orders.id
    for other in (work(name="Other").id, None):
        assert faults(api.patch(f"worktypes/{worktype}", {"schema": other}, expect=409)) == {"schema": "schema_fixed"}


def test_a_disabled_schema_gives_new_items_no_values_but_old_ones_stay_editable(api, orders):
    item = orders.create({"count_integer": 1})
    orders.publish(enabled=False)

    assert api.post("worktypes", {"name": "Another", "schema": orders.id, "version": 2})["version"] == 2
    assert pin(orders, 1)["version"] == 1
    assert faults(orders.create({"count_integer": 1}, expect=422)) == {"values": "schema_disabled"}
    assert orders.update(orders.create(), {"count_integer": 3})["values"] == {"count_integer": 3}
    assert orders.update(item, {"count_integer": 2})["values"] == {"count_integer": 2}


def test_both_the_worktypes_version_and_the_latest_must_be_enabled(orders):
    orders.publish(enabled=False)
    orders.publish(enabled=True)

    assert orders.create({"count_integer": 1})["version"] == 3
    pin(orders, 2)
    assert faults(orders.create({"count_integer": 1}, expect=422)) == {"values": "schema_disabled"}


def test_a_field_is_disabled_version_by_version(orders):
    orders.publish(change={"note_text": {"disabled": True}})
    assert faults(orders.create({"note_text": "x"}, expect=422)) == {"note_text": "disabled"}

    orders.publish(change={"note_text": {"disabled": False}})
    for version in (1, 3):
        pin(orders, version)
        assert orders.create({"note_text": "x"})["version"] == version


def test_deleting_makes_a_last_version_that_can_be_used_but_not_changed(api, orders, work):
    orders.create()
    api.delete(f"schemas/{orders.id}", expect=204)

    assert (orders.read()["version"], orders.read()["deleted"], orders.read()["enabled"]) == (2, True, True)
    assert orders.create({"count_integer": 1})["version"] == 2
    assert api.post("worktypes", {"name": "Another", "schema": orders.id})["schema"] == orders.id
    assert "can no longer be changed" in orders.publish(description="x", expect=409)["detail"]
    assert api.post("schemas", {"name": "Work order", "fields": []})["name"] == "Work order"


def test_fifty_fields_counting_the_disabled(work):
    orders = work(*({"key": f"f{n}_date", "type": "date", "disabled": True} for n in range(50)), policy="strict")

    assert faults(orders.publish(add=[COUNT], expect=422)) == {"fields": "too_many_fields"}


def test_the_limit_on_schemas_counts_the_disabled_and_the_deleted(api, settings):
    assert settings.strict_max_schemas == 100
    configuration.use(replace(settings, strict_max_schemas=2))
    api.post("schemas", {"name": "Disabled", "policy": "strict", "enabled": False, "fields": []})
    api.delete(f"schemas/{api.post('schemas', {'name': 'Deleted', 'policy': 'strict', 'fields': []})['id']}")

    problem = api.post("schemas", {"name": "Third", "policy": "strict", "fields": []}, expect=422)
    assert faults(problem) == {"policy": "too_many_schemas"}
    api.post("schemas", {"name": "Third", "fields": []}, expect=201)


def test_a_genesys_document_needs_its_draft_and_each_field_a_title_and_a_core_type(api):
    problem = api.post("schemas", {"name": "Orders", "jsonSchema": {"properties": {"a_text": {}}}}, expect=422)

    assert {error["path"] for error in problem["errors"]} == {
        "jsonSchema.$schema",
        "jsonSchema.properties.a_text.allOf",
        "jsonSchema.properties.a_text.title",
    }


def test_the_public_sample_of_all_types_goes_through(api, samples):
    sample = exactjson.loads((samples / "genesys" / "all_types.json").read_bytes())
    schema = api.post("schemas", sample["schema"])
    worktype = api.post("worktypes", {"name": "All types", "schema": schema["id"]})

    assert schema["policy"] == "strict"
    for values in sample["customFields"]:
        assert api.post("items", {"worktype": worktype["id"], "name": "Sample", "values": values})["values"] == values
