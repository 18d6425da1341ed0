"""Giving items one option or one person, as a cell's menu, a selection's menu or a move on a board does."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Any

from webapp import clock, exactjson
from webapp.errors import Conflict, Invalid, Unfit
from webapp.fields import Field, Shape
from webapp.phrases import quoted
from webapp.schema.values import Typed
from webapp.services.actor import Actor, Permission
from webapp.services.lists import bulk
from webapp.services.lists.filters import columns_at
from webapp.services.lists.search import Search, count_items, select
from webapp.services.slow_checks import slow_checks_first
from webapp.services.work import items
from webapp.services.work.directory import Links
from webapp.services.work.item_view import Item, seen_by
from webapp.services.work.side_effects import confirm_update
from webapp.services.work.writer import ItemInput, Writer
from webapp.store.database import reading, sql
from webapp.store.entities import Worktype
from webapp.store.models.jobs import JobRow
from webapp.store.records import Action, Record

UNDO_WITHIN = timedelta(minutes=10)


@dataclass(frozen=True)
class Pick:
    path: str
    value: str
    """An option's key or title, a person's id, or Yes or No. Empty clears the field."""
    instead_of: str = ""
    """In a field that holds several values, the one that gives way. Naming `value` itself takes that one away."""


def has_menu(field: Field) -> bool:
    """Whether a value is picked from a menu, and not typed."""
    return bool(field.options) or field.type.links_to == "user" or field.type.shape is Shape.BOOLEAN


def field_of(actor: Actor, item: Item, path: str) -> tuple[Field, Any]:
    """Returns the field as the item's version has it, and its value."""
    [(_, column)] = columns_at(actor, [item.worktype], path, "by")
    field, held = item.at(column)
    if field.id not in item.builtins and field.id not in item.definition.by_id:
        raise Invalid(f"It is on a version that does not have the field {quoted(column.field.title)}.")
    return field, held


@slow_checks_first
@items.saves_item
def pick_for_item(
    actor: Actor, number: str | int, pick: Pick, revision: int | None, confirmed: str = ""
) -> tuple[Item, bool]:
    """Returns the item and whether it changed. Raises `Unconfirmed` if other values would change unannounced."""
    item = items.get_item(actor, number)
    field, held = field_of(actor, item, pick.path)
    if not has_menu(field):
        raise Invalid(f"It is on a version in which {quoted(field.title)} is not a choice.")
    value: Any = Typed(pick.value) if pick.value else None
    if field.is_list and pick.value:
        others = [entry for entry in field.entries(held) if entry not in (pick.instead_of, pick.value)]
        # An item on an earlier version also stands in the lane of an option that its own has been merged into.
        heirs = item.worktype.schema.merged_options.get(field.id, {}) if item.worktype.schema else {}
        staying = [entry for entry in others if heirs.get(entry) != pick.instead_of]
        value = others if pick.value == pick.instead_of else [*staying, pick.value]
    given = {field.key: value}
    sent = (
        ItemInput(given, revision=revision) if field.id in item.builtins else ItemInput(values=given, revision=revision)
    )
    confirm_update(actor, number, sent, confirmed)
    saved = items.update_item(actor, number, sent)
    return saved, saved.revision != item.revision


@slow_checks_first
@items.saves_item
def undo_edit(actor: Actor, number: str | int, revision: int) -> Item:
    """Takes back the actor's own edit of a moment ago, with all that it cleared, unless another has followed it.

    Like the undo of a bulk edit, it returns an item to its status even where no move leads back there.
    """
    worktype, record = items.find_record(actor, number, Permission.ITEM_EDIT)
    if (record.revision, record.updated_by) != (revision, actor.id):
        raise Conflict("It has been changed since.")
    statement = "SELECT old FROM fk_history WHERE item_id = ? AND revision = ? AND action = ? AND job IS NULL"
    rows = sql(statement, [record.number, revision, Action.UPDATED.value]).fetchall()
    if not rows or clock.now() - datetime.fromisoformat(record.updated_at) > UNDO_WITHIN:
        raise Conflict("It is too late to undo this here. Revert the change on the item's page.")
    if not _is_in_history(worktype, record):
        raise Conflict("It replaced a value of which no history is kept.")
    old = {name: value for name, value in exactjson.loads(rows[0][0]).items() if name != "extras"}
    values = {name: value for name, value in (record.values | old).items() if value is not None}
    writer = Writer(actor, worktype)
    anyway = {(each.path, each.code) for each in writer.misfits(record, record.version, record.values)}
    edit = writer.rewrite(Action.UNDONE, record, record.version, values, lambda each: (each.path, each.code) in anyway)
    return seen_by(actor, worktype, writer.save([edit])[0])


def can_undo(actor: Actor, number: int) -> bool:
    """Whether to offer `undo_edit` for the edit that has just been made."""
    return _is_in_history(*items.find_record(actor, number, Permission.ITEM_VIEW))


def _is_in_history(worktype: Worktype, record: Record) -> bool:
    """Whether the history holds every value that the item's latest edit replaced, apart from calculated ones."""
    definition = worktype.definition(record.version)
    unkept = definition.unaudited.difference(each.id for each in definition.calculated_fields)
    return all(record.stamps.get(each) != record.revision for each in unkept)


def pick_for_many(actor: Actor, search: Search, pick: Pick, expected: int | None, confirmed: str = "") -> list[JobRow]:
    """Starts a bulk edit for each worktype that the items belong to, or none at all. A list gains the value."""
    with reading():
        worktypes = select(actor, search).worktypes
        own = {each: replace(search, worktypes=[each.number]) for each in worktypes}
        if len(worktypes) > 1:
            # A filter may make sense only across the worktypes, as one on a status that some of them lack does.
            found = list(select(actor, search).numbers)
            own = {each: Search([each.number], among=found) for each in worktypes}
        counts = {each: count_items(actor, own[each]) for each in worktypes}
    if not any(counts.values()) or expected not in (None, sum(counts.values())):
        raise Conflict("The selected items are no longer the same. Look at the list, and choose again.")
    changes = [(own[each], [_change(actor, each, pick)]) for each in worktypes if counts[each]]
    return bulk.start_editing_each(actor, changes, confirmed)


def _change(actor: Actor, worktype: Worktype, pick: Pick) -> bulk.FieldChange:
    fields: Sequence[Field] = [each.field for each in bulk.editable_columns(actor, worktype) if each.path == pick.path]
    if not fields:
        raise Invalid(f"This field cannot be changed on the items of {quoted(worktype.name)}.")
    field, reader = fields[0], Links(actor, worktype.space).reader
    try:
        value = field.parse_entries([pick.value], reader) if field.is_list else field.parse(pick.value, reader)
        for entry in field.entries(value):
            field.type.check(field, entry, reader)
    except Unfit as unfit:
        raise Invalid(f"The items of {quoted(worktype.name)} cannot take this. {unfit.message}") from None
    return bulk.FieldChange(field.id, value, bulk.Mode.ADD if field.is_list and value else bulk.Mode.REPLACE)
