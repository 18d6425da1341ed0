"""Renders conditions as `_dependencies`, by asking the engine for a field's state at each controlling value."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from webapp import exactjson
from webapp.api.openproject import hal
from webapp.api.openproject.field_schemas import field_schema
from webapp.api.openproject.properties import Layout, Property
from webapp.api.openproject.values import Values
from webapp.fields import Field, Shape
from webapp.schema.conditions import state_of

_UNNAMED = object()
"""A value that no condition names."""
_MOST_PAIRS = 10_000
"""The most combinations of two choices' options that are listed one by one."""


@dataclass(frozen=True)
class _Addition:
    on: Property
    value: Any
    aspects: hal.Json


def conditional_schemas(layout: Layout) -> hal.Json:
    """Return the unconditional field schemas, and `_dependencies` for the conditional parts."""
    values = Values(layout.actor, layout.worktype.space)
    schemas: hal.Json = {}
    by_controller: dict[str, dict[str, hal.Json]] = {}
    for prop in layout.properties.values():
        base, additions = _split(layout, prop)
        if base:
            schemas[prop.name] = base
        for each in additions:
            if (key := _key(values, each.on, each.value)) != hal.UNDISCLOSED:
                added = by_controller.setdefault(each.on.name, {}).setdefault(key, {})
                added |= {prop.name: each.aspects} if each.aspects else {}
    dependencies = [{"_type": "SchemaDependency", "on": on, "dependencies": each} for on, each in by_controller.items()]
    return {"_dependencies": dependencies} | schemas


def _split(layout: Layout, prop: Property) -> tuple[hal.Json, list[_Addition]]:
    field, definition = _without_formulas(prop.field), layout.definition
    controllers = [definition.by_key[key] for key in dict.fromkeys(each.field for each in field.when)]
    neutral = {each.id: _holding(each, _UNNAMED) for each in controllers}
    always_shown = replace(field, when=tuple(replace(each, visible=False) for each in field.when))
    base = field_schema(layout, prop, state_of(always_shown, definition, neutral))
    listed = state_of(field, definition, neutral).visible
    every_value = _every_value(field, controllers)

    def cases() -> Iterator[tuple[Property, Any, bool, hal.Json]]:
        for controller in controllers:
            named = (value for each in field.when if each.field == controller.key for value in each.values)
            for value in every_value or dict.fromkeys(named):
                held = neutral | {controller.id: _holding(controller, value)}
                schema = field_schema(layout, prop, state_of(always_shown, definition, held))
                yield layout.properties[controller.id], value, state_of(field, definition, held).visible, schema

    found = list(cases())
    if listed and every_value:
        varying = [name for name in base if any(schema[name] != base[name] for *_, schema in found)]
        additions = [_Addition(on, value, {name: schema[name] for name in varying}) for on, value, _, schema in found]
        return {name: aspect for name, aspect in base.items() if name not in varying}, additions
    additions = []
    for on, value, visible, schema in found:
        changed = {name: aspect for name, aspect in schema.items() if aspect != base[name]}
        if visible and not listed:
            changed = schema
        elif not visible and len(controllers) == 1 and not on.field.is_list:
            changed = {}  # No other value makes the property appear.
        additions.append(_Addition(on, value, changed))
    return base if listed else {}, additions


def _without_formulas(field: Field) -> Field:
    """A dependency cannot express a formula, so what one decides is left open here. An item's form knows the answer."""
    may_appear = any(each.formula and each.visible for each in field.when)
    when = (replace(each, visible=each.visible and not may_appear) for each in field.when if not each.formula)
    return replace(field, when=tuple(when), required=field.required and not may_appear)


def _every_value(field: Field, controllers: list[Field]) -> list[Any]:
    """Return every value of the single controlling field, if its values can be listed."""
    if len(controllers) != 1 or (controller := controllers[0]).is_list:
        return []
    if controller.type.shape is Shape.BOOLEAN:
        return [True, False, None]
    few = len(controller.options) * len(field.options) <= _MOST_PAIRS
    return [*controller.options_by_key, None] if controller.options and few else []


def _holding(controller: Field, value: Any) -> Any:
    return [value] if controller.is_list and value is not None else value


def _key(values: Values, controller: Property, value: Any) -> str:
    if value is None:
        return ""
    if controller.collection:
        return values.link(controller, value)["href"]
    return value if isinstance(value, str) else exactjson.dumps(value)
