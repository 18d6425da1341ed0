"""Webhooks. They are for administrators."""

from typing import Any

from webapp.api.http import actor
from webapp.api.v1.routing import (
    FLAG,
    ID,
    MOMENT,
    OBJECT,
    PAGING,
    TEXT,
    WHOLE,
    array,
    changes_in,
    list_of,
    listed,
    nullable,
    numbered_page,
    operation,
    record,
)
from webapp.schema.shapes import closed
from webapp.services.lookup import pick, pick_for
from webapp.services.outgoing import webhooks
from webapp.services.outgoing.queueing import DeliveryState, Topic
from webapp.services.structure.read_modify_write import change_settings
from webapp.services.structure.worktypes import get_worktype, list_worktypes
from webapp.store.models.webhooks import WebhookRow

_CHANGES = {
    "name": TEXT,
    "url": TEXT,
    "events": array({"enum": list(Topic)}),
    "worktype": nullable(ID) | {"description": "With none, it hears of every worktype."},
    "enabled": FLAG | {"description": "False pauses it."},
}
WEBHOOK = record("Webhook", id=ID, number=WHOLE, **_CHANGES, created_at=MOMENT)
WITH_SECRET = record("WebhookWithSecret", **WEBHOOK["properties"], secret=TEXT)
DELIVERY = record(
    "Delivery",
    id=ID,
    number=WHOLE,
    event=TEXT,
    state={"enum": list(DeliveryState)},
    attempts=array(OBJECT),
    created_at=MOMENT,
)


@operation("GET", "/webhooks", returns=list_of(WEBHOOK))
def list_webhooks() -> Any:
    """List webhooks."""
    return listed(map(_document, webhooks.list_webhooks(actor())))


@operation("POST", "/webhooks", body=closed(_CHANGES, ("name", "url", "events")), returns=WITH_SECRET, status=201)
def create_webhook(body: Any) -> Any:
    """Create a webhook.

    The answer holds the secret with which its deliveries are signed. No later answer repeats it.
    """
    actor().require_admin()
    webhook = webhooks.create_webhook(actor(), _input(body), active=body.get("enabled", True))
    return _document(webhook) | {"secret": webhook.secret}


@operation("GET", "/webhooks/<id>", returns=WEBHOOK)
def get_webhook(id: str) -> Any:
    """Read a webhook."""
    return _document(_find(id))


@operation("PATCH", "/webhooks/<id>", body=closed(_CHANGES), check_body=False, returns=WEBHOOK)
def update_webhook(id: str, body: Any) -> Any:
    """Change, pause or resume a webhook."""

    def update() -> Any:
        webhook = _find(id)
        held = _document(webhook)
        # The answer that made the webhook can be sent back too.
        sent = held | changes_in(body, held | {"secret": webhook.secret}, closed(_CHANGES))
        webhooks.update_webhook(actor(), held["number"], _input(sent), active=sent["enabled"])
        return _document(_find(id))

    return change_settings(update)


@operation("DELETE", "/webhooks/<id>", status=204)
def delete_webhook(id: str) -> None:
    """Delete a webhook and its log."""
    webhooks.delete_webhook(actor(), _find(id).number)


@operation("POST", "/webhooks/<id>/secret", returns=WITH_SECRET)
def replace_webhook_secret(id: str) -> Any:
    """Replace a webhook's secret."""
    webhooks.replace_secret(actor(), _find(id).number)
    webhook = _find(id)
    return _document(webhook) | {"secret": webhook.secret}


@operation("GET", "/webhooks/<id>/deliveries", returns=list_of(DELIVERY), query=PAGING)
def list_deliveries(id: str) -> Any:
    """List a webhook's deliveries, the newest first."""
    number = _find(id).number
    return numbered_page(
        lambda limit, after: webhooks.list_deliveries(actor(), number, before=after or None, limit=limit),
        lambda delivery: {name: getattr(delivery, name) for name in DELIVERY["properties"]},
        webhooks.count_deliveries(actor(), number),
    )


def _find(id: str) -> WebhookRow:
    return pick(webhooks.list_webhooks(actor()), id, "webhook")


def _input(sent: dict[str, Any]) -> webhooks.WebhookInput:
    named = sent.get("worktype")
    worktype = pick_for("worktype", list_worktypes(actor()), named, "worktype").number if named is not None else None
    return webhooks.WebhookInput(sent["name"], sent["url"], [Topic(each) for each in sent["events"]], worktype)


def _document(webhook: WebhookRow) -> dict[str, Any]:
    worktype = get_worktype(actor(), webhook.worktype).id if webhook.worktype else None
    own = {"worktype": worktype, "enabled": webhook.active}
    return {name: own[name] if name in own else getattr(webhook, name) for name in WEBHOOK["properties"]}
