"""What the values of other fields do to a field."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from webapp.fields import PLAIN, Condition, Field, Reader
from webapp.formulas import fields_in
from webapp.phrases import listing, quoted
from webapp.schema import calculation
from webapp.schema.definition import Definition
from webapp.schema.formula_menus import in_words


@dataclass(frozen=True)
class FieldState:
    visible: bool = True
    required: bool = False
    readonly: bool = False
    options: frozenset[str] | None = None
    """The keys on offer, where conditions narrow them."""


_OPTIONAL, _REQUIRED, _HIDDEN = FieldState(), FieldState(required=True), FieldState(visible=False)


def state_of(field: Field, definition: Definition, values: Mapping[str, Any], reader: Reader = PLAIN) -> FieldState:
    """The state of a field, given an item's values by field id. A formula can read the built-ins among them too."""
    if not field.when:
        return _REQUIRED if field.required else _OPTIONAL
    entries = {each.field: _entries(definition.by_key[each.field], values) for each in field.when if each.field}

    def holds(condition: Condition) -> bool:
        if condition.formula:
            return bool(calculation.answer(definition, condition.formula, values, reader))
        return any(entry in condition.values for entry in entries[condition.field])

    holding = list(filter(holds, field.when))
    if any(each.visible for each in field.when) and not any(each.visible for each in holding):
        return _HIDDEN
    return FieldState(
        required=field.required or any(each.required for each in holding),
        readonly=any(each.readonly for each in holding),
        options=_offered([each for each in holding if each.options is not None], entries),
    )


def controllers(condition: Condition) -> list[str]:
    """The keys of the fields that decide whether the condition holds. A built-in's begins with `@`."""
    return fields_in(condition.formula) if condition.formula else [condition.field]


def _entries(controller: Field, values: Mapping[str, Any]) -> list[Any]:
    return controller.entries(values.get(controller.id)) or [None]


def _offered(holding: list[Condition], entries: dict[str, list[Any]]) -> frozenset[str] | None:
    """Each value of one field adds its options; each further field, and each formula, narrows them."""
    by_formula = [frozenset(each.options or ()) for each in holding if each.formula]
    offered = frozenset.intersection(*by_formula) if by_formula else None
    for key in {each.field for each in holding if each.field}:
        own = [each for each in holding if each.field == key]
        if all(any(entry in each.values for each in own) for entry in entries[key]):
            allowed = frozenset(option for each in own for option in each.options or ())
            offered = allowed if offered is None else offered & allowed
    return offered


def premise(condition: Condition, definition: Definition, reader: Reader = PLAIN) -> str:
    """`Kind is “Repair” or “Refit”`, or a formula: as its menus read, or else by titles."""
    if condition.formula:
        return in_words(condition.formula, definition) or calculation.in_titles(definition, condition.formula)
    controller = definition.by_key[condition.field]
    shown = (
        "empty" if value is None else quoted(controller.type.show(controller, value, reader))
        for value in condition.values
    )
    values = listing(shown, "or")
    return f"{controller.title} has {values}" if controller.is_list else f"{controller.title} is {values}"


def sentence(condition: Condition, field: Field, definition: Definition, reader: Reader = PLAIN) -> str:
    """`When Kind is “Repair”, it appears and is required.`"""
    effects = {"appears": condition.visible, "is required": condition.required, "is read-only": condition.readonly}
    if condition.options is not None:
        titles = [field.type.show(field, key, PLAIN) for key in condition.options]
        effects[f"offers only {listing(titles)}" if titles else "offers nothing"] = True
    happens = listing(effect for effect, on in effects.items() if on)
    return f"When {premise(condition, definition, reader)}, it {happens}."
