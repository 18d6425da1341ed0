"""Sending the email that is due, and trying again after a failure.

A sender leases one message at a time, so of several app servers only one sends it. No transaction is open while the
mail server is waited for.
"""

import logging
from contextlib import closing
from datetime import UTC, datetime, timedelta
from pkgutil import resolve_name
from typing import Any

from webapp.services.actor import load_actor
from webapp.services.mail import smtp
from webapp.services.mail.composing import Unmailable, compose
from webapp.services.mail.kinds import MAIL_KINDS
from webapp.services.mail.letters import Mail
from webapp.services.mail.queue import UNFINISHED, MailState, has_mail, stored_time
from webapp.services.mail.site import site_address
from webapp.store.database import writing
from webapp.store.locks import Lock
from webapp.store.models.base import now
from webapp.store.models.mail import MailRow
from webapp.store.outages import outage_behind

SERVER_WAITS = (10, 60, 5 * 60, 10 * 60)
"""Seconds between tries while the mail server fails. The last is repeated for as long as it takes."""
REFUSAL_WAITS = (60, 5 * 60, 30 * 60, 2 * 3600, 8 * 3600, 24 * 3600, 48 * 3600)
"""Seconds between tries of a message that the server puts off. After the last it has failed."""
LEASE_SECONDS = 5 * 60
"""Longer than a try can take."""
MESSAGES_PER_CONNECTION = 50
KEPT_DAYS = 30

_logger = logging.getLogger(__name__)


def send_due() -> None:
    """One connection's worth. If the server fails, the rest are left for the next call."""
    with closing(smtp.Connection()) as connection:
        for _ in range(MESSAGES_PER_CONNECTION):
            if (row := _claim()) is None:
                return
            try:
                _record(row, _send(connection, row))
            except smtp.ServerFault as fault:
                wait = SERVER_WAITS[min(row.tries, len(SERVER_WAITS)) - 1]
                _record(row, MailState.WAITING, str(fault), wait)
                return
            except smtp.Refusal as refusal:
                row.refusals += 1
                if refusal.is_final or row.refusals > len(REFUSAL_WAITS):
                    _record(row, MailState.FAILED, str(refusal))
                else:
                    _record(row, MailState.WAITING, str(refusal), REFUSAL_WAITS[row.refusals - 1])


def forget_old() -> None:
    finished = [state for state in MailState if state not in UNFINISHED]
    old = MailRow.select(MailRow.number).where(MailRow.state.in_(finished), MailRow.due_at < _in(-KEPT_DAYS * 86_400))
    while old.exists():
        with writing(Lock.MAIL):
            MailRow.delete().where(MailRow.number.in_(old.limit(1000))).execute()


def _in(seconds: float) -> str:
    return stored_time(datetime.now(UTC) + timedelta(seconds=seconds))


def _due(state: MailState) -> Any:
    return MailRow.select().where(MailRow.state == state, MailRow.due_at <= now()).order_by(MailRow.due_at)


def _claim() -> MailRow | None:
    """One whose sender has died, or else the one that has been due for longest."""
    if not (has_mail() and any(_due(state).exists() for state in UNFINISHED)):
        return None
    with writing(Lock.MAIL):
        if row := _due(MailState.SENDING).first() or _due(MailState.WAITING).first():
            row.state, row.due_at, row.tries = MailState.SENDING, _in(LEASE_SECONDS), row.tries + 1
            row.save()
        return row


def _send(connection: smtp.Connection, row: MailRow) -> MailState:
    connection.open()  # First, so that no time passes between deciding what the reader may see and sending it.
    reader = load_actor(row.user) if row.user else None
    if row.user and reader is None:
        return MailState.SKIPPED
    row.address = reader.email if reader else row.address
    try:
        letter = resolve_name(MAIL_KINDS[row.kind].writer)(Mail(row.arguments, row.address, reader, site_address()))
        if letter is None:
            return MailState.SKIPPED
        message = compose(letter, row.address, row.id)
    except Unmailable:
        raise smtp.Refusal("Mail cannot be sent to an address with such characters.", is_final=True) from None
    except Exception as raised:
        if outage_behind(raised):
            raise
        _logger.exception("The email %s could not be written", row.id)
        raise smtp.Refusal("The message could not be written. The server’s log says why.", is_final=False) from None
    connection.send(message)
    return MailState.SENT


@writing(Lock.MAIL)
def _record(row: MailRow, state: MailState, note: str = "", wait: float = 0) -> None:
    outcome = {"state": state, "note": note, "due_at": _in(wait), "address": row.address, "refusals": row.refusals}
    MailRow.update(outcome).where(MailRow.number == row.number, MailRow.tries == row.tries).execute()
