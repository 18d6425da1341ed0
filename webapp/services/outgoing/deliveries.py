"""Sending what is queued for webhooks: signed as Standard Webhooks describes, and tried again after a failure."""

import base64
import hmac
import time
from datetime import UTC, datetime, timedelta
from http import HTTPStatus
from typing import Any

from peewee import fn

from webapp.phrases import quoted
from webapp.services import log
from webapp.services.actor import Actor
from webapp.services.outgoing import outbound, purging, queueing
from webapp.services.outgoing.queueing import DeliveryState
from webapp.store.catalog import changing_setup
from webapp.store.database import writing
from webapp.store.locks import Lock
from webapp.store.models.base import now
from webapp.store.models.webhooks import DeliveryRow, WebhookRow

WAITS = (10, 60, 5 * 60, 30 * 60, 2 * 3600, 8 * 3600, 24 * 3600)
"""Seconds between one attempt and the next."""
KEPT_DAYS = 30
SECRET_PREFIX = "whsec_"
REST_SECONDS = 1
"""After a failure, so that a receiver that is down is not flooded with the rest of its queue."""

_LEASE_SECONDS = 60
_TURN_SECONDS = 2
_BATCH = 25

_Attempt = tuple[DeliveryRow, str, outbound.Answer]


def send_due() -> None:
    """No transaction is open while a receiver is waited for. After a kill, a delivery may therefore be sent twice."""
    queueing.catch_up()
    while webhook := _claim():
        attempts: list[_Attempt] = []
        turn_ends = time.monotonic() + _TURN_SECONDS
        for delivery in list(_due(webhook.number).order_by(DeliveryRow.due_at, DeliveryRow.number).limit(_BATCH)):
            if (body := purging.body_of(delivery.number)) is None:
                continue
            attempts.append((delivery, now(), answer := _send(webhook, delivery, body)))
            if not answer.accepted or time.monotonic() > turn_ends:
                break
        # Pausing a webhook changes the set-up.
        with writing(None if any(answer.status == HTTPStatus.GONE for *_, answer in attempts) else Lock.WEBHOOKS):
            _record(webhook, attempts)


def forget_old() -> None:
    old = DeliveryRow.select(DeliveryRow.number).where(DeliveryRow.created_at < _in(-KEPT_DAYS * 24 * 3600))
    while old.exists():
        with writing(Lock.WEBHOOKS):
            DeliveryRow.delete().where(DeliveryRow.number.in_(old.limit(1000))).execute()


def stop_waiting(webhook: int) -> None:
    """Forget a long wait that the receiver asked for. A short one may be a sender's lease, and runs out by itself."""
    asked = (WebhookRow.number == webhook) & (WebhookRow.busy_until > _in(_LEASE_SECONDS))
    WebhookRow.update(busy_until=now()).where(asked).execute()


def _in(seconds: float) -> str:
    return (datetime.now(UTC) + timedelta(seconds=seconds)).isoformat(timespec="milliseconds")[:-6] + "Z"


def _due(webhook: Any) -> Any:
    waiting = (DeliveryRow.webhook == webhook) & (DeliveryRow.state == DeliveryState.WAITING)
    return DeliveryRow.select(DeliveryRow.number, DeliveryRow.id, DeliveryRow.attempts).where(
        waiting, DeliveryRow.due_at <= now()
    )


def _claim() -> WebhookRow | None:
    """The webhook with something due that has waited longest for its turn."""
    free = WebhookRow.select().where(
        WebhookRow.active, WebhookRow.busy_until <= now(), fn.EXISTS(_due(WebhookRow.number))
    )
    if not free.exists():
        return None
    with writing(Lock.WEBHOOKS):
        if webhook := free.order_by(WebhookRow.busy_until).first():
            WebhookRow.set_by_id(webhook.number, {"busy_until": _in(_LEASE_SECONDS)})
        return webhook


def _send(webhook: WebhookRow, delivery: DeliveryRow, text: str) -> outbound.Answer:
    body, timestamp = text.encode(), str(int(time.time()))
    key = base64.b64decode(webhook.secret.removeprefix(SECRET_PREFIX))
    signature = hmac.digest(key, f"{delivery.id}.{timestamp}.".encode() + body, "sha256")
    headers = {
        "Content-Type": "application/json",
        "User-Agent": "Fieldkeep",
        "webhook-id": delivery.id,
        "webhook-timestamp": timestamp,
        "webhook-signature": f"v1,{base64.b64encode(signature).decode()}",
    }
    return outbound.post(webhook.url, body, headers)


def _record(webhook: WebhookRow, attempts: list[_Attempt]) -> None:
    rest = 0.0
    for delivery, at, answer in attempts:
        earlier = len(delivery.attempts)
        rest = 0 if answer.accepted else min(max(answer.retry_after, REST_SECONDS), WAITS[-1])
        if answer.accepted or earlier >= len(WAITS):
            state, due_at = DeliveryState.DELIVERED if answer.accepted else DeliveryState.FAILED, None
        else:
            state, due_at = DeliveryState.WAITING, _in(max(WAITS[earlier], rest))
        tried = [*delivery.attempts, {"at": at, "status": answer.status, "text": answer.text}]
        DeliveryRow.set_by_id(delivery.number, {"state": state, "due_at": due_at, "attempts": tried})
        if answer.status == HTTPStatus.GONE:
            _pause(webhook)
    WebhookRow.set_by_id(webhook.number, {"busy_until": _in(rest)})


@changing_setup()
def _pause(webhook: WebhookRow) -> None:
    queueing.catch_up()
    unchanged = (WebhookRow.number == webhook.number) & (WebhookRow.url == webhook.url) & WebhookRow.active
    if WebhookRow.update(active=False).where(unchanged).execute():
        summary = f"Paused the webhook {quoted(webhook.name)}, because its receiver answered 410 Gone"
        log.record(Actor("Fieldkeep"), "webhook.updated", webhook.id, summary)
