"""The two indexes that are worked out from items: of their values, and of their texts. All SQL on them is here."""

from collections.abc import Sequence

from webapp.store.entities import Worktype
from webapp.store.index import texts, values
from webapp.store.index.engines import engine
from webapp.store.index.slots import differing, slotted
from webapp.store.index.values import Entry, entries, items_with_each_key, items_with_key, stored_key
from webapp.store.item_rows import Record

__all__ = ["TABLES", "Entry", "add", "entries", "items_with_each_key", "items_with_key", "stored_key", "update"]

TABLES = ("fk_entry", "fk_search")


def add(worktype: Worktype, fresh: Sequence[Record]) -> None:
    rows, folded = [], []
    for record in fresh:
        held = list(slotted(worktype, record))
        rows += values.rows_in(record.number, held)
        folded.append((record.number, texts.folded(held)))
    values.add(rows)
    engine().insert(folded)


def update(worktype: Worktype, changes: Sequence[tuple[Record, Record]]) -> None:
    """Takes each item as it was and as it is now."""
    differences = [(after, *differing(worktype, before, after)) for before, after in changes]
    values.update((after.number, old, new) for after, old, new in differences)
    texts.replace(worktype, [after for after, old, new in differences if texts.unfolded(old) != texts.unfolded(new)])
