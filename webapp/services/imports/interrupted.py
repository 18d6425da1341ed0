"""Recognises a file whose import was interrupted, so that importing it again does not add its rows twice."""

from dataclasses import replace

from webapp.errors import Conflict
from webapp.phrases import plural
from webapp.services.actor import Actor
from webapp.services.background import jobs
from webapp.services.background.jobs import UNFINISHED, JobState
from webapp.services.imports import drafts, running
from webapp.services.imports.drafts import IMPORT_JOB, Draft
from webapp.store.database import writing
from webapp.store.models.imports import ImportRow
from webapp.store.models.jobs import JobRow
from webapp.tables.notes import quoted


def find(actor: Actor, draft: Draft) -> Draft | None:
    """Return the actor's earlier import of the same file and sheet into the same worktype, if it was interrupted.

    That is an import that is unfinished, or that stopped after saving some rows, or that a server finished after its
    command had been killed. An import that has been undone does not count.
    """
    same_file = (ImportRow.digest == draft.digest) | (ImportRow.digest.is_null() & (ImportRow.size == draft.size))
    candidates = ImportRow.select(ImportRow.id).where(same_file, ImportRow.number != draft.number)
    if not actor.is_admin:
        candidates = candidates.where(ImportRow.user == actor.number)
    started = candidates.where(ImportRow.job.in_(JobRow.select(JobRow.id).where(JobRow.kind == IMPORT_JOB)))
    for row in started.order_by(ImportRow.number.desc()):
        earlier = drafts.get_draft(actor, row.id)
        if _has_same_target(earlier, draft) and _was_interrupted(earlier):
            return earlier
    return None


def description(earlier: Draft) -> str:
    job, name = job_of(earlier), quoted(earlier.file_name)
    if job.state == JobState.SUCCEEDED:
        return f"An earlier import of {name} was interrupted, and the server has since finished it."
    return plural(
        job.total,
        "An earlier import of {name} is unfinished, with {done} of {n} row done.",
        "An earlier import of {name} is unfinished, with {done} of {n} rows done.",
        name=name,
        done=f"{job.done:,}",
    )


@writing()
def resume(actor: Actor, earlier: Draft, *, skip_invalid: bool = False) -> JobRow:
    """Queue a stopped import again. It continues after the last row that it saved."""
    actor.require_writing()
    earlier = drafts.get_draft(actor, earlier.id)
    job = job_of(earlier)
    if _is_undone(job):
        raise Conflict.about("", "undone", "The earlier import has been undone, so it cannot be continued.")
    if job.state in (JobState.FAILED, JobState.CANCELLED):
        if skip_invalid:
            drafts.change(actor, earlier, options=replace(earlier.options, skip_invalid=True))
        queued = {"state": JobState.QUEUED, "runner": "", "lease_ends": 0, "tries": 0, "error": "", "finished_at": None}
        JobRow.set_by_id(job.number, queued)
    return jobs.get_job(actor, job.id)


@writing()
def abandon(actor: Actor, earlier: Draft) -> None:
    """Stop an interrupted import for good, because its file is being imported from the start. Its rows stay."""
    if job_of(drafts.get_draft(actor, earlier.id)).state in UNFINISHED:
        jobs.cancel_job(actor, job_of(earlier).id)
    drafts.change(actor, earlier, digest="", is_awaited=False)


@writing()
def start_or_resume(
    actor: Actor, import_id: str, *, skip_invalid: bool, automate: bool, anew: bool
) -> tuple[JobRow, bool]:
    """Returns the job, and whether it is an interrupted import of the same file that goes on in this one's place."""
    draft = drafts.get_draft(actor, import_id)
    earlier = None if draft.is_started else find(actor, draft)
    if earlier and not anew:
        job = resume(actor, earlier, skip_invalid=skip_invalid)
        drafts.change(actor, draft, job=job.id, digest="")
        return job, True
    if earlier:
        abandon(actor, earlier)
    return running.start(actor, import_id, skip_invalid=skip_invalid, automate=automate), False


def job_of(started: Draft) -> JobRow:
    assert started.job, "an import that has been started has a job"
    return started.job


def _has_same_target(earlier: Draft, draft: Draft) -> bool:
    if earlier.survey and draft.survey and earlier.survey.sheet != draft.survey.sheet:
        return False
    worktype = (job_of(earlier).cursor or {}).get("worktype", earlier.options.worktype)
    if worktype is None:
        return earlier.options.name.casefold() == draft.options.name.casefold()
    return worktype == draft.options.worktype


def _was_interrupted(earlier: Draft) -> bool:
    job = job_of(earlier)
    if job.state in UNFINISHED:
        return True
    is_open = earlier.is_awaited if job.state == JobState.SUCCEEDED else job.done > 0
    return is_open and not _is_undone(job)


def _is_undone(job: JobRow) -> bool:
    return JobRow.select().where(JobRow.undoes == job.number).exists()
