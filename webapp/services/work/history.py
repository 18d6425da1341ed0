"""An item's history, as one actor may see it: what happened, how it stood, and taking a change back."""

from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import compress
from typing import Any

from peewee import JOIN

from webapp.errors import Conflict, Invalid, NotFound
from webapp.fields import Field, Reader
from webapp.phrases import listing, quoted
from webapp.schema.definition import Definition
from webapp.schema.paths import Path
from webapp.schema.registry import calculation_of
from webapp.schema.row_changes import RowChange, putting_back, row_changes
from webapp.services.actor import AUTOMATION, Actor, Permission
from webapp.services.structure import earlier_names
from webapp.services.work.former_options import with_former_options
from webapp.services.work.former_worktypes import whereabouts
from webapp.services.work.item_view import Item, seen_by
from webapp.services.work.items import find_record, saves_item, update_item
from webapp.services.work.side_effects import confirm_update
from webapp.services.work.writer import ItemInput
from webapp.store.database import reading
from webapp.store.entities import NO_FIELDS, Worktype
from webapp.store.models.accounts import UserRow
from webapp.store.models.items import HistoryRow
from webapp.store.records import LEFT, Action, created_with
from webapp.text_diff import Piece, difference

SHOWN_WHOLE = 100
"""The most characters of a value that history shows before and after, side by side."""


@dataclass(frozen=True)
class ValueChange:
    path: str
    old_field: Field
    """As the field stood when it held `old`. An upgrade can change its type."""
    field: Field
    old: Any
    new: Any

    @cached_property
    def rows(self) -> list[RowChange]:
        """For a table, what happened to each row."""
        if not (self.old_field.columns and self.field.columns):
            return []
        return row_changes(self.old_field, self.field, self.old or (), self.new or ())

    @property
    def is_told(self) -> bool:
        """A table may have changed only in columns that the reader may not see, or that are not audited."""
        return bool(self.rows) or not (self.old_field.columns and self.field.columns)

    def text_difference(self, reader: Reader) -> list[Piece]:
        """Where two values are too long to compare by eye, the words that differ. Otherwise nothing."""
        fields = (self.old_field, self.field)
        if None in (self.old, self.new) or any(each.options or each.is_list or each.type.links_to for each in fields):
            return []
        old, new = self.old_field.text(self.old, reader), self.field.text(self.new, reader)
        is_long = self.field.type.multiline or max(len(old), len(new)) > SHOWN_WHOLE
        return difference(old, new) if is_long else []


@dataclass(frozen=True)
class HistoryEntry:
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
    override: str | None = None
    """Where a status rule was set aside, the reason that was given."""
    moved: tuple[str, str] | None = None
    """For a move, the names of the worktypes from and to which it went."""


@reading()
def item_history(
    actor: Actor, reference: str | int, *, before: int | None = None, last: int | None = None
) -> list[HistoryEntry]:
    """Oldest first: all of it, or the `last` so many events `before` a revision."""
    worktype, record = find_record(actor, reference, trashed_too=True)
    end = record.revision + 1 if before is None else min(before, record.revision + 1)
    newest_first: Any = (
        HistoryRow.select(HistoryRow, UserRow.id.alias("user_uuid"), UserRow.name.alias("user_name"))
        .join(UserRow, JOIN.LEFT_OUTER)
        .where(HistoryRow.item == record.number, HistoryRow.revision < end)
        .order_by(HistoryRow.revision.desc())
        .limit(None if last is None else last + 1)
        .objects()
    )
    fetched = list(newest_first)
    rows, schema_revisions = fetched[:last][::-1], {row.revision: row.schema_revision for row in fetched}
    role = actor.role_in(worktype.space)
    places, definition_in = whereabouts(worktype, record), cache(_definition)
    hides_names = cache(earlier_names.are_hidden)
    events = []
    for row in rows:
        if row.revision == 1:
            row.new = created_with(record, row.new)
        old_version = row.old.get(LEFT, row.old).get("version", row.version)
        was_in, is_in = places.at(row.revision - 1), places.at(row.revision)
        after = definition_in(is_in, row.schema_revision, role)
        earlier = after if (was_in, old_version) == (is_in, row.version) else was_in.definition(old_version, role)
        if earlier is after and (then := schema_revisions.get(row.revision - 1)) not in (None, row.schema_revision):
            earlier = _with_units_of(definition_in(is_in, then, role), after)
        who = row.via if row.via.startswith(AUTOMATION) else row.user_name or row.via.capitalize()
        changes = [each for each in _changes(was_in, is_in, row, earlier, after) if each.is_told]
        if hides_names(was_in, role) or hides_names(is_in, role):
            changes = [each for each in changes if each.path != "name"]
        changes = changes if was_in is is_in else _without_unchanged(changes)
        events.append(
            HistoryEntry(
                row.revision,
                row.at,
                Action(row.action),
                row.user_uuid,
                who,
                row.job,
                old_version,
                row.version,
                changes,
                row.override,
                None if was_in is is_in else (was_in.name, is_in.name),
            )
        )
    return events


