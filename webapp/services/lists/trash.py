"""What is in the trash."""

from collections.abc import Sequence

from webapp.services.actor import Actor
from webapp.services.lists.search import Search, compile_search, items_at
from webapp.services.work.item_view import Item
from webapp.store.database import marks, reading, sql


def list_trash(
    actor: Actor, worktypes: Sequence[str | int] | None = None, *, limit: int = 50, offset: int = 0
) -> tuple[list[Item], int]:
    """Returns a page of the trash, the latest first, and the total."""
    with reading():
        visible, everything = compile_search(actor, Search(worktypes))
        trashed = f"FROM fk_item WHERE worktype_id IN {marks(everything.worktypes)} AND trashed_at > ''"
        total = sql(f"SELECT count(*) {trashed}", everything.worktypes).fetchall()[0][0]
        found = sql(
            f"SELECT NULL, number {trashed} ORDER BY trashed_at DESC, number DESC LIMIT ? OFFSET ?",
            [*everything.worktypes, limit, offset],
        ).fetchall()
        return items_at(actor, visible, found), total
