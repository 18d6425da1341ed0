import json

import pytest

from tests.genesys.documents import DRAFT_04, NOBODY, SCHEMAS, claims, field, refusal, refused, schema_body

INCOMPATIBLE = "dynamic.schema.incompatible.json.schema.update"


def test_a_schema_is_created_listed_and_versioned(tasks, schema, change_schema, admin):
    assert (schema.version, schema.enabled, schema.applies_to) == (1, True, ["WORKITEM"])
    assert schema.created_by.self_uri == f"/api/v2/users/{admin.id}"
    assert change_schema(schema).version == 1
    assert change_schema(schema, {"note_text": {"maxLength": 80}, "seen_date": field("date")}).version == 2

    listed = tasks.get_taskmanagement_workitems_schemas()
    assert (listed.total, listed.entities[0].version) == (1, 2)
    assert [each.version for each in tasks.get_taskmanagement_workitems_schema_versions(schema.id).entities] == [1, 2]
    first = tasks.get_taskmanagement_workitems_schema_version(schema.id, "1")
    assert first.json_schema.properties == claims()["jsonSchema"]["properties"]
    assert refused(tasks.get_taskmanagement_workitems_schema_version, schema.id, "3") == (404, "version.not.found")
    assert refused(tasks.get_taskmanagement_workitems_schema, NOBODY) == (404, "not.found")
    assert refused(tasks.get_taskmanagement_workitems_schema, "nope") == (400, "invalid.input.invalid.uuid")
    assert refused(tasks.put_taskmanagement_workitems_schema, schema.id, first) == (
        409,
        "dynamic.schema.version.conflict",
    )


def test_narrowing_a_field_gets_genesys_own_error(change_schema, tasks):
    schema = tasks.post_taskmanagement_workitems_schemas(schema_body(custom_attribute_text=field("text", maxLength=50)))
    envelope = refusal(change_schema, schema, {"custom_attribute_text": {"maxLength": 10}})
    assert len(envelope.pop("contextId")) == 36
    assert envelope == {
        "message": "Invalid data schema update",
        "code": INCOMPATIBLE,
        "status": 400,
        "details": [
            {
                "errorCode": "new.maximum.value.invalid",
                "fieldName": "jsonSchema.properties.custom_attribute_text.maxLength",
            }
        ],
        "errors": [],
    }


def test_a_field_is_never_removed_renamed_retyped_or_narrowed(tasks):
    held = {"a_text": field("text", minLength=2), "b_enum": field("enum", enum=["x", "y"]), "c_tag": field("tag")}
    schema = tasks.post_taskmanagement_workitems_schemas(schema_body(**held))
    for change, code, place in [
        ({"a_text": None}, "field.removed", "a_text"),
        ({"a_text": None, "z_text": held["a_text"]}, "field.removed", "a_text"),
        ({"a_text": field("longtext", minLength=2)}, "type.changed", "a_text.allOf"),
        ({"a_text": field("text", minLength=3)}, "new.minimum.value.invalid", "a_text.minLength"),
        ({"b_enum": field("enum", enum=["x"])}, "option.removed", "b_enum.enum"),
        ({"c_tag": field("tag", items={"maxLength": 5})}, "new.maximum.value.invalid", "c_tag.items.maxLength"),
    ]:
        body = schema_body(**{key: each for key, each in (held | change).items() if each}) | {"version": 1}
        envelope = refusal(tasks.put_taskmanagement_workitems_schema, schema.id, body)
        assert envelope["code"] == INCOMPATIBLE
        assert envelope["details"] == [{"errorCode": code, "fieldName": f"jsonSchema.properties.{place}"}]


def test_an_invalid_document_is_refused_at_the_place_concerned(tasks):
    invalid, limit = "dynamic.schema.invalid.json.schema", "dynamic.schema.validation.limit.error"
    for key, source, code, place in [
        ("no_suffix", field("text"), invalid, ""),
        ("wrong_date", field("text"), invalid, ""),
        ("naïve_text", field("text"), invalid, ""),
        ("a_text", {"title": "No type"}, invalid, ".allOf"),
        ("a_text", {"allOf": field("text")["allOf"]}, invalid, ".title"),
        ("a_email", field("email"), invalid, ".allOf.0.$ref"),
        ("a_text", field("text", minLength=-1), invalid, ".minLength"),
        ("a_text", field("text", type="words"), invalid, ".type"),
        ("a_text", field("text", maxLength=101), limit, ".maxLength"),
        ("a_longtext", field("longtext", maxLength=1001), limit, ".maxLength"),
        ("a_url", field("url", maxLength=201), limit, ".maxLength"),
        ("a_identifier", field("identifier", maxLength=101), limit, ".maxLength"),
        ("a_integer", field("integer", maximum=2**31), limit, ".maximum"),
        ("a_number", field("number", minimum=-(10**19)), limit, ".minimum"),
        ("a_tag", field("tag", maxItems=11), limit, ".maxItems"),
        ("a_enum", field("enum", enum=list(map(str, range(51)))), limit, ".enum"),
        ("a_enum", field("enum", enum=["x", "x"]), invalid, ".enum"),
        ("a" * 96 + "_text", field("text"), "dynamic.schema.limit.max.number.of.characters.for.field.name", ""),
    ]:
        envelope = refusal(tasks.post_taskmanagement_workitems_schemas, schema_body(**{key: source}))
        assert (envelope["status"], envelope["code"].removesuffix(".would.be.exceeded")) == (400, code), key
        assert envelope["details"][0]["fieldName"] == f"jsonSchema.properties.{key}{place}"
    for body in ({"name": "No document"}, {"name": "Draft 7", "jsonSchema": {"$schema": DRAFT_04.replace("4", "7")}}):
        assert refused(tasks.post_taskmanagement_workitems_schemas, body) == (400, invalid)
    assert tasks.get_taskmanagement_workitems_schemas().total == 0


