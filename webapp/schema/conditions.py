"""What the values of other fields do to a field."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from webapp.fields import PLAIN, Condition, Field, Reader
from webapp.phrases import listing, quoted
from webapp.schema.definition import Definition


@dataclass(frozen=True)
class FieldState:
    visible: bool = True
    required: bool = False
    readonly: bool = False
    options: frozenset[str] | None = None
    """The keys on offer, where conditions narrow them."""


_OPTIONAL, _REQUIRED, _HIDDEN = FieldState(), FieldState(required=True), FieldState(visible=False)


def state_of(field: Field, definition: Definition, values: Mapping[str, Any]) -> FieldState:
    """The state of a field, given an item's values by field id."""
    if not field.when:
        return _REQUIRED if field.required else _OPTIONAL
    entries = {condition.field: _entries(definition.by_key[condition.field], values) for condition in field.when}
    holding = [each for each in field.when if any(entry in each.values for entry in entries[each.field])]
    if any(each.visible for each in field.when) and not any(each.visible for each in holding):
        return _HIDDEN
    return FieldState(
        required=field.required or any(each.required for each in holding),
        readonly=any(each.readonly for each in holding),
        options=_offered([each for each in holding if each.options is not None], entries),
    )


def _entries(controller: Field, values: Mapping[str, Any]) -> list[Any]:
    return controller.entries(values.get(controller.id)) or [None]


def _offered(holding: list[Condition], entries: dict[str, list[Any]]) -> frozenset[str] | None:
    """Each value of one field adds its options; each further field narrows them."""
    offered = None
    for key in {each.field for each in holding}:
        own = [each for each in holding if each.field == key]
        if all(any(entry in each.values for each in own) for entry in entries[key]):
            allowed = frozenset(option for each in own for option in each.options or ())
            offered = allowed if offered is None else offered & allowed
    return offered


def premise(condition: Condition, definition: Definition, reader: Reader = PLAIN) -> str:
    """`Kind is “Repair” or “Refit”`."""
    controller = definition.by_key[condition.field]
    shown = (
        "empty" if value is None else quoted(controller.type.show(controller, value, reader))
        for value in condition.values
    )
    return f"{controller.title} {'has' if controller.is_list else 'is'} {listing(shown, 'or')}"


def sentence(condition: Condition, field: Field, definition: Definition, reader: Reader = PLAIN) -> str:
    """`When Kind is “Repair”, it appears and is required.`"""
    effects = {"appears": condition.visible, "is required": condition.required, "is read-only": condition.readonly}
    if condition.options is not None:
        titles = [field.type.show(field, key, PLAIN) for key in condition.options]
        effects[f"offers only {listing(titles)}" if titles else "offers nothing"] = True
    happens = listing(effect for effect, on in effects.items() if on)
    return f"When {premise(condition, definition, reader)}, it {happens}."
