"""Background jobs, which live in the database.

A job's handler works in steps. Each step is one transaction that saves the work and the handler's place in it
together, so a job that is killed goes on from its last step and does nothing twice.
"""

import logging
import threading
import time
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from copy import deepcopy
from datetime import datetime
from enum import StrEnum
from pkgutil import resolve_name
from typing import Any, NoReturn, TypeVar

from webapp.errors import Conflict, FieldkeepError, Forbidden, NotFound
from webapp.fields import verdicts
from webapp.fields.links import is_uuid
from webapp.services.actor import OPERATOR, Actor, load_actor
from webapp.services.background.job_kinds import JOB_KINDS
from webapp.services.slow_checks import slow_checks_first
from webapp.store.database import db, drop_if_lost, large_cache, on_postgres, writing
from webapp.store.locks import Lock, Scope
from webapp.store.models.accounts import UserRow
from webapp.store.models.base import new_id, now
from webapp.store.models.jobs import JobRow
from webapp.store.outages import outage_behind

LEASE_SECONDS = 6
PAUSE_SECONDS = 0.01
"""Between steps, so that other writers get their turn. What a job does between its steps counts towards it."""
STEP_SECONDS = 0.1
WATCH_SECONDS = 0.1
FIRST_BATCH = 50
LARGEST_BATCH = 2000
MOST_TRIES = 100
"""With no step taken. Only tries on which the database answered count, so an outage of any length costs one."""
QUICK_ITEMS = 200
QUICK_SECONDS = 3
"""How long a page waits for a job on a few items that another thread or process took first."""
VALUE_PARAMETERS = ("changes", "value")
"""These hold values for items. A job forgets them when it ends, so that a purge leaves none behind here."""

_R = TypeVar("_R")
_logger = logging.getLogger(__name__)


class JobState(StrEnum):
    QUEUED = "queued"
    RUNNING = "running"
    SUCCEEDED = "succeeded"
    FAILED = "failed"
    CANCELLED = "cancelled"


UNFINISHED = (JobState.QUEUED, JobState.RUNNING)


class _Stopped(Exception):
    """The job was cancelled, has gone back to wait, or has been taken over by another process."""


class Run:
    """What a handler gets. Inside a step it may change the job's `cursor`, `done`, `total` and `result`."""

    def __init__(self, job: JobRow, actor: Actor, on_step: Callable[[JobRow], None] | None = None) -> None:
        self.job = job
        self.actor = actor
        self.batch_size = FIRST_BATCH
        """How many items to take in the next step. It follows how long the steps have taken."""
        self._on_step = on_step
        self._pause_ends = 0.0

    def batches(self, numbers: Sequence[int]) -> Iterator[Sequence[int]]:
        """Sorted item numbers, from the cursor on. Take one step for each batch; it saves the new cursor."""
        while (start := bisect_right(numbers, self.job.cursor or 0)) < len(numbers):
            batch = numbers[start : start + self.batch_size]
            self.job.cursor, self.job.done, self.job.total = batch[-1], start + len(batch), len(numbers)
            yield batch

    def add(self, **counts: int) -> None:
        """Add to counts in the job's result."""
        self.job.result = self.job.result | {name: self.job.result.get(name, 0) + n for name, n in counts.items()}

    def wait_until(self, moment: datetime) -> NoReturn:
        """Put the job back in the queue until then. Call this between steps; the handler restarts from its cursor."""
        waiting = {"state": JobState.QUEUED, "runner": "", "lease_ends": moment.timestamp(), "tries": 0}
        with writing(Lock.ROWS):
            JobRow.update(**waiting).where(_still_ours(self.job)).execute()
        raise _Stopped

    @contextmanager
    def step(self, scope: Scope = None) -> Iterator[None]:
        """Keep a step under a quarter of a second: other people's saves wait for it. `scope` is as for `writing`."""
        job = self.job
        time.sleep(max(self._pause_ends - time.monotonic(), 0))
        with writing(scope):
            if not _hold_row(_still_ours(job)):
                raise _Stopped
            started = time.monotonic()
            yield
            progress = {"cursor": job.cursor, "done": job.done, "total": job.total, "result": job.result}
            lease_ends = time.time() + LEASE_SECONDS
            JobRow.set_by_id(job.number, progress | {"lease_ends": lease_ends, "tries": 0})
        job.lease_ends, self._pause_ends = lease_ends, time.monotonic() + PAUSE_SECONDS
        room = STEP_SECONDS / max(time.monotonic() - started, STEP_SECONDS / 2)
        self.batch_size = max(1, min(round(self.batch_size * room), LARGEST_BATCH))
        if self._on_step:
            self._on_step(job)

    def checked_step(self, work: Callable[[], _R], scope: Scope = None) -> _R:
        """A step that checks items' values. If it meets slow checks, they run outside the lock and it starts again."""
        job = self.job
        progress = job.cursor, job.done, job.total, job.result

        @slow_checks_first
        def attempt() -> _R:
            job.cursor, job.done, job.total, job.result = deepcopy(progress)
            with self.step(scope), verdicts.gathering():
                return work()

        return attempt()


