"""The registry of rules: every `RULES` list of the modules in `webapp/schema/rules/`.

The modules are found on first use, so a rule may import any part of the engine.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import fields as attributes
from functools import cache
from typing import TYPE_CHECKING

from webapp.discovery import modules_of
from webapp.fields import Field

if TYPE_CHECKING:
    from webapp.schema.rule import Rule

ATTRIBUTES = frozenset(each.name for each in attributes(Field)) - {"id", "settings"}
"""The rules whose settings are attributes of `Field`. Those of all other rules are in `Field.settings`."""

# Documents list their members in this order and then all others, so that schema files under version control stay put.
_LEADING = (
    *("key", "title", "type", "help", "section", "required", "default", "unique", "final", "readonly", "disabled"),
    *("deprecated", "audited", "min", "max", "min_length", "max_length", "min_items", "max_items", "pattern"),
    *("pattern_message", "places", "unit", "multiple", "options", "worktypes", "schema", "visible_to", "editable_by"),
    *("when", "extras"),
)


class UnclaimedError(Exception):
    """A field holds something that no rule accounts for. This is a mistake in the program, never in its input."""


@cache
def rules() -> Mapping[str, Rule]:
    """Every rule by its name, in the order of a document's members."""
    found: dict[str, Rule] = {}
    for module in modules_of("webapp.schema.rules", "RULES"):
        for rule in module.RULES:
            if found.setdefault(rule.name, rule) is not rule:
                raise UnclaimedError(f"Two rules are called {rule.name}.")
    if unclaimed := ATTRIBUTES - found.keys():
        raise UnclaimedError(f"No rule claims these attributes of Field: {', '.join(sorted(unclaimed))}.")
    return {name: found[name] for name in _LEADING} | found


def rules_of(field: Field) -> list[Rule]:
    """The rules that are set on this field."""
    known = rules()
    if unclaimed := field.settings.keys() - known.keys():
        raise UnclaimedError(f"No rule claims these settings of {field.key}: {', '.join(sorted(unclaimed))}.")
    return [rule for rule in known.values() if rule.is_set(field)]


def calculation_of(field: Field) -> Rule | None:
    """The rule that calculates this field's value, if it has one."""
    return next((rule for name in field.settings if (rule := rules()[name]).calculates), None)


def renamed(field: Field, keys: Mapping[str, str]) -> Field:
    """The field with its rules following other fields to their new keys."""
    for rule in rules_of(field):
        if not keys.keys().isdisjoint(rule.reads(field)):
            field = rule.put(field, rule.renamed(field, keys))
    return field
