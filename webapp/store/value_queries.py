"""Which items hold which values: questions that the index answers by itself, and a quick look at a few fields."""

from collections.abc import Iterator, Sequence
from typing import Any, Literal

import msgspec

from webapp.store import volumes
from webapp.store.database import marks, sql
from webapp.store.entities import Worktype
from webapp.store.index import stored_key

BATCH = 2000

_ABSENT = msgspec.Raw(b"null")


def slots_of(worktype: Worktype, field_id: str) -> dict[str, int]:
    """By the name of each type that the field has had."""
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


def of_longer_key(slot: int, length: int) -> set[int]:
    return _items([slot], "AND length(coalesce(whole, key)) > ?", length)


def of_entry_count(slot: int, comparison: Literal["<", ">"], entries: int) -> set[int]:
    return _items([slot], f"GROUP BY item HAVING count(*) {comparison} ?", entries)


def of_shared_key(slot: int) -> set[int]:
    shared = f"SELECT key FROM fk_entry WHERE {volumes.within([slot])} GROUP BY key HAVING count(*) > 1"
    return _items([slot], f"AND key IN ({shared})")


def with_a_version(worktype: Worktype) -> set[int]:
    """Items from before the worktype had a schema have none, and no change concerns them."""
    return of_any(list(slots_of(worktype, "version").values()))


def held_values(numbers: Sequence[int], field_ids: Sequence[str]) -> Iterator[tuple[int, int, tuple[bytes, ...]]]:
    """Each item's number and version, and the JSON of these fields. Skipping the rest makes it several times faster."""
    names = {f"field{at}": field_id for at, field_id in enumerate(field_ids)}
    wanted = msgspec.defstruct("Wanted", [(name, msgspec.Raw, _ABSENT) for name in names], rename=names)
    decode = msgspec.json.Decoder(wanted).decode
    for start in range(0, len(numbers), BATCH):
        batch = numbers[start : start + BATCH]
        rows = sql(f"SELECT number, version, document FROM fk_item WHERE number IN {marks(batch)}", batch).fetchall()
        for number, version, document in rows:
            yield number, version, tuple(map(bytes, msgspec.structs.astuple(decode(document))))


def _items(slots: Sequence[int], further: str = "", *parameters: Any) -> set[int]:
    rows = sql(f"SELECT item FROM fk_entry WHERE {volumes.within(slots)} {further}", parameters)
    return {item for (item,) in rows.fetchall()}
