"""How the values of one field are spread, counted in the index."""

from collections.abc import Sequence
from typing import Any

from webapp.store.database import marks, sql


def holders(slots: Sequence[int]) -> int:
    return _one(f"SELECT count(DISTINCT item) FROM fk_entry WHERE slot IN {marks(slots)}", slots)


def by_key(slots: Sequence[int], limit: int) -> list[tuple[bytes, int, int]]:
    """The commonest keys, each with how many items hold it and the number of one that does."""
    rows = sql(
        f"SELECT key, count(*), min(item) FROM fk_entry WHERE slot IN {marks(slots)} "
        "GROUP BY key ORDER BY 2 DESC, key LIMIT ?",
        [*slots, limit],
    )
    return [(bytes(key), items, sample) for key, items, sample in rows.fetchall()]


def distinct_keys(slot: int) -> int:
    return _one("SELECT count(*) FROM (SELECT DISTINCT key FROM fk_entry WHERE slot = ?) found", [slot])


def ends(slot: int) -> list[int]:
    """The numbers of an item with the least value and of one with the greatest, in a slot that has any."""
    statement = "SELECT item FROM fk_entry WHERE slot = ? ORDER BY key {} LIMIT 1"
    return [_one(statement.format(direction), [slot]) for direction in ("ASC", "DESC")]


def between(slot: int, start: bytes | None, end: bytes | None) -> int:
    """How many entries are at or after `start`, and before `end`."""
    bounds = {test: key for test, key in ((" AND key >= ?", start), (" AND key < ?", end)) if key is not None}
    return _one(f"SELECT count(*) FROM fk_entry WHERE slot = ?{''.join(bounds)}", [slot, *bounds.values()])


def _one(statement: str, parameters: Sequence[Any]) -> int:
    return sql(statement, parameters).fetchall()[0][0]
