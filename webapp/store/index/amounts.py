"""Reads the numbers in a slot back from their keys, which is several times faster than reading the items."""

from collections.abc import Sequence
from decimal import Decimal

from pyroaring import BitMap

from webapp.fields.integer import Integer
from webapp.fields.number import Number
from webapp.store.database import on_postgres, sql
from webapp.store.index import volumes
from webapp.store.index.bitmaps import gathered, numbers_in
from webapp.store.index.lookups import Lookup

Amounts = tuple[Sequence[int], Sequence[Decimal | int]]
"""Some items, and the number that each holds."""


def amounts_in(slot: int, kind: Integer | Number, among: BitMap | None = None) -> Amounts:
    """Reads a slot in which no item has several numbers."""
    if among is not None:
        entries = Lookup((slot,)).entries(among)
        return [number for _, number in entries], kind.from_keys(",".join(key.hex() for key, _ in entries))
    in_hex = "string_agg(encode(key, 'hex'), ',')" if on_postgres() else "group_concat(hex(key))"
    # Both aggregates see the rows in the same order.
    items, keys = sql(f"SELECT {gathered('item')}, {in_hex} FROM fk_entry WHERE {volumes.within([slot])}").fetchall()[0]
    return numbers_in(items), kind.from_keys(keys or "")
