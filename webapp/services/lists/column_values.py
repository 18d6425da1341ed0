"""A column's values across the versions of a schema, in which its field may have had other types.

A value of an earlier type takes part in filters, sorts, groups and totals if every value of that type converts exactly,
as a whole number does to a number. The others are *stranded*: they cannot be compared until their items are upgraded,
and whoever leaves them out must say so. Where a version was published with a mapping, values are read through that.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from dataclasses import field as attribute
from enum import Enum, auto
from functools import cached_property
from typing import Any

from pyroaring import BitMap

from webapp.errors import Unfit
from webapp.fields import Field, Reader, Shape
from webapp.fields.text import FormattedText
from webapp.schema.conversion import convert
from webapp.services.actor import Actor
from webapp.services.lists.filters import Filter, columns_at, holds_one
from webapp.services.lists.item_sets import ItemSet
from webapp.services.structure.lineages import LOST, lineages
from webapp.store import records
from webapp.store.entities import Column, Worktype
from webapp.store.index import stored_key
from webapp.store.index.lookups import Lookup
from webapp.store.index.texts import Contains
from webapp.store.query import Clause, Match, Matches, Query

_WIDENINGS = {("integer", "number"), ("date", "datetime"), ("checkbox", "integer"), ("checkbox", "number")}
_BATCH = 2000


class _Fate(Enum):
    SAME_KEYS = auto()
    CONVERTED = auto()
    STRANDED = auto()


@dataclass(frozen=True)
class _Mapped:
    """What came of reading items through mappings."""

    entries: dict[int, list[Any]] = attribute(default_factory=dict)
    read: BitMap = attribute(default_factory=BitMap)
    swapped: BitMap = attribute(default_factory=BitMap)
    lost: BitMap = attribute(default_factory=BitMap)


class ColumnValues:
    """One worktype's values at a path. It remembers what it reads, so it lasts no longer than a transaction."""

    def __init__(self, worktype: Worktype, column: Column, reader: Reader, field: Field | None = None) -> None:
        """`field` is the type to see the values in, where that is not the column's own."""
        self.worktype, self.column, self._reader = worktype, column, reader
        self.field = field or column.field
        self.single = holds_one(worktype, column)
        self._versions: dict[_Fate, dict[int | None, Field]] = defaultdict(dict)
        is_own = column.path.is_custom and _fate(column.field, self.field) is _Fate.SAME_KEYS
        self._lineages = lineages(worktype.schema, column.field.id) if is_own else {}
        for version, then in _field_by_version(worktype, column).items():
            if (lineage := self._lineages.get(version or 0)) is None or lineage.swapped is not None:
                self._versions[_fate(then, self.field)][version] = then

    @cached_property
    def slots(self) -> tuple[int, ...]:
        """The slots whose keys can be compared as they are."""
        own = [self.column.slot] if self.field.type is self.column.field.type else []
        return tuple(dict.fromkeys([*own, *map(self._slot, self._versions[_Fate.SAME_KEYS].values())]))

    @cached_property
    def converted(self) -> dict[int, list[Any]]:
        """The entries, in today's type, of each item whose value has to be converted."""
        return self._conversions[0] | self._mapped.entries

    @property
    def remapped(self) -> BitMap:
        """The items that are read through a mapping. What the index has for them is not their value."""
        return self._mapped.read

    @property
    def misindexed(self) -> BitMap:
        """Those of them that a filter must not find by the index. A merged option is still found by its old key."""
        return self._mapped.read - self._mapped.swapped

    @property
    def gained(self) -> BitMap:
        """Those of them that have a value, whether or not it can be compared."""
        return BitMap(self._mapped.entries) | self._mapped.lost

    @cached_property
    def stranded(self) -> BitMap:
        return self._holders(self._versions[_Fate.STRANDED]) | self._conversions[1] | self._mapped.lost

    @cached_property
    def converted_by_key(self) -> dict[bytes, BitMap]:
        found: dict[bytes, BitMap] = defaultdict(BitMap)
        for number, entries in self.converted.items():
            for entry in entries:
                found[self.field.type.key(entry)].add(number)
        return found

    def converted_meeting(self, match: Match | Contains) -> BitMap:
        if isinstance(match, Contains):
            return BitMap(number for number, entries in self.converted.items() if any(map(match.is_in, entries)))
        return BitMap.union(BitMap(), *(each for key, each in self.converted_by_key.items() if _holds(match, key)))

    def by_key(self, matches: Matches) -> dict[bytes, BitMap]:
        """The matches that hold each key."""
        indexed = Lookup(self.slots).items_by_key(matches.worth_probing()) if self.slots else {}
        found = {key: kept for key, numbers in indexed.items() if (kept := BitMap(numbers) - self.remapped)}
        for key, numbers in self.converted_by_key.items():
            found[stored_key(key)] = found.get(stored_key(key), BitMap()) | numbers
        if not (matches.query.clauses or self.stranded):
            return found
        wanted = BitMap(matches.numbers()) - self.stranded
        return {key: kept for key, numbers in found.items() if (kept := numbers & wanted)}

    def entries_of(self, numbers: Collection[int]) -> dict[int, list[Any]]:
        """Reads the entries of a few items that are not stranded. Those of other worktypes are passed over."""
        found = {number: self.converted[number] for number in numbers if number in self.converted}
        found |= {number: [] for number in numbers if number in self.remapped and number not in found}
        for record in records.by_numbers([number for number in numbers if number not in found]):
            if record.worktype != self.worktype.number:
                continue
            field = self._versions[_Fate.SAME_KEYS].get(record.version, self.column.field)
            recorded = None if self.column.path.is_custom else getattr(record, field.id, None)
            found[record.number] = field.entries(self._values(record).get(field.id, recorded))
        return found

    @cached_property
    def _conversions(self) -> tuple[dict[int, list[Any]], BitMap]:
        """The converted entries by item, and the items whose value would not convert after all."""
        versions = self._versions[_Fate.CONVERTED]
        numbers = sorted(self._holders(versions))
        converted = {}
        for start in range(0, len(numbers), _BATCH):
            for record in records.by_numbers(numbers[start : start + _BATCH]):
                then = versions[record.version]
                with suppress(Unfit):
                    value = convert(self._values(record)[then.id], then, self.field, self._reader)
                    converted[record.number] = self.field.entries(value)
        return converted, BitMap(numbers) - BitMap(converted)

    @cached_property
    def _mapped(self) -> _Mapped:
        mapped, versions = _Mapped(), self.worktype.columns["version"]
        for version, lineage in self._lineages.items():
            wanted = [Match((versions.slot,), "in", (versions.field.type.key(version),), single=True)]
            if lineage.swapped is not None:
                wanted.append(Match((self.column.slot,), "in", tuple(map(self.field.type.key, lineage.swapped))))
            numbers = BitMap(Matches(Query((self.worktype.number,), tuple(Clause((w,)) for w in wanted))).numbers())
            mapped.read.update(numbers)
            mapped.swapped.update(() if lineage.swapped is None else numbers)
            for number, value in lineage.values(numbers, self._reader):
                if value is LOST:
                    mapped.lost.add(number)
                elif value is not None:
                    mapped.entries[number] = lineage.target.entries(value)
        return mapped

    def _values(self, record: records.Record) -> Mapping[str, Any]:
        definition = self.worktype.definition(record.version)
        return definition.with_flat_values(record.values) if self.column.path.column else record.values

    def _holders(self, versions: dict[int | None, Field]) -> BitMap:
        """The items on these versions that have a value."""
        if not versions:
            return BitMap()
        version = self.worktype.columns["version"]
        on_them = Match((version.slot,), "in", tuple(map(version.field.type.key, versions)), single=True)
        filled = Match(tuple(set(map(self._slot, versions.values()))), "any")
        return BitMap(Matches(Query((self.worktype.number,), (Clause((filled,)), Clause((on_them,))))).numbers())

    def _slot(self, then: Field) -> int:
        return self.worktype.slots[then.id, then.type.name]


