"""Changing or trashing many items at once, as a job that can be undone."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from enum import StrEnum
from functools import partial
from typing import Any

from webapp.errors import Conflict, Invalid, Problem
from webapp.fields import Field
from webapp.phrases import listing, number, plural, quoted
from webapp.schema.paths import Path
from webapp.schema.units import changes_unit
from webapp.schema.values import Typed
from webapp.services.actor import Actor, Permission
from webapp.services.background import jobs
from webapp.services.events import Cause, Source
from webapp.services.lists import skipped_items
from webapp.services.lists.filters import visible_columns
from webapp.services.lists.search import Search, compile_search
from webapp.services.structure.worktypes import get_worktype
from webapp.services.work.bulk_effects import ConfirmedEffects, Rehearsal
from webapp.services.work.item_access import ItemAccess
from webapp.services.work.writer import ItemInput, Writer
from webapp.store import records
from webapp.store.database import reading
from webapp.store.entities import Column, Worktype
from webapp.store.models.jobs import JobRow
from webapp.store.query import Clause, Match, Matches
from webapp.store.records import Edit, Record

KIND = "bulk_edit"


class Mode(StrEnum):
    """What a value does to a list. A single value is always replaced."""

    REPLACE = "replace"
    ADD = "add"
    REMOVE = "remove"


@dataclass(frozen=True)
class FieldChange:
    field: str
    """Its id, which holds across versions where its key may not."""
    value: Any
    """In stored form. None clears."""
    mode: str = Mode.REPLACE


def editable_columns(actor: Actor, worktype: Worktype) -> list[Column]:
    """Lists the columns in which many items can be given one value."""
    access = ItemAccess(actor, worktype)
    return [
        column
        for column in visible_columns(actor, worktype).values()
        if not (column.retired or column.field.unique or column.field.columns or column.field.type.links_to == "file")
        and not (access.why_locked(column.field) or worktype.hides(column.path))
    ]


def start_editing(
    actor: Actor, search: Search, changes: Sequence[FieldChange], expected: int | None = None, confirmed: str = ""
) -> JobRow:
    """The search is of one worktype. `expected` is the number of items that the person was shown.

    Where other fields would change too, it raises `Unconfirmed` until it is given the announcement's digest.
    """
    return start_editing_each(actor, [(search, changes)], confirmed, expected)[0]


def start_editing_each(
    actor: Actor,
    edits: Sequence[tuple[Search, Sequence[FieldChange]]],
    confirmed: str = "",
    expected: int | None = None,
) -> list[JobRow]:
    """Starts a job for each search, or none. Their side effects are announced and confirmed together."""
    rehearsal, planned = Rehearsal(), []
    for search, changes in edits:
        worktype, numbers = _chosen(actor, search, Permission.ITEM_EDIT, expected)
        fields = {column.field.id: column.field for column in editable_columns(actor, worktype)}
        if not changes or any(change.field not in fields for change in changes):
            raise Invalid("Tick at least one field to change.")
        titles = listing((quoted(fields[change.field].title) for change in changes), most=3)
        title = plural(len(numbers), "Change {titles} on {n} item", "Change {titles} on {n} items", titles=titles)
        writer = Writer(actor, worktype)
        rehearsal.add(writer, numbers, [each.field for each in changes], partial(_input_for, writer, changes))
        parameters = {"worktype": worktype.number, "changes": list(map(asdict, changes)), "items": numbers}
        planned.append((title, parameters, len(numbers)))
    announced = {"announced": rehearsal.confirmed_by(confirmed)}
    started: list[JobRow] = []
    for title, parameters, total in planned:
        together = {"first_job": started[0].number} if started else {}
        started.append(jobs.enqueue(actor, KIND, title, parameters | announced | together, total))
    return started


def start_trashing(actor: Actor, search: Search, expected: int | None = None) -> JobRow:
    worktype, numbers = _chosen(actor, search, Permission.ITEM_DELETE, expected)
    parameters = {"worktype": worktype.number, "changes": None, "items": numbers}
    title = plural(len(numbers), "Move {n} item to the trash", "Move {n} items to the trash")
    return jobs.enqueue(actor, KIND, title, parameters, len(numbers))


@reading()
def kept_from_trash(actor: Actor, search: Search) -> str:
    """Says how many of the items their status keeps the actor from trashing, or nothing."""
    [worktype], compiled = compile_search(actor, search)
    access = ItemAccess(actor, worktype)
    if not (keeping := [each for each in worktype.statuses.values() if access.why_not_trash(each)]):
        return ""
    in_them = Clause((Match((worktype.columns["status"].slot,), "in", tuple(each.id.encode() for each in keeping)),))
    items = Matches(replace(compiled, clauses=(*compiled.clauses, in_them))).total
    statuses = listing((quoted(each.name) for each in keeping), "or")
    said = f"{number(items)} of these will stay. Only an administrator can move an item in {statuses} to the trash."
    return said if items else ""


def _chosen(actor: Actor, search: Search, needed: Permission, expected: int | None) -> tuple[Worktype, list[int]]:
    with reading():
        [worktype], compiled = compile_search(actor, search)
        actor.require(needed, worktype.space)
        numbers = sorted(Matches(compiled).numbers())
    if not numbers:
        raise Conflict("None of these items is here any longer.")
    if expected not in (None, len(numbers)):
        one = "This now comes to {n} item, not {expected}. Confirm again to go on."
        other = "This now comes to {n} items, not {expected}. Confirm again to go on."
        raise Conflict(plural(len(numbers), one, other, expected=f"{expected:,}"))
    return worktype, numbers


def run_bulk_edit(run: jobs.Run) -> None:
    given = run.job.parameters
    changes = [FieldChange(**each) for each in given["changes"] or ()]
    announced = ConfirmedEffects(given.get("announced", {}))
    for numbers in run.batches(given["items"]):
        space = get_worktype(run.actor, given["worktype"]).space.number
        run.checked_step(partial(_edit_batch, run, numbers, changes, announced), space)


def _edit_batch(
    run: jobs.Run, numbers: Sequence[int], changes: Sequence[FieldChange], announced: ConfirmedEffects
) -> None:
    worktype = get_worktype(run.actor, run.job.parameters["worktype"])
    run.actor.require(Permission.ITEM_EDIT if changes else Permission.ITEM_DELETE, worktype.space)
    writer, edits, left = Writer(run.actor, worktype, Cause(Source.BULK)), list[Edit](), 0
    for record in records.by_numbers(numbers):
        try:
            if record.worktype == worktype.number and not record.trashed_at and writer.access.sees(record):
                if not changes:
                    edits.append(writer.trash(record))
                elif edit := announced.update(writer, record, _input_for(writer, changes, record)):
                    edits.append(edit)
        except Invalid as refusal:
            skipped_items.leave(run.job, worktype, record, refusal.problems)
            left += 1
    writer.save(edits, job=run.job.number)
    run.add(changed=len(edits), left=left, unchanged=len(numbers) - len(edits) - left)
    run.job.result |= {"worktype": worktype.key, "trashed": not changes}


def _input_for(writer: Writer, changes: Sequence[FieldChange], record: Record) -> ItemInput:
    """An item takes all of the changes, or none."""
    worktype = writer.worktype
    own = worktype.definition(record.version).by_id
    known = worktype.schema.known_fields if worktype.schema else {}
    builtins, values = {}, {}
    for change in changes:
        if change.field in worktype.builtins.by_id:
            builtins[change.field] = change.value
        elif (latest := known.get(change.field)) is None:
            raise Conflict("One of the fields has been removed since this task was started.")
        elif field := own.get(change.field):
            values[field.key] = _new_value(writer, field, latest, record.values.get(field.id), change)
        elif change.value is not None and change.mode != Mode.REMOVE:
            message = "The item is on a version that does not have this field. Upgrade it first."
            Invalid.raise_if([Problem(latest.key, "not_in_version", message, Path.custom(latest.key))])
    return ItemInput(builtins, values)


def _new_value(writer: Writer, field: Field, latest: Field, held: Any, change: FieldChange) -> Any:
    """`field` is as the item's version has it, which may be of another type than the `latest`."""
    if change.value is not None and changes_unit(field, latest):
        message = f"On the item's version this field is in {field.unit}. Upgrade it first."
        Invalid.raise_if([Problem(latest.key, "not_in_version", message, Path.custom(latest.key))])
    if change.mode == Mode.REPLACE:
        alike = field.type is latest.type and field.is_list == latest.is_list
        return change.value if alike else Typed(latest.text(change.value, writer.reader))
    if field.type is not latest.type or not field.is_list:
        message = "On the item's version this field is not such a list. Upgrade it first."
        Invalid.raise_if([Problem(latest.key, "not_in_version", message, Path.custom(latest.key))])
    if change.mode == Mode.REMOVE:
        unwanted = set(field.keys(change.value))
        # Lists count an option that has been merged as the one that it was merged into.
        heirs = writer.worktype.schema.merged_options.get(field.id, {}) if writer.worktype.schema else {}
        unwanted |= {field.type.key(key) for key, heir in heirs.items() if field.type.key(heir) in unwanted}
        return [entry for entry in field.entries(held) if field.type.key(entry) not in unwanted]
    present = field.keys(held)
    return field.entries(held) + [each for each in field.entries(change.value) if field.type.key(each) not in present]
