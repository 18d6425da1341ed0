"""Reading a Genesys Cloud schema document as one of ours."""

from typing import Any

from webapp.errors import Invalid, Problem
from webapp.schema.definition import Definition
from webapp.schema.documents import field_document
from webapp.schema.shapes import shape_problems
from webapp.schema.strict import CORE_TYPES

DRAFT_04 = "http://json-schema.org/draft-04/schema#"
REFERENCE = "#/definitions/"
KEYWORDS = {
    "minLength": "min_length",
    "maxLength": "max_length",
    "minimum": "min",
    "maximum": "max",
    "minItems": "min_items",
    "maxItems": "max_items",
}
"""Genesys' bounds, and our names for them. A tag's lengths sit under `items`."""

_EXPRESSIBLE = {"type", "title", "help", "required", "disabled", "options", *KEYWORDS.values()}
_TEXT, _FLAG = {"type": "string"}, {"type": "boolean"}
_CORE_TYPE = {
    "type": "object",
    "properties": {"$ref": {"enum": [REFERENCE + name for name in CORE_TYPES]}},
    "required": ["$ref"],
}
_OPTION = {"type": "object", "properties": {"title": _TEXT, "_disabled": _FLAG}}
_PROPERTY = {
    "type": "object",
    "properties": {
        "allOf": {"type": "array", "minItems": 1, "maxItems": 1, "items": _CORE_TYPE},
        "title": _TEXT | {"minLength": 1},
        "description": _TEXT,
        "_disabled": _FLAG,
        "items": {"type": "object"},
        "enum": {"type": "array", "items": _TEXT},
        "_enumProperties": {"type": "object", "additionalProperties": _OPTION},
    },
    "required": ["allOf", "title"],
}
SHAPE = {
    "type": "object",
    "properties": {
        "name": _TEXT,
        "enabled": _FLAG,
        "jsonSchema": {
            "type": "object",
            "properties": {
                "$schema": {"const": DRAFT_04},
                "title": _TEXT,
                "description": _TEXT,
                "required": {"type": "array", "items": _TEXT},
                "properties": {"type": "object", "additionalProperties": _PROPERTY},
            },
            "required": ["$schema"],
        },
    },
    "required": ["jsonSchema"],
}


def is_genesys(document: Any) -> bool:
    return isinstance(document, dict) and "jsonSchema" in document


def from_genesys(document: Any, previous: Definition | None = None) -> dict[str, Any]:
    """Our document for it. Fields that are in `previous` keep the rules that Genesys cannot express."""
    Invalid.raise_if(shape_problems(SHAPE, document))
    body = document["jsonSchema"]
    properties, required = body.get("properties", {}), body.get("required", [])
    Invalid.raise_if(
        Problem("jsonSchema.required", "unknown", f"{key} is required, but is not among the properties.")
        for key in required
        if key not in properties
    )
    known = {field.key: field_document(field) for field in previous.fields} if previous else {}
    return {
        "name": document.get("name") or body.get("title") or (previous.name if previous else ""),
        "description": body.get("description", ""),
        "enabled": document.get("enabled", previous.enabled if previous else True),
        "fields": [_field(key, each, key in required, known.get(key, {})) for key, each in properties.items()],
    }


def _field(key: str, source: dict[str, Any], required: bool, known: dict[str, Any]) -> dict[str, Any]:
    bounds = source | source.get("items", {})
    colours = {option["key"]: option.get("colour") for option in known.get("options", ())}
    details = source.get("_enumProperties", {})
    return {rule: value for rule, value in known.items() if rule not in _EXPRESSIBLE} | {
        "key": key,
        "type": source["allOf"][0]["$ref"].removeprefix(REFERENCE),
        "title": source["title"],
        "help": source.get("description", ""),
        "required": required,
        "disabled": source.get("_disabled", False),
        **{rule: bounds[word] for word, rule in KEYWORDS.items() if word in bounds},
        "options": [
            {
                "key": option,
                "title": details.get(option, {}).get("title") or option,
                "colour": colours.get(option),
                "disabled": details.get(option, {}).get("_disabled", False),
            }
            for option in source.get("enum", ())
        ],
    }
