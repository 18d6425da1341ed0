"""What came of a change made in a list or on a board. The next page shows it once, with the way to undo it."""

from dataclasses import asdict, dataclass
from dataclasses import field as attribute

from flask import session

from webapp.pages.current import actor
from webapp.services.lists import quick_edits
from webapp.services.work.item_view import Item

_KEY = "list_outcome"
_LONGEST = 600
"""The outcome travels in a cookie, which has little room."""


@dataclass(frozen=True)
class Outcome:
    message: str
    kind: str = "success"
    item: int = 0
    """The number of the item to keep in view."""
    undo: dict[str, str] = attribute(default_factory=dict)
    """What to post to undo the change."""
    link: str = ""
    link_text: str = ""


def undoing(item: Item) -> dict[str, str]:
    """What to post to undo the edit that has just been made, or nothing where that cannot be done."""
    if item.trashed_at or not quick_edits.can_undo(actor(), item.number):
        return {}
    return {"do": "undo", "item": str(item.number), "revision": str(item.revision)}


def keep_outcome(outcome: Outcome) -> None:
    session[_KEY] = asdict(outcome) | {"message": outcome.message[:_LONGEST]}


def take_outcome() -> Outcome | None:
    return Outcome(**session.pop(_KEY)) if _KEY in session else None
