"""Running a designer's JSON Schema without letting it fetch anything or run for ever."""

from collections.abc import Iterator
from contextvars import ContextVar
from decimal import Decimal
from functools import cache
from itertools import count
from typing import Any

from jsonschema import Draft202012Validator, SchemaError, ValidationError, validators
from jsonschema.exceptions import best_match
from referencing import Registry
from referencing.exceptions import Unresolvable

from webapp import exactjson
from webapp.errors import Unfit
from webapp.fields import patterns

MAX_REFERENCES = 20_000
_references_followed: ContextVar[Iterator[int]] = ContextVar("references_followed")


def check_schema(schema: dict[str, Any]) -> None:
    try:
        _dialect(schema).check_schema(schema)
    except SchemaError as error:
        raise Unfit("schema", f"This is not a valid JSON Schema: {error.message[:200]}.") from None
    for word, argument in _keywords(_body(schema)):
        # jsonschema would run these with a backtracking engine, or leave the guarded dialect.
        if word in ("patternProperties", "$dynamicRef", "$recursiveRef", "$schema"):
            raise Unfit("schema", f"{word} cannot be used inside a field's schema.")
        if word == "$ref" and isinstance(argument, str) and not argument.startswith("#"):
            raise Unfit("schema", "A $ref must point inside the schema itself: nothing is ever fetched.")
        if word == "pattern" and isinstance(argument, str):
            patterns.compiled(argument)


def check_value(schema: dict[str, Any], value: Any) -> None:
    _references_followed.set(count())
    validator = _guarded(_dialect(schema))(_body(schema), registry=Registry())
    try:
        error = best_match(validator.iter_errors(value))
    except (Unresolvable, RecursionError, ArithmeticError, AttributeError, TypeError, ValueError):
        raise Unfit("schema", "The field's JSON Schema cannot be applied to this value. Check its $refs.") from None
    if error is not None:
        raise Unfit("schema", f"At {error.json_path}: {error.message[:200]}.")


def _body(schema: dict[str, Any]) -> dict[str, Any]:
    return {word: argument for word, argument in schema.items() if word != "$schema"}


def _dialect(schema: dict[str, Any]) -> Any:
    named = isinstance(schema.get("$schema"), str)
    return validators.validator_for(schema, default=Draft202012Validator) if named else Draft202012Validator


def _keywords(node: Any) -> Iterator[tuple[str, Any]]:
    if isinstance(node, dict):
        yield from node.items()
    if isinstance(node, dict | list):
        for inner in node.values() if isinstance(node, dict) else node:
            yield from _keywords(inner)


@cache
def _guarded(dialect: Any) -> Any:
    def reference(validator: Any, target: str, value: Any, schema: Any) -> Iterator[ValidationError]:
        if next(_references_followed.get()) > MAX_REFERENCES:
            raise RecursionError
        yield from dialect.VALIDATORS["$ref"](validator, target, value, schema)

    def is_integer(checker: Any, value: Any) -> bool:
        return type(value) is int or (isinstance(value, Decimal) and value == value.to_integral_value())

    keywords = {"$ref": reference, "pattern": _pattern, "uniqueItems": _unique_items}
    return validators.extend(dialect, keywords, type_checker=dialect.TYPE_CHECKER.redefine("integer", is_integer))


def _pattern(validator: Any, pattern: str, value: Any, schema: Any) -> Iterator[ValidationError]:
    if isinstance(value, str) and not patterns.matches(pattern, value):
        yield ValidationError(f"{value!r} does not match {pattern!r}")


def _unique_items(validator: Any, wanted: bool, value: Any, schema: Any) -> Iterator[ValidationError]:
    # jsonschema compares every pair of objects.
    if wanted and isinstance(value, list) and len({exactjson.dumps(v, sort_keys=True) for v in value}) < len(value):
        yield ValidationError("the list holds an entry twice")
