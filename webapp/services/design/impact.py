"""Which items would not fit a change: exactly, among those of every version that are not in the trash."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Literal

from webapp import exactjson
from webapp.errors import Forbidden
from webapp.fields import TYPES, Field, Shape
from webapp.schema.cell_misfit import judge_of
from webapp.schema.definition import Definition, Policy
from webapp.schema.diff import Change
from webapp.schema.misfit import Judge, concerns_values
from webapp.schema.rule import Shortlist
from webapp.services.actor import OPERATOR, Actor
from webapp.services.design.relating import may_read_related
from webapp.services.lists.search import Page, items_at
from webapp.services.work.directory import Links
from webapp.services.work.item_access import ItemAccess
from webapp.store import purge, records
from webapp.store.catalog import catalog
from webapp.store.database import marks, reading, sql
from webapp.store.entities import Schema, Worktype
from webapp.store.index import value_queries

EXAMPLES = 10
QUICK_READS = 2000
"""The most items whose documents are read while a page waits."""


@dataclass(frozen=True)
class Misfits:
    numbers: dict[Worktype, list[int]] | None
    """In order, for each worktype that has any. None where the actor's role may not see the values concerned."""
    trashed: int = 0
    """Where a live schema loses a field, how many items in the trash have a value for it, and so lose that too."""

    @property
    def count(self) -> int | None:
        return None if self.numbers is None else sum(map(len, self.numbers.values()))

    @property
    def purged(self) -> int | None:
        """How many values removing a field of a live schema deletes, not counting earlier ones in history."""
        return None if self.count is None else self.count + self.trashed

    def known(self) -> dict[Worktype, list[int]]:
        if self.numbers is None:
            raise Forbidden.about("", "forbidden", "Your role may not see the values that this change concerns.")
        return self.numbers

    def in_order(self) -> list[int]:
        """The numbers of them all, whatever their worktype."""
        return sorted(number for own in self.known().values() for number in own)

    @property
    def examples(self) -> tuple[int, ...]:
        """The numbers of the first few."""
        return tuple(sorted(number for own in (self.numbers or {}).values() for number in own[:EXAMPLES])[:EXAMPLES])


class _FieldIndex:
    """The `ValueIndex` of one field in one worktype."""

    def __init__(self, worktype: Worktype, field: Field) -> None:
        self.worktype, self.field = worktype, field
        self.slots = value_queries.slots_of(worktype, field.id)

    @property
    def has_one_type(self) -> bool:
        others = (slot for name, slot in self.slots.items() if name != self.field.type.name)
        return self.field.type.name in self.slots and not any(map(value_queries.is_used, others))

    @property
    def _slot(self) -> int:
        return self.slots[self.field.type.name]

    def everyone(self) -> set[int]:
        return value_queries.with_a_version(self.worktype)

    def holders(self) -> set[int]:
        return value_queries.of_any(list(self.slots.values()))

    def with_option(self, key: str) -> set[int]:
        choices = [slot for name, slot in self.slots.items() if TYPES[name].shape is Shape.CHOICE]
        return value_queries.of_key(choices, "=", self.field.type.key(key))

    def with_key(self, comparison: Literal["<", ">"], key: bytes) -> set[int]:
        return value_queries.of_key([self._slot], comparison, key)

    def with_entry_count(self, comparison: Literal["<", ">"], entries: int) -> set[int]:
        return value_queries.of_entry_count(self._slot, comparison, entries)

    def with_shared_key(self) -> set[int]:
        return value_queries.of_shared_key(self._slot)


@dataclass(frozen=True)
class Census:
    """The revision of each item that a change to the schema would concern, by the worktype's number and the item's."""

    revisions: Mapping[int, Mapping[int, int]]

    @classmethod
    def of(cls, schema: Schema) -> "Census":
        revisions: dict[int, dict[int, int]] = {each.number: {} for each in catalog().worktypes_of(schema)}
        for worktype, number, revision in sql(
            f"SELECT worktype_id, number, revision FROM fk_item WHERE worktype_id IN {marks(list(revisions))} "
            "AND trashed_at IS NULL AND version IS NOT NULL",
            list(revisions),
        ).fetchall():
            revisions[worktype][number] = revision
        return cls(revisions)

    def saved_since(self, earlier: "Census") -> dict[int, set[int]]:
        """Items' numbers, by their worktype's."""
        return {
            worktype: {number for number, _ in own.items() - earlier.revisions.get(worktype, {}).items()}
            for worktype, own in self.revisions.items()
        }


def misfits(
    actor: Actor, schema: Schema, proposed: Definition, change: Change, suspects: Mapping[int, set[int]] | None = None
) -> Misfits:
    """With `suspects`, by their worktype's number, every other item is known to fit."""
    found = _find(actor, schema, proposed, change, most_reads=None, suspects=suspects)
    assert found is not None
    return found


