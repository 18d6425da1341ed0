"""Reads the entries of some slots in order, a stride at a time."""

from collections.abc import Sequence

from webapp.store.database import sql
from webapp.store.index import volumes
from webapp.store.index.lookups import Lookup

Position = tuple[bytes | None, int]
"""An item's place in an order: its sort key, and its number."""


def next_entries(bounds: Lookup, after: Position | None, stride: int, *, descending: bool) -> list[Position]:
    direction, beyond = sql_words(descending)
    condition, parameters = bounds.condition()
    if after:
        condition += f" AND (key, item) {beyond} (?, ?)"
    order, given = f"key {direction}, item {direction}", [*parameters, *(after or ())]
    if merged := volumes.merged_entries(bounds.slots, condition, order):
        return sql(merged[0], [*given * merged[1], stride]).fetchall()
    return sql(volumes.first_entries(bounds.slots, condition, order, stride), given).fetchall()


def entries_of_keys(
    slots: Sequence[int], keys: Sequence[bytes], after_item: int | None, stride: int, *, descending: bool
) -> list[Position]:
    """Returns the first entries of these keys, taking the keys in the order given."""
    direction, beyond = sql_words(descending)
    condition = "key = ?" if after_item is None else f"key = ? AND item {beyond} {after_item:d}"
    run = volumes.first_entries(slots, condition, f"item {direction}", stride)
    runs = (f"SELECT {turn} AS turn, key, item FROM ({run}) run" for turn in range(len(keys)))
    statement = f"SELECT key, item FROM ({' UNION ALL '.join(runs)}) runs ORDER BY turn, item {direction} LIMIT ?"
    return sql(statement, [*keys, stride]).fetchall()


def keys_in_use(slots: Sequence[int]) -> list[bytes]:
    """Hops from each key to the next, without reading the entries between."""
    next_key = "SELECT key FROM fk_entry WHERE slot = {} ORDER BY key LIMIT 1"
    rows = sql(
        f"WITH RECURSIVE hop (place, held) AS (SELECT place, ({next_key.format('place')}) FROM {volumes.listed(slots)} "
        f"UNION ALL SELECT place, ({next_key.format('place AND key > held')}) "
        "FROM hop WHERE held IS NOT NULL) SELECT DISTINCT held FROM hop WHERE held IS NOT NULL"
    ).fetchall()
    return [key for (key,) in rows]


def first_holders(slot: int, prefix: bytes, most: int) -> dict[bytes, int]:
    """Returns an item for each key that starts so. It hops, so a key on every item costs no more than a rare one."""
    holders: dict[bytes, int] = {}
    least, statement = prefix, volumes.first_entries([slot], "key >= ?", "key, item", 1)
    while len(holders) < most:
        rows = sql(statement, [least]).fetchall()
        if not rows or not (key := bytes(rows[0][0])).startswith(prefix):
            break
        holders[key], least = rows[0][1], key + b"\0"
    return holders


def sql_words(descending: bool) -> tuple[str, str]:
    """Returns the direction for ORDER BY, and the operator that means "comes later"."""
    return ("DESC", "<") if descending else ("ASC", ">")
