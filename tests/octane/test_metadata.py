import json

import pytest

from tests.octane.defects import DEFECTS, SHARED, WORKSPACE, Octane, faults
from webapp.fields import TYPES


def sample_for(octane, field, cast, related):
    if data := field.get("field_type_data"):
        kind = data["targets"][0]["type"]
        if kind == "list_node":
            value = octane.node(field["name"], "Secret" if field["name"] == "margin" else "Low")
        elif kind == "defect":
            value = {"type": kind, "id": related["id"]}
        else:
            value = octane.find(f"{kind}s")["data"][-1 if kind == "phase" else 0]
            value = {"id": cast["designer"].number} if kind == "workspace_user" else value
        return {"data": [value]} if data["multiple"] else value
    samples = {"integer": 7, "float": 2, "boolean": True, "date": "2025-03-01", "date_time": "2025-03-01T10:00:00Z"}
    return samples.get(field["field_type"], ["x"] if field["field_type"] == "object" else "10:30")


@pytest.mark.parametrize("who", ["admin", "member", "viewer"])
def test_editable_and_final_say_which_writes_succeed(octane, api_as, cast, who):
    client, related = Octane(api_as(who)), octane.create()
    for name, field in client.fields().items():
        if name in ("reason", "version_stamp"):  # One needs another answer first; the other is a precondition.
            continue
        sent = {name: sample_for(octane, field, cast, related)}
        created = client.status("POST", DEFECTS, json={"data": [{"name": "A", "count": 1} | sent]})
        assert (created == 201) == field["editable"], name
        sent = {name: "11:30"} if field["unique"] else sent
        updated = client.status("PUT", f"{DEFECTS}/{related['id']}", json=sent)
        assert (updated == 200) == (field["editable"] and not field["final"]), name


def test_a_final_field_is_not_editable_once_the_schema_takes_no_new_items(octane, api, defect):
    address = f"schemas/{defect.schema.id}"
    api.put(address, api.get(address) | {"state": "inactive"})

    assert [octane.fields()[name]["editable"] for name in ("origin", "code")] == [False, True]


def test_required_says_which_fields_refuse_null(octane):
    entity = octane.create()
    writable = {name: each for name, each in octane.fields().items() if each["editable"] and not each["final"]}

    refused = faults(octane.update(entity, 400, **dict.fromkeys(writable)))

    assert set(refused) == {name for name, each in writable.items() if each["required"]}
    assert set(refused) == {"name", "phase", "workbin", "count"}


def test_bounds_are_the_last_values_that_a_write_takes(octane):
    entity, fields = octane.create(), octane.fields()
    for name in ("count", "priority"):
        for bound, step in (("min_value", -1), ("max_value", 1)):
            octane.update(entity, **{name: fields[name][bound]})
            octane.update(entity, 400, **{name: fields[name][bound] + step})
    for name in ("name", "code", "name_udf"):
        octane.update(entity, **{name: "x" * fields[name]["max_length"]})
        octane.update(entity, 400, **{name: "x" * (fields[name]["max_length"] + 1)})


def test_an_id_is_a_string_a_memo_has_no_length_and_only_a_designer_bounds_a_float(octane):
    fields = octane.fields()

    assert (fields["id"]["field_type"], type(octane.create()["id"])) == ("string", str)
    assert (fields["description"]["max_length"], fields["notes"]["max_length"]) == (None, None)
    assert not {"min_value", "max_value"} & (fields["cost"].keys() | fields["id"].keys())


def test_auto_generated_fields_get_a_value_that_nobody_could_give(octane):
    entity, fields = octane.create(), octane.fields()

    filled_in = {name for name, each in fields.items() if entity.get(name) and not each["editable"]}

    assert {name for name, each in fields.items() if each["auto_generated"]} == filled_in
    assert {"id", "author", "version_stamp"} < filled_in


