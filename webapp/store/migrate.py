"""Bringing a database up to this release's format.

Each file in `migrations/` is one step. A released file never changes, and imports nothing from Fieldkeep.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from peewee import Database
from playhouse.migrations import Runner

from webapp.errors import Conflict
from webapp.store.database import db, on_postgres, writing
from webapp.store.snapshot import copy_sqlite, spare_name
from webapp.store.sqlite import SqliteFile

FOLDER = Path(__file__).with_name("migrations")
HISTORY_TABLE = "fk_migration"


def migrate() -> None:
    """All of the steps or none. Of several processes that start together, one takes them and the others wait."""
    if not pending(db.obj):
        return
    with _foreign_keys_off(db.obj), writing():
        steps, runner = pending(db.obj), _runner(db.obj)
        if steps and runner.applied() and not on_postgres():
            path = Path(db.database)
            copy_sqlite(path, spare_name(path.parent, f"before-{steps[0]}"))
        runner.up()


def migrate_file(database: SqliteFile) -> None:
    """No other process may have the file open."""
    if pending(database):
        _runner(database).up()


def pending(database: Database) -> list[str]:
    """The steps that the database has yet to take. One that has taken steps unknown here is refused."""
    steps = _runner(database).status()
    if unknown := [step.name for step in steps if step.path is None]:
        message = f"This data comes from a newer release of Fieldkeep (format {unknown[-1]}), and was left untouched."
        raise Conflict.about("", "newer_release", f"{message} Upgrade Fieldkeep to open it.")
    return [step.name for step in steps if not step.applied]


def _runner(database: Database) -> Runner:
    return Runner(database, str(FOLDER), HISTORY_TABLE)


@contextmanager
def _foreign_keys_off(database: Database) -> Iterator[None]:
    """SQLite alters a table by replacing it, which would cascade. The switch only works outside a transaction."""
    if not isinstance(database, SqliteFile):
        yield
        return
    database.pragma("foreign_keys", 0)
    try:
        yield
    finally:
        database.pragma("foreign_keys", 1)
