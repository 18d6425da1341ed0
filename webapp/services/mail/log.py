"""The log of email, a test message, and sending again. All of it is for administrators."""

from webapp.errors import Conflict
from webapp.services.actor import Actor
from webapp.services.mail.letters import Letter, Link, Mail
from webapp.services.mail.queue import UNFINISHED, MailState, has_mail, queue_mail
from webapp.store.database import writing
from webapp.store.locks import Lock
from webapp.store.models.base import now
from webapp.store.models.mail import MailRow

PAGE_SIZE = 50


def list_mail(
    actor: Actor, state: MailState | None = None, before: int | None = None
) -> tuple[list[MailRow], int | None]:
    """A page, newest first, and the `before` of the next page if there is one."""
    actor.require_admin()
    found = MailRow.select().order_by(MailRow.number.desc()).limit(PAGE_SIZE + 1)
    if state:
        found = found.where(MailRow.state.in_(UNFINISHED if state in UNFINISHED else [state]))
    if before is not None:
        found = found.where(MailRow.number < max(0, min(before, 2**62)))
    rows = list(found)
    return rows[:PAGE_SIZE], rows[PAGE_SIZE - 1].number if len(rows) > PAGE_SIZE else None


def send_test(actor: Actor) -> None:
    """The test message goes to the administrator who asks for it."""
    _require_mail(actor)
    queue_mail("test", actor.number or actor.email, {})


def test_letter(mail: Mail) -> Letter:
    text = "Fieldkeep can send email. The button below shows whether the links in its messages lead to the right place."
    return Letter("A test from Fieldkeep", [text], button=Link("Open Fieldkeep", mail.link("/")))


@writing(Lock.MAIL)
def send_again(actor: Actor, number: int) -> None:
    """One that has failed, or is waiting for its next try."""
    _require_mail(actor)
    stuck = (MailRow.state == MailState.FAILED) | ((MailRow.state == MailState.WAITING) & (MailRow.tries > 0))
    again = MailRow.update(state=MailState.WAITING, due_at=now(), refusals=0)
    if not again.where(MailRow.number == number, stuck).execute():
        raise Conflict("That message is already on its way, or has been sent.")


def _require_mail(actor: Actor) -> None:
    actor.require_administering()
    if not has_mail():
        raise Conflict("Email is not set up here.")