def test_visible_in_ui_says_which_custom_fields_the_form_shows(api, make_worktype, visitor):
    rules = ("final", "readonly", "deprecated", "disabled")
    worktype = make_worktype(*({"key": f"is_{each}", "type": "text", "default": "x", each: True} for each in rules))
    form = visitor.get(f"/worktypes/{worktype.key}/new")

    visible = Octane(api).names("metadata/fields", "is_user_defined=true;visible_in_ui=true")

    assert visible == [f"is_{each}" for each in rules if f"is_{each}" in form.text]
    assert len(visible) == len(rules) - 1


def test_supports_permissions_says_which_fields_differ_by_role(octane, api_as):
    fields, of_member = octane.fields(), Octane(api_as("member")).fields()

    differing = {name for name, each in fields.items() if each != of_member.get(name)}

    assert differing == {name for name, each in fields.items() if each["supports_permissions"]} == {"cost", "margin"}


def test_accessible_via_business_rules_says_which_fields_a_condition_may_name(octane, api):
    fields, schema = octane.fields(), api.get("schemas")["data"][0]
    for name in ("priority", "due", "count", "safe", "data"):
        when = [{"field": name, "is": [None], "then": {"visible": True}}]
        changed = schema | {"fields": [*schema["fields"], {"key": "extra", "type": "text", "when": when}]}
        accepted = octane.status("POST", f"/api/v1/schemas/{schema['id']}/preview", json=changed) == 200
        assert accepted == fields[name]["accessible_via_business_rules"] == fields[name]["inBusinessRule"], name


def test_unique_and_sanitization_say_what_happens_to_text(octane):
    fields = octane.fields()
    for name in ("name", "description", "code", "origin", "notes"):
        entity = octane.create(**{name: "a <b>"})
        again = octane.status("POST", DEFECTS, json={"data": [{"name": "A", "count": 1, name: "a <b>"}]})
        assert again == (400 if fields[name]["unique"] else 201)
        assert entity[name] == {"NONE": "a <b>", "HTML": "<p>a &lt;b&gt;</p>\n"}[fields[name]["sanitization"]]


def test_flags_for_reading_say_which_requests_succeed(octane, api, defect):
    entity = octane.create()
    built_in = {"id": "number", "phase": "status", "owner": "assignee", "author": "created_by"}
    built_in |= {"creation_time": "created_at", "last_modified": "updated_at", "schema_version": "version"}
    for name, field in octane.fields().items():
        filtered = octane.status("GET", DEFECTS, query_string={"query": f"{name} EQ null"}) == 200
        assert filtered == field["filterable"] == field["selectable"], name
        assert (octane.status("GET", DEFECTS, query_string={"order_by": name}) == 200) == field["sortable"], name
        assert (name in entity) == field["returned_by_default"], name
        path = f"values.{name.removesuffix('_udf')}" if field["is_user_defined"] else built_in.get(name, name)
        grouped = octane.status("GET", "/api/v1/item-groups", query_string={"worktype": defect.id, "by": path})
        assert (grouped == 200) == field["groupable"] == ({"name": "graphable"} in field["field_features"]), name


def test_a_non_auditable_field_leaves_no_history(octane, api):
    octane.create(cost=5, code="A")
    history = str(api.get(f"items/{api.get('items')['data'][0]['id']}/history"))
    listed = octane.names("metadata/fields", "is_user_defined=true;field_features EQ {name EQ 'non-auditable'}")

    assert listed == ["cost"]
    assert ("'code'" in history, "'cost'" in history) == (True, False)


def test_every_type_has_one_of_the_vendors_names(api, make_worktype):
    needs = {"options": [{"key": "a", "title": "A"}], "columns": [{"key": "a", "type": "text"}]}
    make_worktype(
        *({"key": n, "type": n} | {rule: needs[rule] for rule in t.rules & {*needs}} for n, t in TYPES.items())
    )
    found = {each["name"]: each["field_type"] for each in api.get(f"{SHARED}/metadata/fields")["data"]}

    assert {found[name] for name in TYPES} == {
        *("string", "memo", "integer", "float", "boolean", "date", "date_time", "reference", "object")
    }


