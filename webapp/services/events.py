"""Events: what has happened, written in the transaction of the change, and read later by whoever cares.

Events are numbered in the order of their commits, on both databases, so a reader needs nothing but the
number of the last one that it has handled. That cursor is saved in one transaction with the reader's work, so
each event is handled exactly once, on whichever server.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum
from typing import Any

from webapp import clock, exactjson
from webapp.services.actor import Actor
from webapp.store.database import in_commit_order, marks, sql, sql_many, writing
from webapp.store.locks import Lock
from webapp.store.models.base import now

ITEMS_IN_A_ROW = 250
"""The most items that one row of the table tells of, and about the most that a reader handles in one transaction."""
LONGEST_LAG = timedelta(seconds=5)
"""For this long, a reader looks past events that it does not want, and saves itself the write that moves its cursor."""
_PRUNED_AT_ONCE = 5000
_ASKED = "+"
"""Follows the stored source of a cause that was `asked` to fire."""


class Kind(StrEnum):
    ITEM_CREATED = "item.created"
    ITEM_UPDATED = "item.updated"
    ITEM_TRASHED = "item.trashed"
    ITEM_RESTORED = "item.restored"
    COMMENT_ADDED = "comment.added"
    COMMENT_EDITED = "comment.edited"
    COMMENT_DELETED = "comment.deleted"
    SCHEMA_CREATED = "schema.created"
    SCHEMA_PUBLISHED = "schema.published"
    SCHEMA_UPDATED = "schema.updated"
    SCHEMA_DELETED = "schema.deleted"


class Source(StrEnum):
    EDIT = "edit"
    """One item at a time, by a person or through an API."""
    BULK = "bulk"
    IMPORT = "import"
    UPGRADE = "upgrade"
    UNDO = "undo"
    AUTOMATION = "automation"


@dataclass(frozen=True)
class Cause:
    source: Source = Source.EDIT
    chain: tuple[int, ...] = ()
    """The numbers of the automations that led to the change, the first one first."""
    asked: bool = False
    """Whether whoever started an import, an upgrade or an undo asked for automations and notifications."""

    @property
    def fires(self) -> bool:
        """Whether the change sets off automations and notifications."""
        return self.asked or self.source not in (Source.IMPORT, Source.UPGRADE, Source.UNDO)


BY_HAND = Cause()


@dataclass(frozen=True)
class Change:
    """One thing that has happened, to one subject or to several items alike."""

    kind: Kind
    worktype: int | None = None
    items: Sequence[tuple[int, int]] = ()
    """The number of each, and its revision afterwards, by which its history has the old and new values."""
    changed: Sequence[str] = ()
    """The ids of the fields whose values changed. A new item lists none."""
    subject: str | None = None
    """The id of the comment or the schema."""
    snapshots: Sequence[dict[str, Any]] | None = None
    """How each item, or the schema, stood. They are kept only while a webhook has yet to be told."""


@dataclass(frozen=True)
class Event:
    number: int
    at: str
    user: str | None
    who: str
    cause: Cause
    job: int | None
    change: Change


@dataclass(frozen=True)
class EventReader:
    name: str
    """Its cursor is stored under this."""
    wants: Callable[[Event], bool]
    handle: Callable[[list[Event]], None]
    """Runs inside a write transaction, on events that it wants, in order."""
    lock: Lock = Lock.EVENTS
    """That transaction holds it, so the reader runs on one server at a time."""


_COLUMNS = "at, user_id, who, source, chain, job, kind, worktype, items, changed, subject, snapshots"
# The newest row is never pruned, so no number is used twice.
_ADD = f"INSERT INTO fk_event (number, {_COLUMNS}) VALUES ((SELECT coalesce(max(number), 0) + 1 FROM fk_event), "
_ADD += marks(range(12)).removeprefix("(")


def record(actor: Actor, changes: Sequence[Change], cause: Cause = BY_HAND, job: int | None = None) -> None:
    """Call this inside the transaction that makes the changes."""
    source = cause.source.value + (_ASKED if cause.asked else "")
    origin = (now(), actor.id, actor.name, source, _json(cause.chain), job)
    rows = [
        (
            *origin,
            each.kind.value,
            each.worktype,
            _json(each.items),
            _json(each.changed),
            each.subject,
            _json(each.snapshots),
        )
        for each in changes
    ]
    in_commit_order(lambda: sql_many(_ADD, rows))


def read_new(reader: EventReader, *, to_the_end: bool = False) -> None:
    """Hand the reader what it has not seen. With `to_the_end`, its cursor moves even if it wants none of it."""
    while (unread := _unread(reader)) and (to_the_end or _is_worth_a_write(reader, unread)):
        with writing(reader.lock):
            # Another thread or server may have read them meanwhile.
            if unread := _unread(reader):
                if wanted := list(filter(reader.wants, unread)):
                    reader.handle(wanted)
                _move_cursor(reader, unread[-1].number)


def drop_snapshots(read: Sequence[Event]) -> None:
    """They hold values, which must not outlast a purge."""
    sql_many("UPDATE fk_event SET snapshots = NULL WHERE number = ?", [(event.number,) for event in read])


def prune(readers: Sequence[EventReader]) -> None:
    """Delete the events that every reader has passed."""
    oldest, newest = sql("SELECT (SELECT min(number) FROM fk_event), (SELECT max(number) FROM fk_event)").fetchall()[0]
    if oldest is None:
        return
    last = min(newest - 1, *map(_cursor, readers))
    for start in range(oldest, last + 1, _PRUNED_AT_ONCE):
        with writing(Lock.EVENTS):
            sql("DELETE FROM fk_event WHERE number <= ?", [min(start + _PRUNED_AT_ONCE - 1, last)])


def _is_worth_a_write(reader: EventReader, unread: list[Event]) -> bool:
    is_stale = datetime.fromisoformat(unread[0].at) < clock.now() - LONGEST_LAG
    return is_stale or sum(map(_weight, unread)) >= ITEMS_IN_A_ROW or any(map(reader.wants, unread))


def _unread(reader: EventReader) -> list[Event]:
    """The next events, up to about `ITEMS_IN_A_ROW` items in all."""
    found: list[Event] = []
    room = ITEMS_IN_A_ROW
    for event in _events_after(_cursor(reader)):
        found.append(event)
        if (room := room - _weight(event)) <= 0:
            break
    return found


def _events_after(number: int) -> Iterator[Event]:
    # One row can hold the snapshots of many items, so only a few rows are fetched at a time.
    statement = f"SELECT number, {_COLUMNS} FROM fk_event WHERE number > ? ORDER BY number LIMIT 10"
    while rows := sql(statement, [number]).fetchall():
        for number, at, user, who, source, chain, job, kind, worktype, items, changed, subject, snapshots in rows:
            pairs = [(item, revision) for item, revision in _list(items)]
            change = Change(Kind(kind), worktype, pairs, _list(changed), subject, _list(snapshots) or None)
            cause = Cause(Source(source.removesuffix(_ASKED)), tuple(_list(chain)), source.endswith(_ASKED))
            yield Event(number, at, user, who, cause, job, change)


def _weight(event: Event) -> int:
    return len(event.change.items) or 1


def _cursor(reader: EventReader) -> int:
    rows = sql("SELECT last FROM fk_counter WHERE name = ?", [f"events read by {reader.name}"]).fetchall()
    return rows[0][0] if rows else 0


def _move_cursor(reader: EventReader, number: int) -> None:
    sql(
        "INSERT INTO fk_counter (name, last) VALUES (?, ?) ON CONFLICT (name) DO UPDATE SET last = excluded.last",
        [f"events read by {reader.name}", number],
    )


def _json(entries: Sequence[Any] | None) -> str | None:
    return exactjson.dumps(entries) if entries else None


def _list(text: str | None) -> list[Any]:
    return exactjson.loads(text) if text else []
