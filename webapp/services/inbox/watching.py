"""Watching an item, to be told when it changes or gets a comment."""

from collections.abc import Collection

from webapp.services.actor import Actor
from webapp.services.work.items import find_record
from webapp.store.database import one_of, sql, writing
from webapp.store.locks import Lock
from webapp.store.models.notifications import WatchRow


@writing(Lock.ROWS)
def set_watching(actor: Actor, item: str | int, *, watching: bool) -> None:
    actor.require_writing()
    _, record = find_record(actor, item)
    if watching:
        WatchRow.insert(item=record.number, user=actor.number).on_conflict_ignore().execute()
    else:
        WatchRow.delete().where(WatchRow.item == record.number, WatchRow.user == actor.number).execute()


def is_watching(actor: Actor, item: int) -> bool:
    return bool(sql("SELECT 1 FROM fk_watch WHERE item_id = ? AND user_id = ?", [item, actor.number]).fetchall())


def watchers_of(items: Collection[int]) -> dict[int, list[int]]:
    """Returns users' numbers by item. Some of them may no longer see the item."""
    where, listed = one_of("item_id", list(items))
    watchers: dict[int, list[int]] = {}
    for item, user in sql(f"SELECT item_id, user_id FROM fk_watch WHERE {where}", [listed]).fetchall():
        watchers.setdefault(item, []).append(user)
    return watchers
