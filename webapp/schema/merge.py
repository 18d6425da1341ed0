"""Carrying one person's edits onto a revision that somebody else has published meanwhile.

Every edit of either side is in the result, or is named in a clash. Disputes between fields, such as a condition on a
field that the other side removed, are settled first. What remains is merged field by field and rule by rule, and a
table's columns are merged in the same way as fields.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from itertools import count
from typing import Any

from webapp.fields import Condition, Field, Option
from webapp.phrases import quoted
from webapp.schema.definition import Definition, Policy
from webapp.schema.dependencies import Use
from webapp.schema.editing import field_key, pruned, with_field, without_field
from webapp.schema.merge_order import merged_order
from webapp.schema.merge_sides import (
    linked_by_id,
    needs_of,
    premise_of,
    with_option_back,
    with_own_option_keys,
    without_new_conditions,
    without_option,
)
from webapp.schema.putting_back import put_back
from webapp.schema.registry import renamed, rules
from webapp.schema.soundness import settle_field

_EFFECTS = ("visible", "required", "readonly")
_CONDITIONS_GO = (
    "One of you relies on what the other took away. If it goes, so do the conditions on it, and a field that they "
    "hid is then shown to everyone, and required of everyone if it is required."
)
_CONDITION_GOES = "A condition on this field names something that is gone, or that has another type now. It is removed."


@dataclass(frozen=True)
class Clash:
    """Edits of the two people that cannot both be kept."""

    subject: str
    """The id of a field or a column; or `name`, `description` or `extras` for the schema itself."""
    rules: frozenset[str] = frozenset()
    """Empty where the field can only be taken whole from one side."""
    others: frozenset[str] = frozenset()
    """The ids of further fields whose edits are at stake."""
    note: str = ""
    """What the choice means, where the two sets of changes do not show it."""


@dataclass(frozen=True)
class Merge:
    definition: Definition
    clashes: list[Clash]


def merge(
    base: Definition,
    mine: Definition,
    theirs: Definition,
    policy: Policy,
    yielded: Collection[str] = (),
    used_options: Collection[Use] = (),
) -> Merge:
    """Both sets of edits. In a clash mine win, unless its subject is among those `yielded`.

    `used_options` are those that any revision has had. A new option of mine never takes the key of one.
    """
    merger = _Merger(base, policy, yielded, used_options)
    mine, theirs = merger.merge_columns(*merger.settle_disputes(mine, theirs))
    return Merge(merger.combine(mine, theirs), list(merger.clashes.values()))


class _Merger:
    def __init__(
        self, base: Definition, policy: Policy, yielded: Collection[str], used_options: Collection[Use]
    ) -> None:
        self.base, self.policy, self.yielded, self.used_options = base, policy, yielded, used_options
        self.clashes: dict[str, Clash] = {}
        self.columns: dict[str, tuple[Field, ...]] = {}
        """The merged columns of the tables that both sides edited, by the table's id. They name other fields by id."""

    def clash(self, subject: str, *, rule: str = "", others: Collection[str] = (), note: str = "") -> bool:
        """Record a clash, and say whether mine wins it."""
        known = self.clashes.get(subject, Clash(subject))
        names = known.rules | {rule} if rule else known.rules
        self.clashes[subject] = Clash(subject, names, known.others.union(others), known.note or note)
        return subject not in self.yielded

    def settle_disputes(self, mine: Definition, theirs: Definition) -> tuple[Definition, Definition]:
        mine = self.settle_namesakes(with_own_option_keys(self.base, mine, theirs, self.used_options), theirs)
        mine, theirs = self.settle_removals(mine, theirs, keeper_is_me=True)
        theirs, mine = self.settle_removals(theirs, mine, keeper_is_me=False)
        return mine, theirs

    def merge_columns(self, mine: Definition, theirs: Definition) -> tuple[Definition, Definition]:
        """Merge each table's row as a definition of its own. Every side's formulas then follow the columns' keys."""
        for table_id in [each.id for each in self.base.tables]:
            sides = (self.base, mine, theirs)
            tables = [side.by_id[table_id] for side in sides if table_id in side.by_id and side.by_id[table_id].columns]
            if len(tables) < len(sides) or tables[0].columns == tables[1].columns == tables[2].columns:
                continue
            base_row, my_row, their_row = (side.row_of(table) for side, table in zip(sides, tables, strict=True))
            merger = _Merger(base_row, self.policy, self.yielded, self.used_options)
            row = merger.combine(*merger.settle_disputes(my_row, their_row))
            own = {column.id for table in tables for column in table.columns}
            self.clashes |= {subject: clash for subject, clash in merger.clashes.items() if subject in own}
            outer_ids = {each.key: each.id for each in row.fields if each.id not in own}
            self.columns[table_id] = tuple(renamed(each, outer_ids) for each in row.fields if each.id in own)
            keys = {each.id: each.key for each in self.columns[table_id]}
            self.base, mine, theirs = (_with_column_keys(side, table_id, keys) for side in sides)
        return mine, theirs

    def settle_namesakes(self, mine: Definition, theirs: Definition) -> Definition:
        """Two different fields cannot both come to have one title, or one key."""
        for field_id in list(mine.by_id):
            for name in ("title", "key"):
                field, was = mine.by_id.get(field_id), self.base.by_id.get(field_id)
                if field is None or (twin := self._twin(field, name, mine, theirs)) is None:
                    continue
                free = self._free(field, name, (*mine.fields, *theirs.fields))
                if name == "title":
                    note = f"Two fields would be called {quoted(twin.title)}. Yours would become {quoted(free)}."
                else:
                    note = f"Two fields would have the key {twin.key}. Yours would get the key {free}."
                if self.clash(field_id, others=[twin.id], note=note):
                    mine = with_field(mine, rules()[name].put(field, free))
                else:
                    mine = (
                        with_field(mine, rules()[name].put(field, getattr(was, name)))
                        if was
                        else without_field(mine, field_id)
                    )
        return mine

    def _twin(self, field: Field, name: str, mine: Definition, theirs: Definition) -> Field | None:
        def spelling(each: Field | None) -> str | None:
            return None if each is None else each.title.casefold() if name == "title" else each.key

        wanted = spelling(field)
        if wanted in (spelling(self.base.by_id.get(field.id)), spelling(theirs.by_id.get(field.id))):
            return None
        newly_named = (each for each in theirs.fields if spelling(each) != spelling(self.base.by_id.get(each.id)))
        return next((each for each in newly_named if spelling(each) == wanted), None)

    def _free(self, field: Field, name: str, fields: Collection[Field]) -> str:
        if name == "key":
            return field_key(field.key, field.type.name, self.policy, {each.key for each in fields})
        taken = {each.title.casefold() for each in fields}
        return next(title for n in count(2) if (title := f"{field.title[:245]} ({n})").casefold() not in taken)

    def settle_removals(
        self, keeper: Definition, remover: Definition, *, keeper_is_me: bool
    ) -> tuple[Definition, Definition]:
        """Where the keeper's edits need a field or option that the remover took away, one of the two gives way."""
        for use, users in needs_of(self.base, keeper).items():
            was, left = self.base.by_id.get(use.field), remover.by_id.get(use.field)
            if was is None or use.field not in keeper.by_id:
                continue
            field, others = keeper.by_id[use.field], users - {use.field}
            note = _CONDITIONS_GO if others else ""
            is_retyped = left is not None and bool(others) and was.type is not left.type is not field.type
            if left is None or is_retyped:
                if self.clash(use.field, others=others, note=note) == keeper_is_me:
                    remover = put_back(remover, use.field, self.base)
                elif left is None:
                    keeper = without_field(keeper, use.field)
                else:
                    keeper = without_new_conditions(self.base, keeper, use.field)
            elif left.options and use.option in was.options_by_key.keys() - left.options_by_key.keys():
                if self.clash(use.field, rule="options", others=others, note=note) == keeper_is_me:
                    remover = with_option_back(self.base, remover, use)
                else:
                    keeper = without_option(keeper, use)
        return keeper, remover

    def combine(self, mine: Definition, theirs: Definition) -> Definition:
        own = {
            name: self.choose(name, name, *(getattr(side, name) for side in (self.base, mine, theirs)))
            for name in ("name", "description", "enabled", "in_steps", "extras")
        }
        sides = [linked_by_id(side) for side in (self.base, mine, theirs)]
        merged = (self.field(each, *(side.get(each) for side in sides)) for each in merged_order(*sides))
        fields = [field for field in merged if field]
        last_keys = {field.id: field.key for side in (self.base, mine, theirs) for field in side.fields}
        whole = replace(theirs, fields=_linked_by_key(fields, last_keys, theirs, self.policy), **own)
        # The answers to several clashes can still leave a condition with nothing to depend on.
        result = _without_unsound_conditions(pruned(whole), self.base)
        for before, after in zip(whole.fields, result.fields, strict=True):
            if before != after:
                self.clash(before.id, rule="when", note=_CONDITION_GOES)
        return result

    def choose(self, subject: str, rule: str, base: Any, mine: Any, theirs: Any) -> Any:
        if mine in (base, theirs):
            return theirs
        if theirs == base:
            return mine
        return mine if self.clash(subject, rule=rule) else theirs

    def field(self, subject: str, base: Field | None, mine: Field | None, theirs: Field | None) -> Field | None:
        if base is None or mine is None or theirs is None:
            # An edit to a field that the other side removed was settled before. What differs now followed from others.
            return mine or theirs if base is None else None
        # Rules written for two different types cannot be mixed.
        if (mine.type, mine.multiple) != (theirs.type, theirs.multiple):
            chosen: Field = self.choose(subject, "", base, mine, theirs)
            return chosen
        sides = (base, mine, theirs)
        options = self._options(subject, *(side.options_by_key for side in sides))
        merged = replace(theirs, options=options, when=self._conditions(subject, *(side.when for side in sides)))
        for name, rule in rules().items():
            if name == "columns" and subject in self.columns:
                merged = merged.with_columns(self.columns[subject])
            elif name not in ("options", "when"):
                merged = rule.put(merged, self.choose(subject, name, *map(rule.of, sides)))
        return merged

    def _options(self, subject: str, *sides: Mapping[str, Option]) -> tuple[Option, ...]:
        def merged(*three: Any) -> Option | None:
            if not all(three):
                whole: Option | None = self.choose(subject, "options", *three)
                return whole
            parts = {
                name: self.choose(subject, "options", *(vars(each)[name] for each in three)) for name in vars(three[0])
            }
            return Option(**parts)

        chosen = (merged(*(side.get(key) for side in sides)) for key in merged_order(*sides))
        return tuple(option for option in chosen if option)

    def _conditions(self, subject: str, *whens: tuple[Condition, ...]) -> tuple[Condition, ...]:
        """A condition is known by its premise, so that each side can change what a different one does."""
        sides = [{premise_of(each): each for each in when} for when in whens]
        if len(set(whens)) < len(whens) or any(len(side) < len(when) for side, when in zip(sides, whens, strict=True)):
            whole: tuple[Condition, ...] = self.choose(subject, "when", *whens)
            return whole
        chosen = (self._condition(subject, key, *(side.get(key) for side in sides)) for key in merged_order(*sides))
        return tuple(condition for condition in chosen if condition)

    def _condition(
        self, subject: str, premise: Condition, base: Condition | None, mine: Condition | None, theirs: Condition | None
    ) -> Condition | None:
        if mine is None or theirs is None:
            whole: Condition | None = self.choose(subject, "when", base, mine, theirs)
            return whole
        sides = (base or premise, mine, theirs)
        effects = {name: self.choose(subject, "when", *(getattr(side, name) for side in sides)) for name in _EFFECTS}
        if mine.options is None or theirs.options is None:
            offered = self.choose(subject, "when", *(side.options for side in sides))
        else:
            was = sides[0].options or ()
            dropped = set(was) - (set(mine.options) & set(theirs.options))
            offered = tuple(key for key in merged_order(was, mine.options, theirs.options) if key not in dropped)
        merged = replace(premise, options=offered, **effects)
        return None if merged == premise else merged


