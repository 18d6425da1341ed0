"""A change of unit in a live schema. No item may be left in the old unit, so all are converted inside the publish."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

from webapp.errors import Conflict, Invalid, Problem, Unfit
from webapp.fields import Field
from webapp.phrases import plural, quoted
from webapp.schema.definition import Policy, State
from webapp.schema.diff import Change
from webapp.schema.paths import Path
from webapp.schema.units import UNCHANGED, Scale, changes_unit, chosen_scale
from webapp.services.actor import Actor, Permission
from webapp.services.design.rewrite_limits import Rewrites, limits_in_words, read_lazily
from webapp.services.events import Cause, Source
from webapp.services.work.writer import Writer
from webapp.store import purge, records
from webapp.store.catalog import catalog
from webapp.store.entities import Schema, Worktype
from webapp.store.index.lookups import Lookup
from webapp.store.records import Action, Edit, Record

EXAMPLES = 3


@dataclass(frozen=True)
class UnitChange:
    old: Field
    new: Field
    """A column has its table's key and title before its own."""
    table: str = ""
    """For a column, the id of its table."""

    def is_in(self, values: Mapping[str, Any]) -> bool:
        return any(self.new.id in each for each in (values.get(self.table, ()) if self.table else [values]))

    def applied(self, scale: Scale, values: dict[str, Any]) -> dict[str, Any]:
        def converted(held: dict[str, Any]) -> dict[str, Any]:
            value = held.get(self.new.id)
            return held if value is None else held | {self.new.id: scale.applied(value, self.old, self.new)}

        return values | {self.table: list(map(converted, values[self.table]))} if self.table else converted(values)

    @property
    def moves_limits(self) -> bool:
        return (self.old.min, self.old.max) != (self.new.min, self.new.max)

    @property
    def path(self) -> str:
        """Where the choice is sent."""
        return f"units.{self.new.key}"


def unit_changes(schema: Schema | None, changes: Sequence[Change]) -> list[UnitChange]:
    """Those that a publish has to deal with. Under the other policies, old items keep their old unit."""
    if schema is None or schema.policy is not Policy.LIVE or schema.state is State.DRAFT:
        return []
    return [
        UnitChange(each.old, each.table.qualified(each.new), each.table.id)
        if each.table
        else UnitChange(each.old, each.new)
        for each in changes
        if each.rule == "unit" and each.old and each.new and changes_unit(each.old, each.new)
    ]


def apply_choices(actor: Actor, schema: Schema, changes: Sequence[UnitChange], choices: Mapping[str, Any]) -> None:
    """Once the new unit is published, in the same transaction. Raises `Conflict` unless every value can follow."""
    if not changes:
        return
    converters = [_Converter(actor, each, changes, choices) for each in catalog().worktypes_of(schema)]
    concerned: dict[_Converter, set[int]] = {each: set() for each in converters}
    rewrites = Rewrites()
    for converter, change in product(converters, changes):
        for record in converter.concerned(change):
            concerned[converter].add(record.number)
            if not rewrites.admits(record, [change.table]):
                raise too_many(change)
    for converter, numbers in concerned.items():
        converter.convert(records.by_numbers(sorted(numbers)))
        Conflict.raise_if(converter.refusals())


def is_beyond_limits(schema: Schema, changes: Sequence[UnitChange]) -> bool:
    """Whether too many items hold these fields for a publish to convert them all."""
    rewrites = Rewrites()
    pairs = product(catalog().worktypes_of(schema), changes)
    return not all(rewrites.admits(record, [c.table]) for worktype, c in pairs for record in _holders(worktype, c))


def to_rewrite(changes: Sequence[UnitChange], choices: Mapping[str, Any]) -> list[UnitChange]:
    """Those that are known to concern every item that holds a value, given the choices so far."""
    return [each for each in changes if each.moves_limits or scale_for(each, choices) not in (None, UNCHANGED)]


def scale_for(change: UnitChange, choices: Mapping[str, Any]) -> Scale | None:
    """None where there is no choice that can be followed."""
    try:
        return chosen_scale(choices.get(change.new.key), change.old, change.new)
    except Unfit:
        return None


def indexed(worktype: Worktype, change: UnitChange) -> Iterable[int]:
    """The numbers of the items that hold a value, but for those in the trash."""
    return Lookup(tuple(purge.slots_of([worktype], [change.new.id])), single=False).items()


