"""The reader of events that decides who is told of each change and comment."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

from pyroaring import FrozenBitMap

from webapp import exactjson
from webapp.fields import Field
from webapp.schema import builtins
from webapp.schema.row_changes import row_changes
from webapp.services import events
from webapp.services.actor import Actor
from webapp.services.events import Event, EventReader, Source
from webapp.services.inbox.delivery import Post
from webapp.services.inbox.mentions import Handles
from webapp.services.inbox.notices import Kind, Notice, Reason, read_reasons
from webapp.services.inbox.reminders import take_reminders
from webapp.services.inbox.watching import watchers_of
from webapp.services.work.movers import next_movers, people_in
from webapp.store import records
from webapp.store.catalog import catalog
from webapp.store.database import sql
from webapp.store.entities import Worktype
from webapp.store.locks import Lock
from webapp.store.models.base import InstallRow
from webapp.store.models.jobs import JobRow
from webapp.store.records import Record

_COMMENTS = (events.Kind.COMMENT_ADDED, events.Kind.COMMENT_EDITED)
_WANTED = (events.Kind.ITEM_CREATED, events.Kind.ITEM_UPDATED, events.Kind.ITEM_RESTORED, *_COMMENTS)
_REMINDERS = (Kind.DUE, Kind.OVERDUE)
_BATCH_PAUSE = timedelta(seconds=1)
_LATEST_BATCH = "latest batch of edits"

_Told = Iterator[tuple[int, Reason]]


def job_topic(job: int) -> str:
    """A bulk edit of several worktypes has a job for each, and they share the topic of the first."""
    row = JobRow.get_or_none(JobRow.number == job)
    return f"job {row.parameters.get('first_job', job) if row else job}"


def _handle(found: list[Event]) -> None:
    triggers = _Triggers(found)
    for event in found:
        triggers.take(event)
    triggers.finish()


READER = EventReader("inbox", lambda event: event.cause.fires and event.change.kind in _WANTED, _handle, Lock.INBOX)


class _Triggers:
    """Works through some events, in the transaction that moves the reader's cursor past them."""

    def __init__(self, found: Sequence[Event]) -> None:
        numbers = list({number for event in found for number, _ in event.change.items})
        self.post, self.worktypes = Post(), catalog().worktypes
        self.people = self.post.people
        self.records = {each.number: each for each in records.by_numbers(numbers) if not each.trashed_at}
        self.watchers = watchers_of(numbers)
        self._members: dict[int, list[Actor]] = {}
        self._batch: list[Any] = []
        self._job_topics = {job: job_topic(job) for job in {event.job for event in found if event.job}}

    def take(self, event: Event) -> None:
        # An automation acts as its owner, who has done nothing.
        doer = self.people.number(event.user) if event.user and event.cause.source is not Source.AUTOMATION else None
        topic = self._bulk_topic(event)
        together: dict[int, dict[Reason, list[int]]] = {}
        for number, revision in event.change.items:
            if record := self.records.get(number):
                told = self._told(event, record, revision, doer)
                if topic is None:
                    self._post_singly(event, number, told)
                    continue
                for user, reasons in told.items():
                    for reason in reasons:
                        together.setdefault(user, {}).setdefault(reason, []).append(number)
        for user, by_reason in together.items():
            several = tuple(replace(reason, items=FrozenBitMap(items)) for reason, items in by_reason.items())
            self.post.add(user, Notice(event.who, event.at, None, several, topic))

    def finish(self) -> None:
        self.post.deliver()
        if self._batch:
            InstallRow.delete().where(InstallRow.name == _LATEST_BATCH).execute()
            InstallRow.create(name=_LATEST_BATCH, value=exactjson.dumps(self._batch))

    def _bulk_topic(self, event: Event) -> str | None:
        """A bulk edit that is not a job is known by its events, which follow each other without a pause."""
        if event.job:
            return self._job_topics[event.job]
        if event.cause.source in (Source.EDIT, Source.AUTOMATION):
            return None
        if not self._batch and (stored := InstallRow.get_or_none(InstallRow.name == _LATEST_BATCH)):
            self._batch = exactjson.loads(stored.value)
        topic = f"batch {event.number} {event.at}"
        if self._batch[:2] == [event.number - 1, event.user]:
            pause = datetime.fromisoformat(event.at) - datetime.fromisoformat(self._batch[2])
            topic = self._batch[3] if pause < _BATCH_PAUSE else topic
        self._batch = [event.number, event.user, event.at, topic]
        return topic

    def _post_singly(self, event: Event, item: int, told: dict[int, tuple[Reason, ...]]) -> None:
        made: dict[tuple[Reason, ...], list[Notice]] = {}
        for user, reasons in told.items():
            if (notices := made.get(reasons)) is None:
                # A reminder is a message of its own, and a comment is never folded into another message.
                rest = tuple(each for each in reasons if each.kind not in _REMINDERS)
                is_plain = all(each.kind is Kind.CHANGED for each in rest)
                topic = f"{item} changed by {event.user} {event.who}" if is_plain else None
                notices = made[reasons] = [
                    *(Notice("", event.at, item, (each,)) for each in reasons if each.kind in _REMINDERS),
                    Notice(event.who, event.at, item, rest, topic),
                ]
            for notice in notices:
                self.post.add(user, notice)

    def _told(self, event: Event, record: Record, revision: int, doer: int | None) -> dict[int, tuple[Reason, ...]]:
        """Returns each person's reasons, less those that they may not know of."""
        worktype, told = self.worktypes[record.worktype], dict[int, tuple[Reason, ...]]()
        if event.change.kind in _COMMENTS:
            found = self._of_comment(event, worktype, record)
        else:
            found = self._of_edit(event, worktype, record, revision)
        known: dict[tuple[str, Reason], Reason | None] = {}
        for user, reason in found:
            access = self.people.access(user, worktype)
            if user == doer or access is None or not access.sees(record):
                continue
            if (key := (access.role, reason)) not in known:
                known[key] = _as_known_to(access.role, reason, worktype, record, revision)
            if own := known[key]:
                told[user] = (*told.get(user, ()), own)
        return told

    def _of_comment(self, event: Event, worktype: Worktype, record: Record) -> _Told:
        comment = event.change.subject or ""
        for (text,) in sql("SELECT text FROM fk_comment WHERE id = ?", [comment]).fetchall():
            mentioned = Handles(self._members_of(worktype)).mentioned_in(text) if "@" in text else set()
            mention = Reason(Kind.MENTIONED, subject=comment)
            if mentioned:
                # An edit of the comment tells only those whom it adds.
                self.post.deliver()
                stored = sql("SELECT user_id, reasons FROM fk_notification WHERE item_id = ?", [record.number])
                mentioned -= {user for user, reasons in stored.fetchall() if mention in read_reasons(reasons)}
            yield from ((user, mention) for user in mentioned)
            if event.change.kind is events.Kind.COMMENT_ADDED:
                reason = Reason(Kind.COMMENTED, subject=comment)
                yield from ((user, reason) for user in self.watchers.get(record.number, ()))

    def _of_edit(self, event: Event, worktype: Worktype, record: Record, revision: int) -> _Told:
        is_new, changed = event.change.kind is events.Kind.ITEM_CREATED, tuple(event.change.changed)
        is_restored, watchers = event.change.kind is events.Kind.ITEM_RESTORED, self.watchers.get(record.number, ())
        fields = (builtins.BY_ID["assignee"], *worktype.definition(record.version).fields)
        naming = [each for each in fields if (is_new or each.id in changed) and _names_people(each)]
        if naming or "status" in changed:
            before, after = _around(record, revision)
            for field in naming:
                reason = Reason(Kind.ASSIGNED) if field.id == "assignee" else Reason(Kind.NAMED, (field.id,))
                added = _named(field, after) - _named(field, before)
                yield from ((user, reason) for user in map(self.people.number, added) if user)
            yield from self._awaited(worktype, before, after)
        if is_new or is_restored or {"due", "assignee", "status"}.intersection(changed):
            yield from ((user, Reason(kind)) for user, kind in take_reminders(self.people, worktype, record, watchers))
        if changed or is_restored:
            reason = Reason(Kind.CHANGED, changed)
            yield from ((user, reason) for user in watchers)

    def _awaited(self, worktype: Worktype, before: Record | None, after: Record) -> _Told:
        def movers(record: Record) -> set[int | None]:
            found = next_movers(worktype, record, lambda: self._members_of(worktype))
            return {person.number for _, people in found for person in people}

        awaited = movers(after)
        if awaited and before and before.values["status"] == after.values["status"]:
            awaited -= movers(before)
        reason = Reason(Kind.AWAITING, subject=after.values["status"])
        return ((user, reason) for user in awaited if user)

    def _members_of(self, worktype: Worktype) -> list[Actor]:
        if worktype.space.number not in self._members:
            self._members[worktype.space.number] = people_in(worktype)
        return self._members[worktype.space.number]


