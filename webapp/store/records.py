"""Saves items, with their index entries and their history."""

import os
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import StrEnum
from typing import Any

from webapp import exactjson
from webapp.immutable import immutable
from webapp.store import index, item_numbers
from webapp.store.database import hold, marks, one_of, sql, sql_many
from webapp.store.entities import Worktype
from webapp.store.item_rows import COLUMNS, Record, by_numbers, encoded, held_values, select

__all__ = ["Action", "Edit", "Origin", "Record", "by_numbers", "created_with", "held_values", "save", "select"]

LEFT = "worktype"
"""In a move's history, the key of `Edit.left`. An item that has moved also has a stamp of this name."""


class Action(StrEnum):
    CREATED = "created"
    UPDATED = "updated"
    TRASHED = "trashed"
    RESTORED = "restored"
    UPGRADED = "upgraded"
    UNDONE = "undone"
    MOVED = "moved"
    """To another worktype."""
    RECALCULATED = "recalculated"
    """Nobody's edit: it makes no revision, and leaves nothing in the history."""


@immutable
class Edit:
    action: Action
    before: Record | None
    after: Record
    changed: tuple[str, ...]
    """The ids of the fields whose values differ."""
    once: str | None = None
    override: str = ""
    """Where a status rule was set aside, the reason."""
    left: dict[str, Any] | None = None
    """For a move, the `id`, `name`, `schema` and `version` of the worktype that the item has left."""


@dataclass(frozen=True)
class Origin:
    """Who or what is writing, for the history."""

    user: int | None
    via: str = ""
    job: int | None = None


_ADD_ITEM = f"INSERT INTO fk_item ({COLUMNS}, once) VALUES {marks(range(16))}"
_ADD_HISTORY = (
    "INSERT INTO fk_history "
    "(item_id, revision, at, user_id, via, action, job, version, schema_revision, old, new, override) "
    f"VALUES {marks(range(12))}"
)


def numbers_at(field_id: str, numbers: Sequence[int]) -> dict[int, Decimal | int]:
    """The number that each of these items has in a field, without reading the rest of its values."""
    held = ((number, exactjson.loads(text)) for number, _, (text,) in held_values(numbers, [field_id]))
    return {number: value for number, value in held if type(value) in (int, Decimal)}


def created_with(record: Record, kept: dict[str, Any]) -> dict[str, Any]:
    """Returns the audited values that an item was created with. `kept` is the `new` of its first row of history.

    That row holds only the values that the item no longer has, with null for a field that was empty or not audited.
    """
    return {field_id: value for field_id, value in (record.values | kept).items() if value is not None}


def save(worktype: Worktype, edits: Sequence[Edit], origin: Origin) -> list[Record]:
    """Write the edits, at most one for each item, inside the caller's transaction. New items get their numbers here."""
    if any(edit.after.worktype != worktype.number for edit in edits):
        raise ValueError("An item can be saved only to the worktype that it is in.")
    hold(worktype.space.number)
    fresh = [edit for edit in edits if edit.before is None]
    created = iter(_insert(worktype, fresh, origin) if fresh else ())
    if changes := [(edit.before, edit.after) for edit in edits if edit.before]:
        _update(worktype, changes)
        revised = (edit for edit in edits if edit.before and edit.action is not Action.RECALCULATED)
        sql_many(_ADD_HISTORY, [_history_row(worktype, edit, edit.after, origin) for edit in revised])
    _tally(worktype, edits)
    return [edit.after if edit.before else next(created) for edit in edits]


def refile(number: int, worktype: Worktype) -> None:
    """For an item that has no index entries. It must then be saved to its new worktype, in the same transaction."""
    sql("UPDATE fk_item SET worktype_id = ? WHERE number = ?", [worktype.number, number])


def _update(worktype: Worktype, changes: Sequence[tuple[Record, Record]]) -> None:
    sql_many(
        "UPDATE fk_item SET version = ?, revision = ?, created_at = ?, created_by = ?, updated_at = ?, "
        "updated_by = ?, trashed_at = ?, stamps = ?, extras = ?, document = ?, status_since = ?, closed_at = ? "
        "WHERE number = ?",
        [(*_changeable_columns(worktype, after), after.number) for _, after in changes],
    )
    index.update(worktype, changes)
    _keep_first_values(changes)


