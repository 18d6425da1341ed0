"""Background jobs, which live in the database.

A job's handler works in steps. Each step is one transaction that saves the work and the handler's place in it
together, so a job that is killed goes on from its last step and does nothing twice.
"""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import StrEnum
from typing import Any

from webapp.errors import Conflict, FieldkeepError, Forbidden, NotFound
from webapp.fields.links import is_uuid
from webapp.services.actor import OPERATOR, Actor, load_actor
from webapp.store.database import db, writing
from webapp.store.models.base import new_id, now
from webapp.store.models.jobs import JobRow

LEASE_SECONDS = 6
PAUSE_SECONDS = 0.01
"""Between steps, so that other writers get their turn."""

_logger = logging.getLogger(__name__)


class JobState(StrEnum):
    QUEUED = "queued"
    RUNNING = "running"
    SUCCEEDED = "succeeded"
    FAILED = "failed"
    CANCELLED = "cancelled"


UNFINISHED = (JobState.QUEUED, JobState.RUNNING)


class _Stopped(Exception):
    """The job was cancelled, or another process has taken it over."""


class Run:
    """What a handler gets. Inside a step it may change the job's `cursor`, `done`, `total` and `result`."""

    def __init__(self, job: JobRow, actor: Actor, on_step: Callable[[JobRow], None] | None = None) -> None:
        self.job = job
        self.actor = actor
        self._on_step = on_step

    @contextmanager
    def step(self) -> Iterator[None]:
        """Keep a step under a quarter of a second: other people's saves wait for it."""
        job = self.job
        with writing():
            if not JobRow.select().where(_still_ours(job)).exists():
                raise _Stopped
            yield
            progress = {"cursor": job.cursor, "done": job.done, "total": job.total, "result": job.result}
            JobRow.set_by_id(job.number, progress | {"lease_ends": time.time() + LEASE_SECONDS})
        if self._on_step:
            self._on_step(job)
        time.sleep(PAUSE_SECONDS)


Handler = Callable[[Run], None]
_handlers: dict[str, Handler] = {}


def handles(kind: str) -> Callable[[Handler], Handler]:
    """Register what runs jobs of a kind. It starts from `run.job.cursor`, which is None the first time."""

    def register(handler: Handler) -> Handler:
        _handlers[kind] = handler
        return handler

    return register


@writing()
def enqueue(actor: Actor, kind: str, title: str, parameters: dict[str, Any], total: int = 0) -> JobRow:
    """For other services, once they have checked that the actor may do this."""
    state = JobState.QUEUED
    return JobRow.create(kind=kind, title=title, user=actor.number, state=state, parameters=parameters, total=total)


def get_job(actor: Actor, job_id: str) -> JobRow:
    job = JobRow.get_or_none(JobRow.id == job_id.lower()) if is_uuid(job_id) else None
    if job is None or not (actor.is_admin or (actor.number is not None and job.user == actor.number)):
        raise NotFound.about("", "job", "There is no such job.")
    return job


@writing()
def cancel_job(actor: Actor, job_id: str) -> JobRow:
    """The steps already taken stay."""
    job = get_job(actor, job_id)
    actor.require_writing()
    if job.state not in (*UNFINISHED, JobState.CANCELLED):
        raise Conflict.about("", "finished", "This job has already finished.")
    JobRow.set_by_id(job.number, {"state": JobState.CANCELLED, "finished_at": job.finished_at or now()})
    return get_job(actor, job_id)


def run_pending(only: JobRow | None = None, on_step: Callable[[JobRow], None] | None = None) -> None:
    """Run, in this thread, every job that is waiting or whose process has died; or `only` that one, if it is."""
    while job := _claim(only):
        with _lease_kept(job):
            _run(job, on_step)


def _claim(only: JobRow | None) -> JobRow | None:
    waiting = JobRow.select().where(JobRow.state.in_(UNFINISHED), JobRow.lease_ends < time.time())
    waiting = waiting.where(JobRow.number == only.number) if only else waiting.order_by(JobRow.number)
    if not waiting.exists():
        return None
    with writing():
        if job := waiting.first():
            job.state, job.runner, job.lease_ends = JobState.RUNNING, new_id(), time.time() + LEASE_SECONDS
            job.save()
        return job


def _run(job: JobRow, on_step: Callable[[JobRow], None] | None) -> None:
    state, error = JobState.SUCCEEDED, ""
    try:
        actor = OPERATOR if job.user is None else load_actor(job.user)
        if actor is None:
            raise Forbidden("The user who started this job has been removed.")
        _handlers[job.kind](Run(job, actor, on_step))
    except _Stopped:
        return
    except FieldkeepError as refusal:
        state, error = JobState.FAILED, refusal.message
    except Exception:
        _logger.exception("Job %s failed", job.id)
        state, error = JobState.FAILED, "Something went wrong on the server; its log has the details."
    with writing():
        JobRow.update(state=state, error=error, finished_at=now()).where(_still_ours(job)).execute()


def _still_ours(job: JobRow) -> Any:
    return (JobRow.number == job.number) & (JobRow.runner == job.runner) & (JobRow.state == JobState.RUNNING)


@contextmanager
def _lease_kept(job: JobRow) -> Iterator[None]:
    """A handler can take long between steps, such as when it reads a file up to its cursor."""
    finished = threading.Event()

    def renew() -> None:
        try:
            while not finished.wait(LEASE_SECONDS / 3):
                with writing():
                    JobRow.update(lease_ends=time.time() + LEASE_SECONDS).where(_still_ours(job)).execute()
        finally:
            db.close()

    threading.Thread(target=renew, name="job-lease", daemon=True).start()
    try:
        yield
    finally:
        finished.set()
