"""Definitions as JSON documents: the form that the API, schema files and the database share."""

import re
import unicodedata
from collections.abc import Collection
from dataclasses import MISSING, replace
from dataclasses import fields as attributes
from typing import Any
from uuid import uuid4

from webapp.errors import Invalid, Problem, TooLarge
from webapp.fields import TYPES, Condition, Field, Option
from webapp.fields.field import COLOURS, MAX_ENTRIES
from webapp.fields.links import UUID_PATTERN
from webapp.phrases import listing, quoted, suggestion
from webapp.schema.definition import Definition
from webapp.schema.shapes import closed, shape_problems

MAX_OPTIONS = 1000
MAX_CONDITIONS = 500
MAX_FIELDS_READ = 2000


def _text(longest: int, shortest: int = 0) -> dict[str, Any]:
    return {"type": ["string", "null"], "minLength": shortest, "maxLength": longest}


def _whole(least: int, most: int) -> dict[str, Any]:
    return {"type": ["integer", "null"], "minimum": least, "maximum": most}


def _list(entry: dict[str, Any], most: int) -> dict[str, Any]:
    return {"type": ["array", "null"], "items": entry, "maxItems": most}


_FLAG = {"type": ["boolean", "null"]}
_OBJECT = {"type": ["object", "null"]}
_NAME = {"type": "string", "minLength": 1, "maxLength": 100}
_ID = {"type": "string", "pattern": f"^{UUID_PATTERN}$", "maxLength": 36, "description": "a UUID"}

OPTION_SHAPE = closed(
    {"key": _text(100, 1), "title": _text(255, 1), "colour": {"enum": [*COLOURS, "", None]}, "disabled": _FLAG}
) | {"type": ["object", "string"], "minLength": 1, "maxLength": 100}
CONDITION_SHAPE = closed(
    {
        "field": _NAME,
        "is": {"type": "array", "minItems": 1, "maxItems": MAX_OPTIONS},
        "then": closed({"visible": _FLAG, "required": _FLAG, "readonly": _FLAG, "options": _list(_NAME, MAX_OPTIONS)}),
    },
    required=("field", "is", "then"),
)
FIELD_SHAPE = closed(
    {
        "id": _ID | {"type": ["string", "null"]},
        "key": _text(100, 1),
        "title": _text(255),
        "type": {"type": "string"},
        "help": _text(5000),
        "section": _text(100),
        **dict.fromkeys(("required", "unique", "final", "readonly", "disabled", "deprecated", "audited"), _FLAG),
        "default": {},
        "min": {},
        "max": {},
        "min_length": _whole(0, 1_000_000),
        "max_length": _whole(1, 1_000_000),
        "min_items": _whole(0, MAX_ENTRIES),
        "max_items": _whole(1, MAX_ENTRIES),
        "pattern": _text(1000),
        "pattern_message": _text(255),
        "places": _whole(0, 20),
        "unit": _text(20),
        "multiple": _FLAG,
        "options": _list(OPTION_SHAPE, MAX_OPTIONS),
        "worktypes": _list(_NAME, 100),
        "schema": _OBJECT,
        "visible_to": _list(_NAME, 100),
        "editable_by": _list(_NAME, 100),
        "when": _list(CONDITION_SHAPE, MAX_CONDITIONS),
        "extras": _OBJECT,
    },
    required=("type",),
)
DEFINITION_SHAPE = closed(
    {
        "name": {"type": "string", "minLength": 1, "maxLength": 255},
        "description": _text(1000),
        "enabled": _FLAG,
        "fields": {"type": "array", "items": FIELD_SHAPE},
        "extras": _OBJECT,
    },
    required=("name", "fields"),
)

UNSET: dict[str, Any] = {each.name: each.default for each in attributes(Field) if each.default is not MISSING}
"""What each rule is where a document leaves it out."""


