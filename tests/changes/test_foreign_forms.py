import io
import json

import pytest

from tests.mangling import mangled
from webapp import exactjson
from webapp.errors import FieldkeepError
from webapp.schema.foreign import convert

ORDER = {
    "$schema": "https://json-schema.org/draft/2020-12/schema",
    "title": "Order",
    "type": "object",
    "required": ["kind", "shipTo"],
    "properties": {
        "kind": {"oneOf": [{"const": "r", "title": "Repair"}, {"const": "n", "title": "New"}], "default": "n"},
        "serial no": {"type": ["string", "null"], "pattern": "^(?!0)[0-9]+$", "maxLength": 9},
        "count": {"anyOf": [{"type": "integer", "exclusiveMinimum": 0}, {"type": "null"}]},
        "price": {"type": "number", "multipleOf": 0.01, "exclusiveMaximum": 100},
        "sizes": {"type": "array", "items": {"enum": [1, 2]}, "maxItems": 1},
        "due": {"type": "string", "format": "date"},
        "shipTo": {"$ref": "#/$defs/address"},
        "lines": {"type": "array", "items": {"$ref": "#/$defs/address"}},
    },
    "if": {"properties": {"kind": {"const": "r"}}},
    "then": {"required": ["serial no"]},
    "dependentRequired": {"price": ["count"]},
    "$defs": {"address": {"type": "object", "properties": {"city": {"type": "string"}}, "required": ["city"]}},
}
FIELDS = (
    {"key": "kind", "title": "Kind", "type": "enum", "options": ["Repair", "Refit"], "required": True},
    {"key": "code", "title": "Code", "type": "text", "max_length": 8},
    {"key": "day", "title": "Day", "type": "date"},
    {
        "key": "why",
        "title": "Why",
        "type": "text",
        "when": [{"field": "kind", "is": ["Refit"], "then": {"visible": True}}],
    },
)


def by_title(document):
    return {each["title"]: each for each in document["fields"]}


@pytest.fixture
def apply(cli, tmp_path):
    def run(document, name, *options):
        file = tmp_path / "form.json"
        file.write_text(exactjson.dumps(document), "utf-8")
        output = cli("schema", "apply", file, *options).output
        assert "No changes" in cli("schema", "apply", file, *options).output
        return output, by_title(json.loads(cli("schema", "export", name).stdout))

    return run


def test_a_json_schema_becomes_fields_and_what_is_lost_is_listed(apply):
    output, fields = apply(json.loads(json.dumps(ORDER), parse_float=exactjson.parse), "Order")

    assert {title: (each["key"], each["type"]) for title, each in fields.items()} == {
        "Kind": ("kind", "enum"),
        "Serial no": ("serial_no", "text"),
        "Count": ("count", "integer"),
        "Price": ("price", "number"),
        "Sizes": ("sizes", "multienum"),
        "Due": ("due", "date"),
        "City": ("shipTo_city", "text"),
        "Lines": ("lines", "object"),
    }
    assert (fields["Kind"]["default"], fields["Kind"]["options"][0]) == ("n", {"key": "r", "title": "Repair"})
    assert (fields["Count"]["min"], fields["Price"]["places"], fields["Serial no"]["max_length"]) == (1, 2, 9)
    assert (fields["City"]["section"], fields["City"]["required"]) == ("Ship to", True)
    assert fields["Serial no"]["when"] == [{"field": "kind", "is": ["r"], "then": {"required": True}}]
    assert "“Serial no” comes without its rule “pattern”" in output
    assert "“Price” comes without the keyword “exclusiveMaximum”." in output
    assert "“Order” comes without the keyword “dependentRequired”." in output


def test_openprojects_schema_brings_its_dependencies(make_worktype, api):
    worktype = make_worktype(*FIELDS)
    described = api.get(f"/api/v3/work_packages/schemas/{worktype.space.number}-{worktype.number}")

    fields = by_title(convert(described).document)

    assert list(fields) == ["Kind", "Code", "Day", "Why"]
    assert ([each["title"] for each in fields["Kind"]["options"]], fields["Kind"]["required"]) == (
        ["Repair", "Refit"],
        True,
    )
    assert fields["Why"]["when"] == [{"field": fields["Kind"]["key"], "is": ["Refit"], "then": {"visible": True}}]
    assert fields["Code"]["max_length"] == 8


def test_seismics_schema_comes_whole(apply):
    choices = {"possibleValues": [{"name": "Bug"}, {"name": "Task"}]}
    sent = [
        {"name": "Issue type", "type": "select", "optional": False, "defaultValue": "Task", "ext": choices},
        {"name": "Summary", "type": "text", "ext": {"max": exactjson.parse("500.0"), "min": "2"}},
        {"name": "Done", "type": "bool", "defaultValue": False, "ext": None},
        {"name": "Points", "type": "numeric", "ext": {"max": exactjson.parse("1.7976931348623157E+308")}},
    ]

    output, fields = apply({"name": "Issue", "fields": sent}, "Issue")

    assert "carried over" not in output
    assert (fields["Issue type"]["default"], fields["Issue type"]["required"]) == ("Task", True)
    assert (fields["Summary"]["max_length"], fields["Done"]["default"]) == (500, False)
    assert fields["Summary"]["min_length"] == 2
    assert (fields["Points"]["min"], fields["Points"].get("max")) == (0, None)


