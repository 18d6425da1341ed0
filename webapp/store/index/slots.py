"""Which of an item's values go into which slot. Both indexes, and every check of them, start from here."""

from collections.abc import Container, Iterator, Sequence
from operator import is_
from typing import Any

from webapp.fields import Field
from webapp.store.entities import Worktype
from webapp.store.item_rows import Record

Held = tuple[Field, int, Sequence[Any]]
"""A field, its slot, and the entries of an item's value."""


def slotted(worktype: Worktype, record: Record, only: Container[int] | None = None) -> Iterator[Held]:
    """Yields each field that has a value, with its slot and the value's entries. An item in the trash has none."""
    if record.trashed_at:
        return
    values = worktype.definition(record.version).with_flat_values(record.with_recorded)
    for field, slot in worktype.indexed(record.version):
        if (only is None or slot in only) and (value := values.get(field.id)) is not None:
            yield field, slot, value if field.is_list else (value,)


def differing(worktype: Worktype, before: Record, after: Record) -> tuple[list[Held], list[Held]]:
    """Returns what an item held and what it holds now, without the slots that still have the very same entries."""
    old, new = {each[1]: each for each in slotted(worktype, before)}, []
    for held in slotted(worktype, after):
        _, slot, own = held
        if slot in old and len(own) == len(old[slot][2]) and all(map(is_, own, old[slot][2])):
            del old[slot]
        else:
            new.append(held)
    return list(old.values()), new
