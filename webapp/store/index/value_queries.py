"""Which items hold which values: questions that the value index answers by itself."""

from collections.abc import Sequence
from typing import Any, Literal

from webapp.store.database import sql
from webapp.store.entities import Worktype
from webapp.store.index import volumes
from webapp.store.index.values import stored_key


def slots_of(worktype: Worktype, field_id: str) -> dict[str, int]:
    """Returns a slot for each type that the field has had, by the type's name."""
    return {type_name: slot for (own, type_name), slot in worktype.slots.items() if own == field_id}


def is_used(slot: int) -> bool:
    return bool(sql(f"SELECT 1 FROM fk_entry WHERE {volumes.within([slot])} LIMIT 1").fetchall())


def is_held(slots: Sequence[int], key: bytes) -> bool:
    statement = f"SELECT 1 FROM fk_entry WHERE {volumes.within(slots)} AND key = ? LIMIT 1"
    return bool(sql(statement, [stored_key(key)]).fetchall())


def of_any(slots: Sequence[int]) -> set[int]:
    return _items(slots)


def of_key(slots: Sequence[int], comparison: Literal["<", "=", ">"], key: bytes) -> set[int]:
    return _items(slots, f"AND key {comparison} ?", stored_key(key))


def of_entry_count(slot: int, comparison: Literal["<", ">"], entries: int) -> set[int]:
    return _items([slot], f"GROUP BY item HAVING count(*) {comparison} ?", entries)


def of_shared_key(slot: int) -> set[int]:
    shared = f"SELECT key FROM fk_entry WHERE {volumes.within([slot])} GROUP BY key HAVING count(*) > 1"
    return _items([slot], f"AND key IN ({shared})")


def with_a_version(worktype: Worktype) -> set[int]:
    """Items from before the worktype had a schema have none, and no change concerns them."""
    return of_any(list(slots_of(worktype, "version").values()))


def _items(slots: Sequence[int], further: str = "", *parameters: Any) -> set[int]:
    rows = sql(f"SELECT item FROM fk_entry WHERE {volumes.within(slots)} {further}", parameters)
    return {item for (item,) in rows.fetchall()}
