"""Putting notices in people's inboxes, inside the caller's transaction."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from webapp import clock
from webapp.services.inbox.notices import Kind, Notice, Reason, ValueOf, read_reasons
from webapp.services.inbox.people import People
from webapp.services.mail.queue import has_mail
from webapp.store.catalog import catalog
from webapp.store.database import hold, marks, one_of, sql, sql_many
from webapp.store.locks import Lock
from webapp.store.models.base import new_id, now
from webapp.store.models.notifications import NotificationRow
from webapp.store.records import Record

_ADD = (
    "INSERT INTO fk_notification (number, id, user_id, item_id, who, at, topic, reasons, mail_at) "
    f"VALUES {marks(range(9))}"
)


def notify(
    user_ids: Iterable[str], text: Sequence[str | ValueOf], *, sender: str, item: Record | None = None, path: str = ""
) -> None:
    """Gives an automation's message to those of these people who can see the item, if there is one.

    The message links to `path`, or else to the item. Give the item's values as `ValueOf`, never as text.
    """
    notice = Notice(sender, now(), item.number if item else None, (Reason(Kind.AUTOMATION, (), path, tuple(text)),))
    post = Post()
    for user in filter(None, map(post.people.number, dict.fromkeys(user_ids))):
        access = post.people.access(user, catalog().worktypes[item.worktype]) if item else None
        if item is None or (access and access.sees(item)):
            post.add(user, notice)
    post.deliver()


@dataclass(frozen=True)
class _Earlier:
    """A stored message that a new notice of the same topic is folded into."""

    number: int
    id: str
    reasons: str
    mail_at: str | None


class Post:
    """Collects notices, and then writes them all at once."""

    def __init__(self) -> None:
        self.people = People()
        self._notices: dict[tuple[int, str | int], Notice] = {}
        self._folded: dict[tuple[str, Notice], Notice] = {}

    def add(self, user: int, notice: Notice) -> None:
        """Leaves out the reasons that the person has muted."""
        if self.people.actor(user) is None:
            return
        if muted := self.people.choices(user).muted:
            notice = replace(notice, reasons=tuple(each for each in notice.reasons if each.kind not in muted))
        if notice.reasons:
            key = (user, notice.topic or len(self._notices))
            earlier = self._notices.pop(key, None)
            self._notices[key] = self._fold(earlier.stored_reasons, notice) if earlier else notice

    def deliver(self) -> None:
        if not self._notices:
            return
        hold(Lock.INBOX)
        stored, is_mailed, rows, replaced = self._earlier(), has_mail(), [], []
        numbers = NotificationRow.take_numbers(len(self._notices))
        for number, (key, notice) in zip(numbers, self._notices.items(), strict=True):
            mail_at = self._mail_at(key[0], notice) if is_mailed else None
            if earlier := stored.get(key):
                notice = self._fold(earlier.reasons, notice)
                replaced.append((earlier.number,))
                # A bulk edit is mailed once, however many steps it takes.
                mail_at = earlier.mail_at or (mail_at if notice.item else None)
            about = (notice.item, notice.who, notice.at, notice.topic, notice.stored_reasons)
            rows.append((number, earlier.id if earlier else new_id(), key[0], *about, mail_at))
        sql_many("DELETE FROM fk_notification WHERE number = ?", replaced)
        sql_many(_ADD, rows)
        self._notices.clear()

    def _fold(self, earlier: str, notice: Notice) -> Notice:
        """An item's watchers mostly hold the same message, so the answer is remembered."""
        if (key := (earlier, notice)) not in self._folded:
            self._folded[key] = notice.after(read_reasons(earlier))
        return self._folded[key]

    def _earlier(self) -> dict[tuple[int, str | int], _Earlier]:
        """Finds the unread messages about the same items, and any message about the same bulk edit."""
        select = "SELECT user_id, topic, number, id, reasons, mail_at FROM fk_notification WHERE"
        topical = [notice for notice in self._notices.values() if notice.topic]
        rows = []
        if items := {notice.item for notice in topical if notice.item}:
            where, listed = one_of("item_id", list(items))
            rows += sql(f"{select} {where} AND read_at IS NULL AND topic IS NOT NULL", [listed]).fetchall()
        if topics := list({notice.topic for notice in topical if notice.item is None}):
            rows += sql(f"{select} item_id IS NULL AND topic IN {marks(topics)}", topics).fetchall()
        return {(user, topic): _Earlier(*rest) for user, topic, *rest in rows}

    def _mail_at(self, user: int, notice: Notice) -> str | None:
        actor, choices = self.people.actor(user), self.people.choices(user)
        if actor and any(choices.mails(reason.kind) for reason in notice.reasons):
            return clock.stored(choices.next_mail(clock.now(), actor.zone))
        return None
