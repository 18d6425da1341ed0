"""Runs a designer's JSON Schema without letting it fetch anything, and within a budget that grows with the value."""

import time
from collections import Counter
from collections.abc import Hashable, Iterator
from contextvars import ContextVar
from decimal import Decimal
from functools import cache
from typing import Any

from jsonschema import Draft202012Validator, SchemaError, ValidationError, validators
from jsonschema.exceptions import best_match
from referencing import Registry
from referencing.exceptions import Unresolvable

from webapp import exactjson
from webapp.errors import Unfit
from webapp.fields import patterns
from webapp.fields.verdicts import judged_once

MAX_SCHEMA_LENGTH = 100_000
MAX_SCHEMA_PARTS = 5_000
BASE_STEPS = 20_000
STEPS_PER_CHARACTER = 5
"""A step applies one part of the schema to one part of the value."""
CPU_SECONDS_PER_STEP = 25e-6
"""Several times what a usual step takes. It stops a schema whose steps are few but each very slow."""

_ANNOTATIONS = {"title", "description", "$comment", "deprecated", "examples"}


class _OverBudget(Exception):
    pass


class _Run:
    """What one check of one value may still spend, and what it has already worked out."""

    def __init__(self, characters: int) -> None:
        self.steps = BASE_STEPS + STEPS_PER_CHARACTER * characters
        self.deadline = time.thread_time() + self.steps * CPU_SECONDS_PER_STEP
        self.passed: set[tuple[int, int]] = set()
        self.constants: dict[tuple[str, int], Counter[Hashable] | None] = {}

    def step(self) -> None:
        self.steps -= 1
        if self.steps < 0 or (self.steps % 16 == 0 and time.thread_time() > self.deadline):
            raise _OverBudget


_run: ContextVar[_Run] = ContextVar("run")


def check_schema(schema: dict[str, Any]) -> None:
    text = exactjson.dumps(schema)
    if len(text) > MAX_SCHEMA_LENGTH:
        raise Unfit("schema", f"A field's JSON Schema can have at most {MAX_SCHEMA_LENGTH:,} characters.")
    if sum(isinstance(node, dict | bool) for node in _nodes(schema)) > MAX_SCHEMA_PARTS:
        raise Unfit("schema", f"A field's JSON Schema can have at most {MAX_SCHEMA_PARTS:,} parts.")
    if fault := judged_once(("schema", text), lambda: _schema_fault(schema)):
        raise Unfit("schema", fault)
    for word, argument in (pair for node in _nodes(_body(schema)) if isinstance(node, dict) for pair in node.items()):
        # jsonschema would run these with a backtracking engine, or leave the guarded dialect.
        if word in ("patternProperties", "$dynamicRef", "$recursiveRef", "$schema"):
            raise Unfit("schema", f"{word} cannot be used inside a field's schema.")
        if word == "$ref" and isinstance(argument, str) and not argument.startswith("#"):
            raise Unfit("schema", "A $ref must point inside the schema itself: nothing is ever fetched.")
        if word == "pattern" and isinstance(argument, str):
            patterns.compiled(argument)


def check_value(schema: dict[str, Any], value: Any) -> None:
    text = exactjson.dumps(value)
    if fault := judged_once(("value", exactjson.dumps(schema), text), lambda: _value_fault(schema, value, len(text))):
        raise Unfit("schema", fault)


def _schema_fault(schema: dict[str, Any]) -> str:
    try:
        _dialect(schema).check_schema(schema)
    except SchemaError as error:
        return f"This is not a valid JSON Schema: {error.message[:200]}."
    return ""


def _value_fault(schema: dict[str, Any], value: Any, characters: int) -> str:
    validator = _guarded(_dialect(schema))(_body(schema), registry=Registry())
    token = _run.set(_Run(characters))
    try:
        error = best_match(validator.iter_errors(value))
    except _OverBudget:
        return "Checking this value against the field's JSON Schema takes too long. Simplify the schema or the value."
    except Unfit as unfit:
        return unfit.message
    except (Unresolvable, RecursionError, ArithmeticError, AttributeError, TypeError, ValueError):
        return "The field's JSON Schema cannot be applied to this value. Check its $refs."
    finally:
        _run.reset(token)
    return f"At {error.json_path[:200]}: {error.message[:200]}." if error else ""


def _body(schema: dict[str, Any]) -> dict[str, Any]:
    return {word: argument for word, argument in schema.items() if word != "$schema"}


def _dialect(schema: dict[str, Any]) -> Any:
    named = isinstance(schema.get("$schema"), str)
    return validators.validator_for(schema, default=Draft202012Validator) if named else Draft202012Validator


