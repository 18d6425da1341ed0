"""What each person has chosen to be told of, and how."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime, time, timedelta, tzinfo
from enum import StrEnum
from typing import Any

from webapp.services.actor import Actor
from webapp.services.inbox.notices import Kind
from webapp.store.database import writing
from webapp.store.locks import Lock
from webapp.store.models.notifications import NotificationChoiceRow

DIGEST_TIME = time(8)
"""In the reader's own time zone."""


class Mailing(StrEnum):
    AT_ONCE = "at_once"
    DAILY = "daily"
    NEVER = "never"


@dataclass(frozen=True)
class Choices:
    muted: frozenset[Kind] = frozenset()
    """The kinds that do not reach them at all."""
    unmailed: frozenset[Kind] = frozenset()
    """The kinds that reach only their inbox."""
    mailing: Mailing = Mailing.AT_ONCE

    def mails(self, kind: Kind) -> bool:
        return self.mailing is not Mailing.NEVER and kind not in self.muted and kind not in self.unmailed

    def next_mail(self, now: datetime, zone: tzinfo) -> datetime:
        if self.mailing is Mailing.AT_ONCE:
            return now
        today = datetime.combine(now.astimezone(zone).date(), DIGEST_TIME, zone)
        return today if today > now else today + timedelta(days=1)


def choices_of(actor: Actor) -> Choices:
    return next(iter(choices_by_user([actor.number] if actor.number else []).values()), Choices())


def choices_by_user(users: Collection[int]) -> dict[int, Choices]:
    """Leaves out those who have never chosen."""
    rows: Any = NotificationChoiceRow.select().where(NotificationChoiceRow.user.in_(list(users)))
    return {
        row.user: Choices(frozenset(map(Kind, row.muted)), frozenset(map(Kind, row.unmailed)), Mailing(row.mailing))
        for row in rows
    }


@writing(Lock.INBOX)
def store_choices(actor: Actor, choices: Choices) -> None:
    actor.require_writing()
    NotificationChoiceRow.delete().where(NotificationChoiceRow.user == actor.number).execute()
    NotificationChoiceRow.create(
        user=actor.number, muted=sorted(choices.muted), unmailed=sorted(choices.unmailed), mailing=choices.mailing
    )
