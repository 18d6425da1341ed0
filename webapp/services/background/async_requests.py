"""Requests that an API's client comes back for by id: an answer that is kept, or a job that waits to be started."""

from collections.abc import Collection
from datetime import UTC, datetime, timedelta

from webapp.errors import Conflict, NotFound
from webapp.fields.dates import stamp
from webapp.services.actor import Actor
from webapp.services.background import jobs
from webapp.store.database import writing
from webapp.store.models.async_requests import TicketRow
from webapp.store.models.base import now
from webapp.store.models.jobs import JobRow

DAYS_KEPT = 7


@writing()
def issue(actor: Actor, kind: str, document: dict) -> TicketRow:
    """Only its owner sees a ticket. What the work takes is checked when it is done."""
    TicketRow.delete().where(TicketRow.user == actor.number, TicketRow.created_at < _oldest_kept()).execute()
    return TicketRow.create(kind=kind, user=actor.number, document=document)


def list_tickets(actor: Actor, kinds: Collection[str]) -> list[TicketRow]:
    return list(TicketRow.select().where(*_owned(actor, kinds)).order_by(TicketRow.number))


def get_ticket(actor: Actor, kind: str, ticket_id: str) -> TicketRow:
    ticket = TicketRow.get_or_none(TicketRow.id == ticket_id.lower(), *_owned(actor, [kind]))
    if ticket is None:
        raise NotFound.about("", "job", "There is no such job.")
    return ticket


def job_of(ticket: TicketRow) -> JobRow | None:
    return JobRow.get_or_none(JobRow.number == ticket.job) if ticket.job else None


@writing()
def start(actor: Actor, kind: str, ticket_id: str, title: str, total: int) -> None:
    """Queue a job of the ticket's kind, with its document as the parameters. Starting it again does nothing."""
    ticket = get_ticket(actor, kind, ticket_id)
    actor.require_writing()
    if ticket.withdrawn_at:
        raise Conflict.about("", "withdrawn", "This job has been stopped. Make a new one.")
    if ticket.job is None:
        job = jobs.enqueue(actor, kind, title, ticket.document, total)
        TicketRow.set_by_id(ticket.number, {"job": job.number, "started_at": now()})


@writing()
def withdraw(actor: Actor, kind: str, ticket_id: str) -> None:
    """What its job has already done stays."""
    ticket = get_ticket(actor, kind, ticket_id)
    actor.require_writing()
    if job := job_of(ticket):
        jobs.cancel_job(actor, job.id)
    TicketRow.set_by_id(ticket.number, {"withdrawn_at": ticket.withdrawn_at or now()})


@writing()
def discard(actor: Actor, kind: str, ticket_id: str) -> None:
    ticket = get_ticket(actor, kind, ticket_id)
    actor.require_writing()
    if (job := job_of(ticket)) and job.state in jobs.UNFINISHED:
        jobs.cancel_job(actor, job.id)
    TicketRow.delete_by_id(ticket.number)


def _owned(actor: Actor, kinds: Collection[str]) -> tuple:
    return TicketRow.user == actor.number, TicketRow.kind.in_(list(kinds)), TicketRow.created_at >= _oldest_kept()


def _oldest_kept() -> str:
    return stamp(datetime.now(UTC) - timedelta(days=DAYS_KEPT))
