"""Tells whether a column that might be a key has a different value in every row, using eight bytes for each row."""

import re
from array import array
from collections.abc import Sequence

from webapp.tables.vocabulary import KEY, header_meaning, is_counter

_TRACKER_KEY = re.compile(r"[A-Za-z][A-Za-z0-9]{0,9}[-_/]\d{1,12}|[A-Z]{2,10}\d{4,12}")
_BUCKETS = 64
_FIRST_COLUMNS = 3


def may_be_key(index: int, header: str, first_cells: Sequence[str]) -> bool:
    """Judge by the header, or in the first columns by values such as OPS-12 or INC0010001."""
    if said := header_meaning(header):
        return said[0] == KEY
    return index < _FIRST_COLUMNS and (is_counter(header) or all(map(_TRACKER_KEY.fullmatch, first_cells)))


class DistinctCells:
    """Keeps each cell's hash. The hashes are kept in buckets, so that only one bucket at a time becomes a set."""

    def __init__(self) -> None:
        self._buckets = [array("q") for _ in range(_BUCKETS)]

    def add(self, cells: Sequence[str]) -> None:
        for digest in map(hash, cells):
            self._buckets[digest % _BUCKETS].append(digest)

    def are_distinct(self) -> bool:
        return all(len(set(bucket)) == len(bucket) for bucket in self._buckets)
