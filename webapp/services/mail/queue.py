"""Queueing email. It is one row in the caller's transaction, so no save waits for a mail server."""

from collections.abc import Mapping
from datetime import UTC, datetime
from enum import StrEnum
from typing import Any

from webapp import settings
from webapp.services.mail.kinds import MAIL_KINDS
from webapp.store.database import writing
from webapp.store.locks import Lock
from webapp.store.models.accounts import UserRow
from webapp.store.models.mail import MailRow


class MailState(StrEnum):
    WAITING = "waiting"
    SENDING = "sending"
    SENT = "sent"
    SKIPPED = "skipped"
    """By the time of sending there was nothing to say, or nobody to say it to."""
    FAILED = "failed"


UNFINISHED = (MailState.WAITING, MailState.SENDING)


def has_mail() -> bool:
    return bool(settings.current().smtp_url)


def queue_mail(kind: str, to: int | str, arguments: Mapping[str, Any], not_before: datetime | None = None) -> None:
    """`to` is a user's number, or an address. It does nothing where mail is not set up.

    Keep `arguments` to ids and numbers: they are stored for 30 days, and a purge does not reach them.
    """
    if kind not in MAIL_KINDS:
        raise LookupError(f"MAIL_KINDS has no {kind!r}.")
    if not has_mail():
        return
    with writing(Lock.ROWS):
        MailRow.create(
            kind=kind,
            arguments=dict(arguments),
            user=to if isinstance(to, int) else None,
            address=UserRow.get_by_id(to).email if isinstance(to, int) else to,
            state=MailState.WAITING,
            due_at=stored_time(not_before or datetime.now(UTC)),
        )


def stored_time(moment: datetime) -> str:
    return moment.astimezone(UTC).isoformat(timespec="milliseconds").replace("+00:00", "Z")
