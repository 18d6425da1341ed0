"""The access service: which items, fields and moves one person has, here and now.

The write pipeline enforces these answers, and pages and APIs ask for them to decide what to offer. An item reaches a
reader in one of two ways: as a record that has passed `ItemAccess.sees`, or through a query that `item_query` made.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import Any

from pyroaring import BitMap

from webapp.errors import Conflict, Unfit
from webapp.fields import ADMIN, Field, Reader
from webapp.phrases import listing, quoted
from webapp.schema import builtins
from webapp.schema.conditions import FieldState, state_of
from webapp.schema.definition import State
from webapp.schema.refusals import why_locked
from webapp.schema.registry import calculation_of
from webapp.services.actor import OPERATOR, Actor, Permission
from webapp.services.work.item_view import Item
from webapp.services.work.surroundings import calculating_reader
from webapp.store.catalog import catalog
from webapp.store.entities import Status, Worktype
from webapp.store.query import Alternative, Clause, Known, Match, Query
from webapp.store.records import Record, by_numbers

_UNCONDITIONAL = FieldState()
_BATCH = 500


@dataclass(frozen=True)
class FieldAccess:
    """What a write would allow and ask of one field, for APIs that describe their fields beforehand."""

    writable: bool
    required: bool
    has_default: bool


@dataclass(frozen=True)
class Locked(FieldState):
    """The state of a field that the item's status locks."""

    status: str = ""

    @classmethod
    def by(cls, status: Status, state: FieldState) -> "Locked":
        return cls(visible=state.visible, readonly=True, options=state.options, status=status.name)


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
        if not self.sees_only_own:
            return self.may(Permission.ITEM_VIEW)
        own = self.worktype.own_items.all_fields
        return self.may(Permission.ITEM_VIEW) and self.actor.id in self._people_in(own, record.with_recorded)

    def sees_number(self, number: int) -> bool:
        """Whether an item of the worktype may be named to this actor."""
        return self.sees_all() or any(map(self.sees, by_numbers([number])))

    @property
    def sees_only_own(self) -> bool:
        return self.role in self.worktype.own_items.roles

    def sees_all(self) -> bool:
        """Whether the actor may be told of the items as a whole, as by a count that comes straight from the index."""
        return self.may(Permission.ITEM_VIEW) and not self.sees_only_own

    def seen_items(self) -> Alternative:
        """What `sees` asks of a record, asked of the index."""
        slots = self.worktype.slots
        if not self.sees_only_own:
            return Match((self.worktype.columns["status"].slot,), "any")
        if self.actor.id is None:
            return Known(BitMap())
        own = tuple(slots[each, "user"] for each in self.worktype.own_items.all_fields if (each, "user") in slots)
        return Match(own, "in", (self.actor.id.encode(),))

    def _people_in(self, field_ids: Iterable[str], held: Mapping[str, Any]) -> list[str]:
        """The ids of the people in these fields. A field that is of another type on this version names nobody."""
        custom = self.worktype.definition(held.get("version")).by_id
        fields = (custom.get(each) or builtins.BY_ID.get(each) for each in field_ids)
        people = (field for field in fields if field and field.type.links_to == "user")
        return [person for field in people for person in field.entries(held.get(field.id))]

    def why_not_trash(self, status: Status | None) -> Unfit | None:
        """Why the status keeps this actor from trashing an item in it, if it does. The permission is not judged."""
        if status is None or status.rules.trash or self.actor.is_admin:
            return None
        return Unfit("locked", f"Only an administrator can move an item in {quoted(status.name)} to the trash.")

    def may_trash(self, item: Item) -> bool:
        return self.may(Permission.ITEM_DELETE) and not self.why_not_trash(item.status)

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
        if isinstance(state, Locked):
            return Unfit("locked", f"{quoted(field.title)} is locked while the item is in {quoted(state.status)}.")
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
        state, status = self._by_conditions(item, field), item.status
        is_locked = status and status.rules.is_locked(field.id) and not calculation_of(field)
        return Locked.by(status, state) if status and is_locked else state

    def _by_conditions(self, item: Item, field: Field) -> FieldState:
        if any(condition.field and condition.field not in item.definition.by_key for condition in field.when):
            return _UNCONDITIONAL  # In the past, a field that is not audited has no known value to go by.
        return state_of(field, item.definition, item.by_id if field.when else {}, self._reader)

    def choices(self, item: Item, field: Field) -> set[str | None]:
        """The keys of the options to offer for the item, with None if the value may be cleared."""
        if not self.may_change(item, field):
            return set()
        if field.id == "status":
            # A move that is for someone else is offered too, because its refusal says who can make it.
            return {each for each in self.worktype.statuses if item.status is None or item.status.leads_to(each)}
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
        held = self.held_by(item) if item else None
        return [each for each in self.worktype.statuses if self.may_move(held, each)]

    def held_by(self, item: Item) -> Mapping[str, Any]:
        """The values that moves are judged on. A mover can be named in a field that their own role does not see."""
        named = {each for status in self.worktype.statuses.values() for each in status.rules.movers.fields}
        unseen = named and (named & self.worktype.definition(item.version).by_id.keys()) - item.definition.by_id.keys()
        stored = by_numbers([item.number]) if unseen else ()
        return stored[0].with_recorded if stored else item.by_id

    def status_field(self, item: Item | None) -> Field:
        """The built-in Status, with only the options that are open to the item."""
        field, moves = self.worktype.builtins.by_id["status"], self.moves(item)
        return replace(field, options=tuple(option for option in field.options if option.key in moves))

    def may_move(self, held: Mapping[str, Any] | None, status_id: str) -> bool:
        """`held` is the item's values and recorded built-ins as they stood before the write, or None for a new item."""
        return self._refusal(held, status_id) is None

    def why_not_move(
        self, held: Mapping[str, Any] | None, status_id: str, *, any_direction: bool = False
    ) -> Unfit | None:
        """The answer says who can make the move, where that is why. What the item itself lacks is not judged here."""
        code, statuses = self._refusal(held, status_id, any_direction), self.worktype.statuses
        if code is None:
            return None
        if held and code == "transition":
            source = statuses[held["status"]]
            allowed = listing((quoted(statuses[each].name) for each in source.destinations if each != source.id), "or")
            if not allowed:
                return Unfit(code, f"{quoted(source.name)} is final, so an item cannot move on from it.")
            return Unfit(code, f"From {quoted(source.name)} an item can only move to {allowed}.")
        target = statuses[status_id]
        if code == "start":
            return Unfit(code, f"A new item cannot start in {quoted(target.name)}.")
        return Unfit(code, self._who_can(held or {}, target))

    def _refusal(self, held: Mapping[str, Any] | None, status_id: str, any_direction: bool = False) -> str | None:
        source = self.worktype.statuses.get(held["status"]) if held else None
        if source and not any_direction and not source.leads_to(status_id):
            return "transition"
        target = self.worktype.statuses.get(status_id)
        # Starting in the status that is meant for new items is no move.
        if target is None or target is source or (held is None and target.is_default):
            return None
        if held is None and not target.rules.start:
            return "start"
        movers = target.rules.movers
        if movers.not_creator and (held is None or (self.actor.id and held.get("created_by") == self.actor.id)):
            return "movers"
        if not (movers.roles or movers.fields) or self.role in movers.roles:
            return None
        return None if self.actor.id in self._people_in(movers.fields, held or {}) else "movers"

    def _who_can(self, held: Mapping[str, Any], target: Status) -> str:
        movers, name, roles = target.rules.movers, quoted(target.name), catalog().roles
        who = [
            "an administrator" if key == ADMIN else f"someone with the role {quoted(roles[key].title)}"
            for key in movers.roles
        ]
        known = self.worktype.known_fields | builtins.BY_ID
        for field in (known[each] for each in movers.fields if each in known):
            if not field.is_visible_to(self.role):
                who.append("a person who is named on the item")
            elif people := self._people_in([field.id], held):
                names = (each for person in people for each in self._reader.surroundings.names_of(person))
                who.append(f"{listing(names, 'or')} (as {quoted(field.title)})")
            else:
                who.append(f"the person in {quoted(field.title)}")
        if not who and not movers.fields:
            return f"Only someone other than its creator can move an item to {name}."
        anyone = listing(dict.fromkeys(who), "or") or "an administrator, by overriding the rule,"
        if movers.not_creator:
            return f"Only {anyone} can move this item to {name}, and never the person who created it."
        return f"Only {anyone} can move this item to {name}."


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


def owner_of_job_on(actor: Actor, worktypes: Iterable[Worktype]) -> Actor:
    """A job that goes through every item shows how many there are, so it belongs only to someone who sees them all."""
    return actor if all(ItemAccess(actor, each).sees_all() for each in worktypes) else OPERATOR


def item_query(actor: Actor, worktypes: Sequence[Worktype], clauses: Iterable[Clause] = ()) -> Query:
    """The query for those of the worktypes' items that meet the clauses and exist for this actor."""
    readable = [ItemAccess(actor, each) for each in worktypes if actor.can(Permission.ITEM_VIEW, each.space)]
    if any(each.sees_only_own for each in readable):
        clauses = (*clauses, Clause(tuple(each.seen_items() for each in readable)))
    return Query(tuple(each.worktype.number for each in readable), tuple(clauses))
