"""The rule `unique`, which is judged against the database and against the other edits of a batch."""

from collections.abc import Iterator, Mapping
from typing import Any

from webapp.errors import Problem
from webapp.fields import Field
from webapp.schema.definition import Definition
from webapp.schema.paths import Path
from webapp.services.work.item_access import ItemAccess
from webapp.store import index
from webapp.store.records import Edit, Record

TWICE_IN_A_BATCH = "Another item in this batch has this value. Enter another."


class UniqueValues:
    """Remembers the unique values that prepared edits take and give up, until those edits are saved."""

    def __init__(self, access: ItemAccess) -> None:
        self._access, self._worktype = access, access.worktype
        self._claimed: set[index.Entry] = set()
        self._released: set[tuple[index.Entry, int]] = set()

    def duplicates(self, definition: Definition, values: Mapping[str, Any], held: Record | None) -> Iterator[Problem]:
        """A value that the item already `held` may stay, even if another item has it too."""
        if not definition.unique_fields:
            return
        before = self._entries_of(held) if held else set()
        fresh = [(field, entry) for field, entry in self._entries(definition, values) if entry not in before]
        for (field, entry), held_by in zip(
            fresh, index.items_with_each_key([entry for _, entry in fresh]), strict=True
        ):
            path = Path.custom(field.key)
            holders = [number for number in held_by if (entry, number) not in self._released]
            if holders and not self._access.sees_number(holders[0]):
                yield Problem(field.key, "unique", "This value cannot be used. Enter another.", path)
            elif holders:
                message = f"Item #{holders[0]} already has this value. Enter another."
                yield Problem(field.key, "unique", message, path, {"item": holders[0]})
            elif entry in self._claimed:
                yield Problem(field.key, "unique", TWICE_IN_A_BATCH, path)

    def note(self, edit: Edit) -> None:
        if edit.before or self._worktype.definition(edit.after.version).unique_fields:
            before, after = (
                self._entries_of(each) if each and not each.trashed_at else set() for each in (edit.before, edit.after)
            )
            self._claimed |= after - before
            self._released |= {(entry, edit.after.number) for entry in before - after}

    def clear(self) -> None:
        self._claimed.clear()
        self._released.clear()

    def _entries_of(self, record: Record) -> set[index.Entry]:
        return {entry for _, entry in self._entries(self._worktype.definition(record.version), record.values)}

    def _entries(self, definition: Definition, values: Mapping[str, Any]) -> Iterator[tuple[Field, index.Entry]]:
        for field in definition.unique_fields:
            for key in field.keys(values.get(field.id)):
                yield field, (self._worktype.slots[field.id, field.type.name], key)