Handler = Callable[[Run], None]
"""Runs a job from `run.job.cursor`, which is None the first time."""
_added_kinds: dict[str, tuple[Handler, bool]] = {}


def handles(kind: str, *, may_cancel: bool = True) -> Callable[[Handler], Handler]:
    """Add a kind of job from a program that builds on Fieldkeep. Fieldkeep's own are listed in `JOB_KINDS`."""

    def add(handler: Handler) -> Handler:
        _added_kinds[kind] = handler, may_cancel
        return handler

    return add


def _handler_of(kind: str) -> Handler:
    return _added_kinds[kind][0] if kind in _added_kinds else resolve_name(JOB_KINDS[kind].handler)


def _must_finish(kind: str) -> bool:
    if kind in _added_kinds:
        return not _added_kinds[kind][1]
    return kind in JOB_KINDS and not JOB_KINDS[kind].may_cancel


@writing(Lock.ROWS)
def enqueue(
    actor: Actor, kind: str, title: str, parameters: dict[str, Any], total: int = 0, not_before: datetime | None = None
) -> JobRow:
    """Queue a job. The caller has checked that the actor may do this work."""
    return JobRow.create(
        kind=kind,
        title=title,
        user=actor.number,
        state=JobState.QUEUED,
        parameters=parameters,
        total=total,
        # No process takes a job before its lease ends, so a lease that nobody holds makes the job wait.
        lease_ends=not_before.timestamp() if not_before else 0,
    )


def get_job(actor: Actor, job_id: str) -> JobRow:
    job = JobRow.get_or_none(JobRow.id == job_id.lower()) if is_uuid(job_id) else None
    if job is None or not (actor.is_admin or (actor.number is not None and job.user == actor.number)):
        raise NotFound.about("", "job", "There is no such background task.")
    return job


def list_jobs(actor: Actor, limit: int = 50, before: int | None = None) -> list[JobRow]:
    """The actor's own, or for an administrator everyone's, newest first. `before` is a job's number."""
    # Parameters can list a great many items.
    columns = [each for each in JobRow._meta.sorted_fields if each is not JobRow.parameters]
    jobs = _seen_by(actor).select(*columns).order_by(JobRow.number.desc()).limit(limit)
    return list(jobs.where(JobRow.number < before) if before else jobs)


def count_jobs(actor: Actor) -> int:
    return _seen_by(actor).count()


def starters(jobs: Sequence[JobRow]) -> dict[int, str]:
    """The name of whoever started each job, by the job's number."""
    users = UserRow.select(UserRow.number, UserRow.name).where(UserRow.number.in_([job.user for job in jobs]))
    names = {user.number: user.name for user in users}
    return {job.number: names.get(job.user, OPERATOR.name) for job in jobs}


def _seen_by(actor: Actor) -> Any:
    return JobRow.select() if actor.is_admin else JobRow.select().where(JobRow.user == (actor.number or 0))


def may_cancel(job: JobRow) -> bool:
    return job.state in UNFINISHED and not _must_finish(job.kind)


@writing(Lock.ROWS)
def cancel_job(actor: Actor, job_id: str) -> JobRow:
    """The steps already taken stay."""
    number = get_job(actor, job_id).number
    actor.require_writing()
    _hold_row(JobRow.number == number)
    job = get_job(actor, job_id)
    if job.state not in (*UNFINISHED, JobState.CANCELLED):
        raise Conflict.about("", "finished", "This task has already finished.")
    if _must_finish(job.kind):
        raise Conflict.about("", "unstoppable", "This task cannot be left half done.")
    JobRow.set_by_id(job.number, _ended(job, JobState.CANCELLED))
    return get_job(actor, job_id)


def run_if_quick(job: JobRow) -> JobRow:
    """Run a job on a few items here and now, so that a page can show its result at once."""
    if job.total <= QUICK_ITEMS:
        run_pending(job)
        elsewhere = JobRow.select().where(JobRow.number == job.number, JobRow.state == JobState.RUNNING)
        deadline = time.monotonic() + QUICK_SECONDS
        while elsewhere.exists() and time.monotonic() < deadline:
            time.sleep(0.02)
    return job


