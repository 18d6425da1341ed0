"""A worktype's statuses, and the moves allowed between them."""

from collections.abc import Mapping, Sequence
from typing import Any, TypedDict, Unpack

from webapp.errors import Conflict, Invalid, Problem
from webapp.fields.field import COLOURS
from webapp.phrases import listing, plural, quoted
from webapp.schema.builtins import CATEGORY_COLOURS
from webapp.schema.status_rules import StatusRules
from webapp.services.actor import Actor, Permission
from webapp.services.lookup import former_names, naming_problems, pick, pick_for
from webapp.services.structure.field_names import FieldNames
from webapp.services.structure.rule_documents import read_rules
from webapp.services.structure.worktypes import get_worktype, note_change
from webapp.store import index, status_times
from webapp.store.catalog import changing_setup
from webapp.store.entities import Status, Worktype
from webapp.store.models.work import StatusRow

MAX_STATUSES = 100


class StatusChanges(TypedDict, total=False):
    name: str
    category: str
    description: str
    colour: str
    destinations: Sequence[str | int]
    """None listed allows any move."""
    extras: Mapping[str, Any]
    requires: Sequence[str]
    """This and the members below are the status's rules, in the form of `rule_documents.py`."""
    checks: Sequence[Mapping[str, str]]
    movers: Mapping[str, Any] | None
    locks: Sequence[str] | str
    start: bool
    trash: bool


def get_status(worktype: Worktype, reference: str | int) -> Status:
    return pick(worktype.statuses.values(), reference, "status")


@changing_setup()
def create_status(actor: Actor, worktype_reference: str | int, **sent: Unpack[StatusChanges]) -> Status:
    worktype = _managed(actor, worktype_reference)
    if len(worktype.statuses) >= MAX_STATUSES:
        raise Invalid.about("name", "too_many", f"A worktype has at most {MAX_STATUSES} statuses.")
    columns = _checked_columns(worktype, None, sent)
    columns["rules"] = proposed_rules(actor, worktype, None, sent).stored()
    row = StatusRow.create(worktype=worktype.number, position=MAX_STATUSES, is_default=not worktype.statuses, **columns)
    return note_change(actor, worktype.number, "updated", f"Added the status {quoted(row.name)} to").statuses[row.id]


@changing_setup()
def update_status(
    actor: Actor, worktype_reference: str | int, reference: str | int, **sent: Unpack[StatusChanges]
) -> Status:
    worktype = _managed(actor, worktype_reference)
    status = get_status(worktype, reference)
    return _changed(actor, worktype, {status.id: checked_change(actor, worktype, status, sent)}).statuses[status.id]


def checked_change(actor: Actor, worktype: Worktype, status: Status, sent: StatusChanges) -> dict[str, Any]:
    """The columns to store, or none where nothing would change. Raises `Invalid`."""
    columns = _checked_columns(worktype, status, sent)
    rules = proposed_rules(actor, worktype, status, sent)
    if rules == status.rules and all(getattr(status, name) == value for name, value in columns.items()):
        return {}
    return columns | {"rules": rules.stored(), "former_names": former_names(status, columns["name"])}


@changing_setup()
def update_statuses(actor: Actor, worktype_reference: str | int, changes: Mapping[str, Mapping[str, Any]]) -> None:
    """Saves what `checked_change` gave in this transaction, by the status's id. The set-up is loaded once for all."""
    _changed(actor, _managed(actor, worktype_reference), changes)


def _changed(actor: Actor, worktype: Worktype, changes: Mapping[str, Mapping[str, Any]]) -> Worktype:
    if not (held := [worktype.statuses[each] for each, columns in changes.items() if columns]):
        return worktype
    for status in held:
        StatusRow.set_by_id(status.number, changes[status.id])
    names = listing(quoted(each.name) for each in held)
    summary = plural(len(held), "Changed the status {names} of", "Changed the statuses {names} of", names=names)
    worktype = note_change(actor, worktype.number, "updated", summary)
    for status in held:
        if (worktype.statuses[status.id].category == "closed") != (status.category == "closed"):
            status_times.follow_category(worktype, worktype.statuses[status.id])
    return worktype


def proposed_rules(actor: Actor, worktype: Worktype, status: Status | None, sent: Mapping[str, Any]) -> StatusRules:
    """The rules that a change would leave the status with. Raises `Invalid`."""
    names = FieldNames(worktype, actor.role_in(worktype.space))
    rules = read_rules(names, status.rules if status else StatusRules(), sent)
    if not rules.start and (status.is_default if status else not worktype.statuses):
        raise Invalid.about("start", "is_default", "New items start in this status. Choose another for them first.")
    return rules


@changing_setup()
def order_statuses(actor: Actor, worktype_reference: str | int, references: Sequence[str | int]) -> Worktype:
    """Those that are not listed follow, in the order that they had."""
    worktype = _managed(actor, worktype_reference)
    listed = [pick_for("statuses", worktype.statuses.values(), each, "status").number for each in references]
    for position, number in enumerate(dict.fromkeys([*listed, *(each.number for each in worktype.statuses.values())])):
        StatusRow.set_by_id(number, {"position": position})
    return note_change(actor, worktype.number, "updated", "Reordered the statuses of")


@changing_setup()
def delete_status(actor: Actor, worktype_reference: str | int, reference: str | int) -> None:
    worktype = _managed(actor, worktype_reference)
    status = get_status(worktype, reference)
    if status.is_default:
        raise Conflict.about("", "is_default", "New items start in this status. Choose another for them first.")
    others = (each for each in worktype.statuses.values() if each is not status)
    if sources := [quoted(each.name) for each in others if status.id in each.destinations]:
        raise Conflict.about("", "is_destination", f"Items can move here from {listing(sources)}. Change that first.")
    if index.items_with_key(worktype.columns["status"].slot, status.id.encode(), most=1):
        raise Conflict.about("", "holds_items", "Some items are in this status. Move them to another first.")
    StatusRow.delete_by_id(status.number)
    note_change(actor, worktype.number, "updated", f"Deleted the status {quoted(status.name)} of")


def _managed(actor: Actor, reference: str | int) -> Worktype:
    worktype = get_worktype(actor, reference)
    actor.require(Permission.WORKTYPE_MANAGE, worktype.space)
    return worktype


def _checked_columns(worktype: Worktype, status: Status | None, sent: StatusChanges) -> dict[str, Any]:
    blank = {"name": "", "category": "open", "description": "", "colour": "", "destinations": (), "extras": {}}
    held: dict[str, Any] = {name: getattr(status, name) for name in blank} if status else blank
    columns: dict[str, Any] = held | {name: value for name, value in sent.items() if name in held}
    others = [each for each in worktype.statuses.values() if each is not status]
    problems = list(naming_problems(columns["name"], columns["description"], others, "status"))
    for name, allowed in (("category", tuple(CATEGORY_COLOURS)), ("colour", ("", *COLOURS))):
        if columns[name] not in allowed:
            problems.append(Problem(name, "invalid", f"The {name} must be {listing(filter(None, allowed), 'or')}."))
    Invalid.raise_if(problems)
    destinations = (
        pick_for("destinations", worktype.statuses.values(), each, "status") for each in columns["destinations"]
    )
    return columns | {
        "name": columns["name"].strip(),
        "colour": columns["colour"] or CATEGORY_COLOURS[columns["category"]],
        "destinations": tuple(dict.fromkeys(each.id for each in destinations)),
        "extras": held["extras"] | dict(sent.get("extras", {})),
    }
