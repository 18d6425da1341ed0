"""The webhooks' reader of events: it queues a delivery for each webhook that wants to be told."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from webapp import exactjson
from webapp.services import events
from webapp.services.events import Event, EventReader
from webapp.store.catalog import catalog
from webapp.store.database import marks, sql_many
from webapp.store.locks import Lock
from webapp.store.models.base import new_id, now
from webapp.store.models.webhooks import DeliveryRow, WebhookRow


class Topic(StrEnum):
    """The kinds of event that a webhook can ask for."""

    ITEM_CREATED = "item.created"
    ITEM_UPDATED = "item.updated"
    ITEM_TRASHED = "item.trashed"
    ITEM_RESTORED = "item.restored"
    SCHEMA_CREATED = "schema.created"
    SCHEMA_PUBLISHED = "schema.published"
    SCHEMA_UPDATED = "schema.updated"
    SCHEMA_DELETED = "schema.deleted"


class DeliveryState(StrEnum):
    WAITING = "waiting"
    DELIVERED = "delivered"
    FAILED = "failed"


@dataclass(frozen=True)
class Notice:
    topic: str
    subject: str
    """What the log of deliveries calls it."""
    at: str
    user: str | None
    who: str
    content: dict[str, Any]
    schema: int | None = None


def catch_up() -> None:
    """Queue what has happened so far. Do this before changing a webhook, so that it hears what it had asked for."""
    events.read_new(READER)


def queue(webhook: WebhookRow, notices: Sequence[Notice]) -> None:
    if not notices:
        return
    queued_at = now()

    def row(number: int, notice: Notice) -> tuple[Any, ...]:
        head = {"type": notice.topic, "timestamp": notice.at, "actor": {"id": notice.user, "name": notice.who}}
        what = (notice.topic, notice.subject, notice.schema, exactjson.dumps(head | notice.content))
        return (number, new_id(), webhook.number, *what, DeliveryState.WAITING.value, queued_at, "[]", queued_at)

    sql_many(
        "INSERT INTO fk_delivery (number, id, webhook_id, event, subject, schema, body, state, due_at, attempts, "
        f"created_at) VALUES {marks(range(11))}",
        map(row, DeliveryRow.take_numbers(len(notices)), notices),
    )


def _queue_events(happened: list[Event]) -> None:
    schemas = {schema.id: schema.number for schema in catalog().schemas.values()}
    for webhook in WebhookRow.select().where(WebhookRow.active):
        wanted = (event for event in happened if event.change.kind in webhook.events)
        queue(webhook, [notice for event in wanted for notice in _notices(webhook, event, schemas)])
    events.drop_snapshots(happened)


def _notices(webhook: WebhookRow, event: Event, schemas: dict[str, int]) -> Iterator[Notice]:
    change = event.change
    for snapshot in change.snapshots or ():
        data = snapshot["data"]
        if change.items:
            worktypes, subject = snapshot.get("worktypes", [change.worktype]), f"#{data['number']}"
            content, schema = {"changed": snapshot["changed"], "data": data}, schemas.get(data["schema"])
        else:
            worktypes, subject = snapshot["worktypes"], data["name"]
            content, schema = {"data": data}, None
        if webhook.worktype is None or webhook.worktype in worktypes:
            yield Notice(change.kind.value, subject, event.at, event.user, event.who, content, schema)


READER = EventReader("webhooks", lambda event: bool(event.change.snapshots), _queue_events, Lock.WEBHOOKS)
