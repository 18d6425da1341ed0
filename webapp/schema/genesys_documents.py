"""Reading a Genesys Cloud schema document as one of ours, and writing it again as it was sent."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from jsonschema import Draft4Validator, validators

from webapp.errors import Invalid, Problem, TooLarge
from webapp.fields import TYPES
from webapp.phrases import quoted
from webapp.schema.definition import Definition
from webapp.schema.documents import MAX_FIELDS_READ, MAX_OPTIONS, field_document
from webapp.schema.extras import extras_for, with_extras
from webapp.schema.original_spelling import Document, spelling_differences, with_original_spelling
from webapp.schema.shapes import MAX_PROBLEMS, shape_problems
from webapp.schema.strict import CORE_TYPES

VENDOR = "genesys"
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
        "uniqueItems": {"const": True},
        "enum": {"type": "array", "items": _TEXT, "maxItems": MAX_OPTIONS},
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
# jsonschema compares every pair of entries for uniqueItems; the lists that matter, options, are checked when settled.
# With its own `$schema` the meta-schema would go back to the stock validator at each `$ref`.
_META_SCHEMA = validators.extend(Draft4Validator, {"uniqueItems": lambda *_: ()})(
    {word: value for word, value in Draft4Validator.META_SCHEMA.items() if word not in ("$schema", "id")}
)


def is_genesys(document: Any) -> bool:
    return isinstance(document, dict) and "jsonSchema" in document


def from_genesys(document: Any, previous: Definition | None = None) -> Document:
    """Our document for it. Fields that are in `previous` keep the rules that Genesys cannot express."""
    _check(document)
    previous = previous or Definition()
    outline = dict(document["jsonSchema"])
    properties, required = outline.get("properties", {}), set(outline.get("required", ()))
    if properties:
        del outline["properties"]
    known = {field.key: field_document(field) for field in previous.fields}
    # A JSON object has no order, and some clients sort theirs: fields keep their places, and new ones follow.
    keys = [key for key in known | properties if key in properties]
    ours = {
        "name": (document.get("name") or previous.name or outline.get("title", "")).strip(),
        "description": outline.get("description", ""),
        "enabled": document.get("enabled", previous.enabled),
        "in_steps": previous.in_steps,
        "fields": [_field(key, properties[key], key in required, known.get(key, {})) for key in keys],
    }
    plain = _outline(ours["name"], ours["description"], [key for key in keys if key in required])
    return ours | {"extras": _remembering(previous.extras, plain, outline)}


def to_genesys(definition: Definition) -> Document:
    """The `jsonSchema` of a strict definition."""
    required = [field.key for field in definition.fields if field.required]
    outline = with_original_spelling(
        _outline(definition.name, definition.description, required), extras_for(VENDOR, definition.extras)
    )
    properties = {
        field.key: with_original_spelling(_property(field_document(field)), extras_for(VENDOR, field.extras))
        for field in definition.fields
    }
    return outline | {"properties": properties} if properties else outline


def keyword_path(key: str, type_name: str, rule: str) -> str:
    """Where one of a field's rules sits in a Genesys document."""
    words = {"type": "allOf", "title": "title", "help": "description", "options": "enum"}
    word = (words | {ours: theirs for theirs, ours in KEYWORDS.items()}).get(rule)
    steps = ["items", word] if word and _is_per_entry(type_name, word) else [word] if word else []
    return ".".join(["jsonSchema", "properties", key, *steps])


def _check(document: Any) -> None:
    match document:
        case {"jsonSchema": {"properties": dict(properties)}} if len(properties) > MAX_FIELDS_READ:
            raise TooLarge(f"The schema has {len(properties):,} fields, which is far more than one can hold.")
    Invalid.raise_if(shape_problems(SHAPE, document))
    Invalid.raise_if(islice(_draft_04_problems(document["jsonSchema"]), MAX_PROBLEMS))


def _draft_04_problems(body: Document) -> Iterator[Problem]:
    for error in _META_SCHEMA.iter_errors(body):
        path = ".".join(map(str, ["jsonSchema", *error.absolute_path]))
        yield Problem(path, "invalid", f"This is not valid in a draft-04 JSON Schema: {error.message[:200]}.")
    for key in body.get("required", ()):
        if key not in body.get("properties", {}):
            yield Problem("jsonSchema.required", "unknown", f"{quoted(key)} is required, but is not a property.")


def _remembering(extras: Document, plain: Document, sent: Document) -> Document:
    """Extras that turn `plain` into what was sent. Those held stay if they do, so that a repeat is no change."""
    if with_original_spelling(plain, extras_for(VENDOR, extras)) == sent:
        return extras
    return with_extras(VENDOR, extras, spelling_differences(plain, sent))


def _is_per_entry(type_name: str, word: str) -> bool:
    return TYPES[type_name].always_list and word.endswith("Length")


def _field(key: str, source: Document, required: bool, known: Document) -> Document:
    type_name = source["allOf"][0]["$ref"].removeprefix(REFERENCE)
    places = {word: source.get("items", {}) if _is_per_entry(type_name, word) else source for word in KEYWORDS}
    colours = {option["key"]: option.get("colour") for option in known.get("options", ())}
    details = source.get("_enumProperties", {})
    field = {rule: value for rule, value in known.items() if rule not in _EXPRESSIBLE} | {
        "key": key,
        "type": type_name,
        "title": source["title"].strip() or key,
        "help": source.get("description", ""),
        "required": required,
        "disabled": source.get("_disabled", False),
        **{rule: places[word][word] for word, rule in KEYWORDS.items() if word in places[word]},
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
    return field | {"extras": _remembering(known.get("extras", {}), _property(field), source)}


def _outline(name: str, description: str, required: list[str]) -> Document:
    optional = {"description": description, "required": required}
    return {"$schema": DRAFT_04, "title": name} | {word: value for word, value in optional.items() if value}


def _property(field: Document) -> Document:
    type_name = field["type"] if field["type"] in CORE_TYPES else "text"
    rules = CORE_TYPES[type_name] | field
    written = {"allOf": [{"$ref": REFERENCE + type_name}], "title": field["title"]}
    if field.get("help"):
        written["description"] = field["help"]
    for word, rule in KEYWORDS.items():
        if rule in rules:
            (written.setdefault("items", {}) if _is_per_entry(type_name, word) else written)[word] = rules[rule]
    if TYPES[type_name].always_list:
        written["uniqueItems"] = True
    if options := field.get("options"):
        written["enum"] = [option["key"] for option in options]
        written["_enumProperties"] = {
            option["key"]: {"title": option["title"], "_disabled": option.get("disabled", False)} for option in options
        }
    return written | {"_disabled": True} if field.get("disabled") else written
