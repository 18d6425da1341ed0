"""Definitions as JSON documents: the form that the API, schema files and the database share."""

import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from dataclasses import MISSING, replace
from dataclasses import fields as attributes
from typing import Any
from uuid import uuid4

from webapp.errors import Invalid, Problem, TooLarge
from webapp.fields import TYPES, Field
from webapp.fields.links import UUID_PATTERN
from webapp.phrases import listing, quoted, suggestion
from webapp.schema import shapes
from webapp.schema.aliases import inherited
from webapp.schema.definition import Definition
from webapp.schema.registry import ATTRIBUTES, renamed, rules, rules_of
from webapp.schema.shapes import closed, shape_problems

MAX_OPTIONS = 1000
MAX_CONDITIONS = 500
MAX_FIELDS_READ = 2000

_ID = {"type": ["string", "null"], "pattern": f"^{UUID_PATTERN}$", "maxLength": 36, "description": "a UUID"}

UNSET: dict[str, Any] = {each.name: each.default for each in attributes(Field) if each.default is not MISSING}
"""What each attribute of a field is where a document leaves it out."""


def field_shape(without: str = "") -> dict[str, Any]:
    members = {name: rule.shape for name, rule in rules().items() if name != without}
    return closed({"id": _ID} | members, required=("type",))


def definition_shape() -> dict[str, Any]:
    members = {
        "name": {"type": "string", "minLength": 1, "maxLength": 255},
        "description": shapes.text(1000),
        "enabled": shapes.FLAG,
        "in_steps": shapes.FLAG,
        "fields": {"type": "array", "items": field_shape()},
        "extras": shapes.OBJECT,
    }
    return closed(members, required=("name", "fields"))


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
    return {"id": field.id} | {rule.name: rule.dump(rule.of(field)) for rule in rules_of(field)}


def definition_document(definition: Definition) -> dict[str, Any]:
    return {
        "name": definition.name,
        "description": definition.description,
        **({} if definition.enabled else {"enabled": False}),
        **({"in_steps": True} if definition.in_steps else {}),
        "fields": list(map(field_document, definition.fields)),
        **({"extras": definition.extras} if definition.extras else {}),
    }


def load_field(document: dict[str, Any]) -> Field:
    """The field in a document that has the right shape, an id and a key."""
    known = rules()
    loaded = {
        name: known[name].load(member) for name, member in document.items() if name != "id" and member is not None
    }
    loaded["title"] = loaded.get("title", "").strip() or loaded["key"]
    settings = {name: each for name, each in loaded.items() if name not in ATTRIBUTES and each != known[name].unset}
    return Field(document["id"], settings=settings, **{name: loaded[name] for name in ATTRIBUTES & loaded.keys()})


def load_definition(document: dict[str, Any]) -> Definition:
    """The definition in a document that Fieldkeep wrote."""
    return Definition(
        name=document["name"].strip(),
        fields=tuple(map(load_field, document["fields"])),
        description=document.get("description") or "",
        enabled=document.get("enabled") is not False,
        in_steps=bool(document.get("in_steps")),
        extras=document.get("extras") or {},
    )


def read_definition(document: Any, previous: Definition | None = None, *, is_draft: bool = False) -> Definition:
    """The definition in a document from outside, which `soundness` has yet to check.

    A field with no id takes that of the `previous` field with its key, and extras and aliases that are not sent
    are kept.
    """
    listed = document.get("fields") if isinstance(document, dict) else None
    if isinstance(listed, list) and len(listed) > MAX_FIELDS_READ:
        raise TooLarge(f"The schema has {len(listed):,} fields, which is far more than one can hold.")
    Invalid.raise_if(_named(problem, listed) for problem in shape_problems(definition_shape(), document))
    Invalid.raise_if(
        _named(problem, listed) for at, field in enumerate(document["fields"]) for problem in _unreadable(field, at)
    )
    previous = previous or Definition()
    kept = {"extras": previous.extras, "enabled": previous.enabled}
    definition = load_definition(kept | document | {"fields": _identified(document["fields"], previous)})
    # A document can change a field's key and leave the formulas that name it as they were.
    fields, moved = [], _moved_keys(previous.fields, definition.fields)
    for field in inherited(document["fields"], definition.fields, previous.fields, is_draft):
        old = previous.by_id.get(field.id)
        if old and (columns := _moved_keys(old.columns, field.columns)):
            moved |= column_keys(old, field, columns)
            field = field.with_columns(renamed(column, columns) for column in field.columns)
        fields.append(field)
    return replace(
        definition, fields=tuple(renamed(each, moved) if moved else each for each in fields), deleted=previous.deleted
    )


def column_keys(old: Field, new: Field, moved: Mapping[str, str]) -> dict[str, str]:
    """For `renamed`: what the item's formulas must follow when these keys of a table's columns change."""
    tables = {old.key: new.key, new.key: new.key}
    return tables | {f"{table}.{before}": after for table in tables for before, after in moved.items()}


def _moved_keys(before: Sequence[Field], after: Sequence[Field]) -> dict[str, str]:
    keys = {field.id: field.key for field in after}
    taken = set(keys.values())
    return {old.key: keys[old.id] for old in before if old.id in keys and old.key not in taken}


def _unreadable(field: dict[str, Any], at: int | str) -> list[Problem]:
    columns = enumerate(field.get("columns") or ())
    found = [problem for number, column in columns for problem in _unreadable(column, f"{at}.columns.{number}")]
    if field["type"] not in TYPES:
        advice = suggestion(field["type"], TYPES) + f" The types are {listing(TYPES, most=100)}."
        found.append(Problem(f"fields.{at}.type", "unknown", f"There is no type {quoted(field['type'])}.{advice}"))
    if not field.get("key") and not (field.get("title") or "").strip():
        found.append(Problem(f"fields.{at}.title", "required", "Give the field a title."))
    for number, condition in enumerate(field.get("when") or ()):
        if "formula" not in condition:
            places = (f"fields.{at}.when.{number}.{name}" for name in ("field", "is") if name not in condition)
            found += [
                Problem(place, "required", "Give a condition a “field” and “is”, or a “formula”.") for place in places
            ]
        elif "field" in condition or "is" in condition:
            message = "Give a condition a “field” and “is”, or a “formula”, but not both."
            found.append(Problem(f"fields.{at}.when.{number}", "invalid", message))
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
        if field.get("columns"):
            field = field | {
                "columns": _identified(field["columns"], Definition(fields=known.columns if known else ()))
            }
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
