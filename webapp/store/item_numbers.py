"""Hands out the numbers of new items.

The counter's row stays locked until its transaction ends, which on PostgreSQL would make every space wait for every
other. There the numbers come from a sequence, and the counter, which backups carry, follows at the commit. A save that
fails after it has taken its numbers leaves a gap.
"""

from collections.abc import Sequence

from peewee import Database, PostgresqlDatabase

from webapp.store.database import in_commit_order, on_postgres, sql
from webapp.store.models.items import ItemRow

_RAISE_COUNTER = (
    "INSERT INTO fk_counter (name, last) VALUES ('fk_item', ?) "
    "ON CONFLICT (name) DO UPDATE SET last = greatest(fk_counter.last, excluded.last)"
)


def take(how_many: int) -> Sequence[int]:
    if not on_postgres():
        return ItemRow.take_numbers(how_many)
    rows = sql("SELECT nextval('fk_item_number') FROM generate_series(1, ?) ORDER BY 1", [how_many]).fetchall()
    numbers = [number for (number,) in rows]
    in_commit_order(lambda: sql(_RAISE_COUNTER, [numbers[-1]]))
    return numbers


def follow_counter(database: Database) -> None:
    """Call this after replacing a database's rows. Unlike `setval`, it is undone if the transaction fails."""
    if isinstance(database, PostgresqlDatabase):
        rows = database.execute_sql("SELECT last FROM fk_counter WHERE name = 'fk_item'").fetchall()
        database.execute_sql(f"ALTER SEQUENCE fk_item_number RESTART WITH {rows[0][0] + 1 if rows else 1:d}")
