"""Brings many item numbers from the database into a Roaring bitmap, in which sets meet in microseconds."""

from collections.abc import Collection, Sequence
from typing import Any

import msgspec
from pyroaring import BitMap

from webapp.store.database import on_postgres, sql

Numbers = Collection[int] | BitMap
"""Item numbers. A bitmap's type stubs do not make it a collection."""


def gathered(column: str) -> str:
    """An SQL aggregate. Many numbers cross from the database several times faster as one text than as a row each."""
    return f"string_agg(CAST({column} AS TEXT), ',')" if on_postgres() else f"group_concat({column})"


def numbers_in(listed: str | None) -> list[int]:
    return msgspec.json.decode(f"[{listed or ''}]")


def select_bitmap(column: str, source: str, parameters: Sequence[Any] = ()) -> BitMap:
    return BitMap(numbers_in(sql(f"SELECT {gathered(column)} FROM {source}", parameters).fetchall()[0][0]))