def quick_misfits(actor: Actor, schema: Schema, proposed: Definition, change: Change) -> Misfits | None:
    """None where the answer would take a noticeable time."""
    return _find(actor, schema, proposed, change, QUICK_READS)


def misfit_page(actor: Actor, schema: Schema, proposed: Definition, change: Change, *, limit: int, after: int) -> Page:
    """The items themselves, from the first whose number is above `after`."""
    with reading():
        found = misfits(actor, schema, proposed, change)
        numbers = found.in_order()
        later = [number for number in numbers if number > after]
        items = items_at(actor, list(found.known()), [(None, number) for number in later[:limit]])
    return Page(items, len(numbers), str(later[limit - 1]) if len(later) > limit else None)


@dataclass(frozen=True)
class Recalculated:
    """What a changed formula makes of one item's value, as people read it."""

    number: int
    name: str
    before: str
    after: str


def recalculated(
    actor: Actor, schema: Schema, proposed: Definition, change: Change, numbers: Sequence[int]
) -> list[Recalculated]:
    """`numbers` are among those that `misfits` gave this actor for the change."""
    found = []
    for record in () if change.table else records.by_numbers(numbers):
        worktype = catalog().worktypes[record.worktype]
        judge, held = (
            judge_for(actor, worktype, schema.latest.definition, proposed, change),
            worktype.definition(record.version),
        )
        reader, field = Links(actor, worktype.space).reader, judge.field
        before = held.by_id.get(field.id, field).show(record.values.get(field.id), reader)
        after = field.show(judge.carried(proposed, held, record.with_recorded).get(field.id), reader)
        found.append(Recalculated(record.number, record.values["name"], before, after))
    return found


def judge_for(actor: Actor, worktype: Worktype, current: Definition, proposed: Definition, change: Change) -> Judge:
    # Where a link points does not depend on who asks.
    return judge_of(change, current, proposed, replace(Links(OPERATOR, worktype.space).reader, zone=actor.zone))


def _find(
    actor: Actor,
    schema: Schema,
    proposed: Definition,
    change: Change,
    most_reads: int | None,
    suspects: Mapping[int, set[int]] | None = None,
) -> Misfits | None:
    if not concerns_values(change):
        return Misfits({})
    with reading():
        judges = {
            worktype: judge_for(actor, worktype, schema.latest.definition, proposed, change)
            for worktype in catalog().worktypes_of(schema)
        }
        if not all(may_know(actor, worktype, judge) for worktype, judge in judges.items()):
            return Misfits(None)
        shortlists = {
            worktype: judge.shortlist(_FieldIndex(worktype, judge.field))
            if suspects is None or judge.compares_items
            else Shortlist(suspects[worktype.number])
            for worktype, judge in judges.items()
        }
        if (
            most_reads is not None
            and sum(len(each.numbers) for each in shortlists.values() if not each.exact) > most_reads
        ):
            return None
        found = {
            worktype: sorted(each.numbers if each.exact else _read(worktype, judges[worktype], sorted(each.numbers)))
            for worktype, each in shortlists.items()
        }
        purges = change.old and not change.new and schema.policy is Policy.LIVE
        trashed = sum(_held_in_trash(worktype, judge) for worktype, judge in judges.items()) if purges else 0
    return Misfits({worktype: numbers for worktype, numbers in found.items() if numbers}, trashed)


def _held_in_trash(worktype: Worktype, judge: Judge) -> int:
    held = records.held_values(purge.trashed_items(worktype), [(judge.change.table or judge.field).id])
    values = (exactjson.loads(text) for _, _, (text,) in held)
    return sum(bool(judge.field.cells(each)) if judge.change.table else each is not None for each in values)


def may_know(actor: Actor, worktype: Worktype, judge: Judge) -> bool:
    """Even a count would do: moving a maximum up and down finds any value."""
    role, known = actor.role_in(worktype.space), worktype.schema.known_with_columns if worktype.schema else {}
    visible = all(known[each].is_visible_to(role) for each in judge.reads if each in known)
    return visible and ItemAccess(actor, worktype).sees_all() and may_read_related(actor, worktype, judge)


def _read(worktype: Worktype, judge: Judge, numbers: Sequence[int]) -> list[int]:
    unique = judge.compares_items

    @lru_cache(maxsize=256)
    def verdict(version: int, texts: tuple[bytes, ...]) -> Any:
        read = zip(judge.reads, map(exactjson.loads, texts), strict=True)
        values = {field_id: value for field_id, value in read if value is not None}
        return (judge.keys if unique else judge.refuses)(worktype.definition(version), values)

    verdicts = ((number, verdict(*held)) for number, *held in records.held_values(numbers, judge.reads))
    if not unique:
        return [number for number, refused in verdicts if refused]
    sharing = defaultdict(list)
    for number, keys in verdicts:
        for key in keys:
            sharing[key].append(number)
    return [number for own in sharing.values() if len(own) > 1 for number in own]
