"""The two indexes that are worked out from items: of their values, and of their texts. All SQL on them is here."""

from collections.abc import Sequence

from webapp.store.entities import Worktype
from webapp.store.index import texts, values
from webapp.store.index.engines import engine
from webapp.store.index.slots import slotted
from webapp.store.index.values import Entry, entries, holders, holders_of_each, stored_key
from webapp.store.item_rows import Record

__all__ = ["TABLES", "Entry", "add", "entries", "holders", "holders_of_each", "stored_key", "update"]

TABLES = ("fk_entry", "fk_search")


def add(worktype: Worktype, fresh: Sequence[Record]) -> None:
    held = [(record.number, list(slotted(worktype, record))) for record in fresh]
    values.add([row for number, own in held for row in values.rows_in(number, own)])
    engine().insert((number, texts.folded(own)) for number, own in held)


def update(worktype: Worktype, changes: Sequence[tuple[Record, Record]]) -> None:
    """Takes each item as it was and as it is now."""
    values.update(worktype, changes)
    texts.update(worktype, changes)
