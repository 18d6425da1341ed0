"""The access service: which items, fields and moves one person has, here and now.

The write pipeline enforces these answers, and pages and APIs ask for them to decide what to offer. An item reaches a
reader in one of two ways: as a record that has passed `ItemAccess.sees`, or through a query that `item_query` made.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import Any

from webapp.errors import Conflict, Unfit
from webapp.fields import Field, Reader
from webapp.phrases import listing, quoted
from webapp.schema.conditions import FieldState, state_of
from webapp.schema.definition import State
from webapp.schema.values import why_locked
from webapp.services.actor import Actor, Permission
from webapp.services.work.item_view import Item
from webapp.services.work.surroundings import calculating_reader
from webapp.store.catalog import catalog
from webapp.store.entities import Worktype
from webapp.store.query import Clause, Query
from webapp.store.records import Record, by_numbers

_UNCONDITIONAL = FieldState()
_BATCH = 500


@dataclass(frozen=True)
class FieldAccess:
    """What a write would allow and ask of one field, for APIs that describe their fields beforehand."""

    writable: bool
    required: bool
    has_default: bool


class ItemAccess:
    """One actor's access to the items of one worktype."""

    def __init__(self, actor: Actor, worktype: Worktype) -> None:
        self.actor = actor
        self.worktype = worktype
        self.role = actor.role_in(worktype.space)

    @cached_property
    def _reader(self) -> Reader:
        return calculating_reader(self.worktype.space)

    def may(self, permission: Permission) -> bool:
        return self.actor.can(permission, self.worktype.space)

    # Items

    def sees(self, record: Record) -> bool:
        """Whether the item exists for this actor. `item_query` must give the same answer."""
        return self.sees_all()

    def sees_all(self) -> bool:
        """Whether the actor may be told of the items as a whole, as by a count that comes straight from the index."""
        return self.may(Permission.ITEM_VIEW)

    def why_closed(self) -> Conflict | None:
        """Why the worktype takes no new items, if it takes none."""
        schema = self.worktype.schema
        if schema is None or schema.state is State.ACTIVE:
            return None
        name = quoted(schema.name)
        if schema.state is State.DRAFT:
            message = f"The schema {name} is a draft, so it takes no new items. Make it active first."
        else:
            message = f"The schema {name} is inactive, so it takes no new items. Make it active first."
        return Conflict.about("worktype", f"schema_{schema.state}", message)

    def takes_values(self) -> bool:
        """Whether a new item may have custom values: both its version and the latest must be enabled."""
        schema = self.worktype.schema
        return bool(
            schema and schema.latest.definition.enabled and self.worktype.definition(self.worktype.version).enabled
        )

    def may_write(self, *, creating: bool) -> bool:
        if creating:
            return self.may(Permission.ITEM_ADD) and not self.why_closed()
        return self.may(Permission.ITEM_EDIT)

    # Fields

    def why_locked(self, field: Field, state: FieldState = _UNCONDITIONAL, *, creating: bool = False) -> Unfit | None:
        """Why this actor cannot give the field a value. With no `state`, the answer holds for every item."""
        return why_locked(field, state, self.role, creating=creating)

    def may_change(self, item: Item, field: Field) -> bool:
        """Whether to offer editing one value. `field` is a built-in, or as the item's version has it."""
        if item.trashed_at or not self.may(Permission.ITEM_EDIT):
            return False
        if field.id not in item.builtins and field.id not in item.definition.by_id:
            return False
        state = self.state_in(item, field)
        return state.visible and not self.why_locked(field, state)

    def state_in(self, item: Item, field: Field) -> FieldState:
        """What the item's other values, and its status, do to a field."""
        if field.id == "status":
            return FieldState(required=True, options=frozenset(self.moves(item)))
        if any(condition.field and condition.field not in item.definition.by_key for condition in field.when):
            return _UNCONDITIONAL  # In the past, a field that is not audited has no known value to go by.
        return state_of(field, item.definition, item.by_id if field.when else {}, self._reader)

    def choices(self, item: Item, field: Field) -> set[str | None]:
        """The keys of the options that the item may be given, with None if the value may be cleared."""
        if not self.may_change(item, field):
            return set()
        state = self.state_in(item, field)
        keys: set[str | None] = {option.key for option in field.options if not option.disabled}
        return (keys if state.options is None else keys & state.options) | (set() if state.required else {None})

    def describe(self, field: Field, state: FieldState, *, creating: bool) -> FieldAccess:
        if creating and field.id not in self.worktype.builtins.by_id and not self.takes_values():
            return FieldAccess(writable=False, required=False, has_default=False)
        offered = state.options is None or state.options.issuperset(field.entries(field.default))
        return FieldAccess(
            writable=self.may_write(creating=creating) and not self.why_locked(field, state, creating=creating),
            # Nobody is asked for a value that they could not give.
            required=state.required and not self.why_locked(field, state, creating=True),
            has_default=field.default is not None and not field.disabled and offered,
        )

    # Moves

    def moves(self, item: Item | None) -> list[str]:
        """The ids of the statuses that the item may be given, its present one included. None stands for a new item."""
        held = item.builtins if item else None
        return [each for each in self.worktype.statuses if self.may_move(held, each)]

    def status_field(self, item: Item | None) -> Field:
        """The built-in Status, with only the options that are open to the item."""
        field, moves = self.worktype.builtins.by_id["status"], self.moves(item)
        return replace(field, options=tuple(option for option in field.options if option.key in moves))

    def may_move(self, held: Mapping[str, Any] | None, status_id: str) -> bool:
        """`held` is the item's values as they stood before the write, or None for a new item."""
        source = self.worktype.statuses.get(held["status"]) if held else None
        return source is None or source.leads_to(status_id)

    def why_not_move(self, held: Mapping[str, Any] | None, status_id: str) -> Unfit | None:
        if held is None or self.may_move(held, status_id):
            return None
        statuses = self.worktype.statuses
        source = statuses[held["status"]]
        allowed = listing((quoted(statuses[each].name) for each in source.destinations), "or")
        return Unfit("transition", f"From {quoted(source.name)} an item can only move to {allowed}.")


def visible_records(actor: Actor, found: Iterable[Record]) -> list[tuple[Worktype, Record]]:
    """Those of some stored items that exist for this actor, each with its worktype."""
    worktypes = catalog().worktypes
    placed = ((worktypes[record.worktype], record) for record in found)
    return [(worktype, record) for worktype, record in placed if ItemAccess(actor, worktype).sees(record)]


def visible_numbers(actor: Actor, numbers: Iterable[int]) -> dict[int, Worktype]:
    """The same for items that are known by number. Only a batch of them is in memory at a time."""
    remaining, found = iter(numbers), {}
    while batch := list(islice(remaining, _BATCH)):
        found.update({record.number: worktype for worktype, record in visible_records(actor, by_numbers(batch))})
    return found


def item_query(actor: Actor, worktypes: Sequence[Worktype], clauses: Iterable[Clause] = ()) -> Query:
    """The query for those of the worktypes' items that meet the clauses and exist for this actor."""
    readable = (each.number for each in worktypes if actor.can(Permission.ITEM_VIEW, each.space))
    return Query(tuple(readable), tuple(clauses))
