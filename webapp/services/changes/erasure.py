"""Deleting an item for good, with everything that holds its text."""

from collections.abc import Sequence

from webapp.errors import Conflict
from webapp.schema.registry import calculation_of
from webapp.services import log
from webapp.services.actor import Actor
from webapp.services.background import jobs
from webapp.services.changes import rehearsals
from webapp.services.outgoing import purging
from webapp.services.work import files
from webapp.services.work.items import find_record
from webapp.store import erasure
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
    calculated = {each: _calculated_keys(each) for each in readers}
    purging.item_erased(record.id, [key for own in calculated.values() for key in own.values()])
    for reader, own in calculated.items():
        erasure.forget_copies(record, reader, own.keys())
    files.release_all(record.number)
    erasure.delete_item(record)
    log.record(actor, "item.erased", record.id, f"Deleted item #{record.number} for good")


def _calculated_keys(worktype: Worktype) -> dict[str, str]:
    """Returns the key of each field, by id, that can have held what a lookup read."""
    revisions = worktype.schema.revisions.values() if worktype.schema else ()
    return {field.id: field.key for each in revisions for field in each.definition.fields if calculation_of(field)}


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
