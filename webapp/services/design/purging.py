"""Deleting the values of fields that a live schema has lost, without holding up everyone else's saves.

Values hang on a field's id, so they are out of reach from the moment that the schema is published without it. With many
items a job then deletes them in steps.
"""

from collections.abc import Sequence

from webapp.fields import Field
from webapp.phrases import listing, quoted
from webapp.schema.definition import Definition
from webapp.services.actor import Actor
from webapp.services.background import jobs
from webapp.services.background.jobs import JobState
from webapp.services.work import files
from webapp.services.work.item_access import owner_of_job_on
from webapp.store import item_spaces, purge
from webapp.store.catalog import catalog
from webapp.store.entities import Schema, Worktype
from webapp.store.models.base import now
from webapp.store.models.imports import ImportRow
from webapp.store.models.jobs import JobRow

KIND = "purge"
AT_ONCE = 1000
"""The most items that are purged inside the publish itself."""


def on_publish(actor: Actor, schema: Schema, definition: Definition, removed: Sequence[Field]) -> None:
    """Inside the transaction that publishes `definition`, before it does."""
    worktypes = catalog().worktypes_of(schema)
    for job in pending(schema):
        # A field that comes back, from an old version or a file, must come back empty.
        if not definition.listed.keys().isdisjoint(job.parameters["fields"]):
            _purge_at_once(worktypes, job.parameters["fields"])
            JobRow.set_by_id(job.number, {"state": JobState.SUCCEEDED, "done": job.total, "finished_at": now()})
    if not removed:
        return
    ids, total = [each.id for field in removed for each in (field, *field.columns)], purge.count_items(worktypes)
    _discard_imports(worktypes)
    if total <= AT_ONCE:
        _purge_at_once(worktypes, ids)
    else:
        title = f"Delete the values of {listing((quoted(field.title) for field in removed), most=3)}"
        jobs.enqueue(owner_of_job_on(actor, worktypes), KIND, title, {"schema": schema.number, "fields": ids}, total)


def pending(schema: Schema | None = None) -> list[JobRow]:
    found = JobRow.select().where(JobRow.kind == KIND, JobRow.state.in_(jobs.UNFINISHED))
    return [job for job in found if schema is None or job.parameters["schema"] == schema.number]


def slots_in_purge() -> set[int]:
    """Those in which the index still has entries that no value accounts for."""
    return {slot for job in pending() for slot in purge.slots_of(_worktypes(job), job.parameters["fields"])}


def _purge_at_once(worktypes: list[Worktype], field_ids: Sequence[str]) -> None:
    purge.purge_fields(worktypes, field_ids)
    while files.purge_some(worktypes, field_ids):
        pass


def _discard_imports(worktypes: list[Worktype]) -> None:
    """Their files, sample cells and rejected rows hold values too, and so can the reason why one failed."""
    numbers, ids = {each.number for each in worktypes}, {each.id for each in worktypes}
    for upload in list(ImportRow.select(ImportRow.number, ImportRow.options, ImportRow.job)):
        job = JobRow.get_or_none(JobRow.id == upload.job)
        concerned = upload.options.get("worktype") in numbers or (job and job.result.get("worktype") in ids)
        if concerned and not (job and job.state in jobs.UNFINISHED):
            ImportRow.delete_by_id(upload.number)
            if job and job.error:
                JobRow.set_by_id(job.number, {"error": "The reason was deleted with the values of a removed field."})


def _worktypes(job: JobRow) -> list[Worktype]:
    known = catalog()
    return known.worktypes_of(known.schemas[job.parameters["schema"]])


def run_purge(run: jobs.Run) -> None:
    job, ids = run.job, run.job.parameters["fields"]
    while numbers := purge.next_items(_worktypes(job), job.cursor or 0, run.batch_size):
        with run.step(lambda: (each.space.number for each in _worktypes(job))):
            purge.purge_items(_worktypes(job), numbers, ids)
            job.cursor, job.done = numbers[-1], min(job.done + len(numbers), job.total)
    # A file, or an item that once had the fields, can be in any space.
    more = True
    while more:
        with run.step(item_spaces.every_space):
            more = files.purge_some(_worktypes(job), ids)
    with run.step(item_spaces.every_space):
        purge.purge_traces(_worktypes(job), ids)
        job.result = {"summary": "The values have been deleted from every item, from its history and from the trash."}
