"""The caller's notifications, and the items that they watch."""

from typing import Any

from webapp.api.http import actor, flag_argument
from webapp.api.v1.routing import (
    FLAG,
    ID,
    MOMENT,
    PAGING,
    TEXT,
    WHOLE,
    list_of,
    nullable,
    numbered_page,
    operation,
    record,
)
from webapp.schema.shapes import closed
from webapp.services.inbox import reading, watching
from webapp.services.inbox.notices import Kind
from webapp.services.inbox.reading import Notification
from webapp.services.inbox.wording import worded

NOTIFICATION = record(
    "Notification",
    id=ID,
    kind=TEXT | {"enum": [kind.value for kind in Kind]},
    item=nullable(ID) | {"description": "Null unless it is about exactly one item."},
    items=WHOLE | {"description": "How many items it is about."},
    read=FLAG,
    text=TEXT,
    at=MOMENT,
)
_QUERY = {"unread": FLAG | {"description": "With `true`, only those that are unread."}} | PAGING


@operation("GET", "/notifications", returns=list_of(NOTIFICATION), query=_QUERY)
def list_notifications() -> Any:
    """List your notifications, newest first."""
    unread = flag_argument("unread")
    return numbered_page(
        lambda limit, after: reading.list_notifications(actor(), limit, before=after, unread=unread),
        _document,
        reading.count_notifications(actor(), unread=unread),
    )


@operation("PATCH", "/notifications/<id>", body=closed({"read": FLAG}, ("read",)), returns=NOTIFICATION)
def mark_notification(id: str, body: Any) -> Any:
    """Mark a notification as read or unread."""
    return _document(reading.mark(actor(), id, read=body["read"]))


@operation("POST", "/notifications/read", status=204)
def mark_notifications_read() -> None:
    """Mark all of your notifications as read."""
    reading.mark_all_read(actor())


@operation("PUT", "/items/<id>/watch", status=204)
def watch_item(id: str) -> None:
    """Watch an item, to be told when it changes or gets a comment."""
    watching.set_watching(actor(), id, watching=True)


@operation("DELETE", "/items/<id>/watch", status=204)
def unwatch_item(id: str) -> None:
    """Stop watching an item."""
    watching.set_watching(actor(), id, watching=False)


def _document(found: Notification) -> dict[str, Any]:
    return {
        "id": found.id,
        "kind": found.kind.value,
        "item": found.about[1].id if found.about else None,
        "items": 1 if found.about else len(found.items),
        "read": found.is_read,
        "text": worded(actor(), found).text,
        "at": found.at,
    }
