"""An item's history, as one actor may see it."""

from dataclasses import dataclass
from typing import Any

from peewee import JOIN

from webapp.fields import Field
from webapp.schema.definition import Definition
from webapp.services.actor import Actor
from webapp.services.items import find_record
from webapp.store.entities import NO_FIELDS, Worktype
from webapp.store.models.accounts import UserRow
from webapp.store.models.items import HistoryRow
from webapp.store.records import Action


@dataclass(frozen=True)
class ValueChange:
    path: str
    old_field: Field
    """As the field stood when it held `old`. An upgrade can change its type."""
    field: Field
    old: Any
    new: Any


@dataclass(frozen=True)
class Event:
    revision: int
    at: str
    action: Action
    user: str | None
    who: str
    """The user's name, or where the write came from."""
    job: int | None
    old_version: int | None
    version: int | None
    changes: list[ValueChange]


def item_history(actor: Actor, reference: str | int) -> list[Event]:
    """Oldest first."""
    worktype, record = find_record(actor, reference, trashed_too=True)
    rows: Any = (
        HistoryRow.select(HistoryRow, UserRow.id.alias("user_uuid"), UserRow.name.alias("user_name"))
        .join(UserRow, JOIN.LEFT_OUTER)
        .where(HistoryRow.item == record.number)
        .order_by(HistoryRow.revision)
        .objects()
    )
    role = actor.role_in(worktype.space)
    definitions = {number: _definition(worktype, number, role) for number in {row.schema_revision for row in rows}}
    events = []
    for row in rows:
        old_version = row.old.get("version", row.version)
        after = definitions[row.schema_revision]
        before = after if old_version == row.version else worktype.definition(old_version, role)
        who = row.user_name or row.via.capitalize()
        changes = _changes(worktype, row, before, after)
        events.append(
            Event(
                row.revision, row.at, Action(row.action), row.user_uuid, who, row.job, old_version, row.version, changes
            )
        )
    return events


def _definition(worktype: Worktype, revision: int | None, role: str) -> Definition:
    schema = worktype.schema
    return schema.protected(schema.revisions[revision].definition).seen_by(role) if schema and revision else NO_FIELDS


def _changes(worktype: Worktype, row: HistoryRow, before: Definition, after: Definition) -> list[ValueChange]:
    own = worktype.builtins.by_id
    return [
        ValueChange(
            path=field.key if field.id in own else f"values.{field.key}",
            old_field=before.by_id.get(field.id, field),
            field=field,
            old=row.old.get(field.id),
            new=row.new[field.id],
        )
        for field in (own | before.by_id | after.by_id).values()
        if field.id in row.new and field.audited
    ]
