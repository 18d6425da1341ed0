"""Moving a misfiled item to another worktype of its space.

The other worktype judges it as it would a new item. It keeps its number, its id, and all that hangs on them.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from dataclasses import field as attribute
from typing import Any

from webapp.errors import Conflict, Forbidden, Invalid, Problem, Unfit
from webapp.fields import Field, Reader
from webapp.fields.table import ROW_ID
from webapp.phrases import listing, quoted, suggestion
from webapp.schema.conversion import can_convert, convert, same_column
from webapp.schema.definition import Definition, Policy
from webapp.schema.paths import Path
from webapp.schema.registry import calculation_of
from webapp.schema.soundness import gives_away
from webapp.services.actor import Actor, Permission
from webapp.services.slow_checks import slow_checks_first
from webapp.services.structure.worktypes import get_worktype, list_worktypes
from webapp.services.work import item_events, propagation, status_times
from webapp.services.work.item_access import ItemAccess, item_query
from webapp.services.work.item_view import Item, seen_by
from webapp.services.work.items import find_record, saves_item
from webapp.services.work.recalculator import recalculated_values
from webapp.services.work.writer import ItemInput, Trial, Writer
from webapp.store import files, records, running_totals
from webapp.store.catalog import catalog
from webapp.store.database import reading
from webapp.store.entities import Role, Status, Worktype
from webapp.store.models.base import now
from webapp.store.query import Clause, Match, Matches
from webapp.store.records import LEFT, Action, Edit, Origin, Record

_NEEDED = (Permission.ITEM_EDIT, Permission.ITEM_ADD, Permission.ITEM_DELETE)
_KEPT_BUILTINS = ("name", "description", "assignee", "priority", "due", "workbin")


@dataclass(frozen=True)
class MoveInput:
    worktype: str | int
    fields: Mapping[str, str | None] = attribute(default_factory=dict)
    """For a present field's key, the key of the field that takes its value, or None. Others go to their namesakes."""
    status: str = ""
    """By default the status of the same name, or else the one in which new items start."""
    values: Mapping[str, Any] = attribute(default_factory=dict)
    """For fields of the other worktype that take no present value."""
    revision: int | None = None


@dataclass(frozen=True)
class Carry:
    """What becomes of one of the item's values."""

    source: Field
    value: Any
    choices: list[Field]
    target: Field | None


@dataclass(frozen=True)
class StrandedLinks:
    """Items that point to the item through a field that may not point to its new worktype."""

    worktype: Worktype
    field: Field
    items: int


@dataclass(frozen=True)
class MovePlan:
    source: Worktype
    target: Worktype
    record: Record
    carries: list[Carry]
    trial: Trial
    problems: list[Problem]
    dropped: list[tuple[Field, Any]]
    """The values that leave the item, and stay in its history."""
    stranded: list[StrandedLinks]
    reader: Reader

    @property
    def opened_to(self) -> list[Role]:
        """The roles that see only their own items here, and every item there."""
        return _opened_to(self.source, self.target)

    @property
    def hidden(self) -> list[Field]:
        """The built-ins that the item keeps, and that its pages will no longer show."""
        filled = (self.source.builtins.by_id[each] for each in _KEPT_BUILTINS if each in self.record.values)
        return [each for each in filled if self.target.hides(each.id) and not self.source.hides(each.id)]


def why_not(actor: Actor, worktype: Worktype, record: Record) -> Conflict | Forbidden | None:
    status, role = worktype.statuses.get(record.values["status"]), actor.role_in(worktype.space)
    if worktype.schema and worktype.schema.policy is Policy.STRICT:
        message = "An item of a strict schema cannot move, because Genesys Cloud keeps an item in its worktype."
        return Conflict.about("", "policy", message)
    if not all(field.is_visible_to(role) for field in worktype.definition(record.version).listed.values()):
        return Forbidden("This item has fields that your role may not see. Ask an administrator to move it.")
    if status and not actor.is_admin and _is_held_in(status, ItemAccess(actor, worktype), record):
        return Conflict.about("", "locked", f"Only an administrator can move an item out of {quoted(status.name)}.")
    return None


