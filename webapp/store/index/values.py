"""The value index: a row `(slot, key, item)` for every value of every item that is not in the trash."""

import hashlib
from collections import defaultdict
from collections.abc import Container, Iterable, Sequence
from itertools import chain
from operator import itemgetter
from typing import Any

from webapp.store.database import db, on_postgres, sql, sql_many
from webapp.store.entities import Worktype
from webapp.store.index import volumes
from webapp.store.index.slots import Held, slotted
from webapp.store.item_rows import Record

MAX_KEY_BYTES = 500
_DIGEST_BYTES = 16
_ROWS_AT_ONCE = 100

Entry = tuple[int, bytes]
"""A slot and a whole key."""
Row = tuple[int, bytes, int]
"""A slot's place in the item's volume, a stored key, and the item's number."""


def stored_key(key: bytes) -> bytes:
    """A long key is stored as a prefix, which sorts, and a digest, which keeps equality exact."""
    return key if len(key) <= MAX_KEY_BYTES else key[:MAX_KEY_BYTES] + hashlib.sha256(key).digest()[:_DIGEST_BYTES]


def entries(worktype: Worktype, record: Record, only: Container[int] | None = None) -> set[Entry]:
    return {(slot, field.type.key(each)) for field, slot, held in slotted(worktype, record, only) for each in held}


def rows_of(worktype: Worktype, record: Record) -> set[Row]:
    return set(rows_in(record.number, slotted(worktype, record)))


def rows_in(number: int, held: Iterable[Held]) -> list[Row]:
    """Returns an item's rows, each once."""
    offset, rows = volumes.offset(number), []
    for field, slot, own in held:
        if len(own) == 1:
            key = field.type.key(own[0])
            rows.append((slot + offset, key if len(key) <= MAX_KEY_BYTES else stored_key(key), number))
        else:
            rows += [(slot + offset, stored_key(key), number) for key in set(map(field.type.key, own))]
    return rows


def add(rows: Iterable[Row]) -> None:
    """Inserts new rows in the order of the index, so that each of its pages is visited once."""
    by_place: dict[int, list[Row]] = defaultdict(list)
    for row in rows:
        by_place[row[0]].append(row)
    insert(list(chain.from_iterable(sorted(by_place[place], key=itemgetter(1)) for place in sorted(by_place))))


def update(changes: Iterable[tuple[int, Iterable[Held], Iterable[Held]]]) -> None:
    """Takes each item's number, with what some of its slots held and what they hold now."""
    gone: list[Row] = []
    come: list[Row] = []
    for number, before, after in changes:
        old, new = set(rows_in(number, before)), set(rows_in(number, after))
        gone += old - new
        come += new - old
    delete(gone)
    insert(sorted(come))


def delete(rows: Sequence[Row]) -> None:
    if rows:
        sql_many("DELETE FROM fk_entry WHERE slot = ? AND key = ? AND item = ?", rows)


def insert(rows: Sequence[Row]) -> None:
    if on_postgres() and len(rows) > _ROWS_AT_ONCE:
        with db.cursor().copy("COPY fk_entry (slot, key, item) FROM STDIN") as copy:
            for row in rows:
                copy.write_row(row)
        return
    # OR FAIL spares SQLite a journal for each statement. A failure undoes the whole write anyway.
    verb = "INSERT" if on_postgres() else "INSERT OR FAIL"
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        some = rows[start : start + _ROWS_AT_ONCE]
        cells: list[Any] = list(chain.from_iterable(some))
        sql(f"{verb} INTO fk_entry (slot, key, item) VALUES {', '.join(['(?, ?, ?)'] * len(some))}", cells)


def delete_slots(slots: Sequence[int], items: range | None = None) -> None:
    """Deletes the entries that these slots have for a run of item numbers, or for every item."""
    if items is None:
        sql(f"DELETE FROM fk_entry WHERE {volumes.within(slots)}")
    else:
        place = volumes.within_run(slots, items)
        sql(f"DELETE FROM fk_entry WHERE {place} AND item >= ? AND item < ?", [items.start, items.stop])


def items_with_key(slot: int, key: bytes, most: int = 50) -> list[int]:
    """The numbers of the items that hold a value."""
    return items_with_each_key([(slot, key)], most)[0]


def items_with_each_key(wanted: Sequence[Entry], most: int = 50) -> list[list[int]]:
    """In the same few queries, however many entries are asked about."""
    found: list[list[int]] = [[] for _ in wanted]
    if wanted:
        each = f"SELECT item FROM fk_entry WHERE {{}} AND key = ? ORDER BY slot, item LIMIT {most:d}"
        places = volumes.within_each([slot for slot, _ in wanted])
        asked = (f"SELECT {at}, item FROM ({each.format(place)}) held" for at, place in enumerate(places))
        for at, number in sql(" UNION ALL ".join(asked), [stored_key(key) for _, key in wanted]):
            found[at].append(number)
    return found
