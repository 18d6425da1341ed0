"""Webhooks, and what has been or will be sent to them."""

from peewee import BigIntegerField, BooleanField, TextField

from webapp.store.models.base import JsonField, NumberedRow, now, refers
from webapp.store.models.work import WorktypeRow


class WebhookRow(NumberedRow):
    name = TextField()
    url = TextField()
    secret = TextField()
    events = JsonField()
    worktype = refers(WorktypeRow, null=True, cascade=True)
    """With none, it hears of every worktype."""
    active = BooleanField(default=True)
    busy_until = TextField(default=now)
    """One sender at a time holds a webhook, so that a slow receiver delays only itself."""
    created_at = TextField(default=now)


class DeliveryRow(NumberedRow):
    webhook = refers(WebhookRow, cascade=True)
    event = TextField()
    subject = TextField()
    schema = BigIntegerField(null=True)
    """The schema of the item in the body, by which a purge finds its values here."""
    body = TextField()
    state = TextField()
    due_at = TextField(null=True)
    attempts = JsonField(default=list)
    created_at = TextField(default=now, index=True)

    class Meta:
        indexes = ((("webhook", "number"), False), (("webhook", "state", "due_at", "number"), False))
