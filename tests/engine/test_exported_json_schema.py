"""Our checks and jsonschema, on the exported schema, agree."""

from dataclasses import replace

from hypothesis import assume, given, settings
from hypothesis import strategies as st
from jsonschema import Draft202012Validator

from tests.engine.strategies import JUNK, READER, documents, likely_values, sound
from webapp import exactjson
from webapp.errors import Unfit
from webapp.fields import Shape
from webapp.schema.calculation import formulas_of
from webapp.schema.json_schema import json_schema
from webapp.schema.values import check_stored, check_write


def validator_of(definition):
    return Draft202012Validator(json_schema(definition), format_checker=Draft202012Validator.FORMAT_CHECKER)


def we_accept(definition, values):
    """As an item's values, which can hold what has since been disabled or made read-only."""
    try:
        stored = {
            definition.by_key[key].id: definition.by_key[key].read(value, READER) for key, value in values.items()
        }
    except Unfit:
        return False
    return not check_stored(definition, stored)


def without_bounds_on_dates(definition):
    """JSON Schema has no keyword for them."""
    fields = (f if f.type.shape is Shape.NUMBER else replace(f, min=None, max=None) for f in definition.fields)
    return replace(definition, fields=tuple(fields))


@settings(max_examples=250)
@given(documents(), st.data())
def test_generated_schemas_and_values(document, data):
    definition = sound(document)
    assume(definition)
    definition = without_bounds_on_dates(definition)
    validator = validator_of(definition)
    choices = {f.key: st.one_of(*[likely_values(f)] * 6, st.sampled_from(JUNK)) for f in definition.fields}

    for values in data.draw(st.lists(st.fixed_dictionaries({}, optional=choices), min_size=5, max_size=5)):
        valid = validator.is_valid(values)
        if any(any(formulas_of(field)) for field in definition.fields):
            # JSON Schema cannot express a formula, so it may accept more than we do, but never less.
            assert valid or not we_accept(definition, values)
            continue
        assert we_accept(definition, values) == valid
        codes = {problem.code for problem in check_write(definition, None, values, reader=READER).problems}
        defaulted = any(field.default is not None and field.key not in values for field in definition.fields)
        assert defaulted or codes & {"disabled", "readonly"} or valid == (not codes)


@settings(max_examples=15)
@given(documents())
def test_the_export_is_a_valid_json_schema(document):
    definition = sound(document)
    assume(definition)

    Draft202012Validator.check_schema(json_schema(definition))
    assert not validator_of(definition).is_valid({"unknown": 1})


_BOUNDS = {
    "minimum": ("number", "min"),
    "maximum": ("number", "max"),
    "minLength": ("text", "min_length"),
    "maxLength": ("text", "max_length"),
    "pattern": ("text", "pattern"),
    "minItems": ("tag", "min_items"),
    "maxItems": ("tag", "max_items"),
}
_TYPES = {"integer": "integer", "number": "number", "string": "longtext", "boolean": "checkbox"}
_FORMATS = {"date": "date", "date-time": "datetime", "uri": "url"}


def as_field(schema, value):
    """The field that says what a schema of the suite says about this value, and the value; None if none can."""
    match [(word, argument) for word, argument in schema.items() if word not in ("$schema", "$comment")]:
        case [("type", str(name))] if name in _TYPES:
            return {"type": _TYPES[name], "required": True}, value
        case [("enum", list(keys))] if all(isinstance(key, str) and key.isprintable() for key in keys):
            return {"type": "enum", "options": keys, "required": True}, value
        case [("format", name)] if isinstance(value, str):
            return {"type": _FORMATS[name], "required": True}, value
        case [("uniqueItems", True)] if all(isinstance(entry, str) for entry in value):
            return {"type": "tag"}, value
        case [(word, bound)] if word in _BOUNDS:
            type_name, rule = _BOUNDS[word]
            if type_name == "tag" and isinstance(value, list):
                return {"type": "tag", rule: bound}, [str(entry) for entry in value]
            if (
                type_name != "tag"
                and isinstance(value, str) == (type_name == "text")
                and not isinstance(value, list | dict | bool | None)
            ):
                return {"type": type_name, rule: bound}, value
    return None


def differs_on_purpose(group, case):
    """As the page on field types lists."""
    if case["data"] in ("", []):
        return True  # empty is no value
    if group["schema"].get("format") == "uri":
        return not case["valid"] and " " not in case["data"]  # what a browser's address bar takes is taken
    return case["valid"] and ("leap second" in case["description"] or "fifteen nines" in case["description"])


def test_the_cases_of_the_official_suite_that_a_field_can_express(samples):
    agreeing = 0
    for path in sorted((samples / "json-schema-suite").rglob("*.json")):
        for group in exactjson.loads(path.read_bytes()):
            for case in group["tests"]:
                if expressed := as_field(group["schema"], case["data"]):
                    definition = sound({"name": "Suite", "fields": [{"key": "a"} | expressed[0]]})
                    agrees = (not check_write(definition, None, {"a": expressed[1]}).problems) == case["valid"]
                    assert agrees or differs_on_purpose(group, case), case
                    agreeing += agrees

    assert agreeing == 199
