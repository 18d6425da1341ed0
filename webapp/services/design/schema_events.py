"""Turning a change to a schema into an event."""

from webapp.services import events
from webapp.services.actor import Actor
from webapp.services.events import Change, Kind
from webapp.services.structure.documents import schema_document
from webapp.store.entities import Schema
from webapp.store.models.webhooks import WebhookRow
from webapp.store.models.work import WorktypeRow


def record(actor: Actor, kind: Kind, schema: Schema) -> None:
    """`schema` is how it stands afterwards or, if it is about to be removed, last."""
    snapshots = None
    if WebhookRow.select().where(WebhookRow.active).exists():
        users = WorktypeRow.select(WorktypeRow.number).where(WorktypeRow.schema == schema.number)
        document = schema_document(schema, schema.latest.definition)
        snapshots = [{"data": document, "worktypes": [each.number for each in users]}]
    events.record(actor, [Change(kind, subject=schema.id, snapshots=snapshots)])
