"""The connection, and the two kinds of transaction.

Writers take turns, on PostgreSQL as on SQLite. So a check and the write that depends on it are one atomic step,
with no lock to order and no retry to get wrong.
"""

import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any

from peewee import DatabaseProxy, OperationalError, PostgresqlDatabase, SqliteDatabase

from webapp.errors import Malformed, Unavailable
from webapp.settings import Settings

SQLITE_FILE = "fieldkeep.sqlite3"
PATIENCE_SECONDS = 60
_WRITE_LOCK = 0x6669656C64

db: Any = DatabaseProxy()


def connect(settings: Settings) -> None:
    if db.obj is not None:
        db.close()
    url = settings.database_url
    if url.startswith(("postgresql://", "postgres://")):
        db.initialize(PostgresqlDatabase(url.replace("postgres://", "postgresql://", 1), prefer_psycopg3=True))
    elif url:
        raise Malformed("FIELDKEEP_DATABASE_URL must start with postgresql://. Leave it unset to use SQLite.")
    else:
        settings.data.mkdir(mode=0o700, parents=True, exist_ok=True)
        pragmas = {"journal_mode": "wal", "synchronous": "full", "foreign_keys": 1, "cache_size": -32_000}
        path = str(settings.data.resolve() / SQLITE_FILE)
        db.initialize(SqliteDatabase(path, pragmas=pragmas, timeout=PATIENCE_SECONDS, lock_type="IMMEDIATE"))


def on_postgres() -> bool:
    return isinstance(db.obj, PostgresqlDatabase)


@contextmanager
def writing() -> Iterator[None]:
    """A write transaction; inside another, a savepoint. Also a decorator."""
    with ExitStack() as stack:
        if db.in_transaction():
            stack.enter_context(db.savepoint())
        elif on_postgres():
            stack.enter_context(db.transaction())
            sql("SELECT pg_advisory_xact_lock(?)", [_WRITE_LOCK])
        else:
            _take_turn(stack)
        yield


def _take_turn(stack: ExitStack) -> None:
    # SQLite's own wait backs off to 100 ms between tries, and would miss the pauses between a job's batches.
    deadline = time.monotonic() + PATIENCE_SECONDS
    sql("PRAGMA busy_timeout = 8")
    try:
        while time.monotonic() < deadline:
            try:
                stack.enter_context(db.transaction())
                return
            except OperationalError as error:
                if "locked" not in str(error):
                    raise
    finally:
        sql(f"PRAGMA busy_timeout = {PATIENCE_SECONDS * 1000}")
    raise Unavailable("The database has been busy with another change for a minute. Nothing was saved; try again.")


@contextmanager
def reading() -> Iterator[None]:
    """Several queries that see one state of the database. Nothing may be written inside."""
    if db.in_transaction():
        yield
        return
    with db.transaction("REPEATABLE READ" if on_postgres() else "DEFERRED"):
        yield


def sql(statement: str, parameters: Sequence[Any] = ()) -> Any:
    """Run SQL with `?` for parameters, on the hot paths where Peewee's query builder would cost more than the query."""
    return db.execute_sql(_in_dialect(statement), parameters)


def sql_many(statement: str, rows: Iterable[Sequence[Any]]) -> None:
    db.cursor().executemany(_in_dialect(statement), rows)


def marks(values: Sequence[Any]) -> str:
    """`(?, ?, ?)`, for `IN`."""
    return f"({', '.join('?' * len(values)) or 'NULL'})"


def _in_dialect(statement: str) -> str:
    return statement.replace("?", "%s") if on_postgres() else statement
