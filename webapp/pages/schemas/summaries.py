"""A field's rules in a few words, for its closed card and for the two sides of a change."""

from webapp.fields import Field
from webapp.fields.patterns import READY_MADE
from webapp.phrases import count, listing
from webapp.schema.diff import Change, Kind
from webapp.schema.strict import CORE_TYPES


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
    """Before and after, in the words that the editor uses."""
    fields = (change.old, change.new)
    if change.kind in (Kind.FIELD_ADDED, Kind.FIELD_REMOVED):
        return [" · ".join([field.type.label, *summary(field)]) if field else "" for field in fields]
    formats = {each.pattern: each.label for each in READY_MADE} if change.rule == "pattern" else {}
    return [formats.get(text, text) for text in (change.before, change.after)]


def _span(least: str, most: str) -> str:
    if least and most:
        return f"{least} to {most}"
    return f"from {least}" if least else most and f"up to {most}"


def _count_span(least: int | None, most: int | None, noun: str) -> str:
    span = _span(f"{least:,}" if least else "", f"{most:,}" if most else "")
    return span and f"{span} {noun}"
