"""Translates a schema's errors into Genesys' codes, with paths into the document that was sent."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from webapp.api.genesys.errors import Refusal, message_of
from webapp.errors import Conflict, Invalid, Problem, TooLarge
from webapp.schema.diff import Kind
from webapp.schema.genesys_documents import keyword_path

_LIMIT = "dynamic.schema.limit.max.number.of.{}.would.be.exceeded"
_INVALID = {
    "too_many_fields": _LIMIT.format("fields.per.schema"),
    "too_many_schemas": _LIMIT.format("schemas.per.org"),
    "strict_limit": "dynamic.schema.validation.limit.error",
    "contradiction": "dynamic.schema.validation.limit.error",
}
_PATHS = {"fields": "jsonSchema.properties", "description": "jsonSchema.description", "policy": "jsonSchema"}


@contextmanager
def schema_errors(fields: list[dict[str, Any]]) -> Iterator[None]:
    """The engine's paths name a field by its index, which is looked up in `fields`."""
    try:
        yield
    except TooLarge as error:
        raise Refusal(413, "dynamic.schema.payload.too.large", error.message) from error
    except Invalid as error:
        problems = [replace(problem, path=_path(problem, fields)) for problem in error.problems]
        raise Refusal(400, _code(error.problems[0]), message_of(problems), problems) from error
    except Conflict as error:
        if error.code not in set(Kind):
            raise Refusal(400, "bad.request", error.message) from error
        types = {field["key"]: field["type"] for field in fields}
        details = [_incompatible(problem, types.get(problem.field, "text")) for problem in error.problems]
        code = "dynamic.schema.incompatible.json.schema.update"
        raise Refusal(400, code, "Invalid data schema update", details) from error


def _code(problem: Problem) -> str:
    if problem.path == "name" and problem.code == "duplicate":
        return "bad.request"
    if problem.details.get("keyword") != "maxLength":
        return _INVALID.get(problem.code, "dynamic.schema.invalid.json.schema")
    if problem.path.endswith(".key") and ".options." not in problem.path:
        return _LIMIT.format("characters.for.field.name")
    return "dynamic.schema.length.limits.would.be.exceeded"


def _path(problem: Problem, fields: list[dict[str, Any]]) -> str:
    match problem.path.split("."):
        case ["fields", at, rule, *_]:
            return keyword_path(fields[int(at)]["key"], fields[int(at)]["type"], rule)
        case _:
            return _PATHS.get(problem.path, problem.path)


def _incompatible(problem: Problem, type_name: str) -> Problem:
    rule = problem.details["rule"]
    bound = f"new.{'maximum' if rule.startswith('max') else 'minimum'}.value.invalid"
    code = bound if problem.code == Kind.NARROWED else problem.code
    return replace(problem, code=code, path=keyword_path(problem.field, type_name, rule))
