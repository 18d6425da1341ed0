"""The index is kept in volumes, each for a run of item numbers.

A commit rewrites every page that it touches, and in one large index nearly every value of a batch lands on a page of
its own. New items all go into the last volume, so saving them costs the same however many there are already.

An entry's `slot` column holds its slot's place in its item's volume. Both figures below are part of the stored format.
"""

from collections.abc import Iterable

from webapp.store.database import on_postgres, sql

ITEMS = 2**15
STRIDE = 2**32
"""From a slot's place in one volume to its place in the next."""
SLOT = f"(slot & {STRIDE - 1})"
"""In SQL, an entry's slot, whatever its volume. No index serves it."""
MOST_MERGED = 64


def offset(item: int) -> int:
    """What to add to a slot for its place in this item's volume."""
    return item // ITEMS * STRIDE


def slot_of(place: int) -> int:
    return place % STRIDE


def within(slots: Iterable[int]) -> str:
    """An SQL condition: the entry is in one of these slots, in any volume."""
    return _among(_places(slots))


def within_each(slots: Iterable[int]) -> list[str]:
    end = _end()
    return [_among(range(slot, end, STRIDE)) for slot in slots]


def within_run(slots: Iterable[int], items: range) -> str:
    """As `within`, but only in the volumes of a run of item numbers."""
    return _among(slot + each for slot in slots for each in range(offset(items[0]), offset(items[-1]) + 1, STRIDE))


def beside(slots: Iterable[int], item: str) -> str:
    """As `within`, but only in the volume of the item whose number is in this column."""
    return f"slot IN ({', '.join(f'{slot} + {item} / {ITEMS} * {STRIDE}' for slot in slots) or 'NULL'})"


def listed(slots: Iterable[int]) -> str:
    """An SQL table of these slots' places, in its column `place`."""
    return _table(_places(slots))


def first_entries(slots: Iterable[int], condition: str, order: str, most: int) -> str:
    """A query for the `key` and `item` of the entries that come first, which reads few others."""
    places, ending = _places(slots), f"ORDER BY {order} LIMIT {most:d}"
    if on_postgres() and len(places) > 1:
        # SQLite stops reading a slot once its entries can no longer be among the first. PostgreSQL has to be told.
        each = f"SELECT key, item FROM fk_entry WHERE slot = place AND {condition} {ending}"
        return f"SELECT key, item FROM {_table(places)}, LATERAL ({each}) each_place {ending}"
    return f"SELECT key, item FROM fk_entry WHERE {_among(places)} AND {condition} {ending}"


def merged_entries(slots: Iterable[int], condition: str, order: str) -> tuple[str, int] | None:
    """Returns a query that SQLite answers by merging the places as it reads, and how often it has the condition.

    With `first_entries` it would sort what it reads. Past `MOST_MERGED` places, planning the merge costs more.
    """
    if on_postgres() or not 1 < len(places := _places(slots)) <= MOST_MERGED:
        return None
    runs = (f"SELECT key, item FROM fk_entry WHERE slot = {place} AND {condition}" for place in places)
    return f"{' UNION ALL '.join(runs)} ORDER BY {order} LIMIT ?", len(places)


def _places(slots: Iterable[int]) -> list[int]:
    end = _end()
    return [place for slot in slots for place in range(slot, end, STRIDE)]


def _end() -> int:
    """Where the volumes in use end."""
    return offset(sql("SELECT max(number) FROM fk_item").fetchall()[0][0] or 0) + STRIDE


def _among(places: Iterable[int]) -> str:
    return f"slot IN ({', '.join(map(str, places)) or 'NULL'})"


def _table(places: list[int]) -> str:
    rows = ", ".join(f"({place})" for place in places or [0])  # No slot has the number 0.
    return f"(SELECT column1 AS place FROM (VALUES {rows}) given) places"
