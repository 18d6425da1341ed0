"""What a strict schema may hold: Genesys Cloud's core types, with their caps."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from webapp.errors import Problem, Unfit
from webapp.fields import Field
from webapp.phrases import quoted
from webapp.schema.definition import Definition
from webapp.schema.registry import rules, rules_of
from webapp.schema.soundness import settle

MAX_OPTIONS = 50
NO_FORMULAS = "A strict schema cannot have formulas, because Genesys Cloud cannot express them."
NO_TABLES = "A strict schema cannot have a table, because Genesys Cloud cannot express one."
TAG_PATTERN = "^[A-Za-z0-9_-]+$"

CORE_TYPES: dict[str, dict[str, Any]] = {
    "text": {"max_length": 100},
    "longtext": {"max_length": 1000},
    "url": {"max_length": 200},
    "identifier": {"max_length": 100},
    "enum": {},
    "date": {},
    "datetime": {},
    "integer": {"min": -(2**31), "max": 2**31 - 1},
    "number": {"min": -9223372036854776000, "max": 9223372036854776000},
    "checkbox": {},
    "tag": {
        "max_length": 100,
        "max_items": 10,
        "pattern": TAG_PATTERN,
        "pattern_message": "Use only letters, digits, _ and - in a tag, with no spaces.",
    },
}
"""For each type, the rules that apply where a field does not set tighter ones."""

_NAME = re.compile("[A-Za-z0-9_]+")


def confine(definition: Definition) -> tuple[Definition, list[Problem]]:
    """A sound definition with the caps filled in, and each way in which it goes beyond them."""
    fields = tuple(map(capped, definition.fields))
    problems = [
        unfit.at(field.key, f"fields.{at}.{rule}") for at, field in enumerate(fields) for rule, unfit in _excess(field)
    ]
    confined = replace(definition, fields=fields)
    # A cap can contradict a minimum or a default.
    return (confined, problems) if problems else settle(confined)


def shared_lists_in(definition: Definition) -> Iterator[Problem]:
    """These are refused before the lists are looked up, so that the answer is the reason, whatever they name."""
    reason = rules()["option_list"].strict_refusal
    linked = ((at, field) for at, field in definition.places if field.option_list)
    return (Problem(field.key, "strict_rule", reason, f"fields.{at}.option_list") for at, field in linked)


def capped(field: Field) -> Field:
    caps = CORE_TYPES.get(field.type.name, {})
    return replace(field, **{rule: cap for rule, cap in caps.items() if getattr(field, rule) in (None, "")})


def strict_key(key: str, type_name: str) -> str:
    """The nearest key that a strict schema takes."""
    suffix = f"_{type_name}"
    return key.replace("-", "_").removesuffix(suffix)[: 100 - len(suffix)] + suffix


def _excess(field: Field) -> Iterator[tuple[str, Unfit]]:
    caps = CORE_TYPES.get(field.type.name)
    if "columns" in field.type.rules:
        yield "type", Unfit("strict_type", NO_TABLES)
        return
    if caps is None:
        yield "type", Unfit("strict_type", f"A strict schema cannot have a field of the type {field.type.label}.")
        return
    stem = field.key.removesuffix(f"_{field.type.name}")
    if stem == field.key or not _NAME.fullmatch(stem):
        example = quoted(strict_key(field.key, field.type.name))
        message = f"In a strict schema a key is letters, digits and _, and ends in its type, like {example}."
        yield "key", Unfit("strict_key", message)
    for refused in rules_of(field):
        if refused.strict_refusal:
            yield refused.name, Unfit("strict_rule", refused.strict_refusal)
    if any(condition.formula for condition in field.when):
        yield "when", Unfit("strict_rule", NO_FORMULAS)
    if len(field.options) > MAX_OPTIONS:
        yield "options", Unfit("strict_limit", f"In a strict schema a choice has at most {MAX_OPTIONS} options.")
    if "pattern" in caps and field.pattern != caps["pattern"]:
        yield "pattern", Unfit("strict_limit", "In a strict schema tags have a fixed format.")
    if "min" in caps and field.min < caps["min"]:
        yield "min", Unfit("strict_limit", f"In a strict schema this is at least {caps['min']:,}.")
    for rule in ("max", "max_length", "max_items"):
        if rule in caps and getattr(field, rule) > caps[rule]:
            yield rule, Unfit("strict_limit", f"In a strict schema this is at most {caps[rule]:,}.")
