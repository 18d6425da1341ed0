"""Holding a posted document to a JSON Schema, with messages that a person can act on."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from jsonschema import Draft202012Validator, ValidationError

from webapp.errors import Problem
from webapp.phrases import listing, plural, quoted, suggestion

MAX_PROBLEMS = 100

_KINDS = {
    "string": "text",
    "integer": "a whole number",
    "number": "a number",
    "boolean": "true or false",
    "array": "a list",
    "object": "an object",
    "null": "null",
}
_JSON_TYPES = {str: "string", int: "integer", bool: "boolean", list: "array", dict: "object", type(None): "null"}
_OBJECT_KEYWORDS = {"properties", "required", "additionalProperties"}
_PLAIN_KEYWORDS = {"type", "title", "description", "format", "items", *_OBJECT_KEYWORDS}

ANYTHING: dict[str, Any] = {}
STRING: dict[str, Any] = {"type": "string"}
FLAG: dict[str, Any] = {"type": ["boolean", "null"]}
OBJECT: dict[str, Any] = {"type": ["object", "null"]}
NAME: dict[str, Any] = {"type": "string", "minLength": 1, "maxLength": 100}


def text(longest: int, shortest: int = 0) -> dict[str, Any]:
    return {"type": ["string", "null"], "minLength": shortest, "maxLength": longest}


def whole(least: int, most: int) -> dict[str, Any]:
    return {"type": ["integer", "null"], "minimum": least, "maximum": most}


def list_of(entry: dict[str, Any], most: int) -> dict[str, Any]:
    return {"type": ["array", "null"], "items": entry, "maxItems": most}


def closed(properties: dict[str, Any], required: tuple[str, ...] = ()) -> dict[str, Any]:
    """The schema of an object with these properties and no others."""
    return {"type": "object", "properties": properties, "required": list(required), "additionalProperties": False}


def shape_problems(shape: dict[str, Any], document: Any) -> list[Problem]:
    """Each problem's `field` and `path` is the dotted path to the place concerned."""
    if _plainly_fits(shape, document):
        return []
    errors = Draft202012Validator(shape).iter_errors(document)
    found = (problem for error in errors for problem in _explain(error))
    return list({(problem.path, problem.code): problem for problem in islice(found, MAX_PROBLEMS)}.values())


def _plainly_fits(shape: Any, document: Any) -> bool:
    """For shapes that only name properties and types, as an item's does: jsonschema would cost more than its save."""
    if not (isinstance(shape, dict) and shape.keys() <= _PLAIN_KEYWORDS):
        return False
    kind, kinds = _JSON_TYPES.get(type(document)), shape.get("type", ())
    if kind not in ([kinds] if isinstance(kinds, str) else kinds):
        return False
    if kind == "array" and "items" in shape:
        return all(_plainly_fits(shape["items"], entry) for entry in document)
    if kind != "object" or shape.keys().isdisjoint(_OBJECT_KEYWORDS):
        return True
    known = shape.get("properties", {})
    return document.keys() >= set(shape.get("required", ())) and all(
        _plainly_fits(known.get(name), value) for name, value in document.items()
    )


def _explain(error: ValidationError) -> Iterator[Problem]:
    path = [str(step) for step in error.absolute_path]
    instance: Any = error.instance
    schema: Any = error.schema
    if error.validator == "required":
        for name in schema["required"]:
            if name not in instance:
                yield Problem(".".join([*path, name]), "required", f"{quoted(name)} is required.")
    elif error.validator == "additionalProperties":
        known = schema.get("properties", {})
        for name in instance:
            if name not in known:
                message = f"{quoted(name)} is not known here.{suggestion(name, known)}"
                yield Problem(".".join([*path, name]), "unknown", message)
    else:
        name = next((step for step in reversed(path) if not step.isdigit()), "")
        code = "type" if error.validator == "type" else "invalid"
        message = _demand(error, quoted(name) if name else "This")
        yield Problem(".".join(path), code, message, details={"keyword": error.validator})


def _demand(error: ValidationError, name: str) -> str:
    rule: Any = error.validator_value
    schema: Any = error.schema
    match error.validator:
        case "type":
            kinds = [rule] if isinstance(rule, str) else [kind for kind in rule if kind != "null"] or rule
            return f"{name} must be {listing((_KINDS[kind] for kind in kinds), 'or')}."
        case "enum" | "const":
            allowed = rule if error.validator == "enum" else [rule]
            return f"{name} must be {listing((quoted(each) for each in allowed if each is not None), 'or', most=30)}."
        case "minLength":
            return f"{name} cannot be empty." if rule == 1 else f"{name} needs at least {rule:,} characters."
        case "maxLength":
            one, other = "{name} takes at most {n} character.", "{name} takes at most {n} characters."
            return plural(rule, one, other, name=name)
        case "minItems" | "minProperties":
            return plural(rule, "{name} needs at least {n} entry.", "{name} needs at least {n} entries.", name=name)
        case "maxItems" | "maxProperties":
            return plural(rule, "{name} takes at most {n} entry.", "{name} takes at most {n} entries.", name=name)
        case "minimum":
            return f"{name} must be {rule:,} or more."
        case "maximum":
            return f"{name} must be {rule:,} or less."
        case "uniqueItems":
            return f"{name} holds an entry twice."
        case _ if "description" in schema:
            return f"{name} must be {schema['description']}."
        case _:
            return f"{name} is not in the right form."
