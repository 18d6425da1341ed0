"""How many items a live schema may rewrite inside a publish, for which every other save waits."""

from collections.abc import Iterable, Iterator, Sequence

from webapp.store import records
from webapp.store.records import Record

MAX_ITEMS, MAX_ROWS = 2_000, 20_000
_BATCH = 250


class Rewrites:
    """Counts the items that are to be rewritten, and the rows of the tables concerned."""

    def __init__(self) -> None:
        self._items: set[int] = set()
        self._rows = 0

    def admits(self, record: Record, tables: Iterable[str]) -> bool:
        self._items.add(record.number)
        self._rows += sum(len(record.values.get(table, ())) for table in tables)
        return len(self._items) <= MAX_ITEMS and self._rows <= MAX_ROWS


def limits_in_words() -> str:
    return f"A live schema changes at most {MAX_ITEMS:,} items, or {MAX_ROWS:,} rows of tables, while others wait."


def read_lazily(numbers: Sequence[int]) -> Iterator[Record]:
    """Items in the trash are read too."""
    for start in range(0, len(numbers), _BATCH):
        yield from records.by_numbers(numbers[start : start + _BATCH])
