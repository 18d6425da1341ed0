import json

import pytest

from tests.openproject.packages import V3, choice, faults, filters, name_of
from webapp.api.openproject.ruby import in_ruby
from webapp.fields import TYPES


def test_a_field_schema_has_every_property_of_the_specification(packages):
    rules = {"min_length": 2, "max_length": 8, "pattern": "^[A-Z]+$", "default": "AB", "deprecated": True}
    work = packages(
        {"key": "code", "title": "Code", "type": "text", "help": "On the *plate*", "required": True} | rules
    )

    assert work.schema()[work["code"]] == {
        "type": "String",
        "name": "Code",
        "required": True,
        "hasDefault": True,
        "writable": True,
        "minLength": 2,
        "maxLength": 8,
        "regularExpression": r"\A[A-Z]+\z",
        "description": {"format": "markdown", "raw": "On the *plate*", "html": "<p>On the <em>plate</em></p>\n"},
        "deprecated": True,
        "options": {},
    }
    assert work.create()[work["code"]] == "AB"
    for value in (None, "A", "ABCDEFGHI", "ab"):
        assert faults(work.create(code=value, expect=422)) == {work["code"]: "PropertyConstraintViolation"}


def test_every_field_type_is_found_where_its_schema_says(packages):
    needs = {"options": ["a"], "columns": [{"key": "a", "type": "text"}]}
    work = packages(*({"key": n, "type": n} | {r: needs[r] for r in t.rules & {*needs}} for n, t in TYPES.items()))
    schema, package = work.schema(), work.create()

    described = {name: each for name, each in schema.items() if not name.startswith("_")}
    assert set(work.names.values()) < set(described)
    for name, each in described.items():
        assert {"type", "name", "required", "hasDefault", "writable", "options"} <= each.keys()
        assert name in (package["_links"] if each.get("location") == "_links" else package)
    expected = {"multienum": "[]CustomOption", "tag": "[]String", "number": "Float", "object": "Object", "user": "User"}
    assert {key: schema[work[key]]["type"] for key in expected} == expected


def test_writable_is_what_the_server_enforces_for_each_role_on_new_and_existing_items(packages, op_as):
    rules = {"plain": {}, "final": {"final": True}, "readonly": {"readonly": True}, "disabled": {"disabled": True}}
    rules["guarded"] = {"editable_by": ["designer"]}
    work = packages(*({"key": key, "type": "text"} | rule for key, rule in rules.items()))
    seen = set()
    for who in ("designer", "member", "viewer"):
        op = op_as(who)
        for key in rules:
            package = work.create()
            of_new, of_old = work.schema(op)[work[key]], op.get(package["_links"]["schema"]["href"])[work[key]]
            refused = 403 if who == "viewer" else 422
            work.create(op=op, expect=201 if of_new["writable"] else refused, **{key: "x"})
            work.update(package, op=op, expect=200 if of_old["writable"] else refused, **{key: "x"})
            seen.add((of_new["writable"], of_old["writable"]))
    assert seen == {(True, True), (True, False), (False, False)}


def test_an_item_on_an_older_version_links_to_that_versions_schema(packages, op):
    work = packages({"key": "old", "type": "text"}, choice("kind", "a", "b"))
    before = work.create({"kind": work.option("kind", "b")}, old="kept")

    def change(document):
        document["fields"][0] = {"key": "new", "type": "integer", "required": True}
        document["fields"][1]["options"].pop()

    work.publish(change)

    schema = op.get(op.get(f"work_packages/{before['id']}")["_links"]["schema"]["href"])
    assert (work["old"] in schema, work["new"] in schema) == (True, False)
    assert (work["old"] in work.schema(), work["new"] in work.schema()) == (False, True)
    assert op.get(work.option("kind", "b")["href"])["value"] == "b"
    assert work.update(before, old="still editable")["schemaVersion"] == 1
    assert work.create(new=1)["schemaVersion"] == 2


