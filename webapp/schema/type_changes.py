"""Changing a field's type in the editor, keeping the rules that still mean something."""

from dataclasses import replace
from typing import Any

from webapp.errors import Unfit
from webapp.fields import TYPES, Field, FieldType
from webapp.schema.definition import Policy
from webapp.schema.registry import rules_of
from webapp.schema.strict import CORE_TYPES, strict_key

VALUE_RULES = ("min", "max", "default")
"""Those that are values of the field's own type."""


def types_under(policy: Policy) -> list[FieldType]:
    return [each for each in TYPES.values() if policy is not Policy.STRICT or each.name in CORE_TYPES]


def caps_of(field_type: FieldType, policy: Policy) -> dict[str, Any]:
    """The rules that the policy fills in where a field sets none."""
    return CORE_TYPES.get(field_type.name, {}) if policy is Policy.STRICT else {}


def retyped(field: Field, new_type: FieldType, multiple: bool, policy: Policy) -> Field:
    multiple = multiple and "multiple" in new_type.rules
    if new_type is field.type and multiple == field.multiple:
        return field
    new, caps = replace(field, type=new_type, multiple=multiple), caps_of(field.type, policy)
    for each in rules_of(new):
        if not each.applies_to(new) or (each.name in caps and each.of(field) == caps[each.name]):
            new = each.put(new, each.unset)
    if policy is Policy.STRICT:
        new = replace(new, key=strict_key(field.key.removesuffix(f"_{field.type.name}"), new_type.name))
    return replace(new, **{rule: _converted(getattr(new, rule), field, new) for rule in VALUE_RULES})


def with_lost_rules(field: Field, passed_through: Field, earlier: Field) -> Field:
    """A field that has just changed type, with what its `earlier` form had and the type in between had no room for."""
    same_type = (earlier.type, earlier.multiple) == (field.type, field.multiple)
    for rule in rules_of(earlier):
        was_dropped = not rule.applies_to(passed_through) or rule.name in VALUE_RULES
        fits = rule.applies_to(field) and (same_type or rule.name not in VALUE_RULES)
        if was_dropped and fits and not rule.is_set(field) and rule.name != "multiple":
            field = rule.put(field, rule.of(earlier))
    return field


def _converted(value: Any, old: Field, new: Field) -> Any:
    try:
        return new.parse(old.text(value))
    except Unfit:
        return None