def _nodes(node: Any) -> Iterator[Any]:
    yield node
    if isinstance(node, dict | list):
        for inner in node.values() if isinstance(node, dict) else node:
            yield from _nodes(inner)


@cache
def _guarded(dialect: Any) -> Any:
    """The dialect's validator, with a budget and without the keywords' slow cases."""

    def is_integer(checker: Any, value: Any) -> bool:
        return type(value) is int or (isinstance(value, Decimal) and value == value.to_integral_value())

    ours = {"pattern": _pattern, "uniqueItems": _unique_items, "enum": _enum, "anyOf": _any_of, "oneOf": _one_of}
    keywords = {word: check for word, check in ours.items() if word in dialect.VALIDATORS}
    guarded = validators.extend(dialect, keywords, type_checker=dialect.TYPE_CHECKER.redefine("integer", is_integer))
    plain_evolve, plain_descend = guarded.evolve, guarded.descend

    def evolve(validator: Any, **changes: Any) -> Any:
        _run.get().step()
        return plain_evolve(validator, **changes)

    def descend(validator: Any, instance: Any, schema: Any, *more: Any, **named: Any) -> Iterator[ValidationError]:
        # `unevaluatedProperties` applies its neighbours again, which would double the work at each level of nesting.
        run, pair, fits = _run.get(), (id(schema), id(instance)), True
        if isinstance(schema, bool) or pair in run.passed:
            run.step()
        if pair in run.passed:
            return
        for error in plain_descend(validator, instance, schema, *more, **named):
            fits = False
            yield error
        if fits and isinstance(instance, dict | list):
            run.passed.add(pair)

    guarded.evolve, guarded.descend = evolve, descend
    return guarded


def _pattern(validator: Any, pattern: str, value: Any, schema: Any) -> Iterator[ValidationError]:
    if isinstance(value, str) and not patterns.matches(pattern, value):
        yield ValidationError(f"{value!r} does not match {pattern!r}")


def _unique_items(validator: Any, wanted: bool, value: Any, schema: Any) -> Iterator[ValidationError]:
    # jsonschema compares every pair of objects.
    if wanted and isinstance(value, list) and len({exactjson.dumps(v, sort_keys=True) for v in value}) < len(value):
        yield ValidationError("the list holds an entry twice")


def _enum(validator: Any, allowed: list[Any], value: Any, schema: Any) -> Iterator[ValidationError]:
    known, key = _run.get().constants, ("enum", id(allowed))
    if key not in known:
        known[key] = Counter(map(_comparable, allowed))
    if _comparable(value) not in (known[key] or ()):
        yield ValidationError(f"{value!r} is not one of {allowed[:100]!r}")


def _any_of(validator: Any, branches: list[Any], value: Any, schema: Any) -> Iterator[ValidationError]:
    fitting, errors = _fitting(validator, branches, value, enough=1)
    if not fitting:
        yield ValidationError(f"{value!r} is not valid under any of the given schemas", context=errors)


def _one_of(validator: Any, branches: list[Any], value: Any, schema: Any) -> Iterator[ValidationError]:
    fitting, errors = _fitting(validator, branches, value, enough=2)
    if not fitting:
        yield ValidationError(f"{value!r} is not valid under any of the given schemas", context=errors)
    elif fitting > 1:
        yield ValidationError(f"{value!r} is valid under more than one of the given schemas")


def _fitting(validator: Any, branches: list[Any], value: Any, enough: int) -> tuple[int, list[ValidationError]]:
    """How many branches the value fits, and the first error of each that it does not."""
    if (constants := _constants(validator, branches)) is not None:
        return constants[_comparable(value)], []
    fitting, errors = 0, []
    for index, branch in enumerate(branches):
        if error := next(validator.descend(value, branch, schema_path=index), None):
            errors.append(error)
        elif (fitting := fitting + 1) == enough:
            break
    return fitting, errors


def _constants(validator: Any, branches: list[Any]) -> Counter[Hashable] | None:
    """The values of branches that are all just a `const`, which is how JSON Schema lists labelled options."""
    known, key = _run.get().constants, ("branches", id(branches))
    if key not in known:
        plain = all(isinstance(each, dict) and each.keys() - _ANNOTATIONS == {"const"} for each in branches)
        usable = plain and "const" in validator.VALIDATORS
        known[key] = Counter(_comparable(each["const"]) for each in branches) if usable else None
    return known[key]


def _comparable(value: Any) -> Hashable:
    """Equal where JSON Schema says so: 1 equals 1.0, and does not equal true."""
    if isinstance(value, dict):
        return frozenset((name, _comparable(inner)) for name, inner in value.items())
    if isinstance(value, list):
        return ("list", *map(_comparable, value))
    return ("boolean", value) if isinstance(value, bool) else value
