"""A person's inbox, as far as they may see it now."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from itertools import islice
from typing import Any

from pyroaring import FrozenBitMap

from webapp import clock
from webapp.errors import NotFound
from webapp.schema import builtins
from webapp.services.actor import Actor, Permission
from webapp.services.inbox.notices import Kind, Reason, read_reasons
from webapp.services.work.item_access import item_query, visible_records
from webapp.services.work.item_view import Item, seen_by
from webapp.store import records
from webapp.store.catalog import catalog
from webapp.store.database import marks, sql, writing
from webapp.store.entities import Worktype
from webapp.store.locks import Lock
from webapp.store.models.base import now
from webapp.store.query import Clause, Match, Matches
from webapp.store.records import Record

KEPT_DAYS = 90
KEPT_EACH = 1000
_ROWS_AT_ONCE = 100
_PRUNED_AT_ONCE = 2000
_ORDER = list(Kind)


@dataclass(frozen=True)
class Notification:
    """A message with only the reasons and the items that its reader may know of."""

    number: int
    id: str
    who: str
    at: str
    is_read: bool
    reasons: tuple[Reason, ...]
    """The weightiest is first."""
    about: tuple[Worktype, Record] | None
    """The item, if it is about exactly one."""
    items: FrozenBitMap
    """The numbers of the items, if it is about several."""
    comment: str = ""

    @property
    def kind(self) -> Kind:
        return self.reasons[0].kind


def list_notifications(
    actor: Actor, limit: int, *, before: int = 0, unread: bool = False, ids: Sequence[str] | None = None
) -> list[Notification]:
    """Lists the newest first. `before` is the number of the last one on the page before."""
    return list(islice(_each(actor, before, unread, ids), limit))


def get_notification(actor: Actor, notification_id: str) -> Notification:
    for found in _each(actor, ids=[notification_id.lower()] if notification_id.isprintable() else []):
        return found
    raise NotFound.about("", "notification", "There is no such notification.")


def count_notifications(actor: Actor, *, unread: bool = False, most: int | None = None) -> int:
    return sum(1 for _ in islice(_each(actor, unread=unread), most))


def items_of(actor: Actor, notification: Notification, limit: int, skip: int = 0) -> list[Item]:
    found = records.by_numbers(list(islice(notification.items, skip, skip + limit)))
    return [seen_by(actor, *each) for each in visible_records(actor, found)]


def newest_unread_of(actor: Actor, item: int) -> int:
    """Returns the number of the newest unread message about an item, or 0."""
    statement = "SELECT max(number) FROM fk_notification WHERE item_id = ? AND user_id + 0 = ? AND read_at IS NULL"
    return sql(statement, [item, actor.number]).fetchall()[0][0] or 0


@writing(Lock.INBOX)
def mark(actor: Actor, notification_id: str, *, read: bool) -> Notification:
    actor.require_writing()
    found = get_notification(actor, notification_id)
    sql("UPDATE fk_notification SET read_at = ? WHERE number = ?", [now() if read else None, found.number])
    return replace(found, is_read=read)


@writing(Lock.INBOX)
def mark_all_read(actor: Actor, *, up_to: int | None = None, item: int | None = None) -> None:
    """`up_to` is the number of the newest one that was shown, so that one which has come since stays unread."""
    actor.require_writing()
    limits = {"user_id = ?": actor.number or 0, "number <= ?": up_to, "item_id = ?": item}
    given = {test: min(abs(value), 2**62) for test, value in limits.items() if value is not None}
    sql(
        f"UPDATE fk_notification SET read_at = ? WHERE read_at IS NULL AND {' AND '.join(given)}",
        [now(), *given.values()],
    )


def prune() -> None:
    oldest = clock.stored(clock.now() - timedelta(days=KEPT_DAYS))
    _delete("at < ?", [oldest])
    for (user,) in sql(
        "SELECT user_id FROM fk_notification GROUP BY user_id HAVING count(*) > ?", [KEPT_EACH]
    ).fetchall():
        statement = "SELECT number FROM fk_notification WHERE user_id = ? ORDER BY number DESC LIMIT 1 OFFSET ?"
        for (newest_to_go,) in sql(statement, [user, KEPT_EACH]).fetchall():
            _delete("user_id = ? AND number <= ?", [user, newest_to_go])


def _delete(where: str, parameters: list[Any]) -> None:
    some = f"SELECT number FROM fk_notification WHERE {where} LIMIT {_PRUNED_AT_ONCE}"
    while sql(some, parameters).fetchall():
        with writing(Lock.INBOX):
            sql(f"DELETE FROM fk_notification WHERE number IN ({some})", parameters)


def _each(
    actor: Actor, before: int = 0, unread: bool = False, ids: Sequence[str] | None = None
) -> Iterator[Notification]:
    statement = (
        "SELECT number, id, who, at, read_at, item_id, reasons FROM fk_notification WHERE user_id = ? AND number < ?"
        + (" AND read_at IS NULL" if unread else "")
        + (f" AND id IN {marks(ids)}" if ids is not None else "")
        + f" ORDER BY number DESC LIMIT {_ROWS_AT_ONCE}"
    )
    before = before if 0 < before < 2**62 else 2**62
    while rows := sql(statement, [actor.number, before, *(ids or ())]).fetchall():
        sight = _Sight(actor, {row[5] for row in rows if row[5]}, [read_reasons(row[6]) for row in rows])
        for number, own_id, who, at, read_at, item, stored in rows:
            whole = Notification(number, own_id, who, at, bool(read_at), read_reasons(stored), None, FrozenBitMap())
            if shown := sight.of_item(whole, item) if item else sight.of_several(whole):
                yield shown
        if len(rows) < _ROWS_AT_ONCE:
            return
        before = rows[-1][0]


class _Sight:
    """What one reader may see of some messages."""

    def __init__(self, actor: Actor, items: set[int], reasons: list[tuple[Reason, ...]]) -> None:
        self.actor = actor
        self.found = self._visible(list(items))
        kinds = (Kind.MENTIONED, Kind.COMMENTED)
        ids = list({each.subject for own in reasons for each in own if each.kind in kinds})
        self.comments = (
            dict(sql(f"SELECT id, text FROM fk_comment WHERE id IN {marks(ids)}", ids).fetchall()) if ids else {}
        )

    def of_item(self, whole: Notification, item: int) -> Notification | None:
        if (about := self.found.get(item)) is None:
            return None
        seen = about[0].definition(about[1].version, self.actor.role_in(about[0].space)).by_id
        reasons, comment = [], ""
        for reason in whole.reasons:
            if reason.kind in (Kind.MENTIONED, Kind.COMMENTED) and not (
                comment := self.comments.get(reason.subject, "")
            ):
                continue
            fields = tuple(each for each in reason.fields if each in seen or each in builtins.BY_ID)
            if fields or not reason.fields:
                reasons.append(reason if fields == reason.fields else replace(reason, fields=fields))
        return replace(whole, reasons=_ranked(reasons), about=about, comment=comment) if reasons else None

    def of_several(self, whole: Notification) -> Notification | None:
        if all(reason.items is None for reason in whole.reasons):
            return whole
        reasons = _ranked([replace(each, items=items) for each in whole.reasons if (items := self._seen_items(each))])
        items = FrozenBitMap.union(FrozenBitMap(), FrozenBitMap(), *(each.items for each in reasons if each.items))
        if len(items) == 1:
            self.found |= self._visible(list(items))
            return self.of_item(replace(whole, reasons=reasons), items[0])
        return replace(whole, reasons=reasons, items=items) if items else None

    def _visible(self, numbers: list[int]) -> dict[int, tuple[Worktype, Record]]:
        found = visible_records(self.actor, records.by_numbers(numbers)) if numbers else []
        return {record.number: (worktype, record) for worktype, record in found if not record.trashed_at}

    def _seen_items(self, reason: Reason) -> FrozenBitMap:
        worktypes = [each for each in catalog().worktypes.values() if self._sees_fields(each, reason.fields)]
        if not (worktypes and reason.items):
            return FrozenBitMap()
        # Every item outside the trash has an entry for its status.
        present = Clause((Match(tuple(each.columns["status"].slot for each in worktypes), "any"),))
        return FrozenBitMap(Matches(item_query(self.actor, worktypes, [present])).among(reason.items))

    def _sees_fields(self, worktype: Worktype, field_ids: Sequence[str]) -> bool:
        if not self.actor.can(Permission.ITEM_VIEW, worktype.space):
            return False
        known = worktype.known_fields | builtins.BY_ID
        role = self.actor.role_in(worktype.space)
        return not field_ids or any(known[each].is_visible_to(role) for each in field_ids if each in known)


def _ranked(reasons: list[Reason]) -> tuple[Reason, ...]:
    return tuple(sorted(reasons, key=lambda reason: _ORDER.index(reason.kind)))
