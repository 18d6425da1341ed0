"""Which items meet one condition.

A lookup answers in one of two ways. It reads its run of entries from the index, or, given some items, it probes
them: it reads those items and works out their entries again. So the index needs no second copy that is sorted by item.
Where the keys are named, a probe need not read the item, because it can seek the very entries that the item would have.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from pyroaring import BitMap

from webapp.store.database import marks, one_of, sql, table_of
from webapp.store.index import values, volumes
from webapp.store.index.bitmaps import Numbers, gathered, numbers_in, select_bitmap
from webapp.store.item_rows import each_record

FEW_ITEMS = 200
ENTRIES_PER_PROBE = 20
"""How many entries can be fetched with their keys in the time that it takes to probe one item."""
MOST_SEEKS = 16
"""Past this many seeks for an item, reading the item is cheaper."""


@dataclass(frozen=True)
class Lookup:
    """The entries of some slots whose stored keys lie within bounds, or are among some keys."""

    slots: tuple[int, ...]
    keys: frozenset[bytes] | None = None
    least: bytes | None = None
    below: bytes | None = None
    single: bool = True
    """Whether it finds no item twice."""
    seeks = True
    """Whether it can tell its size without doing all of its work."""

    def also(self, other: "Lookup") -> "Lookup":
        """Returns the entries that both lookups find."""
        keys = [each.keys for each in (self, other) if each.keys is not None]
        return replace(
            self,
            keys=frozenset.intersection(*keys) if keys else None,
            least=max((each.least for each in (self, other) if each.least is not None), default=None),
            below=min((each.below for each in (self, other) if each.below is not None), default=None),
        )

    def condition(self) -> tuple[str, list[bytes]]:
        """Returns the condition on `key` as SQL, with its parameters."""
        if self.keys is not None:
            keys = sorted(filter(self.takes, self.keys))
            return f"key IN {marks(keys)}" if keys else "FALSE", keys
        bounds = {test: key for test, key in (("key >= ?", self.least), ("key < ?", self.below)) if key is not None}
        return " AND ".join(bounds) or "TRUE", list(bounds.values())

    def size(self, most: int | None = None) -> int:
        """How many entries it finds, counting no further than `most`."""
        return _size(*self._source(), most)

    @property
    def seeks_per_item(self) -> int | None:
        """None where a probe has to read the item."""
        seeks = None if self.keys is None else len(self.slots) * len(self.keys)
        return seeks if seeks is not None and seeks <= MOST_SEEKS else None

    def items(self, among: BitMap | None = None) -> BitMap:
        if among is None:
            return select_bitmap("item", *self._source())
        if self.seeks_per_item is None:
            return BitMap(number for _, number in self._probe(among))
        (given, numbers), (condition, keys) = table_of(list(among)), self.condition()
        entry = f"SELECT item FROM fk_entry WHERE {volumes.beside(self.slots, 'value')} AND {condition}"
        # PostgreSQL could turn EXISTS into a join that reads the whole table.
        return select_bitmap("value", f"{given} WHERE ({entry} AND item = value LIMIT 1) IS NOT NULL", [numbers, *keys])

    def entries(self, among: Numbers | None = None) -> list[tuple[bytes, int]]:
        """Returns each entry's stored key and item."""
        if among is not None and self._is_worth_probing(among):
            return list(self._probe(among))
        source, parameters = self._source()
        rows = sql(f"SELECT key, item FROM {source}", parameters).fetchall()
        wanted = None if among is None else BitMap(among)
        return rows if wanted is None else [row for row in rows if row[1] in wanted]

    def items_by_key(self, among: Numbers | None = None) -> dict[bytes, BitMap]:
        found: dict[bytes, list[int]] = {}
        if among is None:
            source, parameters = self._source()
            for key, listed in sql(f"SELECT key, {gathered('item')} FROM {source} GROUP BY slot, key", parameters):
                found.setdefault(key, []).extend(numbers_in(listed))
        else:
            for key, number in self.entries(among):
                found.setdefault(key, []).append(number)
        return {key: BitMap(numbers) for key, numbers in found.items()}

    def _is_worth_probing(self, among: Numbers) -> bool:
        entries = len(among) * ENTRIES_PER_PROBE
        return len(among) <= FEW_ITEMS or self.size(entries) >= entries

    def _probe(self, among: Numbers) -> Iterator[tuple[bytes, int]]:
        slots = set(self.slots)
        for worktype, record in each_record(among):
            keys = (values.stored_key(key) for _, key in values.entries(worktype, record, slots))
            yield from ((key, record.number) for key in keys if self.takes(key))

    def takes(self, key: bytes) -> bool:
        return (
            (self.keys is None or key in self.keys)
            and (self.least is None or key >= self.least)
            and (self.below is None or key < self.below)
        )

    def _source(self) -> tuple[str, list[bytes]]:
        condition, parameters = self.condition()
        return f"fk_entry WHERE {volumes.within(self.slots)} AND {condition}", parameters


@dataclass(frozen=True)
class WholeKeyLookup:
    """As `bounds`, whose bound is longer than the index keeps of a key. The items themselves decide."""

    bounds: Lookup
    seeks = False

    def items(self, among: BitMap | None = None) -> BitMap:
        slots, least, below = self.bounds.slots, self.bounds.least, self.bounds.below
        if among is None:
            past_every_digest = below and below[: values.MAX_KEY_BYTES] + b"\xff" * values.MAX_KEY_BYTES
            among = Lookup(slots, least=least and least[: values.MAX_KEY_BYTES], below=past_every_digest).items()
        return BitMap(
            record.number
            for worktype, record in each_record(among)
            if any(self.bounds.takes(key) for _, key in values.entries(worktype, record, slots))
        )


@dataclass(frozen=True)
class RowLookup:
    """The items whose own rows meet a condition in SQL."""

    condition: str
    parameters: tuple[Any, ...] = ()
    seeks = True
    single = True

    def size(self, most: int | None = None) -> int:
        return _size(f"fk_item WHERE {self.condition}", self.parameters, most)

    def items(self, among: BitMap | None = None) -> BitMap:
        if among is None:
            return select_bitmap("number", f"fk_item WHERE {self.condition}", self.parameters)
        listed, numbers = one_of("number", list(among))
        return select_bitmap("number", f"fk_item WHERE {listed} AND {self.condition}", [numbers, *self.parameters])


def _size(source: str, parameters: Sequence[Any], most: int | None) -> int:
    if most is not None:
        source, parameters = f"(SELECT 1 FROM {source} LIMIT ?) counted", [*parameters, most]
    return sql(f"SELECT count(*) FROM {source}", parameters).fetchall()[0][0]