def _with_column_keys(side: Definition, table_id: str, keys: Mapping[str, str]) -> Definition:
    table = side.by_id[table_id]
    return with_field(side, table.with_columns(replace(c, key=keys.get(c.id, c.key)) for c in table.columns))


def _without_unsound_conditions(definition: Definition, base: Definition) -> Definition:
    """A field that comes back can bring a condition on a field whose type the other side has changed."""
    retyped = {each.key for each in definition.fields if base.by_id.get(each.id, each).type is not each.type}

    def is_sound(field: Field, condition: Condition) -> bool:
        if condition.field not in retyped:
            return True
        _, faults = settle_field(replace(field, when=(condition,)), definition)
        return not any(place.startswith("when") for place, _ in faults)

    fields = (replace(each, when=tuple(c for c in each.when if is_sound(each, c))) for each in definition.fields)
    return replace(definition, fields=tuple(fields))


def _linked_by_key(
    fields: list[Field], last_keys: Mapping[str, str], theirs: Definition, policy: Policy
) -> tuple[Field, ...]:
    """Where two fields want one key, the published one keeps it."""
    keys = {field.id: field.key for field in fields if theirs.by_key.get(field.key, field).id == field.id}
    for field in fields:
        if field.id not in keys:
            taken = {each.key for each in fields} | set(keys.values())
            freed = field.key not in keys.values()
            keys[field.id] = field.key if freed else field_key(field.key, field.type.name, policy, taken)
    return tuple(replace(renamed(field, {**last_keys, **keys}), key=keys[field.id]) for field in fields)
