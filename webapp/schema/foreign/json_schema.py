"""Reads a JSON Schema, of draft 4 or later, that describes an object. Each property becomes a field."""

import re
from typing import Any

from webapp.phrases import quoted
from webapp.schema.foreign.builder import FormBuilder
from webapp.schema.foreign.json_schema_fields import add_field, note_keywords
from webapp.schema.foreign.json_schema_references import Resolver
from webapp.schema.foreign.members import Json, list_at, object_at, text_at

LABEL = "JSON Schema"
MAX_GROUP_DEPTH = 3

_OF_AN_OBJECT = {"type", "properties", "required", "additionalProperties", "definitions", "$defs", "if", "then"}


def recognises(document: Any) -> bool:
    is_ours = not isinstance(document, dict) or "fields" in document
    return not is_ours and any(keyword in document for keyword in ("$schema", "properties", "$ref", "allOf"))


def read(document: Json, builder: FormBuilder) -> None:
    resolver = Resolver(document)
    schema = resolver.flattened(document)
    builder.name, builder.description = text_at(schema, "title"), text_at(schema, "description")
    _add_properties(schema, (), "", resolver, builder, may_require=True)


def _add_properties(
    schema: Json, path: tuple[str, ...], section: str, resolver: Resolver, builder: FormBuilder, *, may_require: bool
) -> None:
    fields, required = {}, set(map(str, list_at(schema, "required")))
    for name, described in object_at(schema, "properties").items():
        own = resolver.flattened(described)
        title, is_required = text_at(own, "title") or _title_from(name), may_require and name in required
        if described is False:
            builder.note(f"{quoted(title)} is left out: the document allows it no value.")
        elif object_at(own, "properties") and len(path) < MAX_GROUP_DEPTH:
            builder.note(f"{quoted(title)} becomes a section, with a field for each of its parts.")
            if list_at(own, "required") and not is_required:
                builder.note(f"No part of {quoted(title)} is required, because it is optional as a whole.")
            _add_properties(own, (*path, name), title, resolver, builder, may_require=is_required)
        else:
            common = {"section": section, "required": is_required}
            fields[name] = add_field("_".join((*path, name)), title, own, common, resolver, builder)
    owner = section or builder.name or LABEL
    rules = [schema] if "if" in schema else []
    rules += [each for each in list_at(schema, "allOf") if "if" in object_at(each)]
    if not all([_add_condition(each, fields) for each in rules]):  # noqa: C419 - every rule must be tried.
        builder.note(f"{quoted(owner)} comes without those of its “if” rules that do more than require a field.")
    unread = {name: value for name, value in schema.items() if name not in _OF_AN_OBJECT}
    if len(rules) - ("if" in schema) == len(list_at(schema, "allOf")):
        unread.pop("allOf", None)
    note_keywords(owner, unread, builder)


def _title_from(name: str) -> str:
    """Turn `firstName` and `first_name` into "First name"."""
    words = " ".join(re.sub("(?<=[a-z0-9])(?=[A-Z])|[_-]", " ", name).split())
    return words.capitalize() or name


def _add_condition(rule: Json, fields: dict[str, Json]) -> bool:
    """Carry over "if this property has one of these values, require those". Return whether that was the whole rule."""
    premise, then = object_at(rule, "if"), object_at(rule, "then")
    tested = object_at(premise, "properties")
    if len(tested) != 1 or premise.keys() - {"properties", "required"}:
        return False
    ((name, test),) = tested.items()
    test = object_at(test)
    if name not in fields or test.keys() not in ({"const"}, {"enum"}) or premise.get("required", [name]) != [name]:
        return False
    values = [test["const"]] if "const" in test else list_at(test, "enum")
    if "options" in fields[name]:
        values = [each if each is None else str(each) for each in values]
    # Without `required`, the premise also holds where the property is absent.
    triggers = values if "required" in premise or fields[name].get("required") else [*values, None]
    wanted = list(map(str, list_at(then, "required")))
    for field in (fields[each] for each in wanted if each in fields):
        field.setdefault("when", []).append({"field": fields[name]["key"], "is": triggers, "then": {"required": True}})
    return then.keys() == {"required"} and "else" not in rule and set(wanted) <= fields.keys()
