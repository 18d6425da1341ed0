"""The value index: a row `(slot, key, item)` for every value of every item that is not in the trash."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import TYPE_CHECKING, Any

from webapp.schema import builtins
from webapp.store import volumes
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
    values = _all_values(record)
    found = set()
    for field, slot in worktype.indexed(record.version):
        if (value := values.get(field.id)) is None:
            continue
        if field.is_list:
            found.update([(slot, key) for key in field.keys(value)])
        else:
            found.add((slot, field.type.key(value)))
    return found


def add(worktype: Worktype, fresh: Sequence[Record]) -> None:
    """New items, all on one version. Field by field, so that one part of the index is in use at a time."""
    for offset, together in groupby(fresh, lambda record: volumes.offset(record.number)):
        _add(worktype, list(together), offset)


def _add(worktype: Worktype, fresh: Sequence[Record], offset: int) -> None:
    numbers, documents = [record.number for record in fresh], list(map(_all_values, fresh))
    filled = set().union(*documents)
    slots: list[int] = []
    keys: list[bytes] = []
    items: list[int] = []
    for field, slot in worktype.indexed(fresh[0].version):
        if (name := field.id) not in filled:
            continue
        values = [each.get(name) for each in documents]
        if field.is_list or None in values:
            for number, value in zip(numbers, values, strict=True):
                keys += (own := field.keys(value))
                items += [number] * len(own)
        else:
            keys += map(field.type.key, values)
            items += numbers
        slots += [slot + offset] * (len(keys) - len(slots))
    _insert(slots, keys, items)


def update(worktype: Worktype, changes: Iterable[tuple[Record, Record]]) -> None:
    gone, come = [], []
    for before, after in changes:
        old, new, number = entries(worktype, before), entries(worktype, after), after.number
        offset = volumes.offset(number)
        gone += [(slot + offset, stored_key(key), number) for slot, key in old - new]
        come += [(slot + offset, key, number) for slot, key in new - old]
    if gone:
        sql_many("DELETE FROM fk_entry WHERE slot = ? AND key = ? AND item = ?", gone)
    if come:
        _insert(*zip(*sorted(come), strict=True))


def _all_values(record: Record) -> dict[str, Any]:
    return record.values | {field.id: getattr(record, field.id) for field in builtins.RECORDED}


def _insert(slots: Sequence[int], keys: Sequence[bytes], items: Sequence[int]) -> None:
    """Rows, given column by column."""
    if max(map(len, keys)) > MAX_KEY_BYTES:
        rows = list(zip(slots, keys, items, strict=True))
        long = [(slot, stored_key(key), item, key) for slot, key, item in rows if len(key) > MAX_KEY_BYTES]
        sql_many("INSERT INTO fk_entry (slot, key, item, whole) VALUES (?, ?, ?, ?)", long)
        if short := [row for row in rows if len(row[1]) <= MAX_KEY_BYTES]:
            _insert(*zip(*short, strict=True))
    elif on_postgres():
        with db.cursor().copy("COPY fk_entry (slot, key, item) FROM STDIN") as copy:
            for row in zip(slots, keys, items, strict=True):
                copy.write_row(row)
    else:
        cells: list[Any] = [None] * (3 * len(keys))
        cells[0::3], cells[1::3], cells[2::3] = slots, keys, items
        for start in range(0, len(cells), 3 * _ROWS_AT_ONCE):
            some = cells[start : start + 3 * _ROWS_AT_ONCE]
            values = ", ".join(["(?, ?, ?)"] * (len(some) // 3))
            # OR FAIL spares SQLite a journal for each statement. A failure ends the whole transaction anyway.
            sql(f"INSERT OR FAIL INTO fk_entry (slot, key, item) VALUES {values}", some)


def holders(slot: int, key: bytes, most: int = 50) -> list[int]:
    """The numbers of the items that hold a value."""
    return holders_of_each([(slot, key)], most)[0]


def holders_of_each(wanted: Sequence[Entry], most: int = 50) -> list[list[int]]:
    """In the same few queries, however many entries are asked about."""
    found: list[list[int]] = [[] for _ in wanted]
    if wanted:
        each = f"SELECT item FROM fk_entry WHERE {{}} AND key = ? ORDER BY slot, item LIMIT {most:d}"
        places = volumes.within_each([slot for slot, _ in wanted])
        asked = (f"SELECT {at}, item FROM ({each.format(place)}) held" for at, place in enumerate(places))
        for at, number in sql(" UNION ALL ".join(asked), [stored_key(key) for _, key in wanted]):
            found[at].append(number)
    return found
