"""What is in the trash."""

from collections.abc import Iterator, Sequence

from webapp.fields.collation import fold
from webapp.services.actor import Actor
from webapp.services.lists.search import Search, compile_search, items_at
from webapp.services.lists.words import item_number, searched_columns
from webapp.services.work.directory import Links
from webapp.services.work.item_access import ItemAccess, visible_numbers
from webapp.services.work.item_view import Item
from webapp.store.database import marks, one_of, reading, sql
from webapp.store.entities import Worktype

_BATCH = 500


def list_trash(
    actor: Actor, worktypes: Sequence[str | int] | None = None, *, words: str = "", limit: int = 50, offset: int = 0
) -> tuple[list[Item], int]:
    """Returns a page of the trash, the latest first, and the total."""
    with reading():
        visible, everything = compile_search(actor, Search(worktypes, words=words))
        trashed = f"FROM fk_item WHERE worktype_id IN {marks(everything.worktypes)} AND trashed_at > ''"
        if words.strip() or not all(ItemAccess(actor, each).sees_all() for each in visible):
            # The index leaves out the trash, so these items have to be read to learn whose they are, and what they say.
            rows = sql(
                f"SELECT number {trashed} ORDER BY trashed_at DESC, number DESC", everything.worktypes
            ).fetchall()
            own = list(visible_numbers(actor, (number for (number,) in rows)))
            own = list(_having(actor, visible, own, words.split())) if words.strip() else own
            return items_at(actor, visible, [(None, number) for number in own[offset : offset + limit]]), len(own)
        total = sql(f"SELECT count(*) {trashed}", everything.worktypes).fetchall()[0][0]
        found = sql(
            f"SELECT NULL, number {trashed} ORDER BY trashed_at DESC, number DESC LIMIT ? OFFSET ?",
            [*everything.worktypes, limit, offset],
        ).fetchall()
        return items_at(actor, visible, found), total


def _having(actor: Actor, worktypes: Sequence[Worktype], numbers: Sequence[int], words: Sequence[str]) -> Iterator[int]:
    """Yields the items that have every word in their number, in a comment, or in a value that the actor may see."""
    columns = {each.number: searched_columns(actor, each) for each in worktypes}
    for start in range(0, len(numbers), _BATCH):
        some, links = numbers[start : start + _BATCH], Links(actor, worktypes[0].space)
        found = items_at(actor, worktypes, [(None, number) for number in some])
        held = {item.number: [item.at(each) for each in columns[item.worktype.number]] for item in found}
        links.preload(pair for own in held.values() for pair in own)
        texts = {
            number: [field.show(value, links.reader) for field, value in own if value is not None]
            for number, own in held.items()
        }
        where, listed = one_of("item_id", list(held))
        for number, comment in sql(f"SELECT item_id, text FROM fk_comment WHERE {where}", [listed]).fetchall():
            texts[number].append(comment)
        for number, own in texts.items():
            text = fold(" ".join(own))
            if all(fold(word) in text or item_number(word) == number for word in words):
                yield number
