"""The rules of statuses, as the write pipeline applies them to one write.

Locks and movers are judged on the item as it stood before, so that no write can unlock or authorise itself.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from webapp.errors import Forbidden, Invalid, Problem, Unfit
from webapp.fields import Field, Reader
from webapp.fields.text import read_text
from webapp.phrases import number, quoted
from webapp.schema.conditions import FieldState, state_of
from webapp.schema.registry import calculation_of
from webapp.schema.table_writes import entered
from webapp.services.actor import Actor
from webapp.services.structure.field_names import FieldNames
from webapp.services.work.entry_rules import entry_problems, path_of
from webapp.services.work.item_access import ItemAccess, Locked
from webapp.store.entities import Status, Worktype
from webapp.store.records import Record

MAX_REASON_LENGTH = 1000


def accepted_reason(actor: Actor, reason: str) -> str:
    """The reason for an override, as history keeps it. Raises unless this actor may give it."""
    if not actor.is_admin:
        raise Forbidden.about("override", "forbidden", "Only an administrator may override a status rule.")
    try:
        reason = read_text(reason).strip()
    except Unfit as unfit:
        raise Invalid.about("override", unfit.code, unfit.message) from None
    if not reason:
        raise Invalid.about("override", "required", "Say why the rules are set aside.")
    if len(reason) > MAX_REASON_LENGTH:
        raise Invalid.about("override", "max_length", f"Keep the reason to {number(MAX_REASON_LENGTH)} characters.")
    return reason


def could_refuse(worktype: Worktype, before: Record | None, status_id: str) -> bool:
    """Most writes neither move an item nor meet a rule, and need no `Judge`."""
    if before and before.values["status"] != status_id:
        return True
    status = worktype.statuses.get(status_id)
    return status is not None and (status.rules.has_locks if before else status.rules.guards_entry)


class Judge:
    """`values` are the item's after the write, with the recorded built-ins."""

    def __init__(
        self, access: ItemAccess, reader: Reader, before: Record | None, version: int | None, values: Mapping[str, Any]
    ) -> None:
        self._access, self._reader, self._version, self._values = access, reader, version, values
        self._worktype = worktype = access.worktype
        self._definition = worktype.definition(version)
        self._held = before.with_recorded if before else None
        self._source = worktype.statuses.get(before.values["status"]) if before else None
        target = worktype.statuses.get(values["status"])
        self._entered = None if target is self._source else target

    def problems(self, *, is_undo: bool) -> list[Problem]:
        """Someone who may not make the move is not also asked for what it needs."""
        problems = list(self._broken_locks(self._source, self._held, is_undo)) if self._source and self._held else []
        if self._entered is None:
            return problems
        if refusal := self._access.why_not_move(self._held, self._entered.id, any_direction=is_undo):
            return [*problems, refusal.at("status")]
        names = FieldNames(self._worktype, self._access.role)
        return [*problems, *entry_problems(names, self._version, self._entered, self._values, self._reader)]

    def states(self, states: Mapping[str, FieldState]) -> dict[str, FieldState]:
        """For forms: the fields' states, with what the new status requires and the present one locks."""
        marked = dict(states)
        for field_id in self._entered.rules.requires if self._entered else ():
            if field_id in marked and marked[field_id].visible:
                marked[field_id] = replace(marked[field_id], required=True)
        if source := self._source:
            marked |= {
                each.id: Locked.by(source, states[each.id]) for each in self._locked(source) if each.id in states
            }
        return marked

    def _locked(self, status: Status) -> list[Field]:
        """A calculated value follows what it reads, and is never locked itself."""
        fields = (*self._worktype.builtins.fields, *self._definition.fields) if status.rules.has_locks else ()
        return [field for field in fields if status.rules.is_locked(field.id) and not calculation_of(field)]

    def _broken_locks(self, status: Status, held: Mapping[str, Any], is_undo: bool) -> Iterator[Problem]:
        name, moved = quoted(status.name), {**held, "status": self._values["status"]}
        changed = [
            each
            for each in self._locked(status)
            if not each.same(*(entered(each, side.get(each.id)) for side in (held, self._values)))
        ]
        if self._entered:
            # A value that the new status alone hides must be let go, or the item could never leave.
            changed = [each for each in changed if state_of(each, self._definition, moved, self._reader).visible]
        if self._entered and is_undo:
            # What a move into this status cleared comes back when that move is undone.
            changed = [each for each in changed if state_of(each, self._definition, held, self._reader).visible]
        seen = [field for field in changed if field.is_visible_to(self._access.role)]
        for field in seen:
            message = f"{quoted(field.title)} is locked while the item is in {name}."
            yield Problem(field.key, "locked", message, path_of(field))
        if len(seen) < len(changed):
            yield Problem("", "locked", f"This would change something that is locked while the item is in {name}.")
