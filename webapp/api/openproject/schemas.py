"""Work package schemas: `PROJECT-TYPE` for a new item, `PROJECT-TYPE-VERSION` for one that exists."""

from contextlib import suppress
from typing import Any

from flask import Blueprint, Response

from webapp.api.http import actor
from webapp.api.openproject import hal, queries, resources
from webapp.api.openproject.dependencies import conditional_schemas
from webapp.api.openproject.field_schemas import inline_values, plain_schema
from webapp.api.openproject.properties import Layout, builtin_property, worktypes_by_number
from webapp.errors import Malformed, NotFound
from webapp.fields import Shape
from webapp.schema.builtins import PROVENANCE

blueprint = Blueprint("schemas", __name__, url_prefix="/work_packages/schemas")

_JSON_TYPES = {"string": "String", "integer": "Integer", "number": "Float", "boolean": "Boolean"}


@blueprint.get("", strict_slashes=False)
def list_schemas() -> Response:
    ids = queries.wanted_values("id")
    if ids is None:
        raise Malformed.about("filters", "required", 'Send filters=[{"id":{"operator":"=","values":["1-2"]}}].')
    layouts = []
    for each in dict.fromkeys(ids):
        with suppress(NotFound):
            layouts.append(_layout(each))
    return hal.listed(layouts, schema_json)


@blueprint.get("/<id>")
def get_schema(id: str) -> Response:
    return hal.answer(schema_json(_layout(id)))


@blueprint.get("/<id>/<name>")
def get_value_schema(id: str, name: str) -> Response:
    """Describe a structured value: its first level in OpenProject's terms, and all of it as JSON Schema."""
    layout = _layout(id)
    for prop in layout.properties.values():
        if prop.name == name and (rules := prop.field.schema) is not None:
            required = rules.get("required", ())
            parts = {key: _part(key, each, key in required) for key, each in rules.get("properties", {}).items()}
            links = {"self": hal.link(f"{layout.schema_path}/{name}")}
            return hal.answer(parts | {"_type": "Schema", "_dependencies": [], "_jsonSchema": rules, "_links": links})
    raise NotFound("There is no such schema.")


def schema_json(layout: Layout) -> hal.Json:
    groups = [
        {
            "_type": "WorkPackageFormAttributeGroup",
            "name": section or "Details",
            "attributes": [layout.properties[field.id].name for field in fields],
        }
        for section, fields in layout.definition.sections.items()
    ]
    frame = {"_type": "Schema", "_attributeGroups": groups, "_links": {"self": hal.link(layout.schema_path)}}
    return frame | _recorded(layout) | _placement(layout) | conditional_schemas(layout)


def _recorded(layout: Layout) -> hal.Json:
    """Describe the read-only properties that Fieldkeep sets itself."""
    schemas = {
        "id": plain_schema("Integer", "Number", required=True, writable=False),
        "lockVersion": plain_schema("Integer", "Revision", required=True, writable=False),
    }
    for prop in map(builtin_property, PROVENANCE):
        never_null = prop.field.type.shape is Shape.DATETIME
        location = {"location": "_links"} if prop.collection else {}
        schemas[prop.name] = plain_schema(prop.type, prop.field.title, required=never_null, writable=False) | location
    return schemas


def _placement(layout: Layout) -> hal.Json:
    chosen = {"project": resources.project_json(layout.worktype.space), "type": resources.type_json(layout.worktype)}
    writable = layout.creating and layout.access.may_write(creating=True)
    return {
        name: plain_schema(each["_type"], each["_type"], required=True, writable=writable, default=layout.creating)
        | {"location": "_links"}
        | inline_values([each])
        for name, each in chosen.items()
    }


def _layout(id: str) -> Layout:
    parts = id.split("-")
    for worktype in worktypes_by_number(actor()):
        if parts[:2] != [str(worktype.space.number), str(worktype.number)]:
            continue
        if len(parts) == 2:
            return Layout.of_new(actor(), worktype)
        for version in (0, *(worktype.schema.versions if worktype.schema else ())):
            if parts[2:] == [str(version)]:
                return Layout(actor(), worktype, version or None)
    raise NotFound("There is no such schema.")


def _part(key: str, rules: Any, required: bool) -> hal.Json:
    rules = rules if isinstance(rules, dict) else {}
    type_name = _JSON_TYPES.get(str(rules.get("type")), "Object")
    lengths = {name: rules[name] for name in ("minLength", "maxLength") if name in rules}
    return plain_schema(type_name, rules.get("title", key), required=required, writable=True) | lengths