def test_a_deleted_schema_is_still_used_but_never_updated(
    tasks, api, schema, change_schema, add_worktype, add_workitem
):
    before = add_worktype(schemaId=schema.id)
    marked = api.delete(f"{SCHEMAS}/{schema.id}?hardDelete=false", expect=200)
    assert (marked["version"], marked["deleted"], marked["enabled"]) == (2, True, True)

    envelope = refusal(change_schema, schema, name="Another name")
    del envelope["contextId"]
    assert envelope == {
        "message": f"The schema, {schema.id}, is deleted and can no longer be updated",
        "code": "bad.request",
        "status": 400,
        "details": [],
        "errors": [],
    }
    for worktype in (before, add_worktype("Made later", schemaId=schema.id, schemaVersion=2)):
        assert add_workitem(worktype, {"amount_integer": 5}).schema.version == 2
    assert (
        api.delete(f"{SCHEMAS}/{schema.id}?hardDelete=true", expect=409)["code"] == "workitem.schema.cannot.be.deleted"
    )
    assert tasks.post_taskmanagement_workitems_schemas(claims()).name == schema.name


def test_deleting_is_soft_unless_it_says_hard(tasks, api, schema):
    assert tasks.delete_taskmanagement_workitems_schema(schema.id) is None
    assert api.get(f"{SCHEMAS}/{schema.id}")["deleted"] is True
    api.delete(f"{SCHEMAS}/{schema.id}?hardDelete=true", expect=204)
    api.get(f"{SCHEMAS}/{schema.id}", expect=404)
    other = api.post(SCHEMAS, claims(), expect=200)
    assert api.put(other["selfUri"], other | {"deleted": True})["deleted"] is True


def test_fifty_fields_count_the_disabled(tasks, change_schema):
    fifty = {f"f{number}_date": field("date", _disabled=True) for number in range(50)}
    schema = tasks.post_taskmanagement_workitems_schemas(schema_body(**fifty))
    code = "dynamic.schema.limit.max.number.of.fields.per.schema.would.be.exceeded"
    assert refused(change_schema, schema, {"more_date": field("date")}) == (400, code)
    limits = tasks.get_taskmanagement_workitems_schemas_limits()
    assert (limits.max_number_of_fields_per_schema, limits.max_number_of_schemas_per_org) == (50, 100)


@pytest.mark.settings(strict_max_fields=2, strict_max_schemas=3)
def test_the_limit_on_schemas_counts_the_disabled_and_the_deleted(api):
    made = [api.post(SCHEMAS, schema_body(f"Schema {n}") | {"enabled": n != 1}) for n in range(3)]
    api.delete(made[0]["selfUri"])
    code = "dynamic.schema.limit.max.number.of.schemas.per.org.would.be.exceeded"
    assert api.post(SCHEMAS, schema_body("One more"), expect=400)["code"] == code


@pytest.mark.settings(strict_max_fields=2, strict_max_schemas=3)
def test_the_limits_and_core_types_are_those_enforced(tasks):
    limits = tasks.get_taskmanagement_workitems_schemas_limits()
    assert (limits.max_number_of_fields_per_schema, limits.max_number_of_schemas_per_org) == (2, 3)
    create = tasks.post_taskmanagement_workitems_schemas
    longest = "x" * limits.max_field_title_characters
    assert create(schema_body(a_text=field("text", longest))).version == 1
    assert refused(create, schema_body("B", a_text=field("text", longest + "x")))[1].startswith("dynamic.schema.length")

    types = {each.name: each for each in tasks.get_taskmanagement_workitems_schemas_coretypes().entities}
    assert len(types) == 11
    assert types["checkbox"].schema.type == ["boolean", "null"]
    assert types["longtext"].validation_limits.max_length.to_dict() == {"min": 1, "max": 1000}
    assert types["integer"].validation_limits.minimum.to_dict() == {"min": -(2**31), "max": 2**31 - 1}
    tag = tasks.get_taskmanagement_workitems_schemas_coretype("tag")
    assert (tag.validation_fields, tag.item_validation_limits.max_length.max) == (["minItems", "maxItems"], 100)
    assert refused(tasks.get_taskmanagement_workitems_schemas_coretype, "email") == (404, "not.found")


@pytest.mark.parametrize("name", ["all_types", "empty_filled_disabled", "hubspot_ticket", "insurance_claim"])
def test_a_published_sample_is_read_back_equal(samples, name, tasks, api, add_worktype, add_workitem):
    sample = json.loads((samples / "genesys" / f"{name}.json").read_text())
    schema = tasks.post_taskmanagement_workitems_schemas(sample["schema"])
    for update in sample.get("updates", ()):
        tasks.put_taskmanagement_workitems_schema(schema.id, update)
    for version, sent in enumerate([sample["schema"], *sample.get("updates", ())], 1):
        read = api.get(f"{SCHEMAS}/{schema.id}/versions/{version}")
        assert [read[each] for each in ("name", "enabled", "jsonSchema")] == [
            sent[each] for each in ("name", "enabled", "jsonSchema")
        ]
    worktype = add_worktype(schemaId=schema.id)
    changing = add_workitem(worktype)
    for values in sample["customFields"]:
        assert tasks.get_taskmanagement_workitem(add_workitem(worktype, values).id).custom_fields == values
        assert tasks.patch_taskmanagement_workitem(changing.id, {"customFields": values}).custom_fields == values