def _as_known_to(role: str, reason: Reason, worktype: Worktype, record: Record, revision: int) -> Reason | None:
    """Without the tables that changed only in columns which the role may not see. None if it sees none of the rest."""
    if not reason.fields:
        return reason
    whole, seen = worktype.definition(record.version), worktype.definition(record.version, role)
    fields = reason.fields
    for table in (each for each in seen.tables if each.id in fields and each.columns != whole.by_id[each.id].columns):
        old, new = (each.values.get(table.id) if each else None for each in _around(record, revision))
        if isinstance(old, list) and isinstance(new, list) and not row_changes(table, table, old, new):
            fields = tuple(each for each in fields if each != table.id)
    return (
        replace(reason, fields=fields) if any(each in seen.by_id or each in builtins.BY_ID for each in fields) else None
    )


def _names_people(field: Field) -> bool:
    return any(each.type.links_to == "user" for each in field.columns or (field,))


def _named(field: Field, record: Record | None) -> set[str]:
    """Returns the ids of the people in a field. In a table, only the columns that every reader of it sees count."""
    value = record.values.get(field.id) if record else None
    if field.columns:
        columns = (each for each in field.columns if each.type.links_to == "user" and not each.visible_to)
        return {person for column in columns for person in column.cells(value if isinstance(value, list) else None)}
    # The value can be of a type that the field had before an upgrade.
    return {each for each in (value if isinstance(value, list) else [value]) if isinstance(each, str)}


def _around(record: Record, revision: int) -> tuple[Record | None, Record]:
    """Returns the item as it stood before and after a revision, since it may have been changed again.

    History lacks the fields that are not audited. Such a field counts as empty up to its latest change.
    """
    if record.revision == 1:
        return None, record
    statement = "SELECT revision, old FROM fk_history WHERE item_id = ? AND revision >= ? ORDER BY revision DESC"
    olds = [(each, exactjson.loads(old)) for each, old in sql(statement, [record.number, revision]).fetchall()]

    def as_of(wanted: int) -> Record:
        values = {each: value for each, value in record.values.items() if record.stamps.get(each, 1) <= wanted}
        for made, old in olds:
            values |= old if made > wanted else {}
        return replace(record, values={each: value for each, value in values.items() if value is not None})

    return as_of(revision - 1) if revision > 1 else None, as_of(revision)
