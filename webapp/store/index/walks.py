"""Reads the entries of some slots in order, a stride at a time."""

from collections.abc import Sequence

from pyroaring import BitMap

from webapp.store.database import one_of, sql
from webapp.store.index import volumes
from webapp.store.index.lookups import Lookup

Position = tuple[bytes | None, int]
"""An item's place in an order: its sort key, and its number."""


def next_entries(bounds: Lookup, after: Position | None, stride: int, *, descending: bool) -> list[Position]:
    condition, given, order = _onward(bounds, after, descending)
    if merged := volumes.merged_entries(bounds.slots, condition, order):
        return sql(merged[0], [*given * merged[1], stride]).fetchall()
    return sql(volumes.first_entries(bounds.slots, condition, order, stride), given).fetchall()


def places_holding(slots: Sequence[int], items: BitMap) -> list[tuple[int, BitMap]] | None:
    """Returns the slots' places in the volumes of these items, each with its items, or None if too many to merge."""
    runs = (range(first, first + volumes.ITEMS) for first in range(0, items.max() + 1, volumes.ITEMS))
    shares = [share for run in runs if (share := items & BitMap(run))]
    places = [(slot + volumes.offset(share.min()), share) for slot in slots for share in shares]
    return places if len(places) <= volumes.MOST_MERGED else None


def next_entries_of(
    places: Sequence[tuple[int, BitMap]], bounds: Lookup, after: Position | None, most: int, *, descending: bool
) -> list[Position]:
    """As `next_entries`, but SQLite passes over those of other items. `places` is from `places_holding`."""
    condition, given, order = _onward(bounds, after, descending)
    runs, parameters = [], []
    for place, items in places:
        # Adding nothing keeps it from seeking each item.
        listed, numbers = one_of("item + 0", list(items))
        runs.append(f"SELECT key, item FROM fk_entry WHERE slot = {place} AND {condition} AND {listed}")
        parameters += [*given, numbers]
    return sql(f"{' UNION ALL '.join(runs)} ORDER BY {order} LIMIT ?", [*parameters, most]).fetchall()


def _onward(bounds: Lookup, after: Position | None, descending: bool) -> tuple[str, list[object], str]:
    """Returns the condition on the entries that come after a position, its parameters, and their order."""
    direction, beyond = sql_words(descending)
    condition, parameters = bounds.condition()
    if after:
        condition += f" AND (key, item) {beyond} (?, ?)"
    return condition, [*parameters, *(after or ())], f"key {direction}, item {direction}"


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


def first_item_by_key(slot: int, prefix: bytes, most: int) -> dict[bytes, int]:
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
