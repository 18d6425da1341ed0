"""An item's changes and comments together, a page at a time."""

import heapq
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from webapp.errors import Malformed
from webapp.services.actor import Actor
from webapp.services.work.comments import Comment, list_comments
from webapp.services.work.history import HistoryEntry, item_history
from webapp.store.database import reading
from webapp.store.records import Action

PAGE_SIZE = 50
_CURSOR = re.compile(r"([0-9]{1,18})-([0-9]{1,18})")


@dataclass(frozen=True)
class Timeline:
    entries: list[HistoryEntry | Comment]
    """Oldest first."""
    earlier: str | None
    """The `before` of the page that precedes this one, if there is one."""


@reading()
def timeline_of(actor: Actor, item: str | int, before: str = "") -> Timeline:
    """The latest entries, or those before a cursor. A cursor is a revision and a comment's number; 0 means no bound."""
    if not (cursor := _CURSOR.fullmatch(before or "0-0")):
        raise Malformed.about("before", "invalid", "This is not a place in the item’s activity. Open the item again.")
    revision, number = int(cursor[1]), int(cursor[2])
    comments = list_comments(actor, item, before=number or None, last=PAGE_SIZE + 1)
    newest_first: Iterator[HistoryEntry | Comment] = heapq.merge(
        reversed(comments), _events(actor, item, revision or None), key=lambda each: each.at, reverse=True
    )
    page = list(islice(newest_first, PAGE_SIZE))
    revision = min((each.revision for each in page if isinstance(each, HistoryEntry)), default=revision)
    number = min((each.number for each in page if isinstance(each, Comment)), default=number)
    return Timeline(page[::-1], f"{revision}-{number}" if next(newest_first, None) else None)


def _events(actor: Actor, item: str | int, before: int | None) -> Iterator[HistoryEntry]:
    """Newest first. An edit with nothing to show is left out, as it would tell that something hidden had changed."""
    while events := item_history(actor, item, before=before, last=PAGE_SIZE + 1):
        yield from (each for each in reversed(events) if each.changes or each.action is not Action.UPDATED)
        if (before := events[0].revision) == 1:
            return
