"""The core types and the limits of a schema, read from the rules that the engine enforces."""

from typing import Any

from flask import Blueprint, Response

from webapp import settings
from webapp.api.genesys.addresses import SCHEMAS, set_only
from webapp.api.genesys.paging import whole_list
from webapp.api.http import actor, json_response
from webapp.errors import NotFound
from webapp.fields import TYPES, Field
from webapp.phrases import listing, quoted
from webapp.schema.documents import definition_shape, field_shape
from webapp.schema.genesys_documents import KEYWORDS
from webapp.schema.strict import CORE_TYPES, capped
from webapp.services.structure.schemas import list_schemas

_LENGTHS = {
    "FieldName": field_shape()["properties"]["key"],
    "FieldTitle": field_shape()["properties"]["title"] | {"minLength": 1},
    "FieldDescription": field_shape()["properties"]["help"],
    "SchemaName": definition_shape()["properties"]["name"],
    "SchemaDescription": definition_shape()["properties"]["description"],
}

blueprint = Blueprint("core_types", __name__)


@blueprint.before_request
def _require_viewing_schemas() -> None:
    list_schemas(actor())


@blueprint.get("/workitems/schemas/coretypes")
def index() -> Response:
    return whole_list(list(map(_core_type, CORE_TYPES)))


@blueprint.get("/workitems/schemas/coretypes/<name>")
def show(name: str) -> Response:
    if name not in CORE_TYPES:
        raise NotFound(f"There is no core type {quoted(name)}. They are {listing(CORE_TYPES)}.")
    return json_response(_core_type(name))


@blueprint.get("/workitems/schemas/limits")
def limits() -> Response:
    fields, schemas = settings.current().strict_max_fields, settings.current().strict_max_schemas
    lengths = {
        f"{end}{what}Characters": shape[f"{end}Length"] for what, shape in _LENGTHS.items() for end in ("min", "max")
    }
    counts = {"SchemasPerOrg": schemas, "FieldsPerSchema": fields, "FieldsPerOrg": schemas * fields}
    return json_response(
        lengths | {f"maxNumberOf{what}": most for what, most in counts.items()} | {"selfUri": f"{SCHEMAS}/limits"}
    )


def _core_type(name: str) -> dict[str, Any]:
    field = capped(Field(name, name, name, TYPES[name]))
    schema = field.json_schema()
    ranges = {word: _range(field, rule) for word, rule in KEYWORDS.items() if _has_cap(name, rule)}
    per_entry = {word: ranges.pop(word) for word in ("minLength", "maxLength") if field.is_list}
    described = {
        "title": name,
        "description": field.type.hint,
        # Genesys lists null as a value only for a checkbox.
        "type": [schema["type"], "null"] if schema["type"] == "boolean" else [schema["type"]],
        "pattern": schema.get("pattern"),
        "items": {"type": schema["items"]["type"], "pattern": field.pattern} if field.is_list else None,
    }
    return set_only(
        {
            "id": name,
            "name": name,
            "version": 1,
            "current": True,
            "schema": set_only(described),
            "validationFields": list(ranges),
            "validationLimits": ranges or None,
            "itemValidationFields": list(per_entry) or None,
            "itemValidationLimits": per_entry or None,
            "selfUri": f"{SCHEMAS}/coretypes/{name}",
        }
    )


def _has_cap(name: str, rule: str) -> bool:
    return rule.replace("min", "max") in CORE_TYPES[name]


def _range(field: Field, rule: str) -> dict[str, int]:
    """Return the range within which a field may set this bound."""
    least = field_shape()["properties"][rule].get("minimum", field.min)
    return {"min": least, "max": getattr(field, rule.replace("min", "max"))}
