"""Deleting an item for good, with everything that holds its text."""

from collections import defaultdict
from collections.abc import Sequence

from webapp.errors import Conflict
from webapp.schema.naming import NAME
from webapp.schema.registry import calculation_of
from webapp.schema.related_reads import related_reads
from webapp.services import log
from webapp.services.actor import Actor
from webapp.services.background import jobs
from webapp.services.changes import rehearsals
from webapp.services.outgoing import purging
from webapp.services.work import copies, files, recalculation
from webapp.services.work.items import find_record
from webapp.store import erasure, purge, records
from webapp.store.catalog import catalog
from webapp.store.database import sql, writing
from webapp.store.entities import Worktype
from webapp.store.models.async_requests import AsyncRequestRow
from webapp.store.models.imports import ImportRow
from webapp.store.models.jobs import JobRow
from webapp.store.records import Record


def find_erasable(actor: Actor, reference: str | int) -> tuple[Worktype, Record]:
    """Only what is in the trash can be erased, so lookups and roll-ups have already let go of it."""
    worktype, record = find_record(actor, reference, trashed_too=True)
    actor.require_administering()
    if not record.trashed_at:
        raise Conflict.about("", "not_trashed", "Move this item to the trash first.")
    return worktype, record


@writing()
def erase_item(actor: Actor, reference: str | int) -> None:
    worktype, record = find_erasable(actor, reference)
    _clear_jobs(record)
    readers = [each for each in catalog().worktypes.values() if each.space == worktype.space and each.reads_related]
    purging.item_erased(record.id)
    named = erasure.ids_named_by(record) | {worktype.id}
    for reader in readers:
        _forget_copies(record, reader, named)
    files.release_all(record.number)
    erasure.delete_item(record)
    log.record(actor, "item.erased", record.id, f"Deleted item #{record.number} for good")


def _forget_copies(record: Record, reader: Worktype, named: set[str]) -> None:
    """From the items that have looked the record up, and from those that have rolled it up."""
    assert reader.schema is not None
    revisions = reader.schema.revisions.values()
    reads = [
        read
        for each in revisions
        for read in related_reads(each.definition)
        if copies.copies_value(read) and (not read.worktype or read.worktype in named)
    ]
    if lookups := {each.field.id for each in reads if not each.aggregation}:
        _forget(reader, erasure.pointing_to(record, reader), [record.id], lookups)
    if rollups := {each.field.id for each in reads if each.aggregation}:
        parents = [
            item for each in named for item in records.select("id = ? AND worktype_id = ?", [each, reader.number])
        ]
        _forget(reader, [each.number for each in parents], [each.id for each in parents], rollups)


def _forget(reader: Worktype, numbers: list[int], ids_in_deliveries: list[str], field_ids: set[str]) -> None:
    derived = copies.with_derived(reader, field_ids)
    for item_id in ids_in_deliveries:
        purging.copies_erased(item_id, reader, derived)
    for some in (numbers[at : at + purge.BATCH] for at in range(0, len(numbers), purge.BATCH)):
        by_version: dict[int | None, list[int]] = defaultdict(list)
        for each in records.by_numbers(some):
            by_version[each.version if each.worktype == reader.number else None].append(each.number)
        for version, alike in by_version.items():
            _forget_in_version(reader, version, alike, field_ids)


def _forget_in_version(reader: Worktype, version: int | None, numbers: list[int], field_ids: set[str]) -> None:
    """What people type on this version stays, though another calculates it. Items that have moved away have none."""
    typed = {field.id for _, field in reader.definition(version).places if not calculation_of(field)}
    if not (derived := copies.with_derived(reader, field_ids - typed) - typed):
        return
    if version and reader.naming and NAME.id in derived:
        copies.remake_names(reader, numbers, reader.naming, derived)
        recalculation.recalculate(reader, numbers)
    purge.purge_past(reader, numbers, derived)


def _clear_jobs(record: Record) -> None:
    """Deletes the files and requests that jobs wrote the item from, and the rehearsals, which quote values."""
    wrote = sql("SELECT DISTINCT job FROM fk_history WHERE item_id = ? AND job IS NOT NULL", [record.number])
    found: Sequence[JobRow] = list(JobRow.filter(number__in=[number for (number,) in wrote.fetchall()]))
    if any(job.state in jobs.UNFINISHED for job in found):
        raise Conflict.about(
            "", "busy", "A background task that changed this item is still running. Try again once it has finished."
        )
    ImportRow.delete().where(ImportRow.job.in_([job.id for job in found])).execute()
    AsyncRequestRow.delete().where(AsyncRequestRow.job.in_([job.number for job in found])).execute()
    JobRow.delete().where(JobRow.kind == rehearsals.KIND, JobRow.state.not_in(jobs.UNFINISHED)).execute()
    # What a job wrote to other items as well is their text too, and it is needed to undo the job.
    others = "SELECT 1 FROM fk_history WHERE job = ? AND item_id <> ? LIMIT 1"
    for job in found:
        if "schema" not in job.parameters and not sql(others, [job.number, record.number]).fetchall():
            JobRow.delete_by_id(job.number)
