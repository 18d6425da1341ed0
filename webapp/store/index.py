"""The value index: a row `(slot, key, item)` for every value of every item that is not in the trash."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable
from typing import TYPE_CHECKING

from webapp.schema import builtins
from webapp.store.database import sql, sql_many
from webapp.store.entities import Worktype

if TYPE_CHECKING:
    from webapp.store.records import Record

MAX_KEY_BYTES = 500

Entry = tuple[int, bytes]
"""A slot and a whole key."""


def stored_key(key: bytes) -> bytes:
    """PostgreSQL caps an index entry, so a long key is a prefix, which sorts, and a digest, which keeps it exact."""
    return key if len(key) <= MAX_KEY_BYTES else key[:MAX_KEY_BYTES] + hashlib.sha256(key).digest()


def entries(worktype: Worktype, record: Record | None) -> set[Entry]:
    if record is None or record.trashed_at:
        return set()
    values = record.values | {field.id: getattr(record, field.id) for field in builtins.RECORDED}
    return {
        (worktype.slots[field.id, field.type.name], key)
        for fields in (builtins.WRITABLE.fields, builtins.RECORDED, worktype.definition(record.version).fields)
        for field in fields
        for key in field.keys(values.get(field.id))
    }


def update(worktype: Worktype, changes: Iterable[tuple[Record | None, Record]]) -> None:
    gone, come = [], []
    for before, after in changes:
        old, new = entries(worktype, before), entries(worktype, after)
        gone += [(slot, stored_key(key), after.number) for slot, key in old - new]
        come += [
            (slot, stored_key(key), after.number, key if len(key) > MAX_KEY_BYTES else None) for slot, key in new - old
        ]
    if gone:
        sql_many("DELETE FROM fk_entry WHERE slot = ? AND key = ? AND item = ?", gone)
    if come:
        sql_many("INSERT INTO fk_entry (slot, key, item, whole) VALUES (?, ?, ?, ?)", come)


def holders(slot: int, key: bytes, most: int = 50) -> list[int]:
    """The numbers of the items that hold a value."""
    statement = "SELECT item FROM fk_entry WHERE slot = ? AND key = ? ORDER BY item LIMIT ?"
    return [number for (number,) in sql(statement, [slot, stored_key(key), most]).fetchall()]
