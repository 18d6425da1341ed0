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
    broken = {
        "min": "min" in field and value < field["min"],
        "max": "max" in field and value > field["max"],
        "max_length": "max_length" in field and len(value) > field["max_length"],
        "max_items": "max_items" in field and len(value) > field["max_items"],
        "options": "options" in field and not set(entries(value)) <= set(options(field)),
    }
    return {rule for rule, is_broken in broken.items() if is_broken}


def changes_unit(source, target):
    return bool(source and source.get("unit") and target.get("unit")) and source["unit"] != target["unit"]


def in_unit(value, source, target, choice):
    if choice == "convert":
        return value * 1000 if source["unit"] == "kg" else LOST if value % 1000 else value // 1000
    return LOST if choice is None else value if choice == "relabel" else value * choice


def _holds(condition, fields, values):
    controller = next(each for each in fields.values() if each["key"] == condition["field"])
    return values.get(controller["id"]) in condition["is"]


def is_visible(field, fields, values):
    showing = [each for each in field.get("when", ()) if each["then"].get("visible")]
    return not showing or any(_holds(each, fields, values) for each in showing)


def state_faults(field, fields, values, is_filled):
    if not is_visible(field, fields, values):
        return {"hidden"} if is_filled else set()
    demands = (each for each in field.get("when", ()) if each["then"].get("required"))
    is_required = field.get("required") or any(_holds(each, fields, values) for each in demands)
    return {"required"} if is_required and not is_filled else set()


def without_hidden(fields, values):
    """A field here depends only on those before it."""
    values = dict(values)
    for field in fields.values():
        if not is_visible(field, fields, values):
            values.pop(field["id"], None)
    return values


def is_valid(fields, values):
    return not any(
        state_faults(field, fields, values, own in values) or (own in values and broken_rules(field, values[own]))
        for own, field in fields.items()
    )


def identity(value):
    return value.lower() if isinstance(value, str) else value


def affected(change, current, proposed, items):
    """The numbers of the items that a change would not fit. `items` has the fields and the values of each."""
    own, field = change.field.id, proposed.get(change.field.id)
    present = {number: (fields[own], values[own]) for number, (fields, values) in items.items() if own in values}

    def faults(field, fields, number):
        held, values = items[number]
        carried = {each: convert(value, held[each], fields[each]) for each, value in values.items() if each in fields}
        return state_faults(field, fields, carried, own in values)

    if change.kind == "field_removed":
        return set(present)
    if change.kind == "field_added" or change.rule == "required":
        return {number for number in items if "required" in faults(field, proposed, number)}
    if change.rule == "when":
        before = field | {"when": current[own].get("when", ())}
        return {number for number in items if faults(field, proposed, number) - faults(before, current, number)}
    if change.rule == "unit":
        return {number for number, (source, _) in present.items() if changes_unit(source, field)}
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
