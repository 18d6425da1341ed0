"""Workbins, worktypes and items as they stood after each change."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from webapp.services.access.colleagues import user_ids
from webapp.services.actor import Actor
from webapp.services.structure.documents import workbin_document, worktype_document
from webapp.services.work.item_view import Item, seen_by
from webapp.services.work.items import find_record
from webapp.store import records
from webapp.store.database import reading
from webapp.store.entities import Workbin, Worktype
from webapp.store.models.accounts import LogRow
from webapp.store.models.items import HistoryRow


@dataclass(frozen=True)
class Snapshot:
    document: dict[str, Any]
    """As `services.documents` writes it."""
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


def item_snapshots(actor: Actor, reference: str | int) -> list[Item]:
    """One for each revision, oldest first, without the fields that history leaves out."""
    with reading():
        worktype, record = find_record(actor, reference)
        rows = list(HistoryRow.select().where(HistoryRow.item == record.number).order_by(HistoryRow.revision.desc()))
    users = user_ids(row.user for row in rows)
    found = []
    for row in rows:
        record = replace(record, revision=row.revision, updated_at=row.at, updated_by=users.get(row.user))
        item = seen_by(actor, worktype, record)
        audited = {key: value for key, value in item.values.items() if item.definition.by_key[key].audited}
        found.append(replace(item, values=audited))
        old = dict(row.old)
        version, extras = old.pop("version", record.version), old.pop("extras", record.extras)
        values = {field: value for field, value in (record.values | old).items() if value is not None}
        record = replace(record, version=version, extras=extras, values=values)
    return found[::-1]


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
