"""How worktypes and workitems take up a schema and its versions."""

from datetime import UTC, date, datetime

from tests.genesys.documents import claims, field, refusal, refused, schema_body

NO_SCHEMA = (422, "schema.error.worktype.no.schema")
DISABLED = (422, "schema.error.schema.disabled")


def test_a_workitem_keeps_the_version_that_was_latest_at_its_creation(
    tasks, schema, worktype, change_schema, add_workitem
):
    old = add_workitem(worktype)
    change_schema(schema, {"seen_date": field("date")})
    new = add_workitem(worktype, {"seen_date": "2025-03-01"})
    assert worktype.schema.version is None
    assert [tasks.get_taskmanagement_workitem(each.id).schema.version for each in (old, new)] == [1, 2]
    patch = tasks.patch_taskmanagement_workitem
    assert refused(patch, old.id, {"customFields": {"seen_date": "2025-03-01"}})[0] == 422
    assert refused(patch, old.id, {"schemaVersion": 2}) == (400, "invalid.input.attr.not.updatable")
    assert refused(patch, old.id, {"schemaId": schema.id}) == (400, "invalid.input.attr.not.updatable")
    assert refused(add_workitem, worktype, schemaVersion=1)[0] == 400


def test_a_worktype_changes_its_version_but_never_its_schema(
    sdk, tasks, schema, change_schema, add_worktype, add_workitem
):
    change_schema(schema, {"seen_date": field("date")})
    worktype = add_worktype(schemaId=schema.id, schemaVersion=1)
    first = add_workitem(worktype)
    for version, taken in ((2, 2), (1, 1), (sdk.ApiNullValue(), 2)):
        tasks.patch_taskmanagement_worktype(worktype.id, {"schemaVersion": version})
        assert add_workitem(worktype).schema.version == taken
    assert tasks.get_taskmanagement_workitem(first.id).schema.version == 1

    other = tasks.post_taskmanagement_workitems_schemas(claims() | {"name": "Other"})
    for change in ({"schemaId": other.id}, {"schemaId": None}):
        assert (
            refused(tasks.patch_taskmanagement_worktype, worktype.id, change)[1] == "invalid.input.schema.cannot.change"
        )
    assert "latest is 2" in refusal(tasks.patch_taskmanagement_worktype, worktype.id, {"schemaVersion": 3})["message"]


def test_a_workitem_made_without_a_schema_never_has_custom_fields(tasks, schema, add_worktype, add_workitem):
    worktype, values = add_worktype(), {"note_text": "Hello"}
    assert refused(add_workitem, worktype, values) == NO_SCHEMA
    early = add_workitem(worktype)
    assert tasks.patch_taskmanagement_worktype(worktype.id, {"schemaId": schema.id}).schema.id == schema.id
    assert refused(tasks.patch_taskmanagement_workitem, early.id, {"customFields": values}) == NO_SCHEMA
    assert tasks.get_taskmanagement_workitem(early.id).schema is None
    assert add_workitem(worktype, values).custom_fields == values


def test_a_disabled_schema_stops_only_new_workitems_with_custom_fields(
    tasks, schema, worktype, change_schema, add_worktype, add_workitem
):
    values = {"note_text": "Hello"}
    existing = add_workitem(worktype)
    assert change_schema(schema, enabled=False).version == 2
    on_first, on_disabled = (add_worktype(f"On {n}", schemaId=schema.id, schemaVersion=n) for n in (1, 2))
    assert [refused(add_workitem, each, values) for each in (worktype, on_first, on_disabled)] == [DISABLED] * 3
    for workitem in (existing, add_workitem(worktype)):
        assert tasks.patch_taskmanagement_workitem(workitem.id, {"customFields": values}).custom_fields == values

    change_schema(schema, enabled=True)
    assert add_workitem(on_first, values).custom_fields == values
    assert refused(add_workitem, on_disabled, values) == DISABLED


def test_a_field_is_disabled_in_one_version_only(schema, worktype, change_schema, add_worktype, add_workitem):
    values = {"note_text": "Hello"}
    change_schema(schema, {"note_text": {"_disabled": True}})
    assert refused(add_workitem, worktype, values) == (422, "schema.error.property.disabled")
    assert add_workitem(add_worktype("On 1", schemaId=schema.id, schemaVersion=1), values).custom_fields == values
    enabled = change_schema(schema, {"note_text": {"_disabled": False}})
    assert enabled.json_schema.properties["note_text"]["_disabled"] is False
    assert add_workitem(worktype, values).custom_fields == values


def test_custom_fields_merge_by_key(tasks, worktype, add_workitem):
    workitem = add_workitem(worktype, {"note_text": "Hello"})
    for sent, held in [
        ({"amount_integer": 5}, {"note_text": "Hello", "amount_integer": 5}),
        ({"amount_integer": 6, "note_text": None}, {"amount_integer": 6}),
        ({}, {}),
    ]:
        assert tasks.patch_taskmanagement_workitem(workitem.id, {"customFields": sent}).custom_fields == held


def test_an_undefined_field_is_named_with_the_nearest(worktype, add_workitem):
    envelope = refusal(add_workitem, worktype, {"notte_text": "Hello"})
    assert (envelope["status"], envelope["details"][0]["fieldName"]) == (422, "customFields.notte_text")
    assert "“note_text”" in envelope["message"]


def test_each_core_type_holds_its_values_to_its_caps(tasks, add_worktype, add_workitem):
    right_and_wrong = {
        "text": ("x" * 100, "x" * 101),
        "longtext": ("x\n" * 500, "x" * 1001),
        "url": ("https://example.com/", "https://example.com/" + "x" * 200),
        "identifier": ("A 1", "A\n1"),
        "enum": ("a", "b"),
        "date": ("2024-02-29", "2025-02-29"),
        "datetime": ("2025-03-01T09:30:00.000Z", "2025-03-01"),
        "integer": (-(2**31), 2**31),
        "number": (0.5, 10**19),
        "checkbox": (False, "no"),
        "tag": (["a_1", "b"], ["two words"]),
    }
    fields = {f"a_{name}": field(name) for name in right_and_wrong} | {"a_enum": field("enum", enum=["a"])}
    worktype = add_worktype(schemaId=tasks.post_taskmanagement_workitems_schemas(schema_body(**fields)).id)
    right, wrong = ({f"a_{name}": pair[side] for name, pair in right_and_wrong.items()} for side in (0, 1))
    assert add_workitem(worktype, right).custom_fields == right
    envelope = refusal(add_workitem, worktype, wrong)
    assert envelope["code"] == "schema.error.invalid.instance"
    assert [each["fieldName"] for each in envelope["details"]] == [f"customFields.{key}" for key in wrong]
    for tags in (["a", "a"], list("abcdefghijk")):
        assert refused(add_workitem, worktype, {"a_tag": tags})[0] == 422

    moment = datetime(2025, 3, 1, 9, 30, tzinfo=UTC)
    for each in (moment, moment.replace(tzinfo=None)):
        made = add_workitem(worktype, {"a_datetime": each, "a_date": date(2024, 2, 29)}, dateDue=each)
        assert (made.custom_fields, made.date_due) == ({key: right[key] for key in ("a_date", "a_datetime")}, moment)
