"""Items as they are stored: reading them, and saving them with their index entries and history."""

import os
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from typing import Any

from webapp import exactjson
from webapp.schema.builtins import RECORDED
from webapp.store import index
from webapp.store.database import marks, on_postgres, sql, sql_many
from webapp.store.entities import Worktype
from webapp.store.lookups import one_of
from webapp.store.models.items import ItemRow


class Action(StrEnum):
    CREATED = "created"
    UPDATED = "updated"
    TRASHED = "trashed"
    RESTORED = "restored"
    UPGRADED = "upgraded"
    UNDONE = "undone"
    RECALCULATED = "recalculated"
    """Nobody's edit: it makes no revision, and leaves nothing in the history."""


@dataclass(frozen=True)
class Record:
    """An item with all of its values, whoever may see them. It never leaves the services."""

    number: int
    id: str
    worktype: int
    version: int | None
    revision: int
    created_at: str
    created_by: str | None
    updated_at: str
    updated_by: str | None
    trashed_at: str | None
    stamps: dict[str, int]
    """For each field changed since creation, the revision that last changed it."""
    extras: dict[str, Any]
    values: dict[str, Any]
    """Built-in and custom alike, by field id, with the empty left out."""

    @property
    def with_recorded(self) -> dict[str, Any]:
        """The values and the built-ins that Fieldkeep records, which is all that a formula can read."""
        return {each.id: value for each in RECORDED if (value := getattr(self, each.id)) is not None} | self.values


@dataclass(frozen=True)
class Edit:
    action: Action
    before: Record | None
    after: Record
    changed: tuple[str, ...]
    """The ids of the fields whose values differ."""
    once: str | None = None


@dataclass(frozen=True)
class Origin:
    """Who or what is writing, for the history."""

    user: int | None
    via: str = ""
    job: int | None = None


COLUMNS = (
    "number, id, worktype_id, version, revision, created_at, created_by, updated_at, updated_by, trashed_at, "
    "stamps, extras, document"
)
_ADD_ITEM = f"INSERT INTO fk_item ({COLUMNS}, once) VALUES {marks(range(14))}"
_ADD_HISTORY = (
    "INSERT INTO fk_history (item_id, revision, at, user_id, via, action, job, version, schema_revision, old, new) "
    f"VALUES {marks(range(11))}"
)


def select(where: str, parameters: Sequence[Any] = ()) -> list[Record]:
    loads = exactjson.loads
    rows = sql(f"SELECT {COLUMNS} FROM fk_item WHERE {where}", parameters).fetchall()
    return [Record(*row[:10], loads(row[10]), loads(row[11]), loads(row[12])) for row in rows]  # type: ignore[call-arg]


def by_numbers(numbers: Sequence[int]) -> list[Record]:
    """In the order asked for."""
    found = {record.number: record for record in select(f"number IN {marks(numbers)}", numbers)}
    return [found[number] for number in numbers if number in found]


def numbers_at(field_id: str, numbers: Sequence[int]) -> dict[int, Decimal | int]:
    """The number that each of these items has in a field, without reading the rest of its values."""
    # Given two paths SQLite answers with JSON text, and so does not round the number through a float.
    pair = (
        "json_build_array(CAST(document AS JSON) -> ?, ?::TEXT)::TEXT"
        if on_postgres()
        else "json_extract(document, ?, ?)"
    )
    path = field_id if on_postgres() else f'$."{field_id}"'
    where, listed = one_of("number", numbers)
    rows = sql(f"SELECT number, {pair} FROM fk_item WHERE {where}", [path, path, listed])
    held = ((number, exactjson.loads(text)[0]) for number, text in rows)
    return {number: value for number, value in held if type(value) in (int, Decimal)}


