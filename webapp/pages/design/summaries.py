"""A field's rules in a few words, for its closed card and for the two sides of a change."""

from webapp.fields import Condition, Field, Reader
from webapp.fields.patterns import READY_MADE
from webapp.pages.current import actor
from webapp.phrases import listing
from webapp.schema.conditions import sentence
from webapp.schema.definition import Definition
from webapp.schema.diff import Change, Kind
from webapp.schema.misfit import rule_of
from webapp.schema.registry import rules_of
from webapp.schema.rule import Topic
from webapp.schema.rules.flags import Flag
from webapp.schema.strict import CORE_TYPES
from webapp.services.access.roles import role_titles
from webapp.services.lookup import space_or_first
from webapp.services.structure.worktypes import list_worktypes
from webapp.services.work.directory import Links

MOST_CONDITIONS = 4
"""Of a new field's, how many are spelt out."""

# What a setting of the schema itself is called when it is off, and when it is on.
_STATES = {
    "enabled": ("Disabled", "Enabled"),
    "deleted": ("In use", "Deleted"),
    "in_steps": ("All at once", "A section at a time"),
}
_SUMMARY_ORDER = list(dict.fromkeys([Topic.OPTIONS, Topic.BOUND, Topic.CONSTRAINT, Topic.CONDITIONS, *Topic]))


def condition_sentence(condition: Condition, field: Field, definition: Definition) -> str:
    """Puts the condition in words, naming the people and items that it compares with."""
    return sentence(condition, field, definition, _reader())


def summary(field: Field) -> list[str]:
    # The widest bounds of a strict schema are filled in by the policy, and say nothing about the field.
    caps = CORE_TYPES.get(field.type.name, {})
    filled_in = [
        rule for rule in rules_of(field) if rule.name in ("min", "max") and rule.of(field) == caps.get(rule.name)
    ]
    for rule in filled_in:
        field = rule.put(field, rule.unset)
    in_order = sorted(rules_of(field), key=lambda rule: _SUMMARY_ORDER.index(rule.topic))
    return list(dict.fromkeys(filter(None, (rule.summary(field) for rule in in_order))))


def sides(change: Change) -> list[str]:
    """Before and after, in the words that the editor uses. Settings for other systems have no such words."""
    if change.rule == "extras":
        return []
    if isinstance(rule := rule_of(change), Flag):
        return [rule.states[rule.of(each)] for each in (change.old, change.new) if each]
    if change.rule in _STATES:
        return [_STATES[change.rule][getattr(each, change.rule)] for each in change.definitions]
    both = zip((change.old, change.new), change.definitions, (change.before, change.after), strict=True)
    return [_side(change, field, definition, text) if field else text for field, definition, text in both]


def _side(change: Change, field: Field, definition: Definition, plain: str) -> str:
    if change.kind in (Kind.FIELD_ADDED, Kind.FIELD_REMOVED):
        rules = " · ".join([field.type.label, *summary(field)])
        spelt = [condition_sentence(each, field, definition) for each in field.when[:MOST_CONDITIONS]]
        return "\n".join([rules, *spelt])
    match change.rule:
        case "when":
            return "\n".join(condition_sentence(each, field, definition) for each in field.when)
        case "default" if field.type.links_to:
            return field.show(field.default, _reader())
        case "pattern":
            return next((each.label for each in READY_MADE if each.pattern == plain), plain)
        case "visible_to" | "editable_by":
            titles = role_titles(with_admin=True)
            return listing(titles.get(key, key) for key in getattr(field, change.rule)) or plain
        case "worktypes":
            names = {each.id: each.name for each in list_worktypes(actor())}
            return listing(names.get(each, "one that you cannot see") for each in field.worktypes) or plain
    return plain


def _reader() -> Reader:
    return Links(actor(), space_or_first(actor(), None)).reader