@reading()
def item_as_of(actor: Actor, reference: str | int, revision: int) -> Item:
    """Just after that write, under the fields of that time. Fields that are not audited are left out."""
    worktype, record = find_record(actor, reference, trashed_too=True)
    if not 0 < revision <= record.revision:
        raise _no_such_change()
    since = (HistoryRow.item == record.number) & (HistoryRow.revision >= revision)
    *later, then = HistoryRow.select().where(since).order_by(HistoryRow.revision.desc())
    values = dict(record.values)
    for row in later:
        values |= row.old
    worktype = whereabouts(worktype, record).at(revision)
    if earlier_names.are_hidden(worktype, actor.role_in(worktype.space)):
        values["name"] = record.values["name"]
    definition = _definition(worktype, then.schema_revision, actor.role_in(worktype.space))
    last = worktype.known_fields
    fields = tuple(
        _audited(field) for field in definition.fields if field.audited and field.id in last and last[field.id].audited
    )
    return replace(
        seen_by(actor, worktype, replace(record, version=None, values=values)),
        version=then.version,
        revision=revision,
        updated_at=then.at,
        definition=replace(definition, fields=fields),
        values={field.key: values[field.id] for field in fields if values.get(field.id) is not None},
    )


@saves_item
def revert_change(actor: Actor, reference: str | int, revision: int, confirmed: str = "") -> Item:
    """Put back what one edit replaced, as a new edit under today's rules. It never overwrites a later change.

    Where that would clear other values, it raises `Unconfirmed` until it is given the announcement's digest.
    """
    worktype, record = find_record(actor, reference, Permission.ITEM_EDIT)
    item = seen_by(actor, worktype, record)
    found = item_history(actor, reference, before=revision + 1, last=1)
    event = next((each for each in found if each.revision == revision), None)
    if event is None or event.action is not Action.UPDATED or not event.changes:
        raise _no_such_change()
    today = item.worktype.builtins.by_id | item.definition.by_id
    builtins: dict[str, Any] = {}
    values: dict[str, Any] = {}
    overtaken = []
    for change in event.changes:
        field = today.get(change.field.id)
        if field is None or field.type is not change.field.type or _is_in_another_unit(change.old_field, field):
            raise Conflict(f"{quoted(change.field.title)} is no longer the field that it was then.")
        if calculation_of(field):
            continue
        (builtins if change.path in item.builtins else values)[field.key] = (
            putting_back(_audited(field), change.old or (), change.new or ()) if field.columns else change.old
        )
        if record.stamps.get(field.id, 0) > revision and not field.same(record.values.get(field.id), change.old):
            overtaken.append(quoted(field.title))
    if overtaken:
        raise Conflict(f"A later edit changed {listing(overtaken)} again.")
    titles: dict[str, str] = {Path.custom(field.key): field.title for field in item.definition.fields}
    titles |= {field.key: field.title for field in item.worktype.builtins.fields}
    sent = ItemInput(builtins, values)
    try:
        confirm_update(actor, reference, sent, confirmed)
        return update_item(actor, reference, sent)
    except Invalid as error:
        raise Invalid(
            " ".join(f"{titles.get(Path(p.path).field, 'A field')}: {p.message}" for p in error.problems)
        ) from None


def _without_unchanged(changes: list[ValueChange]) -> list[ValueChange]:
    """A move gives every field and status another id, even where a person would see the same title and value."""

    def seen(field: Field, value: Any) -> tuple[str, str]:
        return field.title, field.show(value) if field.options else repr(value)

    left = {seen(each.old_field, each.old) for each in changes if each.old is not None}
    same = left & {seen(each.field, each.new) for each in changes if each.new is not None}
    sides = (((each.old_field, each.old), (each.field, each.new)) for each in changes)
    differs = (any(value is not None and seen(field, value) not in same for field, value in pair) for pair in sides)
    return list(compress(changes, differs))


def _audited(field: Field) -> Field:
    return field.with_columns(each for each in field.columns if each.audited) if field.columns else field


def _no_such_change() -> NotFound:
    return NotFound.about("", "revision", "There is no such change to this item.")


def _with_units_of(earlier: Definition, definition: Definition) -> Definition:
    """A live schema can change a unit within one version, so a replaced value may be in another than its successor."""

    def as_it_was(field: Field, old: Field | None) -> Field:
        if old and field.columns:
            columns = {each.id: each for each in old.columns}
            return field.with_columns(as_it_was(each, columns.get(each.id)) for each in field.columns)
        return replace(field, unit=old.unit) if old and old.unit and field.unit else field

    return replace(definition, fields=tuple(as_it_was(each, earlier.by_id.get(each.id)) for each in definition.fields))


def _is_in_another_unit(old: Field, field: Field) -> bool:
    units = {each.id: each.unit for each in (field, *field.columns)}
    return any(each.unit and units.get(each.id, "") not in ("", each.unit) for each in (old, *old.columns))


def _definition(worktype: Worktype, revision: int | None, role: str) -> Definition:
    schema = worktype.schema
    return schema.protected(schema.revisions[revision].definition).seen_by(role) if schema and revision else NO_FIELDS


def _changes(
    was_in: Worktype, worktype: Worktype, row: HistoryRow, before: Definition, after: Definition
) -> list[ValueChange]:
    own, earlier = worktype.builtins.by_id, was_in.builtins.by_id | before.by_id
    old, new = row.old, row.new
    if was_in is not worktype:
        # Two schemas can have a field of the same id, which the reader may see in only one of them.
        old = {each: value for each, value in old.items() if each in earlier}
        new = {each: value if each in own or each in after.by_id else None for each, value in new.items()}
    return [
        ValueChange(
            path=Path.of(field.key, custom=field.id not in own),
            old_field=with_former_options(was_in, _audited(earlier.get(field.id, field)), old.get(field.id)),
            field=with_former_options(worktype, _audited(field), new[field.id]),
            old=old.get(field.id),
            new=new[field.id],
        )
        for field in (own | before.by_id | after.by_id).values()
        if field.id in row.new and field.audited
    ]