def test_allowed_values_are_inline_for_choices_and_a_collection_for_people_and_items(packages, op):
    other = packages({"key": "note", "type": "text"}, name="Asset")
    kind = choice("kind", "a", "b")
    kind["options"][1]["disabled"] = True
    work = packages(
        kind, {"key": "who", "type": "user"}, {"key": "asset", "type": "reference", "worktypes": [other.worktype.id]}
    )
    asset, order, schema = other.create(), work.create(), work.schema()

    def allowed(key):
        return op.get(schema[work[key]]["_links"]["allowedValues"]["href"])["_embedded"]["elements"]

    assert schema[work["kind"]]["_links"]["allowedValues"] == [work.option("kind", "a") | {"title": "a"}]
    assert [each["isClosed"] for each in schema["status"]["_embedded"]["allowedValues"]] == [False, False, True]
    assert [each["id"] for each in allowed("who")] == [1, 2, 3, 4]
    assert allowed("asset") == [asset]
    work.create({"who": {"href": f"{V3}/users/4"}, "asset": asset["_links"]["self"]})
    links = {"who": {"href": f"{V3}/users/5"}, "asset": order["_links"]["self"], "kind": work.option("kind", "b")}
    assert set(faults(work.create(links, expect=422))) == set(work.names.values())


def test_structured_data_links_to_the_schema_that_it_must_follow(packages, op):
    rules = {"type": "object", "properties": {"size": {"type": "integer"}}, "required": ["size"]}
    work = packages({"key": "data", "type": "object", "schema": rules})

    links = work.schema()[work["data"]]["_links"]
    schema = op.get(links["allowedValuesSchemas"]["href"])

    assert "allowedValues" not in links
    assert (schema["size"]["type"], schema["size"]["required"], schema["_jsonSchema"]) == ("Integer", True, rules)
    assert list(faults(work.create(data={"size": "big"}, expect=422))) == [work["data"]]


def test_schemas_are_listed_by_id(packages, op):
    work = packages({"key": "note", "type": "text"})

    found = op.get("work_packages/schemas", filters=filters(id=["=", work.schema_id, "9-9"]))

    assert found["_embedded"]["elements"] == [work.schema()]
    assert name_of(op.get("work_packages/schemas", expect=400)) == "InvalidQuery"
    assert name_of(op.get(f"work_packages/schemas/{work.schema_id}-7", expect=404)) == "NotFound"


@pytest.mark.parametrize(
    ("pattern", "ruby"),
    [
        (r"^a$|^[^$]\$", r"\Aa\z|\A[^$]\$"),
        (r"(?m)^a$", "^a$"),
        (r"(?is)(?P<x>\pL)\x{e9}", r"(?im)(?<x>\p{L})\u{e9}"),
        (r"\Q$.\E[[:alpha:]^]", r"\$\.[[:alpha:]^]"),
    ],
)
def test_patterns_are_respelled_for_ruby(pattern, ruby):
    assert in_ruby(pattern) == ruby


def test_a_form_with_no_type_yet_judges_the_subject_as_a_write_would(op):
    for subject, faulty in (("Fix the pump", False), (" ", True), ("x" * 1001, True), (5, True)):
        form = op.post("work_packages/form", {"subject": subject})
        assert ("subject" in form["_embedded"]["validationErrors"]) == faulty


def test_the_blank_form_has_the_shape_of_a_recorded_one(samples, packages, op):
    recorded = json.loads((samples / "openproject" / "work_package_form.json").read_text())
    packages({"key": "note", "type": "text"})

    form = op.post("work_packages/form")

    for part in ("_links", "_embedded"):
        assert form[part].keys() == recorded[part].keys()
    ours, theirs = (each["_embedded"]["validationErrors"] for each in (form, recorded))
    assert list(map(faults, ours.values())) == list(map(faults, theirs.values()))