DECLARATIONS = {
    "count": 9,
    "items": [
        {"entityClass": "Job", "name": "Check", "type": "CheckBox", "key": "b", "position": 1, "syncable": True},
        {"entityClass": "Job", "name": "Size", "type": "Dropdown", "options": ["S", "L"], "defaultValue": ["L"]},
        {"entityClass": "Item", "name": "Expire on: ", "type": "Date", "key": "c", "defaultValue": "2020-02-09"},
    ],
}


def test_fieldawares_declarations_are_read_for_one_class(apply, make_worktype):
    output, fields = apply(DECLARATIONS, "Job")
    make_worktype(name="Item")

    assert (list(fields), fields["Size"]["default"]) == (["Size", "Check"], "L")
    assert fields["Check"]["extras"] == {"fieldaware": {"syncable": True}}
    assert "Only “Job” is read, and not “Item”." in output
    assert "3 of 9 declarations" in output
    assert apply(DECLARATIONS["items"], "Item", "--schema", "Item")[1]["Expire on:"]["default"] == "2020-02-09"


@pytest.mark.parametrize("one", [exactjson.parse("1.0"), "1"])
def test_a_whole_number_may_have_a_point_or_be_text(one):
    form = {"type": "object", "properties": {"count": {"type": "integer", "exclusiveMinimum": one}}}
    assert convert(form).document["fields"][0]["min"] == 2
    check, size, _ = DECLARATIONS["items"]
    assert list(by_title(convert([check | {"position": one}, size]).document)) == ["Size", "Check"]


def test_the_vendors_recorded_answers(apply, samples):
    form = exactjson.parse((samples / "openproject" / "work_package_form.json").read_bytes())
    metadata = exactjson.parse((samples / "octane" / "octane_metadata_fields.json").read_bytes())

    output, fields = apply(form, convert(form).document["name"])
    assert [each["title"] for each in fields["Priority"]["options"]] == ["Low", "Normal", "High", "Immediate"]
    assert "“Estimated time” is left out: Fieldkeep has no type for “Duration”." in output
    assert all(each["name"] in output for each in form["_embedded"]["schema"].values() if "name" in each)
    output, fields = apply(metadata, "Pipeline")
    assert (fields["Root job name"]["max_length"], fields["Run"]["multiple"]) == (255, True)
    assert all(each["label"] in output for each in metadata["data"] if each["entity_name"] == "pipeline")


def test_the_browser_lists_what_is_lost_before_it_changes_anything(visitor, api):
    page = visitor.submit(visitor.get("/schemas/new/json"), "Create schema", {"document": json.dumps(ORDER)})
    assert "“dependentRequired”" in page.text
    assert "Order" not in str(api.get("schemas"))
    assert "Serial no" in visitor.submit(page, "Create schema").text

    page = visitor.submit(
        visitor.get("/schemas/1/json"), "Apply to working copy", {"document": json.dumps(DECLARATIONS)}
    )
    assert "Only “Job” is read" in page.text
    assert "with 2 fields" in visitor.submit(page, "Apply to working copy").text

    file = (io.BytesIO(json.dumps(DECLARATIONS).encode()), "job.json")
    page = visitor.submit(visitor.get("/schemas/apply"), "Review the changes", {"file": file})
    assert "Only “Job” is read" in page.text
    assert "Its 2 fields" in visitor.submit(page, "Review the rest").text


def test_the_json_schema_inside_a_genesys_schema_keeps_its_types():
    note = {"allOf": [{"$ref": "#/definitions/longtext"}], "title": "Note", "maxLength": 500}

    converted = convert({"properties": {"note_longtext": note}})

    assert converted.document["fields"] == [
        {"key": "note_longtext", "title": "Note", "type": "longtext", "max_length": 500}
    ]
    assert not converted.left_out


def test_references_that_multiply_or_loop_are_bounded():
    wide = {f"d{at}": {"allOf": [{"$ref": f"#/$defs/d{at + 1}"}] * 9} for at in range(15)}
    looped = convert({"properties": {"name": {"type": "string"}, "parent": {"$ref": "#"}}})

    with pytest.raises(FieldkeepError, match="too large once its references are followed"):
        convert({"$ref": "#/$defs/d0", "$defs": wide})
    assert [each["type"] for each in looped.document["fields"]] == ["text"] * 4 + ["object"]


def test_a_damaged_form_is_converted_or_refused_with_a_message():
    outcomes = set()
    for data in (each for document in (ORDER, DECLARATIONS) for each in mangled(document, 25)):
        try:
            outcomes.add(bool(convert(exactjson.parse(data))))
        except FieldkeepError as error:
            assert error.message  # noqa: PT017
    assert True in outcomes
