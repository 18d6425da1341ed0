"""Deleting every trace of a field's values."""

from collections.abc import Collection
from typing import Any

from webapp import exactjson
from webapp.store.database import marks, sql, sql_many
from webapp.store.entities import Worktype

BATCH = 1000


def purge_fields(worktypes: list[Worktype], field_ids: Collection[str]) -> None:
    """From documents, the trash, the history and the index, inside the caller's transaction."""
    for worktype in worktypes:
        slots = [slot for (field_id, _), slot in worktype.slots.items() if field_id in field_ids]
        sql(f"DELETE FROM fk_entry WHERE slot IN {marks(slots)}", slots)
        numbers = [n for (n,) in sql("SELECT number FROM fk_item WHERE worktype_id = ?", [worktype.number]).fetchall()]
        for start in range(0, len(numbers), BATCH):
            _purge_items(numbers[start : start + BATCH], field_ids)


def _purge_items(numbers: list[int], field_ids: Collection[str]) -> None:
    def without(text: str) -> str:
        values: dict[str, Any] = exactjson.loads(text)
        return exactjson.dumps({field_id: value for field_id, value in values.items() if field_id not in field_ids})

    def mentions(text: str) -> bool:
        return any(field_id in text for field_id in field_ids)

    items = sql(f"SELECT document, number FROM fk_item WHERE number IN {marks(numbers)}", numbers).fetchall()
    sql_many(
        "UPDATE fk_item SET document = ? WHERE number = ?",
        [(without(document), number) for document, number in items if mentions(document)],
    )
    history = sql(f"SELECT old, new, item_id, revision FROM fk_history WHERE item_id IN {marks(numbers)}", numbers)
    sql_many(
        "UPDATE fk_history SET old = ?, new = ? WHERE item_id = ? AND revision = ?",
        [(without(old), without(new), *key) for old, new, *key in history.fetchall() if mentions(new)],
    )