def _is_held_in(status: Status, access: ItemAccess, record: Record) -> bool:
    """Whether a move there and back would get round a lock, leave a final status, or reopen what the actor cannot."""
    others = [each for each in access.worktype.statuses.values() if each.id != status.id]
    if status.category == "closed":
        ways_out = [access.may_move(record.with_recorded, each.id) for each in others if each.category != "closed"]
    else:
        ways_out = [status.leads_to(each.id) for each in others]
    return status.rules.has_locks or not status.rules.trash or (bool(ways_out) and not any(ways_out))


def _opened_to(source: Worktype, target: Worktype) -> list[Role]:
    return [
        role
        for key, role in catalog().roles.items()
        if key in source.own_items.roles and key not in target.own_items.roles
    ]


def destinations(actor: Actor, worktype: Worktype) -> list[Worktype]:
    """The worktypes to which the actor could move this one's items."""
    if not all(actor.can(each, worktype.space) for each in _NEEDED):
        return []
    others = (each for each in list_worktypes(actor) if each.space == worktype.space and each.id != worktype.id)
    return [each for each in others if not ItemAccess(actor, each).why_closed()]


def find_movable(actor: Actor, reference: str | int) -> tuple[Worktype, Record]:
    worktype, record = find_record(actor, reference, Permission.ITEM_EDIT)
    for permission in _NEEDED:
        actor.require(permission, worktype.space)
    if refusal := why_not(actor, worktype, record):
        raise refusal
    return worktype, record


@reading()
def plan_move(actor: Actor, reference: str | int, sent: MoveInput) -> MovePlan:
    """The dry run. It raises only where the request makes no sense; what does not fit is in `problems`."""
    source, record = find_movable(actor, reference)
    target = get_worktype(actor, sent.worktype)
    if target.id == source.id or target.space != source.space:
        raise Invalid.about("worktype", "invalid", "Choose another worktype of the item's own space.")
    writer = Writer(actor, target)
    writer.require_open()
    old, new = source.definition(record.version), target.definition(target.version, writer.role)
    carries = _carries(writer, record, old, new, sent.fields)
    values, problems = dict(sent.values), []
    for carry in carries:
        if carry.target and carry.target.key in values:
            message = f"{quoted(carry.target.title)} can take only one value."
            problems.append(Problem(carry.target.key, "twice", message, Path.custom(carry.target.key)))
        elif carry.target:
            try:
                values[carry.target.key] = _as_sent(carry.value, carry.source, carry.target, writer.reader)
            except Unfit as unfit:
                problems.append(unfit.at(carry.target.key, Path.custom(carry.target.key)))
    builtins = {key: record.values[key] for key in _KEPT_BUILTINS if key in record.values}
    builtins["status"] = sent.status or _like_status(writer, source, record)
    trial = writer.trial(None, ItemInput(builtins, values, drop_hidden=True, dates={"created_at": record.created_at}))
    faulty = {each.path for each in problems}
    problems += [each for each in trial.problems if each.path not in faulty]
    if _opened_to(source, target) and not actor.is_admin:
        message = (
            f"More people would see the item in {quoted(target.name)}, so only an administrator can move it there."
        )
        problems.append(Problem("", "forbidden", message, "worktype"))
    dropped = list(_dropped(carries, trial, {Path(each.path).field for each in problems}))
    if target.naming and trial.values.get("name") != record.values["name"]:
        dropped.insert(0, (source.builtins.by_id["name"], record.values["name"]))
    stranded = list(_stranded(actor, record, source, target))
    return MovePlan(source, target, record, carries, trial, problems, dropped, stranded, writer.links.reader)


