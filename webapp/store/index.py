"""The value index: a row `(slot, key, item)` for every value of every item that is not in the trash."""

from __future__ import annotations

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import TYPE_CHECKING

from webapp.schema import builtins
from webapp.store.database import db, on_postgres, sql, sql_many
from webapp.store.entities import Worktype

if TYPE_CHECKING:
    from webapp.store.records import Record

MAX_KEY_BYTES = 500
_ROWS_AT_ONCE = 100

Entry = tuple[int, bytes]
"""A slot and a whole key."""


def stored_key(key: bytes) -> bytes:
    """PostgreSQL caps an index entry, so a long key is a prefix, which sorts, and a digest, which keeps it exact."""
    return key if len(key) <= MAX_KEY_BYTES else key[:MAX_KEY_BYTES] + hashlib.sha256(key).digest()


def entries(worktype: Worktype, record: Record | None) -> set[Entry]:
    if record is None or record.trashed_at:
        return set()
    values = record.values | {field.id: getattr(record, field.id) for field in builtins.RECORDED}
    found = set()
    for field, slot in worktype.indexed[record.version]:
        if (value := values.get(field.id)) is None:
            continue
        if field.is_list:
            found.update([(slot, key) for key in field.keys(value)])
        else:
            found.add((slot, field.type.key(value)))
    return found


def update(worktype: Worktype, changes: Iterable[tuple[Record | None, Record]]) -> None:
    gone, long = [], []
    come: dict[int, list[int | bytes]] = defaultdict(list)
    for before, after in changes:
        old, new, number = entries(worktype, before), entries(worktype, after), after.number
        gone += [(slot, stored_key(key), number) for slot, key in old - new]
        for slot, key in new - old if old else new:
            if len(key) > MAX_KEY_BYTES:
                long.append((slot, stored_key(key), number, key))
            else:
                come[slot] += slot, key, number
    if gone:
        sql_many("DELETE FROM fk_entry WHERE slot = ? AND key = ? AND item = ?", gone)
    if long:
        sql_many("INSERT INTO fk_entry (slot, key, item, whole) VALUES (?, ?, ?, ?)", long)
    if come:
        # Slot by slot, so that one part of the index is in use at a time.
        _insert(list(chain.from_iterable(come.values())))


def _insert(cells: list[int | bytes]) -> None:
    """Slot, key and item, row after row."""
    if on_postgres():
        with db.cursor().copy("COPY fk_entry (slot, key, item) FROM STDIN") as copy:
            for start in range(0, len(cells), 3):
                copy.write_row(cells[start : start + 3])
        return
    for start in range(0, len(cells), 3 * _ROWS_AT_ONCE):
        some = cells[start : start + 3 * _ROWS_AT_ONCE]
        values = ", ".join(["(?, ?, ?)"] * (len(some) // 3))
        # OR FAIL spares SQLite a journal for each statement. A failure ends the whole transaction anyway.
        sql(f"INSERT OR FAIL INTO fk_entry (slot, key, item) VALUES {values}", some)


def holders(slot: int, key: bytes, most: int = 50) -> list[int]:
    """The numbers of the items that hold a value."""
    return holders_of_each([(slot, key)], most)[0]


def holders_of_each(wanted: Sequence[Entry], most: int = 50) -> list[list[int]]:
    """In one query, however many entries are asked about."""
    found: list[list[int]] = [[] for _ in wanted]
    if wanted:
        each = f"SELECT item FROM fk_entry WHERE slot = ? AND key = ? ORDER BY item LIMIT {most:d}"
        statement = " UNION ALL ".join(f"SELECT {at}, item FROM ({each}) held" for at in range(len(wanted)))
        for at, number in sql(statement, [part for slot, key in wanted for part in (slot, stored_key(key))]):
            found[at].append(number)
    return found