def _insert(worktype: Worktype, edits: Sequence[Edit], origin: Origin) -> list[Record]:
    numbers = item_numbers.take(len(edits))
    created, rows, history = [], [], []
    for edit, number, item_id in zip(edits, numbers, _ids(numbers), strict=True):
        created.append(record := replace(edit.after, number=number, id=item_id))
        rows.append((number, item_id, record.worktype, *_changeable_columns(worktype, record), edit.once))
        history.append(_history_row(worktype, edit, record, origin))
    sql_many(_ADD_ITEM, rows)
    sql_many(_ADD_HISTORY, history)
    index.add(worktype, created)
    return created


def _keep_first_values(changes: Sequence[tuple[Record, Record]]) -> None:
    """Copies a value into the history of the item's creation when it is replaced for the first time."""
    replaced = {old.number: values for old, new in changes if (values := replaced_values(old.values, new.values))}
    if not replaced:
        return
    where, listed = one_of("item_id", list(replaced))
    rows = sql(f"SELECT item_id, new FROM fk_history WHERE revision = 1 AND {where}", [listed]).fetchall()
    kept = ((number, exactjson.loads(text)) for number, text in rows)
    if more := [(_json(replaced[n] | first), n) for n, first in kept if not replaced[n].keys() <= first.keys()]:
        sql_many("UPDATE fk_history SET new = ? WHERE item_id = ? AND revision = 1", more)


def replaced_values(old: dict[str, Any], new: dict[str, Any]) -> dict[str, Any]:
    """Returns the old value, or None, of each field that differs."""
    return {each: old.get(each) for each in old | new if _differ(old.get(each), new.get(each))}


def _differ(one: Any, other: Any) -> bool:
    """Python holds 1 equal to True and to 1.0, but each is stored as it was given."""
    return one is not other and exactjson.dumps(one) != exactjson.dumps(other)


def _tally(worktype: Worktype, edits: Sequence[Edit]) -> None:
    before = sum(edit.before is not None and not edit.before.trashed_at for edit in edits)
    if gained := sum(not edit.after.trashed_at for edit in edits) - before:
        sql(
            "INSERT INTO fk_tally (worktype_id, items) VALUES (?, ?) "
            "ON CONFLICT (worktype_id) DO UPDATE SET items = fk_tally.items + excluded.items",
            [worktype.number, gained],
        )


def _ids(numbers: Sequence[int]) -> Iterator[str]:
    """Version 7 UUIDs whose counter is the number: ids sort as numbers do, and new ones land together in the index."""
    clock, noise = f"{time.time_ns() // 1_000_000:012x}", os.urandom(6 * len(numbers)).hex()
    for place, number in enumerate(numbers):
        high, low = number >> 18 & 0xFFF, f"{0b10 << 18 | number & (1 << 18) - 1:05x}"
        yield f"{clock[:8]}-{clock[8:]}-7{high:03x}-{low[:4]}-{low[4]}{noise[12 * place : 12 * place + 11]}"


def _changeable_columns(worktype: Worktype, record: Record) -> tuple[Any, ...]:
    times = (record.created_at, record.created_by, record.updated_at, record.updated_by, record.trashed_at)
    documents = (encoded(worktype, record.stamps), _json(record.extras), encoded(worktype, record.values))
    return (record.version, record.revision, *times, *documents, record.status_since, record.closed_at)


def _json(mapping: dict[str, Any]) -> str:
    return exactjson.dumps(mapping) if mapping else "{}"


def _history_row(worktype: Worktype, edit: Edit, after: Record, origin: Origin) -> tuple[Any, ...]:
    before, unaudited = edit.before, worktype.definition(after.version).unaudited
    old: dict[str, Any] = {}
    if before is None:
        new: dict[str, Any] = {each: None for each in unaudited if each in after.values}
    else:
        # Undoing a job needs every value that it replaced; `audited` then only keeps them from being shown.
        kept = [each for each in edit.changed if origin.job or each not in unaudited]
        old, new = {each: before.values.get(each) for each in kept}, {each: after.values.get(each) for each in kept}
        if before.version != after.version:
            old["version"] = before.version
        if edit.left:
            old[LEFT] = edit.left
        if before.extras != after.extras:
            old["extras"] = before.extras
    revision = worktype.schema.versions[after.version].number if worktype.schema and after.version else None
    who = (origin.user, origin.via, str(edit.action), origin.job)
    what = (_json(old), _json(new), edit.override or None)
    return (after.number, after.revision, after.updated_at, *who, after.version, revision, *what)
