"""What a rule supplies. A rule is one member of a field's document, such as `required`, `max` or `when`.

Every hook has a default, so a rule writes only what sets it apart. `docs/adding-a-rule.md` has an example.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from enum import IntEnum, auto
from typing import TYPE_CHECKING, Any, Literal, Protocol

from webapp.errors import Unfit
from webapp.fields import PLAIN, Field, Reader
from webapp.phrases import quoted
from webapp.schema.builtins import field_named
from webapp.schema.definition import Definition
from webapp.schema.dependencies import Dependent, Use
from webapp.schema.diff import Change, Comparison, Kind, in_words
from webapp.schema.registry import ATTRIBUTES
from webapp.schema.related import is_reference, targets_of

if TYPE_CHECKING:
    from webapp.schema.misfit import Judge

Fault = tuple[str, Unfit]
"""A place in a field's document, such as `min` or `when.2`, and what is wrong there."""


class Topic(IntEnum):
    """A diff lists a field's changes in this order."""

    IDENTITY = auto()
    BOUND = auto()
    FLAG = auto()
    CONSTRAINT = auto()
    OPTIONS = auto()
    CONDITIONS = auto()
    DETAIL = auto()


@dataclass(frozen=True)
class ItemValues:
    """An item as a rule sees it."""

    definition: Definition
    values: Mapping[str, Any]
    """Built-in and custom, by field id, with the empty left out."""
    reader: Reader = PLAIN
    held: Mapping[str, Any] | None = None
    """The values before this edit. It is None where the item is new, or is judged as a whole."""
    at_rest: bool = False
    """Whether a stored item is being judged, as for an upgrade or an impact count, and nobody is entering values."""

    def value(self, name: str) -> Any:
        """The value of the field with this key, or of a built-in such as `@due`."""
        field = field_named(self.definition, name)
        return self.values.get(field.id) if field else None

    def has_changed(self, field_ids: Iterable[str]) -> bool:
        held = self.held
        return held is None or any(held.get(each) != self.values.get(each) for each in field_ids)


@dataclass(frozen=True)
class Shortlist:
    """The numbers of the items that would not fit a change or, unless it is `exact`, of those that have to be read."""

    numbers: set[int]
    exact: bool = False


class ValueIndex(Protocol):
    """What the index can say of one field in one worktype without reading any item."""

    @property
    def has_one_type(self) -> bool:
        """Whether every value that items hold is of the field's present type, so that their keys can be compared."""

    def everyone(self) -> set[int]: ...

    def holders(self) -> set[int]: ...

    def with_option(self, key: str) -> set[int]: ...

    def with_key(self, comparison: Literal["<", ">"], key: bytes) -> set[int]: ...

    def with_entry_count(self, comparison: Literal["<", ">"], entries: int) -> set[int]: ...

    def with_shared_key(self) -> set[int]: ...


