"""What a write would allow and ask of one field, for APIs that describe their fields to a client beforehand."""

from dataclasses import dataclass

from webapp.errors import Conflict
from webapp.fields import Field
from webapp.schema.conditions import FieldState
from webapp.schema.values import why_locked
from webapp.services.actor import Actor, Permission
from webapp.services.work.writer import Writer
from webapp.store.entities import Worktype


@dataclass(frozen=True)
class Allowance:
    writable: bool
    required: bool
    has_default: bool


class Allowances:
    """Of one actor on a worktype's new items, or on those that exist."""

    def __init__(self, actor: Actor, worktype: Worktype, *, creating: bool) -> None:
        writer = Writer(actor, worktype)
        permitted = actor.can(Permission.ITEM_ADD if creating else Permission.ITEM_EDIT, worktype.space)
        self.may_write = permitted and (not creating or _is_open(writer))
        self._takes_values = not creating or writer.takes_values()
        self._builtins = worktype.builtins
        self._role = writer.role
        self._creating = creating

    def of(self, field: Field, state: FieldState) -> Allowance:
        if not (self._takes_values or field.id in self._builtins.by_id):
            return Allowance(writable=False, required=False, has_default=False)
        offered = state.options is None or state.options.issuperset(field.entries(field.default))
        return Allowance(
            writable=self.may_write and not why_locked(field, state, self._role, creating=self._creating),
            # Nobody is asked for a value that they could not give.
            required=state.required and not why_locked(field, state, self._role, creating=True),
            has_default=field.default is not None and not field.disabled and offered,
        )


def _is_open(writer: Writer) -> bool:
    try:
        writer.require_open()
    except Conflict:
        return False
    return True
