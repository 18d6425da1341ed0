"""Requests that an API's client comes back for by id: an answer that is kept, or a job that waits to be started."""

from collections.abc import Collection
from datetime import UTC, datetime, timedelta

from webapp.errors import Conflict, NotFound
from webapp.fields.dates import stamp
from webapp.services.actor import Actor
from webapp.services.background import jobs
from webapp.store.database import writing
from webapp.store.locks import Lock
from webapp.store.models.async_requests import AsyncRequestRow
from webapp.store.models.base import now
from webapp.store.models.jobs import JobRow

DAYS_KEPT = 7


@writing(Lock.REQUESTS)
def issue(actor: Actor, kind: str, document: dict) -> AsyncRequestRow:
    """Only its owner sees a request. The permissions that its work needs are checked when the job runs."""
    AsyncRequestRow.delete().where(
        AsyncRequestRow.user == actor.number, AsyncRequestRow.created_at < _oldest_kept()
    ).execute()
    return AsyncRequestRow.create(kind=kind, user=actor.number, document=document)


def list_requests(actor: Actor, kinds: Collection[str]) -> list[AsyncRequestRow]:
    return list(AsyncRequestRow.select().where(*_owned(actor, kinds)).order_by(AsyncRequestRow.number))


def get_request(actor: Actor, kind: str, request_id: str) -> AsyncRequestRow:
    stored = AsyncRequestRow.get_or_none(AsyncRequestRow.id == request_id.lower(), *_owned(actor, [kind]))
    if stored is None:
        raise NotFound.about("", "job", "There is no such job.")
    return stored


def job_of(stored: AsyncRequestRow) -> JobRow | None:
    return JobRow.get_or_none(JobRow.number == stored.job) if stored.job else None


@writing(Lock.REQUESTS)
def start(actor: Actor, kind: str, request_id: str, title: str, total: int) -> None:
    """Queue a job of the request's kind, with its document as the parameters. Starting it again does nothing."""
    stored = get_request(actor, kind, request_id)
    actor.require_writing()
    if stored.withdrawn_at:
        raise Conflict.about("", "withdrawn", "This job has been stopped. Make a new one.")
    if stored.job is None:
        job = jobs.enqueue(actor, kind, title, stored.document, total)
        AsyncRequestRow.set_by_id(stored.number, {"job": job.number, "started_at": now()})


@writing()
def withdraw(actor: Actor, kind: str, request_id: str) -> None:
    """What its job has already done stays."""
    stored = get_request(actor, kind, request_id)
    actor.require_writing()
    if job := job_of(stored):
        jobs.cancel_job(actor, job.id)
    AsyncRequestRow.set_by_id(stored.number, {"withdrawn_at": stored.withdrawn_at or now()})


@writing()
def discard(actor: Actor, kind: str, request_id: str) -> None:
    stored = get_request(actor, kind, request_id)
    actor.require_writing()
    if (job := job_of(stored)) and job.state in jobs.UNFINISHED:
        jobs.cancel_job(actor, job.id)
    AsyncRequestRow.delete_by_id(stored.number)


def _owned(actor: Actor, kinds: Collection[str]) -> tuple:
    return (
        AsyncRequestRow.user == actor.number,
        AsyncRequestRow.kind.in_(list(kinds)),
        AsyncRequestRow.created_at >= _oldest_kept(),
    )


def _oldest_kept() -> str:
    return stamp(datetime.now(UTC) - timedelta(days=DAYS_KEPT))
