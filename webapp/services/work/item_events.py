"""Turning saved edits into events."""

from collections.abc import Sequence
from itertools import groupby, islice
from typing import Any

from webapp.schema.paths import Path
from webapp.services import events
from webapp.services.actor import OPERATOR, Actor
from webapp.services.events import Cause, Change, Kind
from webapp.services.work.documents import item_document
from webapp.services.work.item_view import seen_by
from webapp.store.entities import Worktype
from webapp.store.records import Action, Edit, Record


def record(
    actor: Actor, worktype: Worktype, edits: Sequence[Edit], saved: Sequence[Record], cause: Cause, job: int | None
) -> None:
    """Neighbouring edits that did the same thing share a row, so a bulk load adds a row for hundreds of items."""
    changes = []
    revised = (pair for pair in zip(edits, saved, strict=True) if pair[0].action is not Action.RECALCULATED)
    for (kind, changed), alike in groupby(revised, key=lambda pair: _summary(pair[0])):
        while pairs := list(islice(alike, events.ITEMS_IN_A_ROW)):
            items = [(after.number, after.revision) for _, after in pairs]
            snapshots = [_snapshot(worktype, *pair) for pair in pairs] if worktype.watched else None
            changes.append(Change(kind, worktype.number, items, changed, snapshots=snapshots))
    events.record(actor, changes, cause, job)


def record_move(actor: Actor, source: Worktype, target: Worktype, edit: Edit) -> None:
    """It is an update in the new worktype, of which the webhooks of both are told."""
    after, snapshots = edit.after, None
    if source.watched or target.watched:
        snapshots = [_snapshot(target, edit, after) | {"worktypes": [source.number, target.number]}]
    items = [(after.number, after.revision)]
    events.record(actor, [Change(Kind.ITEM_UPDATED, target.number, items, edit.changed, snapshots=snapshots)])


def _summary(edit: Edit) -> tuple[Kind, tuple[str, ...]]:
    if edit.before is None:
        return Kind.ITEM_CREATED, ()
    if bool(edit.after.trashed_at) == bool(edit.before.trashed_at):
        return Kind.ITEM_UPDATED, edit.changed
    return Kind.ITEM_TRASHED if edit.after.trashed_at else Kind.ITEM_RESTORED, edit.changed


def _snapshot(worktype: Worktype, edit: Edit, after: Record) -> dict[str, Any]:
    """The item as an administrator sees it. When the event is read, the item may have changed again, or be gone."""
    versions = (edit.before.version if edit.before else None, after.version)
    paths = {field.id: Path.custom(field.key) for each in versions for field in worktype.definition(each).fields}
    changed = [paths.get(field_id, field_id) for field_id in edit.changed]
    if edit.before and edit.before.version != after.version:
        changed.append("version")
    return {"changed": sorted(changed), "data": item_document(seen_by(OPERATOR, worktype, after))}