def too_many(change: UnitChange) -> Conflict:
    message = (
        f"{quoted(change.new.title)} has too many values to convert. {limits_in_words()} Keep its unit, and add a "
        f"field in {change.new.unit} that is calculated from it. To correct only the label, relabel it, and change its "
        "limits in a later publish."
    )
    return Conflict(message, [Problem(change.new.key, "too_many_to_convert", message, change.path)])


def _holders(worktype: Worktype, change: UnitChange) -> Iterator[Record]:
    """The index leaves out the trash, so everything there has to be looked at."""
    numbers = [*indexed(worktype, change), *purge.trashed_items(worktype)]
    return (each for each in read_lazily(numbers) if change.is_in(each.values))


class _Converter:
    """Items in the trash are converted too, or they would come back with another meaning."""

    def __init__(
        self, actor: Actor, worktype: Worktype, changes: Sequence[UnitChange], choices: Mapping[str, Any]
    ) -> None:
        self.writer = Writer(actor, worktype, Cause(Source.UPGRADE))
        self.changes, self.choices = changes, choices
        self.scales: dict[str, Scale] = {}
        self.stuck: dict[str, list[str]] = {}
        """For each field's key, why items cannot follow."""

    def concerned(self, change: UnitChange) -> Iterator[Record]:
        """The items that have to be converted, or held to new limits. A new label alone concerns none."""
        for record in _holders(self.writer.worktype, change):
            if self._scale(change) == UNCHANGED and not change.moves_limits:
                return
            yield record

    def convert(self, batch: Sequence[Record]) -> None:
        edits = [edit for record in batch if (edit := self._edit(record))]
        if not self.stuck:
            self.writer.save(edits)

    def refusals(self) -> Iterator[Problem]:
        for change in self.changes:
            if reasons := self.stuck.get(change.new.key):
                message = plural(
                    len(reasons),
                    "{n} item would not fit {title} in its new unit. {examples}",
                    "{n} items would not fit {title} in its new unit. {examples}",
                    title=quoted(change.new.title),
                    examples=" ".join(reasons[:EXAMPLES]),
                )
                yield Problem(change.new.key, "conflicts_with_items", message, change.path)

    def _edit(self, record: Record) -> Edit | None:
        held = [each for each in self.changes if each.is_in(record.values)]
        values = dict(record.values)
        for change in held:
            scale = self._scale(change)
            try:
                values = change.applied(scale, values)
            except Unfit as unfit:
                self._note(record, change.new.key, unfit.message)
                return None
        # Scaling keeps different values different, but a value can meet one that has yet to be converted.
        judged = set() if record.trashed_at else {Path.custom(each.new.key) for each in held}

        def excused(problem: Problem) -> bool:
            return Path(problem.path).without_row not in judged or problem.code == "unique"

        try:
            edit = self.writer.rewrite(Action.UPDATED, record, record.version, values, excused) if held else None
        except Invalid as refusal:
            self._note(record, Path(refusal.problems[0].path).without_row.name, refusal.problems[0].message)
            return None
        return edit if edit and edit.changed else None

    def _note(self, record: Record, key: str, reason: str) -> None:
        self.stuck.setdefault(key, []).append(f"#{record.number}: {reason}")

    def _scale(self, change: UnitChange) -> Scale:
        """It is asked for only once a value turns up, so a field that nobody has filled in needs no choice."""
        field, writer = change.new, self.writer
        if field.id not in self.scales:
            try:
                scale = chosen_scale(self.choices.get(field.key), change.old, field)
            except Unfit as unfit:
                message = f"{quoted(field.title)} holds values. {unfit.message}"
                raise Conflict(message, [Problem(field.key, "unit_unconfirmed", message, change.path)]) from None
            needed = Permission.ITEM_VIEW if scale == UNCHANGED else Permission.ITEM_EDIT
            if not (field.is_editable_by(writer.role) and writer.access.may(needed) and writer.access.sees_all()):
                message = f"Your role may not change the values of {quoted(field.title)}. Ask an administrator."
                raise Conflict(message, [Problem(field.key, "forbidden", message, change.path)])
            self.scales[field.id] = scale
        return self.scales[field.id]