def test_queries_take_any_attribute_and_both_quotes(octane, make_worktype):
    make_worktype({"key": "size", "type": "integer"}, name="Story")
    for query, names in {
        "entity_name EQ 'defect' ; required EQ true": ["name", "phase", "workbin", "count"],
        "entity_name EQ 'defect'; \"name EQ 'creation_time'": ["creation_time"],
        "entity_name EQ ^story^;is_user_defined=true": ["size"],
        "(entity_name EQ ^story^||entity_name EQ ^defect^);name IN ^size^,'code'": ["code", "size"],
        "max_value BTW 5...10": ["count"],
        "description EQ '*LABEL'": ["code"],
        "supports_permissions EQ true;!name EQ ^cost^": ["margin"],
        "field_type_data EQ {multiple EQ true;targets EQ {type EQ 'list_node'}}": ["areas"],
        "label EQ 'it\\'s; (odd)'": [],
    }.items():
        assert octane.names("metadata/fields", query) == names, query
    for attribute in {key for each in octane.fields().values() for key in each}:
        octane.find("metadata/fields", f"{attribute} EQ null")


def test_metadata_refuses_what_it_does_not_take(octane):
    for clause in ("limit", "offset", "order_by", "total_count"):
        assert clause in octane.find("metadata/fields", expect=400, **{clause: "1"})["description"]
    for query, cause in {
        "name EQ 'a'||name EQ 'b'": "entity names",
        "entity_name EQ 'a'||required EQ true": "entity names",
        "requird EQ true": "Did you mean “required”",
        "required EQ 'yes'": "true or false",
        "name EQ 'a": "between two",
        "(" * 11 + "name EQ 'a'" + ")" * 11: "10 levels",
        "!" * 3000: "10 levels",
        "name EQ '" + "a" * 4000 + "'": "4,000 characters",
        ";".join(["final=true"] * 101): "100 phrases",
    }.items():
        assert cause in octane.find("metadata/fields", query, expect=400)["description"]
    for method in ("POST", "PUT", "DELETE"):
        assert octane.api.call(method, f"{WORKSPACE}/metadata/fields", expect=405)["error_code"]


def test_hidden_fields_and_other_spaces_are_not_described(octane, api_as):
    member, outsider = Octane(api_as("member")), api_as("outsider")

    assert set(octane.fields()) - set(member.fields()) == {"margin"}
    assert set(octane.names("list_nodes")) - set(member.names("list_nodes")) == {"margin", "Secret"}
    assert outsider.get(f"{SHARED}/metadata/fields") == {"total_count": 0, "data": []}
    outsider.get(f"{SHARED}/workspaces/2/defect", expect=404)


def test_a_worktype_named_like_a_lookup_is_still_reached(api, make_worktype):
    make_worktype({"key": "type", "type": "text"}, name="Phases")
    [entity] = api.get(f"{WORKSPACE}/metadata/entities")["data"]

    made = api.post(f"{WORKSPACE}/{entity['features'][0]['url']}", {"data": [{"name": "A", "type_udf": "b"}]})

    assert (made["data"][0]["type"], made["data"][0]["type_udf"]) == ("phases_ude", "b")


def test_records_have_the_shape_of_recorded_ones(octane, samples):
    def shape(record):
        return {key: type(value) for key, value in record.items() if key != "max_length" or value}

    ours = octane.fields().values()
    for theirs in json.loads((samples / "octane/octane_metadata_fields.json").read_text())["data"]:
        alike = [each for each in ours if each["field_type"] == theirs["field_type"]]
        assert alike
        assert all(shape(theirs).items() <= shape(each).items() and "max_length" in each for each in alike)
    [entity] = octane.find("metadata/entities")["data"]
    for theirs in json.loads((samples / "octane/octane_metadata_entities.json").read_text())["data"]:
        assert shape(theirs) == shape(entity)
        assert shape(entity["features"][0]) in map(shape, theirs["features"])
