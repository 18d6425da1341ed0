"""The two ways to ask the index who meets one condition: read its run of entries, or probe for given items."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

from webapp import exactjson
from webapp.store import volumes
from webapp.store.database import on_postgres, sql
from webapp.store.substring_search import entries_containing


@dataclass(frozen=True)
class Lookup:
    """A condition on the entries of some slots; or, with `slots` None, on the items' own rows."""

    slots: tuple[int, ...] | None
    condition: str = "TRUE"
    parameters: tuple[Any, ...] = ()
    seeks: bool = True
    """Whether the rows that it reads are the rows that it finds. Looking inside text reads them all."""
    single: bool = True
    """Whether it finds no item twice."""
    one_key: bool = False
    part: bytes = b""
    """Where the condition is only that a key contains something: that."""

    def size(self, most: int | None = None) -> int:
        """How many rows it finds, counting no further than `most`."""
        source, parameters = self._source()
        if most is not None:
            source, parameters = f"(SELECT 1 FROM {source} LIMIT ?) counted", [*parameters, most]
        return _one(f"SELECT count(*) FROM {source}", parameters)

    def count(self) -> int:
        """How many items it finds."""
        source, parameters = self._source()
        return self.size() if self.single else _one(f"SELECT count(DISTINCT item) FROM {source}", parameters)

    def items(self, among: Collection[int] | None = None) -> list[int]:
        if self.part and self.slots and among is None and not on_postgres():
            source, parameters = entries_containing(self.slots, self.part)
        else:
            source, parameters = self._source(among)
        return _numbers(_one(f"SELECT {_gathered(self._item)} FROM {source}", parameters))

    def entries(self, among: Collection[int] | None = None) -> list[tuple[bytes, int]]:
        source, parameters = self._source(among)
        return sql(f"SELECT key, item FROM {source}", parameters).fetchall()

    def items_by_key(self, among: Collection[int] | None = None) -> dict[bytes, list[int]]:
        source, parameters = self._source(among)
        found: dict[bytes, list[int]] = {}
        for key, listed in sql(f"SELECT key, {_gathered('item')} FROM {source} GROUP BY slot, key", parameters):
            found.setdefault(key, []).extend(_numbers(listed))
        return found

    @property
    def _item(self) -> str:
        return "number" if self.slots is None else "item"

    def _source(self, among: Collection[int] | None = None) -> tuple[str, list[Any]]:
        table, parameters = "fk_item" if self.slots is None else "fk_entry", [*self.parameters]
        if among is not None and not on_postgres():
            # SQLite keeps no statistics here, and left to itself would read the whole slot for each item.
            by_item = "" if self.slots is None or self.one_key else "INDEXED BY fk_entry_item_slot_key"
            probes = f"(SELECT value FROM json_each(?)) wanted CROSS JOIN {table} {by_item}"
            place = "TRUE" if self.slots is None else volumes.within_own(self.slots, "wanted.value")
            where = f"{self._item} = wanted.value AND {place} AND {self.condition}"
            return f"{probes} WHERE {where}", [exactjson.dumps(sorted(among)), *parameters]
        where = self.condition if self.slots is None else f"{volumes.within(self.slots)} AND {self.condition}"
        if among is None:
            return f"{table} WHERE {where}", parameters
        listed, numbers = one_of(self._item, sorted(among))
        return f"{table} WHERE {listed} AND {where}", [numbers, *parameters]


def one_of(column: str, numbers: Sequence[int]) -> tuple[str, str]:
    """A condition and its one parameter, however many numbers there are."""
    listed = exactjson.dumps(numbers)
    if on_postgres():
        return f"{column} = ANY(CAST(? AS BIGINT[]))", f"{{{listed[1:-1]}}}"
    return f"{column} IN (SELECT value FROM json_each(?))", listed


def _gathered(column: str) -> str:
    # Many numbers cross from the database several times faster as one text than as a row each.
    return f"string_agg(CAST({column} AS TEXT), ',')" if on_postgres() else f"group_concat({column})"


def _numbers(listed: str | None) -> list[int]:
    return exactjson.loads(f"[{listed or ''}]")


def _one(statement: str, parameters: Sequence[Any]) -> Any:
    return sql(statement, parameters).fetchall()[0][0]
