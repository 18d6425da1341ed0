"""A field's rules in a few words, for its closed card and for the two sides of a change."""

from webapp.fields import ADMIN, Condition, Field, Reader
from webapp.fields.patterns import READY_MADE
from webapp.pages.current import actor
from webapp.phrases import count, listing
from webapp.schema.conditions import sentence
from webapp.schema.definition import Definition
from webapp.schema.diff import Change, Kind
from webapp.schema.strict import CORE_TYPES
from webapp.services.access.roles import list_roles
from webapp.services.access.users import role_title
from webapp.services.lookup import space_or_first
from webapp.services.structure.worktypes import list_worktypes
from webapp.services.work.directory import Links

MOST_CONDITIONS = 4
"""Of a new field's, how many are spelt out."""

# What a rule is called when it is off, and when it is on.
_STATES = {
    "required": ("Optional", "Required"),
    "unique": ("Values may repeat", "No two items share a value"),
    "final": ("Can be changed later", "Fixed at creation"),
    "readonly": ("Can be edited", "Read-only"),
    "disabled": ("Takes new values", "Disabled"),
    "deprecated": ("In use", "Being phased out"),
    "audited": ("Not in history", "Recorded in history"),
    "enabled": ("Disabled", "Enabled"),
    "deleted": ("In use", "Deleted"),
}


def role_titles() -> dict[str, str]:
    return {ADMIN: role_title(ADMIN)} | {role.key: role.title for role in list_roles()}


def condition_sentence(condition: Condition, field: Field, definition: Definition) -> str:
    """With the names of the people and items that it speaks of."""
    return sentence(condition, field, definition, _reader())


def summary(field: Field) -> list[str]:
    # The widest bounds of a strict schema are filled in by the policy, and say nothing about the field.
    caps = CORE_TYPES.get(field.type.name, {})
    bounds = (
        field.show(bound) if bound != caps.get(rule) else "" for rule, bound in (("min", field.min), ("max", field.max))
    )
    phrases = [
        listing((option.title for option in field.options), "or", most=4),
        _span(*bounds),
        _count_span(field.min_length, field.max_length, "characters"),
        _count_span(field.min_items, field.max_items, "entries"),
        "several" if field.multiple else "",
        "set format" if field.pattern else "",
        "unique" if field.unique else "",
        count(len(field.when), "condition") if field.when else "",
        "read-only" if field.readonly else "",
        "fixed at creation" if field.final else "",
        "being phased out" if field.deprecated else "",
        "limited by role" if field.visible_to or field.editable_by else "",
    ]
    return list(filter(None, phrases))


def sides(change: Change) -> list[str]:
    """Before and after, in the words that the editor uses. Settings for other systems have no such words."""
    if change.rule == "extras":
        return []
    if change.rule in _STATES:
        holders = (change.old, change.new) if change.field else change.definitions
        return [_STATES[change.rule][getattr(each, change.rule)] for each in holders]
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
            titles = role_titles()
            return listing(titles.get(key, key) for key in getattr(field, change.rule)) or plain
        case "worktypes":
            names = {each.id: each.name for each in list_worktypes(actor())}
            return listing(names.get(each, "one that you cannot see") for each in field.worktypes) or plain
    return plain


def _reader() -> Reader:
    return Links(actor(), space_or_first(actor(), None)).reader


def _span(least: str, most: str) -> str:
    if least and most:
        return f"{least} to {most}"
    return f"from {least}" if least else most and f"up to {most}"


def _count_span(least: int | None, most: int | None, noun: str) -> str:
    span = _span(f"{least:,}" if least else "", f"{most:,}" if most else "")
    return span and f"{span} {noun}"
