"""The caller's notifications, and the items that they watch."""

from typing import Any

from flask import request

from webapp.api.http import actor, whole_argument
from webapp.api.v1.routing import FLAG, ID, MOMENT, TEXT, WHOLE, list_of, listed, nullable, operation, record
from webapp.errors import Invalid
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
_QUERY = {
    "unread": FLAG | {"description": "With `true`, only those that are unread."},
    "limit": WHOLE | {"minimum": 1, "maximum": 500},
    "after": TEXT | {"description": "The last page's `next`."},
}


@operation("GET", "/notifications", returns=list_of(NOTIFICATION), query=_QUERY)
def list_notifications() -> Any:
    """List your notifications, newest first."""
    limit, after = whole_argument("limit", 50, 1, 500), whole_argument("after", 0, most=2**59)
    if (wanted := request.args.get("unread", "false")) not in ("true", "false"):
        raise Invalid.about("unread", "type", "“unread” must be true or false.")
    found = reading.list_notifications(actor(), limit + 1, before=after, unread=wanted == "true")
    onward = str(found[limit - 1].number) if len(found) > limit else None
    return listed(map(_document, found[:limit]), reading.count_notifications(actor(), unread=wanted == "true"), onward)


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