def key_from(title: str, taken: Collection[str] = ()) -> str:
    """A field or worktype key that reads like the title and is not taken."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", title.casefold()) if not unicodedata.combining(c))
    key = stem = re.sub("[^a-z0-9]+", "_", plain)[:80].strip("_") or "field"
    number = 1
    while key in taken:
        number += 1
        key = f"{stem}_{number}"
    return key


def field_document(field: Field) -> dict[str, Any]:
    document: dict[str, Any] = {"id": field.id, "key": field.key, "title": field.title, "type": field.type.name}
    for rule, unset in UNSET.items():
        if (value := getattr(field, rule)) != unset:
            document[rule] = list(value) if isinstance(value, tuple) else value
    if field.options:
        document["options"] = [_set_only(vars(option)) for option in field.options]
    if field.when:
        document["when"] = list(map(_condition_document, field.when))
    return document | _set_only({"extras": field.extras})


def definition_document(definition: Definition) -> dict[str, Any]:
    return {
        "name": definition.name,
        "description": definition.description,
        **({} if definition.enabled else {"enabled": False}),
        "fields": list(map(field_document, definition.fields)),
        **_set_only({"extras": definition.extras}),
    }


def _condition_document(condition: Condition) -> dict[str, Any]:
    then = _set_only({effect: getattr(condition, effect) for effect in ("visible", "required", "readonly")})
    if condition.options is not None:
        then["options"] = list(condition.options)
    return {"field": condition.field, "is": list(condition.values), "then": then}


def _set_only(document: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in document.items() if value}


def load_field(document: dict[str, Any]) -> Field:
    """The field in a document that has the right shape, an id and a key."""
    rules = {name: value for name, value in document.items() if value is not None}
    for name in ("worktypes", "visible_to", "editable_by"):
        rules[name] = tuple(dict.fromkeys(rules.get(name, ())))
    rules["title"] = rules.get("title", "").strip() or rules["key"]
    rules["type"] = TYPES[rules["type"]]
    rules["options"] = tuple(map(_load_option, rules.get("options", ())))
    rules["when"] = tuple(map(_load_condition, rules.get("when", ())))
    return Field(**rules)


def _load_option(document: dict[str, Any] | str) -> Option:
    if isinstance(document, str):
        return Option(document, document)
    key = document.get("key") or document.get("title") or ""
    return Option(key, document.get("title") or key, document.get("colour") or "", bool(document.get("disabled")))


def _load_condition(document: dict[str, Any]) -> Condition:
    then = document["then"]
    return Condition(
        field=document["field"],
        values=tuple(document["is"]),
        visible=bool(then.get("visible")),
        required=bool(then.get("required")),
        readonly=bool(then.get("readonly")),
        options=None if then.get("options") is None else tuple(then["options"]),
    )


def load_definition(document: dict[str, Any]) -> Definition:
    """The definition in a document that Fieldkeep wrote."""
    return Definition(
        name=document["name"].strip(),
        fields=tuple(map(load_field, document["fields"])),
        description=document.get("description") or "",
        enabled=document.get("enabled") is not False,
        extras=document.get("extras") or {},
    )


def read_definition(document: Any, previous: Definition | None = None) -> Definition:
    """The definition in a document from outside, which `soundness` has yet to check.

    A field with no id takes that of the `previous` field with its key, and extras that are not sent are kept.
    """
    listed = document.get("fields") if isinstance(document, dict) else None
    if isinstance(listed, list) and len(listed) > MAX_FIELDS_READ:
        raise TooLarge(f"The schema has {len(listed):,} fields, which is far more than one can hold.")
    Invalid.raise_if(_named(problem, listed) for problem in shape_problems(DEFINITION_SHAPE, document))
    Invalid.raise_if(
        _named(problem, listed) for at, field in enumerate(document["fields"]) for problem in _unreadable(field, at)
    )
    previous = previous or Definition()
    kept = {"extras": previous.extras, "enabled": previous.enabled}
    definition = load_definition(kept | document | {"fields": _identified(document["fields"], previous)})
    return replace(definition, deleted=previous.deleted)


def _unreadable(field: dict[str, Any], at: int) -> list[Problem]:
    found = []
    if field["type"] not in TYPES:
        advice = suggestion(field["type"], TYPES) + f" The types are {listing(TYPES, most=100)}."
        found.append(Problem(f"fields.{at}.type", "unknown", f"There is no type {quoted(field['type'])}.{advice}"))
    if not field.get("key") and not (field.get("title") or "").strip():
        found.append(Problem(f"fields.{at}.title", "required", "Give the field a title."))
    for number, condition in enumerate(field.get("when") or ()):
        if condition["then"].get("visible") is False:
            message = "A condition can only show a field. List the values for which it should appear."
            found.append(Problem(f"fields.{at}.when.{number}", "invalid", message))
    return found


def _identified(fields: list[dict[str, Any]], previous: Definition) -> list[dict[str, Any]]:
    keys = {field["key"] for field in fields if field.get("key")}
    ids = {field["id"].lower() for field in fields if field.get("id")}
    identified = []
    for field in fields:
        field_id = (field.get("id") or "").lower()
        known = previous.by_id.get(field_id)
        key = field.get("key") or (known.key if known else key_from(field["title"], keys))
        if not field_id:
            namesake = previous.by_key.get(key)
            known = namesake if namesake and namesake.id not in ids else None
            field_id = known.id if known else str(uuid4())
        keys.add(key)
        ids.add(field_id)
        identified.append({"extras": known.extras if known else {}} | field | {"id": field_id, "key": key})
    return identified


def _named(problem: Problem, fields: Any) -> Problem:
    """Name a problem at `fields.2.min` after that field's key."""
    steps = problem.path.split(".")
    if steps[0] != "fields" or len(steps) < 2 or not isinstance(fields, list) or not steps[1].isdecimal():
        return problem
    field = next(iter(fields[int(steps[1]) :]), None)
    key = field.get("key") if isinstance(field, dict) else None
    return replace(problem, field=key) if isinstance(key, str) else problem