def save(worktype: Worktype, edits: Sequence[Edit], origin: Origin) -> list[Record]:
    """Write the edits, at most one for each item, inside the caller's transaction. New items get their numbers here."""
    fresh = [edit for edit in edits if edit.before is None]
    created = iter(_insert(worktype, fresh, origin) if fresh else ())
    if changes := [(edit.before, edit.after) for edit in edits if edit.before]:
        sql_many(
            "UPDATE fk_item SET version = ?, revision = ?, created_at = ?, created_by = ?, updated_at = ?, "
            "updated_by = ?, trashed_at = ?, stamps = ?, extras = ?, document = ? WHERE number = ?",
            [(*_row(after)[3:], after.number) for _, after in changes],
        )
        index.update(worktype, changes)
        revised = (edit for edit in edits if edit.before and edit.action is not Action.RECALCULATED)
        sql_many(_ADD_HISTORY, [_history_row(worktype, edit, edit.after, origin) for edit in revised])
    _tally(worktype, edits)
    return [edit.after if edit.before else next(created) for edit in edits]


def _insert(worktype: Worktype, edits: Sequence[Edit], origin: Origin) -> list[Record]:
    numbers = ItemRow.take_numbers(len(edits))
    created, rows, history = [], [], []
    for edit, number, item_id in zip(edits, numbers, _ids(numbers), strict=True):
        _, _, *rest = vars(edit.after).values()
        record = Record(number, item_id, *rest)
        *_, document = row = _row(record)
        created.append(record)
        rows.append((*row, edit.once))
        history.append(_history_row(worktype, edit, record, origin, document))
    sql_many(_ADD_ITEM, rows)
    sql_many(_ADD_HISTORY, history)
    index.add(worktype, created)
    return created


def _tally(worktype: Worktype, edits: Sequence[Edit]) -> None:
    before = sum(edit.before is not None and not edit.before.trashed_at for edit in edits)
    if gained := sum(not edit.after.trashed_at for edit in edits) - before:
        sql(
            "INSERT INTO fk_tally (worktype_id, items) VALUES (?, ?) "
            "ON CONFLICT (worktype_id) DO UPDATE SET items = fk_tally.items + excluded.items",
            [worktype.number, gained],
        )


def _ids(numbers: range) -> Iterator[str]:
    """Version 7 UUIDs whose counter is the number: ids sort as numbers do, and new ones land together in the index."""
    clock, noise = f"{time.time_ns() // 1_000_000:012x}", os.urandom(6 * len(numbers)).hex()
    for place, number in enumerate(numbers):
        high, low = number >> 18 & 0xFFF, f"{0b10 << 18 | number & (1 << 18) - 1:05x}"
        yield f"{clock[:8]}-{clock[8:]}-7{high:03x}-{low[:4]}-{low[4]}{noise[12 * place : 12 * place + 11]}"


def _row(record: Record) -> tuple[Any, ...]:
    *plain, stamps, extras, values = vars(record).values()
    return (*plain, _json(stamps), _json(extras), _json(values))


def _json(mapping: dict[str, Any]) -> str:
    return exactjson.dumps(mapping) if mapping else "{}"


def _history_row(worktype: Worktype, edit: Edit, after: Record, origin: Origin, document: str = "") -> tuple[Any, ...]:
    """`document` is a new item's values as JSON, which is what its history holds if every field is audited."""
    before = edit.before
    unaudited = worktype.definition(after.version).unaudited
    # Undoing a job needs every value that it replaced; `audited` then only keeps them from being shown.
    keeps_all = not unaudited or (origin.job and before)
    kept = edit.changed if keeps_all else [each for each in edit.changed if each not in unaudited]
    old = {each: before.values.get(each) for each in kept} if before else {}
    if before and before.version != after.version:
        old["version"] = before.version
    if before and before.extras != after.extras:
        old["extras"] = before.extras
    new = document if document and keeps_all else _json({each: after.values.get(each) for each in kept})
    revision = worktype.schema.versions[after.version].number if worktype.schema and after.version else None
    who = (origin.user, origin.via, str(edit.action), origin.job)
    return (after.number, after.revision, after.updated_at, *who, after.version, revision, _json(old), new)
