"""How the values of one field are spread, counted in the index."""

from collections.abc import Sequence
from typing import Any

from webapp.store.database import sql
from webapp.store.index.volumes import first_entries, within


def filled_items(slots: Sequence[int]) -> int:
    return _one(f"SELECT count(DISTINCT item) FROM fk_entry WHERE {within(slots)}")


def by_key(slots: Sequence[int], limit: int) -> list[tuple[bytes, int, int]]:
    """The commonest keys, each with how many items hold it and the number of one that does."""
    runs = f"SELECT key, count(*) AS items, min(item) AS one FROM fk_entry WHERE {within(slots)} GROUP BY slot, key"
    rows = sql(
        f"SELECT key, sum(items), min(one) FROM ({runs}) runs GROUP BY key ORDER BY 2 DESC, key LIMIT ?", [limit]
    )
    return [(bytes(key), int(items), sample) for key, items, sample in rows.fetchall()]


def distinct_keys(slot: int) -> int:
    runs = f"SELECT key FROM fk_entry WHERE {within([slot])} GROUP BY slot, key"
    return _one(f"SELECT count(DISTINCT key) FROM ({runs}) runs")


def ends(slot: int) -> list[int]:
    """The numbers of an item with the least value and of one with the greatest, in a slot that has any."""
    return [sql(first_entries([slot], "TRUE", order, 1)).fetchall()[0][1] for order in ("key ASC", "key DESC")]


def between(slot: int, start: bytes | None, end: bytes | None) -> int:
    """How many entries are at or after `start`, and before `end`."""
    bounds = {test: key for test, key in ((" AND key >= ?", start), (" AND key < ?", end)) if key is not None}
    return _one(f"SELECT count(*) FROM fk_entry WHERE {within([slot])}{''.join(bounds)}", [*bounds.values()])


def _one(statement: str, parameters: Sequence[Any] = ()) -> int:
    return sql(statement, parameters).fetchall()[0][0]
