"""Queueing what webhooks are told, inside the transaction of the change: both happen, or neither."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from webapp import exactjson
from webapp.schema.paths import Path
from webapp.services.actor import OPERATOR, Actor
from webapp.services.structure.documents import schema_document
from webapp.services.work.documents import item_document
from webapp.services.work.item_view import seen_by
from webapp.store.database import marks, sql, sql_many
from webapp.store.entities import Schema, Worktype
from webapp.store.models.base import new_id, now
from webapp.store.models.webhooks import DeliveryRow, WebhookRow
from webapp.store.models.work import WorktypeRow
from webapp.store.records import Edit, Record


class Event(StrEnum):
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
    event: str
    subject: str
    """What the log of deliveries calls it."""
    content: dict[str, Any]
    schema: int | None = None


def items_saved(actor: Actor, worktype: Worktype, edits: Sequence[Edit], saved: Sequence[Record]) -> None:
    if not worktype.watched:
        return
    webhooks = _listening([worktype.number])
    wanted = {event for webhook in webhooks for event in webhook.events}
    notices = [
        _item_notice(worktype, edit, record)
        for edit, record in zip(edits, saved, strict=True)
        if _item_event(edit) in wanted
    ]
    for webhook in webhooks:
        queue(actor, webhook, [notice for notice in notices if notice.event in webhook.events])


def schema_changed(actor: Actor, event: Event, schema: Schema) -> None:
    """`schema` is how it stands afterwards or, if it is about to be removed, last."""
    users = WorktypeRow.select(WorktypeRow.number).where(WorktypeRow.schema == schema.number)
    for webhook in _listening(users):
        if event in webhook.events:
            document = schema_document(schema, schema.latest.definition)
            queue(actor, webhook, [Notice(event, schema.name, {"data": document})])


def fields_purged(schema: Schema, field_ids: Collection[str]) -> None:
    """Take their values out of every delivery, sent or not."""
    keys = {
        field.key
        for revision in schema.revisions.values()
        for field in revision.definition.fields
        if field.id in field_ids
    }
    statement, after = "SELECT number, body FROM fk_delivery WHERE schema = ? AND number > ? ORDER BY 1 LIMIT 500", 0
    while rows := sql(statement, [schema.number, after]).fetchall():
        sql_many("UPDATE fk_delivery SET body = ? WHERE number = ?", [(_without(keys, body), n) for n, body in rows])
        after = rows[-1][0]


def queue(actor: Actor, webhook: WebhookRow, notices: Sequence[Notice]) -> None:
    if not notices:
        return
    at, by = now(), {"id": actor.id, "name": actor.name}

    def row(number: int, notice: Notice) -> tuple[Any, ...]:
        body = exactjson.dumps({"type": notice.event, "timestamp": at, "actor": by, **notice.content})
        what = (str(notice.event), notice.subject, notice.schema, body)
        return (number, new_id(), webhook.number, *what, DeliveryState.WAITING.value, at, "[]", at)

    sql_many(
        "INSERT INTO fk_delivery (number, id, webhook_id, event, subject, schema, body, state, due_at, attempts, "
        f"created_at) VALUES {marks(range(11))}",
        map(row, DeliveryRow.take_numbers(len(notices)), notices),
    )


def _listening(worktype_numbers: Any) -> list[WebhookRow]:
    concerned = WebhookRow.worktype.is_null() | WebhookRow.worktype.in_(worktype_numbers)
    return list(WebhookRow.select().where(WebhookRow.active, concerned))


def _item_event(edit: Edit) -> Event:
    if edit.before is None:
        return Event.ITEM_CREATED
    if edit.after.trashed_at and not edit.before.trashed_at:
        return Event.ITEM_TRASHED
    return Event.ITEM_RESTORED if edit.before.trashed_at and not edit.after.trashed_at else Event.ITEM_UPDATED


def _item_notice(worktype: Worktype, edit: Edit, record: Record) -> Notice:
    # An administrator set the webhook up, so it sees what they would, whoever made the change.
    item = seen_by(OPERATOR, worktype, record)
    versions = (edit.before.version if edit.before else None, record.version)
    paths = {field.id: Path.custom(field.key) for each in versions for field in worktype.definition(each).fields}
    changed = [paths.get(field_id, field_id) for field_id in edit.changed]
    if edit.before and edit.before.version != record.version:
        changed.append("version")
    content = {"changed": sorted(changed), "data": item_document(item)}
    return Notice(_item_event(edit), f"#{item.number}", content, worktype.schema.number if worktype.schema else None)


def _without(keys: Collection[str], body: str) -> str:
    content = exactjson.loads(body)
    content["data"]["values"] = {key: value for key, value in content["data"]["values"].items() if key not in keys}
    return exactjson.dumps(content)
