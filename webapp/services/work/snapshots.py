"""Workbins, worktypes and items as they stood after each change."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from webapp.schema.builtins import BY_ID
from webapp.services.access.colleagues import user_ids
from webapp.services.actor import Actor
from webapp.services.structure import earlier_names
from webapp.services.structure.documents import workbin_document, worktype_document
from webapp.services.work.item_view import Item, seen_by
from webapp.services.work.items import find_record
from webapp.store import records
from webapp.store.database import reading, sql
from webapp.store.entities import Workbin, Worktype
from webapp.store.models.accounts import LogRow
from webapp.store.models.items import HistoryRow
from webapp.store.records import Record

_WRITES_AT_ONCE = 250


@dataclass(frozen=True)
class Snapshot:
    document: dict[str, Any]
    """As `structure/documents.py` writes it."""
    user: str | None


def as_they_stand(subjects: Sequence[Workbin | Worktype]) -> list[Snapshot]:
    users = user_ids(each.updated_by for each in subjects)
    documents = [workbin_document(each) if isinstance(each, Workbin) else worktype_document(each) for each in subjects]
    return [Snapshot(document, users.get(each.updated_by)) for each, document in zip(subjects, documents, strict=True)]


def snapshots_of(subject: Workbin | Worktype) -> list[Snapshot]:
    """Oldest first. Whoever may see the workbin or the worktype may see its past."""
    logged = LogRow.select().where(LogRow.subject == subject.id, LogRow.snapshot.is_null(False))
    rows = list(logged.order_by(LogRow.number))
    users = user_ids(row.user for row in rows)
    return [Snapshot(row.snapshot, users.get(row.user)) for row in rows]


class ItemPast:
    """An item as it stood after each write, counted from 0. History is read backwards, only as far as is needed."""

    def __init__(self, actor: Actor, reference: str | int) -> None:
        self._actor = actor
        with reading():
            self._worktype, latest = find_record(actor, reference)
            self.writes: int = HistoryRow.select().where(HistoryRow.item == latest.number).count()
            self._hides_names = earlier_names.are_hidden(self._worktype, actor.role_in(self._worktype.space))
        self._latest, self._earlier = latest, _states_back_from(latest)
        self._read: list[Record] = []
        self._since: dict[int, str] = {}

    def item(self, write: int) -> Item:
        """Without the fields that history leaves out."""
        record = self._record(write)
        if self._hides_names:
            record = replace(record, values=record.values | {"name": self._latest.values["name"]})
        item = seen_by(self._actor, self._worktype, record)
        audited = {key: value for key, value in item.values.items() if item.definition.by_key[key].audited}
        return replace(item, values=audited)

    def in_status_since(self, write: int) -> str:
        record = self._record(write)
        if record.revision >= (moved := self._latest.stamps.get("status", 1)):
            return self._time_of(moved)
        first, status = write, record.values.get("status")
        while first and first not in self._since and self._record(first - 1).values.get("status") == status:
            first -= 1
        since = self._since.get(first) or self._record(first).updated_at
        self._since |= dict.fromkeys(range(first, write + 1), since)
        return since

    def _record(self, write: int) -> Record:
        self._read += islice(self._earlier, max(0, self.writes - write - len(self._read)))
        return self._read[self.writes - write - 1]

    def _time_of(self, revision: int) -> str:
        since = "SELECT at FROM fk_history WHERE item_id = ? AND revision >= ? ORDER BY revision LIMIT 1"
        return sql(since, [self._latest.number, revision]).fetchall()[0][0]


def _states_back_from(record: Record) -> Iterator[Record]:
    """Before a move from another worktype, a state has only the built-ins."""
    row, before, has_moved = HistoryRow, record.revision + 1, False
    writes = row.select(row.revision, row.at, row.user, row.old).where(row.item == record.number)
    while rows := list(writes.where(row.revision < before).order_by(row.revision.desc()).limit(_WRITES_AT_ONCE)):
        users = user_ids(each.user for each in rows)
        for each in rows:
            yield replace(record, revision=each.revision, updated_at=each.at, updated_by=users.get(each.user))
            old = dict(each.old)
            version, extras = old.pop("version", record.version), old.pop("extras", record.extras)
            values = {field: value for field, value in (record.values | old).items() if value is not None}
            if has_moved := has_moved or records.LEFT in old:
                version, values = record.version, {field: value for field, value in values.items() if field in BY_ID}
            record = replace(record, version=version, extras=extras, values=values)
        before = rows[-1].revision


def in_status_since(items: Sequence[Item]) -> dict[int, str]:
    """When each item got its present status, by number."""
    since = {item.number: item.created_at for item in items}
    moved = records.by_numbers([item.number for item in items if item.revision > 1])
    revisions = {record.number: record.stamps["status"] for record in moved if "status" in record.stamps}
    if revisions:
        rows = HistoryRow.select(HistoryRow.item, HistoryRow.revision, HistoryRow.at).where(
            HistoryRow.item << list(revisions), HistoryRow.revision << list(set(revisions.values()))
        )
        since |= {row.item: row.at for row in rows if revisions[row.item] == row.revision}
    return since
