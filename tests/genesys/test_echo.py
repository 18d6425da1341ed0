"""A document comes back as it was sent, whatever else has happened to its schema."""

from decimal import Decimal

from tests.editor.designer import Designer
from tests.genesys.documents import DRAFT_04, SCHEMAS, field
from webapp import exactjson

UNUSUAL = {
    "$schema": DRAFT_04,
    "title": "Not its name",
    "description": "",
    "type": "object",
    "required": ["kind_enum", "bare_text"],
    "properties": {
        "bare_text": field("text", " Padded ", description="", _disabled=False, _note={"any": ["thing"]}),
        "kind_enum": field("enum", enum=["a", "b", "c"], _enumProperties={"a": {}, "b": {"title": "Bee"}}),
        "plain_enum": field("enum", enum=["a"]),
        "rate_number": field("number", maximum=Decimal("0.10000000000000000001")),
        "labels_tag": field("tag"),
    },
}


def edit_natively(api, schema, change):
    document = api.get(f"schemas/{schema['id']}")
    change(document, {each["key"]: each for each in document["fields"]})
    api.put(f"schemas/{schema['id']}", document)
    return api.get(schema["selfUri"])


def test_nothing_is_added_or_dropped_and_sending_it_again_is_no_change(api):
    schema = api.post(SCHEMAS, {"name": "Unusual", "jsonSchema": UNUSUAL})
    assert schema["jsonSchema"] == api.get(schema["selfUri"])["jsonSchema"] == UNUSUAL
    assert api.put(schema["selfUri"], schema)["version"] == 1
    in_sorted_order = UNUSUAL | {"properties": dict(sorted(UNUSUAL["properties"].items()))}
    assert api.put(schema["selfUri"], schema | {"jsonSchema": in_sorted_order})["version"] == 1


def test_a_document_posted_to_the_native_api_comes_back_too(api):
    made = api.post("schemas", {"name": "Unusual", "jsonSchema": UNUSUAL})
    assert api.get(f"{SCHEMAS}/{made['id']}")["jsonSchema"] == UNUSUAL


def test_an_edit_elsewhere_shows_through(api):
    def change(document, fields):
        document["description"] = "Described"
        fields["bare_text"].update(title="Renamed", disabled=True, required=False)
        fields["kind_enum"].update(required=False)
        fields["kind_enum"]["options"][2]["title"] = "Sea"

    edited = edit_natively(api, api.post(SCHEMAS, {"name": "Unusual", "jsonSchema": UNUSUAL}), change)
    document = edited["jsonSchema"]
    assert (edited["version"], document["description"], "required" in document) == (2, "Described", False)
    assert document["properties"]["bare_text"] == UNUSUAL["properties"]["bare_text"] | {
        "title": "Renamed",
        "_disabled": True,
    }
    assert document["properties"]["kind_enum"]["_enumProperties"]["c"]["title"] == "Sea"
    assert api.put(edited["selfUri"], edited)["version"] == 2


def test_a_put_keeps_the_rules_that_genesys_cannot_express(api):
    rules = {"unique": True, "pattern": "^A", "section": "Ids", "visible_to": ["designer"]}
    fields = [
        {"key": "serial_text", "type": "text", **rules},
        {"key": "kind_enum", "type": "enum", "default": "a", "options": [{"key": "a", "colour": "red"}]},
    ]
    native = api.post("schemas", {"name": "From the editor", "policy": "strict", "fields": fields})
    schema = api.get(f"{SCHEMAS}/{native['id']}")
    assert api.put(schema["selfUri"], schema)["version"] == 1

    schema["jsonSchema"]["properties"]["serial_text"]["title"] = "Serial"
    assert api.put(schema["selfUri"], schema)["version"] == 2
    serial, kind = native["fields"]
    assert api.get(f"schemas/{native['id']}")["fields"] == [serial | {"title": "Serial"}, kind]


def test_the_editor_changes_only_what_was_edited_and_takes_the_document_back_as_no_change(api, visitor):
    schema = api.post(SCHEMAS, {"name": "Unusual", "jsonSchema": UNUSUAL})
    editor = Designer(visitor, api, schema)
    editor.change("kind_enum")
    editor.change("labels_tag")
    editor.change("rate_number", title="Rate")
    editor.publish()
    edited = api.get(schema["selfUri"])
    rate = UNUSUAL["properties"]["rate_number"] | {"title": "Rate"}
    assert edited["jsonSchema"] == UNUSUAL | {"properties": UNUSUAL["properties"] | {"rate_number": rate}}

    before = editor.document
    editor.go("/json")
    assert editor.press("Apply to working copy", document=exactjson.dumps(edited)).status == 200
    assert editor.document == before
