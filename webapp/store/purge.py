"""Deleting every trace of a field's values."""

from collections.abc import Collection
from typing import Any

from webapp import exactjson
from webapp.store import volumes
from webapp.store.database import marks, sql, sql_many
from webapp.store.entities import Worktype

BATCH = 1000


def purge_fields(worktypes: list[Worktype], field_ids: Collection[str]) -> None:
    """All at once, inside the caller's transaction."""
    after = 0
    while numbers := next_items(worktypes, after, BATCH):
        purge_items(worktypes, numbers, field_ids)
        after = numbers[-1]
    purge_traces(worktypes, field_ids)


def count_items(worktypes: list[Worktype]) -> int:
    """Those in the trash too."""
    own = [each.number for each in worktypes]
    return sql(f"SELECT count(*) FROM fk_item WHERE worktype_id IN {marks(own)}", own).fetchall()[0][0]


def next_items(worktypes: list[Worktype], after: int, limit: int) -> list[int]:
    own = [each.number for each in worktypes]
    # Adding 0 makes the database walk the items by number, and not sort all of a worktype's for every batch.
    statement = f"SELECT number FROM fk_item WHERE worktype_id + 0 IN {marks(own)} AND number > ? ORDER BY 1 LIMIT ?"
    return [number for (number,) in sql(statement, [*own, after, limit]).fetchall()]


def slots_of(worktypes: list[Worktype], field_ids: Collection[str]) -> list[int]:
    return [slot for each in worktypes for (field_id, _), slot in each.slots.items() if field_id in field_ids]


def purge_traces(worktypes: list[Worktype], field_ids: Collection[str]) -> None:
    """Last: the entries of any item that was deleted for good before its turn."""
    sql(f"DELETE FROM fk_entry WHERE {volumes.within(slots_of(worktypes, field_ids))}")


def purge_items(worktypes: list[Worktype], numbers: list[int], field_ids: Collection[str]) -> None:
    """From their documents, their history, the index, and jobs' messages about them, which can quote a value."""

    def without(text: str) -> str:
        values: dict[str, Any] = exactjson.loads(text)
        return exactjson.dumps({field_id: value for field_id, value in values.items() if field_id not in field_ids})

    def mentions(text: str) -> bool:
        return any(field_id in text for field_id in field_ids)

    slots, ids = slots_of(worktypes, field_ids), list(field_ids)
    sql(f"DELETE FROM fk_entry WHERE item IN {marks(numbers)} AND {volumes.SLOT} IN {marks(slots)}", [*numbers, *slots])
    sql(
        f"UPDATE fk_left_item SET message = ? WHERE item_id IN {marks(numbers)} AND field IN {marks(ids)}",
        ["This field has since been removed.", *numbers, *ids],
    )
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