class Rule(ABC):
    name: str
    shape: dict[str, Any]
    """The JSON Schema of its setting in a document."""
    unset: Any = None
    """The setting of a field whose document leaves it out."""
    topic: Topic = Topic.CONSTRAINT
    by_type: bool = False
    """Whether only the types that list it in their `rules` take it."""
    strict_refusal: str = ""
    """Why a strict schema cannot have it, if it cannot."""
    is_local: bool = False
    """Whether it reads nothing but its own field's value. Only then may an import check a column at a time."""
    checks: bool = False
    """Whether it has a `check`."""
    calculates: bool = False
    """Whether it has a `calculate`. Nobody can then write to the field."""
    waits: bool = False
    """Whether it decides its field's value, default or state. What it reads is then settled first."""
    limits_values: bool = False
    """Whether the field's type applies it to each value, in `FieldType.check`."""
    compares_items: bool = False
    """Whether items break it only together, by sharing a value."""

    judges_reads: bool = False
    """Whether its own `faults` see to it that what it reads exists, and is not given away."""

    # The document

    def of(self, field: Field) -> Any:
        """The field's setting."""
        return getattr(field, self.name) if self.name in ATTRIBUTES else field.settings.get(self.name, self.unset)

    def is_set(self, field: Field) -> bool:
        return bool(self.of(field) != self.unset)

    def put(self, field: Field, setting: Any) -> Field:
        if self.name in ATTRIBUTES:
            return replace(field, **{self.name: setting})
        others = {name: value for name, value in field.settings.items() if name != self.name}
        return replace(field, settings=others if setting == self.unset else others | {self.name: setting})

    def load(self, member: Any) -> Any:
        """The setting in a member that has the right `shape` and is not null."""
        return member

    def dump(self, setting: Any) -> Any:
        return list(setting) if isinstance(setting, tuple) else setting

    # Soundness. These hooks, and all below but those of the diff, are called only for a field on which it is set.

    def applies_to(self, field: Field) -> bool:
        return not self.by_type or self.name in field.type.rules

    def not_applicable(self, field: Field) -> str:
        return f"A field of the type {field.type.label} cannot have {quoted(self.name)}."

    def settle(self, field: Field, definition: Definition) -> Any:
        """The setting in the form in which it is stored. Raises `Unfit` if it makes no sense."""
        return self.of(field)

    def faults(self, field: Field, definition: Definition) -> Iterable[Fault]:
        """How the setting contradicts the field's other rules, or the fields that it reads, which may not exist."""
        return ()

    # Dependencies

    def reads(self, field: Field) -> Iterable[str]:
        """The other fields that the setting names: a key, or `@` and the key of a built-in."""
        return ()

    def uses(self, field: Field, definition: Definition) -> Iterable[Use]:
        """What it names, by id. A rule that names options, or fields of another schema, adds them here."""
        return [Use(named.id) for name in self.reads(field) if (named := field_named(definition, name))]

    def dependents(self, field: Field, definition: Definition) -> Iterator[Dependent]:
        """Its part of the dependency graph."""
        if uses := frozenset(self.uses(field, definition)):
            yield Dependent(
                kind=self.name, id=field.id, name=field.title, uses=uses, waits=self.waits or self.calculates
            )

    def renamed(self, field: Field, keys: Mapping[str, str]) -> Any:
        """The setting once the fields that it `reads` have gone from these keys to those."""
        raise NotImplementedError(f"The rule {self.name} reads other fields, so it must follow their keys.")

    def without(self, field: Field, keys: Collection[str]) -> Any:
        """The setting as it is shown to somebody who may not see some of the fields that it `reads`."""
        return self.unset

    # Writes

    def default(self, field: Field, item: ItemValues) -> Any:
        """A value for a new item to start with, or None."""
        return None

    def calculate(self, field: Field, item: ItemValues) -> Any:
        """The field's value. If this raises `Unfit`, the value is empty and the item is still saved."""
        raise NotImplementedError

    def check(self, field: Field, item: ItemValues) -> None:
        """Raise `Unfit` if the item breaks the rule. It is asked when the field, or one that it uses, changes."""
        raise NotImplementedError

    # The diff, and wording

    def differs(self, pair: Comparison) -> bool:
        """Fields are compared by id, so that a new key for one of them is no change to the rules that name it."""
        return bool(self.by_id(pair.old, pair.old_definition) != self.by_id(pair.new, pair.new_definition))

    def by_id(self, field: Field, definition: Definition) -> Any:
        """The setting with ids in the place of the keys that it `reads`."""
        if not self.is_set(field):
            return self.unset
        ids = {name: definition.by_key[name].id for name in self.reads(field) if name in definition.by_key}
        for table in (each for each in definition.tables if each.key in ids):
            ids |= {f"{table.key}.{column.key}": column.id for column in table.columns}
        for via in filter(is_reference, [each for each in definition.fields if each.key in ids]):
            for target in reversed(targets_of(definition, via)):
                ids |= {f"{via.key}.{each.key}": each.id for each in target.fields}
        return self.renamed(field, ids) if ids else self.of(field)

    @abstractmethod
    def changes(self, pair: Comparison) -> Iterator[Change]:
        """It must yield at least one change for a pair that `differs`."""

    def change(self, pair: Comparison, kind: Kind, message: str, *, breaking: bool) -> Change:
        before, after = self.shown(pair.old, pair.old_definition), self.shown(pair.new, pair.new_definition)
        return Change(kind, breaking, message, before=before, after=after, rule=self.name, old=pair.old, new=pair.new)

    def breaks_when_added(self, field: Field) -> bool:
        """Whether a new field with this rule can refuse an item that was valid, in which that field is empty."""
        return self.checks

    def shown(self, field: Field, definition: Definition) -> str:
        """The setting as a person reads it on one side of a change."""
        return in_words(self.of(field))

    def summary(self, field: Field) -> str:
        """A few words for the field's closed card in the editor, or nothing."""
        return ""

    # The impact of a breaking change

    def concerns_values(self, change: Change) -> bool:
        """Whether stored items can fail to fit. Some changes break only habits, as a new key does."""
        return self.checks or self.limits_values

    def blocks(self, change: Change) -> bool:
        """Whether a live schema refuses the change while any item is affected. It does unless the items can follow."""
        return True

    def demands_value(self, change: Change) -> bool:
        """Whether the items that would not fit are those in which the field is empty."""
        return False

    def shortlist(self, change: Change, index: ValueIndex) -> Shortlist:
        return Shortlist(index.holders() if self.limits_values else index.everyone())

    def refuses(self, judge: Judge, held: Definition, values: Mapping[str, Any]) -> bool:
        """Whether an item would break this rule, whatever the other changes do to it."""
        return judge.fails_check(self, held, values) if self.checks else judge.breaks_limit(held, values)