def run_pending(only: JobRow | None = None, on_step: Callable[[JobRow], None] | None = None) -> None:
    """Run, in this thread, every job that is waiting or whose process has died; or `only` that one, if it is.

    An outage of the database is raised. The job stays as its last step left it, and goes on when its lease ends.
    """
    while job := _claim(only):
        with _lease_kept(job), large_cache():
            _run(job, on_step)


def run_to_end(actor: Actor, job: JobRow, on_step: Callable[[JobRow], None] = lambda job: None) -> JobRow:
    """Runs the job in this thread; or, if a server took it first, watches it. Returns it as it ended."""
    while True:
        run_pending(job, on_step)
        if (job := get_job(actor, job.id)).state not in UNFINISHED:
            return job
        on_step(job)
        time.sleep(WATCH_SECONDS)


def _claim(only: JobRow | None) -> JobRow | None:
    waiting = JobRow.select().where(JobRow.state.in_(UNFINISHED), JobRow.lease_ends < time.time())
    waiting = waiting.where(JobRow.number == only.number) if only else waiting.order_by(JobRow.number)
    if not waiting.exists():
        return None
    with writing(Lock.ROWS):
        # A row that is locked is in the midst of a step, however long ago its lease ended.
        if job := _locking(waiting, skip_locked=True).first():
            job.state, job.runner, job.lease_ends = JobState.RUNNING, new_id(), time.time() + LEASE_SECONDS
            job.tries += 1
            job.save()
        return job


def _run(job: JobRow, on_step: Callable[[JobRow], None] | None) -> None:
    state, error, must_finish = JobState.SUCCEEDED, "", _must_finish(job.kind)
    try:
        actor = OPERATOR if job.user is None or must_finish else load_actor(job.user)
        if actor is None:
            raise Forbidden("The user who started this task has been removed.")
        if job.tries > MOST_TRIES and not must_finish:
            raise Conflict(f"It was interrupted {MOST_TRIES} times at the same point. The server's log may say why.")
        _handler_of(job.kind)(Run(job, actor, on_step))
    except _Stopped:
        return
    except Exception as raised:
        if must_finish or outage_behind(raised):
            raise
        state, error = JobState.FAILED, "Something went wrong on the server; its log has the details."
        if isinstance(raised, FieldkeepError):
            error = raised.message
        else:
            _logger.exception("Job %s failed", job.id)
    with writing(Lock.ROWS):
        JobRow.update(error=error, **_ended(job, state)).where(_still_ours(job)).execute()


def _ended(job: JobRow, state: JobState) -> dict[str, Any]:
    columns = {"state": state, "finished_at": job.finished_at or now()}
    kept = {name: each for name, each in job.parameters.items() if name not in VALUE_PARAMETERS}
    return columns if len(kept) == len(job.parameters) else columns | {"parameters": kept}


def _still_ours(job: JobRow) -> Any:
    return (JobRow.number == job.number) & (JobRow.runner == job.runner) & (JobRow.state == JobState.RUNNING)


def _hold_row(condition: Any) -> bool:
    """Waits for a step that is under way, and keeps others from the job until the commit. False if none matches."""
    return bool(list(_locking(JobRow.select(JobRow.number).where(condition))))


def _locking(jobs: Any, *, skip_locked: bool = False) -> Any:
    return jobs.for_update("FOR NO KEY UPDATE", skip_locked=skip_locked) if on_postgres() else jobs


@contextmanager
def _lease_kept(job: JobRow) -> Iterator[None]:
    """A handler can take long between steps, such as when it reads a file up to its cursor."""
    finished = threading.Event()

    def renew() -> None:
        while not finished.wait(LEASE_SECONDS / 3):
            # A step has just renewed it, and a write from here would empty SQLite's page cache for the next.
            if job.lease_ends > time.time() + LEASE_SECONDS * 3 / 4:
                continue
            try:
                drop_if_lost()
                with writing(Lock.ROWS):
                    if _hold_row(_still_ours(job)):
                        JobRow.set_by_id(job.number, {"lease_ends": time.time() + LEASE_SECONDS})
            except Exception as raised:
                _logger.warning("The lease of job %s was not renewed. %s", job.id, outage_behind(raised) or raised)
        db.close()

    threading.Thread(target=renew, name="job-lease", daemon=True).start()
    try:
        yield
    finally:
        finished.set()
