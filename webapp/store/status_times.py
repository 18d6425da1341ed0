"""Sets `status_since` and `closed_at` where no write of the item does: for old items, and when a category changes."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from webapp import exactjson
from webapp.store import index, item_rows, records
from webapp.store.catalog import catalog
from webapp.store.database import one_of, sql, sql_many
from webapp.store.entities import Status, Worktype
from webapp.store.records import Action, Edit, Origin

_Move = tuple[str, str | None]
"""When an item changed its status, and the id of the status that it left."""


def fill_from_history(numbers: Sequence[int]) -> None:
    """The backfill for items from before these times were recorded. It runs before their values are indexed."""
    moves: dict[int, list[_Move]] = {number: [] for number in numbers}
    where, listed = one_of("item_id", numbers)
    changes = f"SELECT item_id, at, old FROM fk_history WHERE {where} AND revision > 1 AND old LIKE ? ORDER BY revision"
    for number, at, old in sql(changes, [listed, '%"status"%']).fetchall():
        with suppress(*item_rows.UNREADABLE):
            moves[number].append((at, exactjson.loads(old)["status"]))
    worktypes, rows = catalog().worktypes, []
    where, listed = one_of("number", numbers)
    items = f"SELECT number, worktype_id, created_at, document FROM fk_item WHERE {where}"
    for number, owner, created_at, document in sql(items, [listed]).fetchall():
        closed_at = None
        # A damaged row is left for `fieldkeep check` to report.
        with suppress(*item_rows.UNREADABLE):
            closed = {each.id for each in worktypes[owner].statuses.values() if each.category == "closed"}
            if item_rows.decoded(worktypes[owner], document)["status"] in closed:
                closed_at = next((at for at, left in reversed(moves[number]) if left not in closed), created_at)
        rows.append((moves[number][-1][0] if moves[number] else created_at, closed_at, number))
    sql_many("UPDATE fk_item SET status_since = ?, closed_at = ? WHERE number = ?", rows)


def follow_category(worktype: Worktype, status: Status) -> None:
    """Close or reopen the items in a status that has become closed, or has ceased to be. It is nobody's edit."""
    numbers = index.items_with_key(worktype.columns["status"].slot, status.id.encode(), most=2**31 - 1)
    for start in range(0, len(numbers), item_rows.BATCH):
        edits = []
        for before in item_rows.by_numbers(numbers[start : start + item_rows.BATCH]):
            after = replace(before, closed_at=before.status_since if status.category == "closed" else None)
            edits.append(Edit(Action.RECALCULATED, before, after, ()))
        records.save(worktype, edits, Origin(None))
