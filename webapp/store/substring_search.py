"""Looking inside the texts of whole slots, on SQLite.

Many text fields repeat themselves: a site, a supplier, an asset. Where a slot's first entries do, hop from each
different key to the next and look inside it once. Hopping stops when it has cost as much as reading the slot would,
and the rest of the slot is read.
"""

from typing import Any

from webapp.store import volumes
from webapp.store.index import MAX_KEY_BYTES

HOP_COST = 10
"""How many neighbouring entries can be looked into in the time that it takes to hop to the next key."""
SAMPLE = 400


def entries_containing(slots: tuple[int, ...], part: bytes) -> tuple[str, list[Any]]:
    """A subquery with the `item` of each entry that has `part` in its key, and its parameters."""
    repeats = f"""
        SELECT count(DISTINCT key) * {HOP_COST} <= count(*)
        FROM (SELECT key FROM fk_entry WHERE slot = place ORDER BY key LIMIT {SAMPLE})"""
    next_key = "SELECT key FROM fk_entry WHERE slot = place AND key > held ORDER BY key LIMIT 1"
    # From the last hop it reads on to the end: no byte of UTF-8 is 0xFF.
    statement = f"""(
        WITH RECURSIVE hop (place, held, hops_left) AS (
            SELECT place, x'', ({repeats}) * min(items, {volumes.ITEMS}) / {HOP_COST} FROM {volumes.listed(slots)}
            JOIN fk_slot ON number = place % {volumes.STRIDE} JOIN fk_tally USING (worktype_id)
            UNION ALL
            SELECT place, ({next_key}), hops_left - 1 FROM hop WHERE hops_left AND held IS NOT NULL
        )
        SELECT item FROM hop CROSS JOIN fk_entry ON slot = place AND key BETWEEN held AND iif(hops_left, held, x'ff')
        WHERE (instr(held, ?) OR length(held) > {MAX_KEY_BYTES} OR NOT hops_left) AND instr(coalesce(whole, key), ?)
    )"""
    return statement, [part, part]
