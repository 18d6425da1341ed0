"""Setting webhooks up, and reading their logs. All of it is for administrators."""

import base64
import secrets
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from webapp.errors import Conflict, Invalid, NotFound, Problem, Unfit
from webapp.phrases import quoted
from webapp.services import log
from webapp.services.actor import Actor
from webapp.services.lookup import naming_problems, pick_for
from webapp.services.outgoing import outbound, purging, queueing
from webapp.services.outgoing.deliveries import SECRET_PREFIX, stop_waiting
from webapp.services.outgoing.queueing import DeliveryState, Notice, Topic
from webapp.store.catalog import catalog, changing_setup
from webapp.store.database import writing
from webapp.store.locks import Lock
from webapp.store.models.base import now
from webapp.store.models.webhooks import DeliveryRow, WebhookRow

MAX_WEBHOOKS = 50
PAGE_SIZE = 50


@dataclass(frozen=True)
class WebhookInput:
    name: str
    url: str
    events: Sequence[Topic]
    worktype: int | None = None


def list_webhooks(actor: Actor) -> list[WebhookRow]:
    actor.require_admin()
    return list(WebhookRow.select().order_by(WebhookRow.number))


def get_webhook(actor: Actor, number: int) -> WebhookRow:
    actor.require_admin()
    if webhook := WebhookRow.get_or_none(WebhookRow.number == number):
        return webhook
    raise NotFound.about("", "webhook", "There is no such webhook.")


@changing_setup()
def create_webhook(actor: Actor, sent: WebhookInput, *, active: bool = True) -> WebhookRow:
    others = list_webhooks(actor)
    if len(others) >= MAX_WEBHOOKS:
        raise Conflict.about("", "limit", f"There can be at most {MAX_WEBHOOKS} webhooks. Delete one first.")
    queueing.catch_up()
    webhook = WebhookRow.create(secret=_new_secret(), active=active, **_checked(sent, others))
    _note(actor, webhook, "created", "Created the webhook {name}")
    return webhook


@changing_setup()
def update_webhook(actor: Actor, number: int, sent: WebhookInput, *, active: bool | None = None) -> None:
    others = [each for each in list_webhooks(actor) if each.number != number]
    columns = _checked(sent, others) | ({} if active is None else {"active": active})
    _change(actor, number, "Changed the webhook {name}", **columns)


@changing_setup()
def set_active(actor: Actor, number: int, active: bool) -> None:
    """A paused webhook hears of nothing new, and keeps what was already waiting."""
    _change(actor, number, "Resumed the webhook {name}" if active else "Paused the webhook {name}", active=active)


@writing()
def replace_secret(actor: Actor, number: int) -> None:
    _change(actor, number, "Replaced the secret of the webhook {name}", secret=_new_secret())


@changing_setup()
def delete_webhook(actor: Actor, number: int) -> None:
    _note(actor, get_webhook(actor, number), "deleted", "Deleted the webhook {name}")
    WebhookRow.delete_by_id(number)


@writing()
def send_test(actor: Actor, number: int) -> None:
    webhook = _running(actor, number)
    queueing.catch_up()
    content = {"data": {"id": webhook.id, "name": webhook.name}}
    queueing.queue(webhook, [Notice("webhook.test", "", now(), actor.id, actor.name, content)])


@writing(Lock.WEBHOOKS)
def send_again(actor: Actor, number: int, delivery: int | None = None) -> int:
    """One delivery or, with none named, all that were given up. Returns how many."""
    which = DeliveryRow.state == DeliveryState.FAILED
    if delivery is not None:
        which = DeliveryRow.number == get_delivery(actor, number, delivery).number
    again = DeliveryRow.update(state=DeliveryState.WAITING, due_at=now())
    return again.where(DeliveryRow.webhook == _running(actor, number).number, which).execute()


def list_deliveries(
    actor: Actor, number: int, state: DeliveryState | None = None, before: int | None = None, limit: int = PAGE_SIZE
) -> list[DeliveryRow]:
    """The newest first, without their bodies."""
    columns = [each for each in DeliveryRow._meta.sorted_fields if each is not DeliveryRow.body]
    found = DeliveryRow.select(*columns).where(DeliveryRow.webhook == get_webhook(actor, number).number)
    if state:
        found = found.where(DeliveryRow.state == state)
    if before is not None:
        found = found.where(DeliveryRow.number < max(0, min(before, 2**62)))
    return list(found.order_by(DeliveryRow.number.desc()).limit(limit))


def count_deliveries(actor: Actor, number: int) -> int:
    return DeliveryRow.select().where(DeliveryRow.webhook == get_webhook(actor, number).number).count()


def get_delivery(actor: Actor, number: int, delivery: int) -> DeliveryRow:
    webhook = get_webhook(actor, number)
    if found := DeliveryRow.get_or_none(DeliveryRow.webhook == webhook.number, DeliveryRow.number == delivery):
        found.body = purging.body_of(delivery) or ""
        return found
    raise NotFound.about("", "delivery", "There is no such delivery.")


def _running(actor: Actor, number: int) -> WebhookRow:
    webhook = get_webhook(actor, number)
    actor.require_administering()
    if not webhook.active:
        raise Conflict.about("", "paused", "This webhook is paused. Resume it first.")
    stop_waiting(number)
    return webhook


def _checked(sent: WebhookInput, others: list[WebhookRow]) -> dict[str, Any]:
    Invalid.raise_if(_problems(sent, others))
    if sent.worktype is not None:
        pick_for("worktype", catalog().worktypes.values(), sent.worktype, "worktype")
    chosen = [each for each in Topic if each in sent.events]
    return {"name": sent.name.strip(), "url": sent.url.strip(), "events": chosen, "worktype": sent.worktype}


def _problems(sent: WebhookInput, others: list[Any]) -> Iterator[Problem]:
    yield from naming_problems(sent.name, "", others, "webhook")
    try:
        outbound.read_target(sent.url.strip())
    except Unfit as unfit:
        yield unfit.at("url")
    if not sent.events:
        yield Problem("events", "required", "Choose at least one event.")


def _new_secret() -> str:
    return SECRET_PREFIX + base64.b64encode(secrets.token_bytes(32)).decode()


def _change(actor: Actor, number: int, summary: str, **columns: Any) -> None:
    queueing.catch_up()
    WebhookRow.set_by_id(get_webhook(actor, number).number, columns)
    stop_waiting(number)
    _note(actor, get_webhook(actor, number), "updated", summary)


def _note(actor: Actor, webhook: WebhookRow, action: str, summary: str) -> None:
    actor.require_administering()
    # Not its address, which often holds a secret.
    log.record(actor, f"webhook.{action}", webhook.id, summary.format(name=quoted(webhook.name)))