class Columns:
    """Finds the values at a path in some worktypes, as far as an actor may see them."""

    def __init__(self, actor: Actor, worktypes: Sequence[Worktype], reader: Reader) -> None:
        self.actor, self.worktypes, self.reader = actor, worktypes, reader
        self._known: dict[tuple[int, str, int], ColumnValues] = {}

    def at(self, path: str, parameter: str = "filter") -> list[ColumnValues]:
        """Returns each worktype's values in its own type. `parameter` is the argument that an error is about."""
        found = columns_at(self.actor, self.worktypes, path, parameter)
        return [self._values(worktype, column, column.field) for worktype, column in found]

    def alike_at(self, path: str, parameter: str) -> list[ColumnValues]:
        """Returns each worktype's values in the type that the first has, so that they can be counted together."""
        found = columns_at(self.actor, self.worktypes, path, parameter)
        first = found[0][1].field if found else None
        return [self._values(worktype, column, first or column.field) for worktype, column in found]

    def _values(self, worktype: Worktype, column: Column, field: Field) -> ColumnValues:
        key = (worktype.number, column.field.id, id(field))
        if key not in self._known:
            self._known[key] = ColumnValues(worktype, column, self.reader, field)
        return self._known[key]


def find_stranded(actor: Actor, worktypes: Sequence[Worktype], path: str) -> ItemSet:
    """Answers the filter `earlier:eq:PATH`."""
    found = Columns(actor, worktypes, Reader(actor.zone)).at(path)
    title = found[0].field.title if found else path
    return ItemSet(f"{title} is of an earlier type", [number for each in found for number in each.stranded])


def stranded_filter(path: str) -> str:
    return Filter.written("earlier", "eq", path)


def _field_by_version(worktype: Worktype, column: Column) -> dict[int | None, Field]:
    """A built-in is the same in every version, and so is not listed."""
    versions = worktype.schema.versions if worktype.schema and column.path.is_custom else {}
    fields = ((version, worktype.definition(version).listed.get(column.field.id)) for version in versions)
    return {version: field for version, field in fields if field}


def _fate(then: Field, now: Field) -> _Fate:
    if then.unit and now.unit and then.unit != now.unit:
        return _Fate.STRANDED  # 5 kg and 5 g must not add up to 10 of either
    if then.type is now.type:
        return _Fate.SAME_KEYS
    if now.is_list or not then.is_list:
        is_kin = then.type.shape is now.type.shape and now.type.shape in (Shape.CHOICE, Shape.TEXT)
        if is_kin and type(then.type).key is type(now.type).key:
            return _Fate.SAME_KEYS
        if (then.type.name, now.type.name) in _WIDENINGS:
            return _Fate.CONVERTED
    takes_any_text = now.type.shape is Shape.TEXT and not isinstance(now.type, FormattedText)
    return _Fate.CONVERTED if takes_any_text and not then.type.links_to else _Fate.STRANDED


def _holds(match: Match, key: bytes) -> bool:
    """Whether the index would find an entry with this key."""
    if match.comparison in ("in", "any"):
        return match.comparison == "any" or key in match.keys
    wanted = match.keys[0]
    return {"<": key < wanted, "<=": key <= wanted, ">": key > wanted, ">=": key >= wanted}[match.comparison]
