"""What the rules say, written as plainly as possible and sharing no code with Fieldkeep. Fields are their documents."""

import re
from dataclasses import dataclass

LOST = object()
"""A value that does not convert."""


@dataclass(frozen=True)
class Item:
    version: int
    values: dict
    trashed: bool = False


def entries(value):
    return [] if value is None else value if isinstance(value, list) else [value]


def options(field):
    return [option["key"] for option in field.get("options", ())]


def convert(value, source, target):
    """Options here are titled as they are keyed."""
    if value is None or source["type"] == target["type"]:
        return value
    texts = [str(each) for each in entries(value)]
    if target["type"] == "text":
        return ", ".join(texts)
    if target["type"] == "integer":
        return int(texts[0]) if len(texts) == 1 and re.fullmatch("0|[1-9][0-9]*", texts[0]) else LOST
    if not options(source):
        texts = texts[0].lower().split(", ") if target["type"] == "multienum" else [texts[0].lower()]
        if not set(texts) <= set(options(target)):
            return LOST
    return texts if target["type"] == "multienum" else texts[0] if len(texts) == 1 else LOST


def broken_rules(field, value):
    if value is None:
        return {"required"} if field.get("required") else set()
    broken = {
        "min": "min" in field and value < field["min"],
        "max": "max" in field and value > field["max"],
        "max_length": "max_length" in field and len(value) > field["max_length"],
        "max_items": "max_items" in field and len(value) > field["max_items"],
        "options": "options" in field and not set(entries(value)) <= set(options(field)),
    }
    return {rule for rule, is_broken in broken.items() if is_broken}


def identity(value):
    return value.lower() if isinstance(value, str) else value


def affected(change, field, held):
    """The numbers of the items that a change to `field` would not fit. `held` has each one's own field and value."""
    present = {number: (source, value) for number, (source, value) in held.items() if value is not None}
    if change.kind == "field_removed":
        return set(present)
    if change.kind == "field_added" or change.rule == "required":
        return set(held) - set(present)
    if change.kind == "option_removed":
        return {
            number for number, (source, value) in present.items() if options(source) and change.option in entries(value)
        }
    converted = {number: convert(value, source, field) for number, (source, value) in present.items()}
    if change.kind == "type_changed":
        return {number for number, value in converted.items() if value is LOST}
    whole = {number: value for number, value in converted.items() if value is not LOST}
    if change.rule == "unique":
        every = [identity(value) for value in whole.values()]
        return {number for number, value in whole.items() if every.count(identity(value)) > 1}
    return {number for number, value in whole.items() if change.rule in broken_rules(field, value)}
