"""Reads the numbers in a slot back from their keys, which is several times faster than reading the items."""

from collections.abc import Callable
from decimal import Decimal

from pyroaring import BitMap

from webapp.fields.integer import Integer
from webapp.fields.number import Number
from webapp.store.database import on_postgres, sql
from webapp.store.index import volumes
from webapp.store.index.bitmaps import gathered, numbers_in
from webapp.store.index.lookups import Lookup


def amounts_in(slot: int, kind: Integer | Number, among: BitMap | None = None) -> dict[int, Decimal | int]:
    """Returns each item's number, for a slot in which no item has several."""
    if among is not None:
        return {number: kind.from_key(key) for key, number in Lookup((slot,)).entries(among)}
    in_hex = "string_agg(encode(key, 'hex'), ',')" if on_postgres() else "group_concat(hex(key))"
    # Both aggregates see the rows in the same order.
    items, keys = sql(f"SELECT {gathered('item')}, {in_hex} FROM fk_entry WHERE {volumes.within([slot])}").fetchall()[0]
    from_key: Callable[[bytes], Decimal | int] = kind.from_key
    return dict(zip(numbers_in(items), map(from_key, map(bytes.fromhex, keys.split(","))), strict=True)) if keys else {}
