"""Whether a change of conditions leaves everything valid that was valid. In doubt, it does not."""

from typing import Any

from webapp.fields import Condition, Field
from webapp.formulas import without_layout
from webapp.schema.calculation import with_keys
from webapp.schema.definition import Definition
from webapp.schema.registry import calculation_of

Trigger = tuple[str, Any]
"""The id of a controlling field, and one of its values. For a formula it is `"formula"` and the text by ids."""


def may_be_required(field: Field) -> bool:
    locked = field.disabled or field.readonly or calculation_of(field)
    return not locked and (field.required or any(each.required for each in field.when))


def conditions_loosened(old: Field, old_definition: Definition, new: Field, new_definition: Definition) -> bool:
    was = {effect: _triggers(old, old_definition, effect) for effect in ("visible", "required", "readonly")}
    now = {effect: _triggers(new, new_definition, effect) for effect in was}
    hidden_more = bool(now["visible"]) and not (was["visible"] and was["visible"] <= now["visible"])
    # Where a required field could not be filled in before, items are without it.
    asked_more = may_be_required(new) and (now["visible"] != was["visible"] or now["readonly"] != was["readonly"])
    was_offered = _offers(old, old_definition)
    offers_fewer = any(
        trigger not in was_offered or not offered >= was_offered[trigger]
        for trigger, offered in _offers(new, new_definition).items()
    )
    demands_more = not (now["required"] <= was["required"] and now["readonly"] <= was["readonly"])
    return not (hidden_more or asked_more or offers_fewer or demands_more)


def _triggers(field: Field, definition: Definition, effect: str) -> set[Trigger]:
    return {trigger for each in field.when if getattr(each, effect) for trigger in _triggers_of(each, definition)}


def _triggers_of(condition: Condition, definition: Definition) -> list[Trigger]:
    if condition.formula:
        ids = {field.key: field.id for field in definition.fields}
        return [("formula", without_layout(with_keys(condition.formula, ids)))]
    return [(definition.by_key[condition.field].id, value) for value in condition.values]


def _offers(field: Field, definition: Definition) -> dict[Trigger, set[str]]:
    offers: dict[Trigger, set[str]] = {}
    for condition in field.when:
        if condition.options is not None:
            for trigger in _triggers_of(condition, definition):
                offered = set(condition.options)
                # Two conditions on one value add their options up, and two with one formula narrow each other.
                known = offers.get(trigger, offered)
                offers[trigger] = known & offered if condition.formula else known | offered
    return offers