@slow_checks_first
@saves_item
def move_item(actor: Actor, reference: str | int, sent: MoveInput, *, drop: bool = False) -> Item:
    """Refuses to lose a value unless told to `drop` it."""
    plan = plan_move(actor, reference, sent)
    source, target, before = plan.source, plan.target, plan.record
    if sent.revision not in (None, before.revision):
        raise Conflict.about("revision", "stale", "The item has been changed meanwhile. Look at it again.")
    Invalid.raise_if(plan.problems)
    if plan.dropped and not drop:
        titles = listing(quoted(field.title) for field, _ in plan.dropped)
        message = f"The move would drop {titles}. Map them, or to agree, send “drop_values”: true."
        raise Conflict.about("drop_values", "drop_unconfirmed", message)
    after, origin = _moved(actor, plan), Origin(actor.number, actor.via)
    # It leaves as a trashed item does and arrives as a restored one, so every index and total follows in turn.
    gone = replace(before, trashed_at=after.updated_at)
    records.save(source, [Edit(Action.RECALCULATED, before, gone, ())], origin)
    propagation.follow(source, [(before, gone)], are_recalculated=True)
    running_totals.forget_item(before.id)
    records.refile(before.number, target)
    arriving = replace(gone, worktype=target.number, version=after.version)
    changed = tuple(each for each, revision in after.stamps.items() if revision == after.revision and each != LEFT)
    audited = tuple(each for each in changed if each not in source.definition(before.version).unaudited)
    left = {"id": source.id, "name": source.name, "schema": source.schema and source.schema.number}
    edit = Edit(Action.MOVED, arriving, after, audited, left=left | {"version": before.version})
    records.save(target, [edit], origin)
    (after,) = propagation.follow(target, [(arriving, after)])
    files.note_uses(target, [after])
    known = target.builtins.by_id | target.definition(after.version).by_id
    told = (*(each for each in changed if each in known), LEFT)
    item_events.record_move(actor, source, target, Edit(Action.MOVED, arriving, after, told))
    return seen_by(actor, target, after)


def _moved(actor: Actor, plan: MovePlan) -> Record:
    before, target = plan.record, plan.target
    after = replace(
        before,
        worktype=target.number,
        version=target.version,
        revision=before.revision + 1,
        updated_at=now(),
        updated_by=actor.id,
        values=plan.trial.values,
    )
    since, closed_at = status_times.after_edit(target, before, after, {})
    after = replace(after, status_since=since, closed_at=closed_at)
    values = recalculated_values(target, after, Writer(actor, target).reader)
    changed = [*records.replaced_values(before.values, values), LEFT]
    return replace(after, values=values, stamps=before.stamps | dict.fromkeys(changed, after.revision))


def _carries(
    writer: Writer, record: Record, old: Definition, new: Definition, chosen: Mapping[str, str | None]
) -> list[Carry]:
    """A calculated value has one too, since the other worktype may want it typed."""
    for key in chosen.keys() - old.by_key.keys():
        message = f"The item has no field {quoted(key)}.{suggestion(key, old.by_key)}"
        raise Invalid.about(f"fields.{key}", "unknown", message)
    open_fields = [each for each in new.fields if not writer.access.why_locked(each, creating=True)]
    taken, carries = set(chosen.values()), []
    for source in (each for each in old.fields if each.id in record.values):
        choices = [each for each in open_fields if _can_take(each, source)]
        if source.key not in chosen:
            target = _namesake(source, [each for each in choices if each.key not in taken])
            taken.add(target.key if target else None)
        elif (target := next((e for e in choices if e.key == chosen[source.key]), None)) is None and chosen[source.key]:
            message = f"{quoted(writer.worktype.name)} has no such field that can take {quoted(source.title)}."
            raise Invalid.about(f"fields.{source.key}", "convert", message)
        carries.append(Carry(source, record.values[source.id], choices, target))
    return carries


