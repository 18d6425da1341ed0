"""Copying a whole database: to a file, or row by row from one kind of database to the other."""

import os
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from itertools import chain
from pathlib import Path
from typing import Any

from peewee import Database, PostgresqlDatabase

from webapp.store import backfills, item_numbers
from webapp.store.database import PATIENCE_SECONDS
from webapp.store.models import all_models
from webapp.store.models.base import Row, column_list
from webapp.store.sqlite import SqliteFile

_Rows = Iterable[Sequence[Any]]


@contextmanager
def scratch_file(folder: Path | None) -> Iterator[Path]:
    """An empty file that only this user can read, and that is gone afterwards unless it has been renamed."""
    with tempfile.TemporaryDirectory(prefix=".fieldkeep-", dir=folder) as scratch:
        path = Path(scratch, "copy")
        path.touch(0o600)
        yield path


@contextmanager
def appearing_whole(target: Path) -> Iterator[Path]:
    """A file to write, which takes the target's name only once all of it is on the disk."""
    with scratch_file(target.parent) as path:
        yield path
        with path.open("rb+") as written:
            os.fsync(written.fileno())
        path.replace(target)


def spare_name(data_folder: Path, reason: str) -> Path:
    """Names a copy that Fieldkeep makes without being asked."""
    (data_folder / "backups").mkdir(mode=0o700, exist_ok=True)
    return data_folder / "backups" / f"{reason}-{datetime.now(UTC):%Y%m%d-%H%M%S-%f}.sqlite3"


def copy_sqlite(source: Path, target: Path) -> None:
    """One committed state, on a connection of its own: writers do not wait for it, nor it for them."""
    with appearing_whole(target) as path, closing(SqliteFile(source, timeout=PATIENCE_SECONDS)) as connection:
        connection.execute_sql("VACUUM INTO ?", [str(path)])


def replace_rows(source: Database, target: Database) -> None:
    """Make the target hold the source's rows and no others. The caller holds a transaction on each.

    The text index is not copied: `backfills.run` makes it.
    """
    models = all_models()
    for model in reversed(models):
        target.execute_sql(f"DELETE FROM {model._meta.table_name}")
    for model in models:
        rows = _read(source, model)
        if first := next(rows, None):
            _write(target, model, chain([first], rows))
    item_numbers.follow_counter(target)
    backfills.ask_for_text_index(target)


def _read(source: Any, model: type[Row]) -> Iterator[Sequence[Any]]:
    """A few rows in memory at a time. In the order of their keys, so that a row follows any that it refers to."""
    keys = ", ".join(f'"{field.column_name}"' for field in model._meta.get_primary_keys())
    statement = f"SELECT {column_list(model)} FROM {model._meta.table_name} ORDER BY {keys}"
    if isinstance(source, PostgresqlDatabase):
        with source.connection().cursor(binary=True) as cursor:
            yield from cursor.stream(statement)
    else:
        yield from source.execute_sql(statement)


def _write(target: Any, model: type[Row], rows: _Rows) -> None:
    table, fields = f"{model._meta.table_name} ({column_list(model)})", model._meta.sorted_fields
    if isinstance(target, PostgresqlDatabase):
        # COPY's text format reads SQLite's 0 and 1 as booleans.
        with target.cursor().copy(f"COPY {table} FROM STDIN") as copy:
            for row in rows:
                copy.write_row(row)
    else:
        target.cursor().executemany(f"INSERT INTO {table} VALUES ({', '.join('?' * len(fields))})", rows)
