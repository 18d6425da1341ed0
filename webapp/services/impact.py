"""Which items would not fit a change."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from webapp.errors import Unfit
from webapp.schema.definition import Definition
from webapp.schema.diff import Change, Kind
from webapp.schema.values import stored_fault
from webapp.services.actor import Actor, Permission
from webapp.store import records
from webapp.store.catalog import catalog
from webapp.store.entities import Schema, Worktype

EXAMPLES = 10


@dataclass(frozen=True)
class Misfits:
    count: int = 0
    examples: tuple[int, ...] = ()
    """The numbers of the first few that the actor may see."""


def misfits(actor: Actor, schema: Schema, proposed: Definition, change: Change) -> Misfits:
    """Among the items of every version that are not in the trash."""
    if not change.breaking:
        return Misfits()
    total, examples = 0, []
    for worktype in catalog().worktypes_of(schema):
        numbers = list(_numbers(worktype, proposed, change))
        total += len(numbers)
        if actor.can(Permission.ITEM_VIEW, worktype.space):
            examples += numbers[:EXAMPLES]
    return Misfits(total, tuple(examples[:EXAMPLES]))


def _numbers(worktype: Worktype, proposed: Definition, change: Change) -> Iterator[int]:
    field = change.field
    if field is None:
        return
    holders = defaultdict(list)
    for record in records.scan(worktype.number):
        held_as = worktype.definition(record.version).by_id.get(field.id)
        value = record.values.get(field.id)
        if record.version is None:
            continue
        if change.kind is Kind.FIELD_REMOVED:
            unfit = value is not None
        elif change.kind is Kind.OPTION_REMOVED:
            unfit = held_as is not None and change.option in held_as.entries(value)
        elif change.rule == "unique":
            unfit = False
            for key in held_as.keys(value) if held_as else ():
                holders[key].append(record.number)
        else:
            try:
                converted = field.parse(held_as.text(value)) if held_as else None
                unfit = stored_fault(field, proposed, record.values | {field.id: converted}) is not None
            except Unfit:
                unfit = True
        if unfit:
            yield record.number
    yield from (number for numbers in holders.values() if len(numbers) > 1 for number in numbers)