def _can_take(target: Field, source: Field) -> bool:
    columns = ((new, old) for new in target.columns if (old := same_column(new, source, target)))
    return can_convert(source, target) and not any(gives_away(*pair) for pair in [(target, source), *columns])


def _namesake(source: Field, fields: list[Field]) -> Field | None:
    def likeness(each: Field) -> tuple[bool, ...]:
        return (each.id == source.id, each.key == source.key, each.title.casefold() == source.title.casefold())

    return max((each for each in fields if any(likeness(each))), key=likeness, default=None)


def _as_sent(value: Any, source: Field, target: Field, reader: Reader) -> Any:
    """An option goes to the one of the same title, since two fields' keys need not mean the same."""
    if target.columns:
        target = target.with_columns(each for each in target.columns if not calculation_of(each))
        if source.columns:
            return [dict(_cells_as_sent(row, source, target, reader)) for row in value]
        rows = convert(value, source, target, reader) or ()
        return [{key: cell for key, cell in row.items() if key != ROW_ID} for row in target.type.to_json(target, rows)]
    swaps: dict[str, str | None] = {}
    for option in (each for each in source.options if target.options and each.key in source.entries(value)):
        alike = [each.key for each in target.options if each.title.casefold() == option.title.casefold()]
        if not alike:
            raise Unfit("option", f"{quoted(option.title)} is not one of the options.")
        swaps[option.key] = option.key if option.key in alike else alike[0]
    if source.unit and target.unit and source.unit != target.unit:
        raise Unfit("unit", f"It is in {target.unit}, and {quoted(source.title)} is in {source.unit}.")
    return target.to_json(convert(value, source, target, reader, swaps))


def _cells_as_sent(row: Mapping[str, Any], source: Field, target: Field, reader: Reader) -> Iterator[tuple[str, Any]]:
    for new in target.columns:
        if (old := same_column(new, source, target)) and old.id in row:
            try:
                yield new.key, _as_sent(row[old.id], old, new, reader)
            except Unfit as unfit:
                raise Unfit(unfit.code, f"{new.title}: {unfit.message}") from None


def _like_status(writer: Writer, source: Worktype, record: Record) -> str:
    """Finished work stays finished, where the other worktype lets an item start so."""
    held = source.statuses.get(record.values["status"])
    open_to = [each for each in writer.worktype.statuses.values() if held and writer.access.may_move(None, each.id)]
    alike = [each for each in open_to if held and each.name.casefold() == held.name.casefold()]
    alike += [each for each in open_to if held and each.category == held.category == "closed"]
    return alike[0].id if alike else ""


def _dropped(carries: list[Carry], trial: Trial, faulty: set[str]) -> Iterator[tuple[Field, Any]]:
    for carry in (each for each in carries if not calculation_of(each.source)):
        source, target = carry.source, carry.target
        if target is None or (target.id not in trial.values and Path.custom(target.key) not in faulty):
            yield source, carry.value
        elif source.columns and target.columns:
            kept = [same_column(each, source, target) for each in target.columns if not calculation_of(each)]
            for column in (each for each in source.columns if each not in kept and not calculation_of(each)):
                if cells := list(column.cells(carry.value)):
                    yield source.flat(column), cells


def _stranded(actor: Actor, record: Record, source: Worktype, target: Worktype) -> Iterator[StrandedLinks]:
    for worktype in list_worktypes(actor):
        for column in worktype.columns.values() if actor.can(Permission.ITEM_VIEW, worktype.space) else ():
            field = column.field
            is_stranded = source.id in field.worktypes and target.id not in field.worktypes
            if is_stranded and field.is_visible_to(actor.role_in(worktype.space)):
                pointing = Clause((Match((column.slot,), "in", (record.id.encode(),)),))
                if items := len(Matches(item_query(actor, [worktype], [pointing])).numbers()):
                    yield StrandedLinks(worktype, field, items)
