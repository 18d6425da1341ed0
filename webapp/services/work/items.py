"""Reading and writing one item."""

import hashlib
from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from typing import Concatenate, ParamSpec, TypeVar

from webapp.errors import Conflict, NotFound
from webapp.fields.links import is_uuid
from webapp.services.actor import Actor, Permission
from webapp.services.slow_checks import slow_checks_first
from webapp.services.structure.worktypes import get_worktype
from webapp.services.work.item_access import ItemAccess
from webapp.services.work.item_view import Item, seen_by
from webapp.services.work.writer import ItemInput, Trial, Writer
from webapp.store import records
from webapp.store.catalog import catalog
from webapp.store.database import reading
from webapp.store.entities import Worktype
from webapp.store.group_commit import write_in_space
from webapp.store.records import Record

_P = ParamSpec("_P")
_R = TypeVar("_R")
_Write = Callable[Concatenate[Actor, str | int, _P], _R]


def find_record(
    actor: Actor, reference: str | int, permission: Permission = Permission.ITEM_VIEW, *, trashed_too: bool = False
) -> tuple[Worktype, Record]:
    """Finds the stored item with this id or number. Only other services call this."""
    with reading():
        if isinstance(reference, int):
            found = records.select("number = ?", [reference]) if 0 < reference < 2**63 else []
        else:
            found = records.select("id = ?", [reference.lower()]) if is_uuid(reference) else []
        worktype = catalog().worktypes[found[0].worktype] if found else None
    if worktype is None or not actor.belongs_to(worktype.space):
        raise _no_such_item()
    actor.require(Permission.ITEM_VIEW, worktype.space)
    if not ItemAccess(actor, worktype).sees(found[0]):
        raise _no_such_item()
    actor.require(permission, worktype.space)
    if found[0].trashed_at and not trashed_too:
        raise NotFound.about("", "trashed", "This item is in the trash.")
    return worktype, found[0]


def get_item(actor: Actor, reference: str | int, *, trashed_too: bool = False) -> Item:
    return seen_by(actor, *find_record(actor, reference, trashed_too=trashed_too))


def saves_item(write: _Write[_P, _R]) -> _Write[_P, _R]:
    """Makes one transaction of a function that takes the actor and an item, and writes only in that item's space."""
    return _in_space_of(write, lambda actor, item: find_record(actor, item, trashed_too=True)[0])


def saves_new_item(write: _Write[_P, _R]) -> _Write[_P, _R]:
    """As `saves_item`, for a function that takes the actor and a worktype."""
    return _in_space_of(write, get_worktype)


def _in_space_of(write: _Write[_P, _R], worktype_of: Callable[[Actor, str | int], Worktype]) -> _Write[_P, _R]:
    @wraps(write)
    def saving(actor: Actor, reference: str | int, /, *arguments: _P.args, **named: _P.kwargs) -> _R:
        return write_in_space(
            lambda: write(actor, reference, *arguments, **named), lambda: worktype_of(actor, reference).space.number
        )

    return saving


@slow_checks_first
@saves_new_item
def create_item(actor: Actor, worktype_reference: str | int, sent: ItemInput, once: str = "") -> Item:
    """`once` names the form that was sent: with the same content it makes one item, however often it comes."""
    worktype = get_worktype(actor, worktype_reference)
    actor.require(Permission.ITEM_ADD, worktype.space)
    return seen_by(actor, worktype, create_once(Writer(actor, worktype), sent, once))


def create_once(writer: Writer, sent: ItemInput, once: str) -> Record:
    """Other services call this inside their own transaction."""
    digest = None
    if once:
        digest = hashlib.sha256(ascii((once, writer.actor.id, writer.worktype.id, sent)).encode()).hexdigest()[:32]
        if made := records.select("once = ?", [digest]):
            return made[0]
    return writer.save([writer.create(sent, digest)])[0]


@slow_checks_first
@saves_item
def update_item(actor: Actor, reference: str | int, sent: ItemInput) -> Item:
    worktype, record = find_record(actor, reference, Permission.ITEM_EDIT)
    writer = Writer(actor, worktype)
    edit = writer.update(record, sent)
    return seen_by(actor, worktype, writer.save([edit])[0] if edit else record)


@saves_item
def trash_item(actor: Actor, reference: str | int) -> Item:
    worktype, record = find_record(actor, reference, Permission.ITEM_DELETE)
    writer = Writer(actor, worktype)
    return seen_by(actor, worktype, writer.save([writer.trash(record)])[0])


@slow_checks_first
@saves_item
def restore_item(actor: Actor, reference: str | int, corrections: ItemInput | None = None) -> Item:
    """Raises `Invalid` with whatever no longer fits; send it again with `corrections`."""
    worktype, record = find_record(actor, reference, Permission.ITEM_DELETE, trashed_too=True)
    if not record.trashed_at:
        raise Conflict.about("", "not_trashed", "This item is not in the trash.")
    if corrections and (corrections.builtins or corrections.values):
        actor.require(Permission.ITEM_EDIT, worktype.space)
    writer = Writer(actor, worktype)
    return seen_by(actor, worktype, writer.save([writer.restore(record, corrections)])[0])


def try_create(actor: Actor, worktype_reference: str | int, sent: ItemInput) -> Trial:
    """What saving would come to, for forms that respond. Nothing is written."""
    worktype = get_worktype(actor, worktype_reference)
    actor.require(Permission.ITEM_ADD, worktype.space)
    return _tried(actor, worktype, None, sent)


def try_update(actor: Actor, reference: str | int, sent: ItemInput) -> Trial:
    return _tried(actor, *find_record(actor, reference, Permission.ITEM_EDIT, trashed_too=True), sent)


def _no_such_item() -> NotFound:
    return NotFound.about("", "item", "There is no such item.")


def _tried(actor: Actor, worktype: Worktype, record: Record | None, sent: ItemInput) -> Trial:
    writer = Writer(actor, worktype)
    trial = writer.trial(record, sent)
    definition = trial.definition.seen_by(writer.role)
    seen = worktype.builtins.by_id | definition.by_id
    return replace(
        trial,
        definition=definition,
        values={each: value for each, value in trial.values.items() if each in seen},
        states={each: state for each, state in trial.states.items() if each in seen},
    )
