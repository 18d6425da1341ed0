"""Whether a definition makes sense in itself: no rule that its type lacks, none that contradicts another."""

import re
from collections.abc import Iterator
from dataclasses import replace
from graphlib import CycleError
from typing import Any

from webapp.errors import Problem, Unfit
from webapp.fields import ADMIN, PLAIN, TYPES, Condition, Field, Shape, is_empty
from webapp.fields.field import LIST_RULES
from webapp.phrases import listing, quoted
from webapp.schema.definition import Definition
from webapp.schema.documents import UNSET

_KEY = re.compile("[A-Za-z0-9_-]{1,100}")
_BOUNDS = (("min", "max"), ("min_length", "max_length"), ("min_items", "max_items"))

Fault = tuple[str, Unfit]
"""A rule's name, and what is wrong with it."""


def settle(definition: Definition) -> tuple[Definition, list[Problem]]:
    """The definition with its defaults, bounds and conditions in stored form, and all that is wrong with it."""
    problems = [] if definition.name else [Problem("name", "required", "Give the schema a name.")]
    settled: list[Field] = []
    keys, ids = set(), set()
    for at, field in enumerate(definition.fields):
        field, faults = settle_field(field, definition)
        if field.key in keys:
            faults.append(("key", Unfit("duplicate", f"Two fields have the key {quoted(field.key)}. Change one.")))
        elif field.id in ids:
            faults.append(("id", Unfit("duplicate", "Two fields have this id. Leave it out for a new field.")))
        keys.add(field.key)
        ids.add(field.id)
        settled.append(field)
        problems += [unfit.at(field.key, f"fields.{at}.{rule}") for rule, unfit in faults]
    definition = replace(definition, fields=tuple(settled))
    return definition, [*problems, *_cycles(definition)]


def settle_field(field: Field, definition: Definition) -> tuple[Field, list[Fault]]:
    if faults := [*_bad_names(field), *_foreign_rules(field), *field.type.check_rules(field)]:
        return field, faults
    for rule in ("min", "max", "default"):
        try:
            field = replace(field, **{rule: field.read(getattr(field, rule))})
        except Unfit as unfit:
            faults.append((rule, unfit))
    faults = faults or [*_contradictions(field)]
    conditions = []
    for at, condition in enumerate(field.when):
        try:
            conditions.append(_settle_condition(condition, field, definition))
        except Unfit as unfit:
            faults.append((f"when.{at}", unfit))
    return replace(field, when=tuple(conditions)), faults


def can_control(field: Field) -> bool:
    """Whether a condition can depend on this field."""
    return field.type.shape is not Shape.OTHER and field.type.links_to != "file"


def _bad_names(field: Field) -> Iterator[Fault]:
    if not _KEY.fullmatch(field.key):
        yield "key", Unfit("format", "A key is 1 to 100 plain letters, digits, _ and -, with no spaces.")
    if any(not option.key.strip() or len(option.key) > 100 for option in field.options):
        yield "options", Unfit("format", "Give each option a key of 1 to 100 characters.")


def _foreign_rules(field: Field) -> Iterator[Fault]:
    of_some_types = frozenset().union(*(each.rules for each in TYPES.values()))
    for rule in UNSET:
        if rule not in of_some_types or getattr(field, rule) == UNSET[rule]:
            continue
        if rule not in field.type.rules:
            yield rule, Unfit("not_applicable", f"A field of the type {field.type.label} cannot have {quoted(rule)}.")
        elif rule in LIST_RULES and not field.is_list:
            yield rule, Unfit("not_applicable", "Allow several values before limiting their number.")


def _contradictions(field: Field) -> Iterator[Fault]:
    for lower, upper in _BOUNDS:
        least, most = getattr(field, lower), getattr(field, upper)
        if least is None or most is None:
            continue
        if field.type.key(least) > field.type.key(most) if lower == "min" else least > most:
            yield lower, Unfit("contradiction", f"The minimum, {least}, is above the maximum, {most}.")
            return
    if field.default is None:
        return
    try:
        field.check(field.default)
    except Unfit as unfit:
        yield "default", Unfit("default", f"The default breaks the field's own rules. {unfit.message}")
    if field.unique:
        yield "default", Unfit("contradiction", "A unique field cannot have a default: only one item could take it.")


def _settle_condition(condition: Condition, field: Field, definition: Definition) -> Condition:
    controller = definition.by_key.get(condition.field)
    if controller is None:
        raise Unfit("condition", f"This condition depends on {quoted(condition.field)}, which is not in the schema.")
    if not can_control(controller):
        raise Unfit("condition", f"A condition cannot depend on a field of the type {controller.type.label}.")
    if not (condition.visible or condition.required or condition.readonly or condition.options is not None):
        raise Unfit("condition", "Say what this condition does to the field.")
    if controller.visible_to and not (field.visible_to and set(field.visible_to) <= {ADMIN, *controller.visible_to}):
        message = f"This would give away {quoted(controller.title)} to roles that may not see it. Restrict both alike."
        raise Unfit("condition", message)
    if condition.options is not None and not field.options:
        raise Unfit("condition", "Only a choice can offer fewer options.")
    if unknown := [quoted(key) for key in condition.options or () if key not in field.options_by_key]:
        raise Unfit("condition", f"This condition offers {listing(unknown)}, which the field does not have.")
    return replace(condition, values=tuple(_trigger(controller, value) for value in condition.values))


def _trigger(controller: Field, value: Any) -> Any:
    if is_empty(value):
        return None
    try:
        value = controller.type.read(controller, value, PLAIN)
    except Unfit as unfit:
        raise Unfit("condition", f"{quoted(controller.title)} can never be {quoted(value)}. {unfit.message}") from None
    if controller.options and value not in controller.options_by_key:
        raise Unfit("condition", f"{quoted(controller.title)} has no option {quoted(value)}.")
    return value


def _cycles(definition: Definition) -> Iterator[Problem]:
    try:
        _ = definition.in_dependency_order
    except CycleError as error:
        ring = [definition.by_key[key] for key in error.args[1]]
        message = f"These conditions go round in a circle: {' → '.join(field.title for field in ring)}. Remove one."
        yield Problem(ring[0].key, "cycle", message, f"fields.{definition.fields.index(ring[0])}.when")
