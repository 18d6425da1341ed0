"""A definition as a JSON Schema that stands alone and validates an item's `values`."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from webapp.fields import Condition, Field
from webapp.schema.definition import Definition
from webapp.schema.registry import calculation_of

DIALECT = "https://json-schema.org/draft/2020-12/schema"


def json_schema(definition: Definition) -> dict[str, Any]:
    return {
        "$schema": DIALECT,
        "title": definition.name,
        **({"description": definition.description} if definition.description else {}),
        **_object(definition),
    }


def _object(definition: Definition) -> dict[str, Any]:
    conditional = [rule for field in definition.fields for rule in _conditional_rules(field, definition)]
    return {
        "type": "object",
        "properties": {field.key: _property(field) for field in definition.fields},
        "required": [field.key for field in definition.fields if _always_required(field)],
        "additionalProperties": False,
        **({"allOf": conditional} if conditional else {}),
    }


def _property(field: Field) -> dict[str, Any]:
    notes = {
        "description": field.help,
        "readOnly": field.readonly or bool(calculation_of(field)),
        "deprecated": field.deprecated or field.disabled,
    }
    return (
        {"title": field.title}
        | {word: note for word, note in notes.items() if note}
        | field.json_schema()
        | ({"items": _row(field)} if field.columns else {})
        | ({} if field.default is None else {"default": field.default})
    )


def _row(table: Field) -> dict[str, Any]:
    """A row's schema cannot see the item's other fields, so a condition on one counts as a formula does."""
    own = {column.key for column in table.columns}

    def within(condition: Condition) -> Condition:
        return condition if condition.field in own else replace(condition, field="", values=(), formula="TRUE")

    row = _object(Definition(fields=tuple(replace(each, when=tuple(map(within, each.when))) for each in table.columns)))
    return row | {"properties": table.json_schema()["items"]["properties"] | row["properties"]}


def _can_be_filled(field: Field) -> bool:
    return not field.disabled and not field.readonly and not calculation_of(field)


def _always_required(field: Field) -> bool:
    return field.required and _can_be_filled(field) and not any(each.visible or each.readonly for each in field.when)


def _conditional_rules(field: Field, definition: Definition) -> Iterator[dict[str, Any]]:
    """JSON Schema cannot express a formula, so whatever one would decide is allowed."""

    def any_with(effect: str) -> dict[str, Any] | None:
        holds = [_holds(each, definition) for each in field.when if getattr(each, effect) and each.field]
        return {"anyOf": holds} if holds else None

    visible, required, readonly = any_with("visible"), any_with("required"), any_with("readonly")
    undecided = any(each.formula and (each.visible or each.readonly) for each in field.when)
    if visible and not any(each.formula and each.visible for each in field.when):
        yield {"if": {"required": [field.key]}, "then": visible}
    if (field.required or required) and _can_be_filled(field) and not _always_required(field) and not undecided:
        premises = (visible, None if field.required else required, readonly and {"not": readonly})
        yield {"if": {"allOf": [each for each in premises if each]}, "then": {"required": [field.key]}}
    narrowing = [each for each in field.when if each.options is not None and each.field]
    for key in dict.fromkeys(each.field for each in narrowing):
        yield from _offers(field, [each for each in narrowing if each.field == key], definition)


def _offers(field: Field, conditions: list[Condition], definition: Definition) -> Iterator[dict[str, Any]]:
    """While every value of the controlling field is one that narrows, each option needs a condition that offers it."""
    controller = definition.by_key[conditions[0].field]
    triggers = [value for each in conditions for value in each.values]
    among = {"enum": [value for value in triggers if value is not None]}
    narrowed = {
        "properties": {controller.key: {"items": among} if controller.is_list else among},
        "required": [] if None in triggers else [controller.key],
    }
    by_offer: dict[tuple[int, ...], list[str]] = {}
    for key in field.options_by_key:
        offering = tuple(at for at, each in enumerate(conditions) if key in (each.options or ()))
        by_offer.setdefault(offering, []).append(key)
    for offering, keys in by_offer.items():
        then = {"anyOf": [_holds(conditions[at], definition) for at in offering]} if offering else False
        yield {"if": {"allOf": [narrowed, _has(field, keys)]}, "then": then}


def _holds(condition: Condition, definition: Definition) -> dict[str, Any]:
    controller = definition.by_key[condition.field]
    has = _has(controller, [value for value in condition.values if value is not None])
    return has | {"required": []} if None in condition.values else has


def _has(field: Field, values: list[Any]) -> dict[str, Any]:
    among = {"enum": values}
    return {"properties": {field.key: {"contains": among} if field.is_list else among}, "required": [field.key]}
