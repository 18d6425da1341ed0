"""What is in the trash."""

from collections.abc import Sequence

from webapp.services.actor import Actor
from webapp.services.lists.search import Search, compile_search, items_at
from webapp.services.work.item_access import ItemAccess, visible_numbers
from webapp.services.work.item_view import Item
from webapp.store.database import marks, reading, sql


def list_trash(
    actor: Actor, worktypes: Sequence[str | int] | None = None, *, limit: int = 50, offset: int = 0
) -> tuple[list[Item], int]:
    """Returns a page of the trash, the latest first, and the total."""
    with reading():
        visible, everything = compile_search(actor, Search(worktypes))
        trashed = f"FROM fk_item WHERE worktype_id IN {marks(everything.worktypes)} AND trashed_at > ''"
        if not all(ItemAccess(actor, each).sees_all() for each in visible):
            # The index leaves out the trash, so these items have to be read to learn whose they are.
            rows = sql(
                f"SELECT number {trashed} ORDER BY trashed_at DESC, number DESC", everything.worktypes
            ).fetchall()
            own = list(visible_numbers(actor, (number for (number,) in rows)))
            return items_at(actor, visible, [(None, number) for number in own[offset : offset + limit]]), len(own)
        total = sql(f"SELECT count(*) {trashed}", everything.worktypes).fetchall()[0][0]
        found = sql(
            f"SELECT NULL, number {trashed} ORDER BY trashed_at DESC, number DESC LIMIT ? OFFSET ?",
            [*everything.worktypes, limit, offset],
        ).fetchall()
        return items_at(actor, visible, found), total
