"""The log of changes to the install's set-up."""

from dataclasses import dataclass
from typing import Any

from peewee import JOIN

from webapp.services.actor import Actor
from webapp.store.models.accounts import LogRow, UserRow

PAGE_SIZE = 50


@dataclass(frozen=True)
class Entry:
    number: int
    at: str
    who: str | None
    via: str
    summary: str


def record(actor: Actor, action: str, subject: str, summary: str, snapshot: dict[str, Any] | None = None) -> None:
    """Inside the transaction of the change. `subject` is an id, and `snapshot` how it stands afterwards."""
    LogRow.create(user=actor.number, via=actor.via, action=action, subject=subject, summary=summary, snapshot=snapshot)


def read_log(actor: Actor, before: int | None = None) -> tuple[list[Entry], int | None]:
    """A page of entries, newest first, and the `before` of the next page if there is one."""
    actor.require_admin()
    rows = LogRow.select(LogRow.number, LogRow.at, UserRow.name, LogRow.via, LogRow.summary)
    if before is not None:
        rows = rows.where(LogRow.number < max(0, min(before, 2**63 - 1)))
    page: Any = rows.join(UserRow, JOIN.LEFT_OUTER).order_by(LogRow.number.desc()).limit(PAGE_SIZE + 1).tuples()
    entries = [Entry(*row) for row in page]
    return entries[:PAGE_SIZE], entries[PAGE_SIZE - 1].number if len(entries) > PAGE_SIZE else None
