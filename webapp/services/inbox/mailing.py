"""Mailing notifications, at once or as a daily digest, and unsubscribing from them."""

import hmac
from dataclasses import replace

from webapp import clock
from webapp.errors import NotFound
from webapp.phrases import plural
from webapp.services.actor import Actor, load_actor
from webapp.services.background import jobs
from webapp.services.inbox import reading
from webapp.services.inbox.choices import Choices, Mailing, choices_of, store_choices
from webapp.services.inbox.triggers import job_topic
from webapp.services.inbox.wording import worded
from webapp.services.mail.letters import Entry, Letter, Link, Mail
from webapp.services.mail.queue import queue_mail
from webapp.store.database import marks, sql, sql_many, writing
from webapp.store.locks import Lock
from webapp.store.models.base import InstallRow, now

MOST_ENTRIES = 50


def queue_letters() -> None:
    """Queues one email for each person who has notifications that are due to be mailed."""
    if not _due():
        return
    with writing(Lock.INBOX):
        due, by_user = _due(), dict[int, list[str]]()
        for _, user, notification_id in due:
            by_user.setdefault(user, []).append(notification_id)
        for user, ids in by_user.items():
            queue_mail("notifications", user, {"ids": ids[-reading.KEPT_EACH :]})
        sql_many("UPDATE fk_notification SET mail_at = NULL WHERE number = ?", [row[:1] for row in due])


def _due() -> list[tuple[int, int, str]]:
    """The message about a job waits for the end of the job."""
    rows = sql("SELECT number, user_id, id, topic FROM fk_notification WHERE mail_at <= ?", [now()]).fetchall()
    if not rows:
        return []
    running = sql(f"SELECT number FROM fk_job WHERE state IN {marks(jobs.UNFINISHED)}", list(map(str, jobs.UNFINISHED)))
    unfinished = {job_topic(job) for (job,) in running.fetchall()}
    return sorted((number, user, own_id) for number, user, own_id, topic in rows if topic not in unfinished)


def notifications_letter(mail: Mail) -> Letter | None:
    """Leaves out what they have read meanwhile, and what they no longer want or may see."""
    reader = mail.reader
    assert reader
    choices = choices_of(reader)
    unread = reading.list_notifications(reader, reading.KEPT_EACH, unread=True, ids=mail.arguments["ids"])
    found = [each for each in unread if any(choices.mails(reason.kind) for reason in each.reasons)]
    if not found:
        return None
    messages = [worded(reader, each) for each in found[:MOST_ENTRIES]]
    if choices.mailing is Mailing.DAILY:
        subject = plural(len(found), "Your daily digest: {n} notification", "Your daily digest: {n} notifications")
    else:
        subject = messages[0].title if len(found) == 1 else f"You have {len(found):,} new notifications"
    return Letter(
        subject,
        [f"These are the newest {MOST_ENTRIES}. The rest are in your inbox."] if found[MOST_ENTRIES:] else [],
        [Entry(Link(each.title, mail.link(each.path)), each.detail, each.quote) for each in messages],
        Link("Open your inbox", mail.link("/inbox")),
        f"Choose what reaches you at {mail.link('/inbox/settings')}",
        mail.link(f"/unsubscribe/{reader.number}-{_signature(reader)}"),
    )


@writing(Lock.INBOX)
def save_choices(actor: Actor, choices: Choices) -> None:
    """What is waiting to be mailed follows the new choice."""
    store_choices(actor, choices)
    mail_at = None if choices.mailing is Mailing.NEVER else clock.stored(choices.next_mail(clock.now(), actor.zone))
    sql("UPDATE fk_notification SET mail_at = ? WHERE user_id = ? AND mail_at IS NOT NULL", [mail_at, actor.number])


def subscriber(secret: str) -> Actor:
    """Returns the person whose link to unsubscribe has this secret."""
    number, _, signature = secret.partition("-")
    person = load_actor(int(number)) if number.isascii() and number.isdigit() and len(number) < 16 else None
    if person is None or not hmac.compare_digest(signature.encode(), _signature(person).encode()):
        raise NotFound("This link does not work. Sign in, and choose what reaches you under Preferences in your inbox.")
    return person


@writing(Lock.INBOX)
def unsubscribe(secret: str) -> None:
    person = subscriber(secret)
    save_choices(person, replace(choices_of(person), mailing=Mailing.NEVER))


def _signature(person: Actor) -> str:
    key = InstallRow.get_by_id("secret").value
    return hmac.new(key.encode(), f"unsubscribe {person.id}".encode(), "sha256").hexdigest()[:32]
