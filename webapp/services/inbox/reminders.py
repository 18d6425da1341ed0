"""Telling people that an item is due soon, or overdue.

Each look asks the index for the items whose time has come since the last look, so its cost does not grow with the
number of items that have a due date.
"""

from collections.abc import Iterable
from datetime import datetime, timedelta

from pyroaring import BitMap, FrozenBitMap

from webapp import clock
from webapp.schema import builtins
from webapp.services.inbox.delivery import Post
from webapp.services.inbox.notices import Kind, Notice, Reason
from webapp.services.inbox.people import People
from webapp.services.inbox.watching import watchers_of
from webapp.store import item_rows
from webapp.store.catalog import catalog
from webapp.store.database import reading, sql, writing
from webapp.store.entities import Worktype
from webapp.store.locks import Lock
from webapp.store.models.base import InstallRow
from webapp.store.query import Clause, Comparison, Match, Matches, Query
from webapp.store.records import Record

WARNING = timedelta(hours=24)
"""How long before its time an item is due soon."""
FIRST_LOOK_BACK = timedelta(days=30)
MOST_SINGLY = 5
"""If more of a person's items come due at once, they make one message."""
_LONGEST_UNSAVED = timedelta(minutes=5)
"""For this long, a look that finds nothing writes nothing."""
_LOOKED = "reminded until"
_BATCH = 500


def remind() -> None:
    now, stored = clock.now(), InstallRow.get_or_none(InstallRow.name == _LOOKED)
    since = datetime.fromisoformat(stored.value) if stored else now - FIRST_LOOK_BACK
    with reading():
        numbers = list(_due_between(since, now) | _due_between(max(since + WARNING, now), now + WARNING))
    if not numbers and abs(now - since) < _LONGEST_UNSAVED:
        return
    # Each batch commits by itself. A batch that is repeated after a kill, or by another server, reminds nobody twice.
    for start in range(0, len(numbers), _BATCH):
        with writing(Lock.INBOX):
            _remind_of(numbers[start : start + _BATCH], since, in_bulk=len(numbers) > _BATCH)
    with writing(Lock.INBOX):
        InstallRow.delete().where(InstallRow.name == _LOOKED).execute()
        InstallRow.create(name=_LOOKED, value=clock.stored(now))


def take_reminders(
    people: People, worktype: Worktype, record: Record, watchers: Iterable[int]
) -> list[tuple[int, Kind]]:
    """Returns who is owed a reminder of the item as it now stands, and notes that they have had it."""
    due, status = record.values.get("due"), worktype.statuses.get(record.values["status"])
    if due is None or worktype.hides("due") or status is None or status.category == "closed":
        return []
    if (left := datetime.fromisoformat(due) - clock.now()) > WARNING:
        return []
    kind, owed = Kind.DUE if left > timedelta() else Kind.OVERDUE, []
    assignee = people.number(record.values["assignee"]) if "assignee" in record.values else None
    for user in dict.fromkeys(filter(None, (assignee, *watchers))):
        access = people.access(user, worktype)
        if access and access.sees(record) and _note(record.number, user, kind, due):
            owed.append((user, kind))
    return owed


def _note(item: int, user: int, kind: Kind, due: str) -> bool:
    """Returns False if they have had this very reminder."""
    statement = (
        "INSERT INTO fk_reminder (item_id, user_id, kind, due) VALUES (?, ?, ?, ?) ON CONFLICT (item_id, user_id) "
        "DO UPDATE SET kind = excluded.kind, due = excluded.due "
        "WHERE fk_reminder.kind <> excluded.kind OR fk_reminder.due <> excluded.due RETURNING 1"
    )
    return bool(sql(statement, [item, user, kind.value, due]).fetchall())


def _remind_of(numbers: list[int], since: datetime, *, in_bulk: bool) -> None:
    post, watchers, at = Post(), watchers_of(numbers), clock.stored(clock.now())
    owed: dict[tuple[int, Kind], list[int]] = {}
    for worktype, record in item_rows.each_record(numbers):
        for key in take_reminders(post.people, worktype, record, watchers.get(record.number, ())):
            owed.setdefault(key, []).append(record.number)
    for (user, kind), items in owed.items():
        if in_bulk or len(items) > MOST_SINGLY:
            together = (Reason(kind, items=FrozenBitMap(items)),)
            post.add(user, Notice("", at, None, together, f"{kind} since {clock.stored(since)}"))
        else:
            for item in items:
                post.add(user, Notice("", at, item, (Reason(kind),)))
    post.deliver()


def _due_between(after: datetime, until: datetime) -> BitMap:
    worktypes = catalog().worktypes
    if not worktypes or after >= until:
        return BitMap()
    slots = tuple(each.slots["due", "datetime"] for each in worktypes.values())

    def bound(comparison: Comparison, moment: datetime) -> Clause:
        key = builtins.BY_ID["due"].type.key(clock.stored(moment))
        return Clause((Match(slots, comparison, (key,), single=True),))

    return Matches(Query(tuple(worktypes), (bound(">", after), bound("<=", until)))).numbers()
