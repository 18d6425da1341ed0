"""What a copy of an item starts with. The copy is saved as any new item is, once the person has seen it."""

from dataclasses import dataclass
from typing import Any

from webapp.errors import Unfit
from webapp.fields import Field, Reader
from webapp.schema.conversion import convert
from webapp.schema.paths import Path
from webapp.schema.registry import calculation_of
from webapp.services.actor import Actor
from webapp.services.work.directory import Links
from webapp.services.work.item_access import ItemAccess
from webapp.services.work.item_view import Item

_COPIED_BUILTINS = ("name", "description", "assignee", "priority", "workbin")


@dataclass(frozen=True)
class Duplicate:
    values: dict[str, Any]
    """Stored forms, by path. None stands for a field that the original leaves empty."""
    left_out: list[str]
    """The titles of the fields whose values belong to the original alone, or do not fit a new item."""


def duplicate_of(actor: Actor, item: Item) -> Duplicate:
    """On the version that new items take. Its status and due date start afresh."""
    worktype = item.worktype
    access, reader = ItemAccess(actor, worktype), Links(actor, worktype.space).reader
    own, latest = worktype.builtins.by_key, worktype.definition(worktype.version, access.role).by_id
    pairs = [(key, own[key], own[key], item.builtins[key]) for key in _COPIED_BUILTINS] + [
        (Path.custom(new.key) if (new := latest.get(old.id)) else "", old, new, item.values.get(old.key))
        for old in item.definition.fields
    ]
    values, left_out = {}, []
    for path, old, new, value in pairs:
        if new is not None and calculation_of(new):
            continue
        copied = None
        if new is not None and not access.why_locked(new, creating=True):
            copied = None if value is None else _copy(value, old, new, reader)
            if value is None or copied is not None:
                values[path] = copied
        if value is not None and copied is None:
            left_out.append(old.title)
    return Duplicate(values, left_out)


def _copy(value: Any, old: Field, new: Field, reader: Reader) -> Any:
    if old.columns and new.columns:
        kept = (each for each in new.columns if not (_is_evidence(each) or calculation_of(each)))
        new = new.with_columns(kept)
    if new.unique or _is_evidence(new):
        return None
    try:
        copied = convert(value, old, new, reader)
        new.check(copied, reader)
    except Unfit:
        return None
    return copied


def _is_evidence(field: Field) -> bool:
    # A photo or a signature is evidence of the original, and would be false of the copy.
    return field.type.links_to == "file" or field.type.widget == "signature"
