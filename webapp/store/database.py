"""The connection, and the two kinds of transaction.

Writers take turns, so that a check and the write that depends on it are one atomic step. On PostgreSQL, those that
write only the items of one space take turns only with that space's other writers, and with writers of anything else.
"""

import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from importlib.util import find_spec
from multiprocessing.connection import wait
from pathlib import Path
from typing import Any

from peewee import DatabaseProxy, OperationalError, PostgresqlDatabase

from webapp import exactjson, memory
from webapp.errors import Malformed, Unavailable
from webapp.settings import Settings
from webapp.store.sqlite import LOG_LIMIT, SqliteFile

SQLITE_FILE = "fieldkeep.sqlite3"
PATIENCE_SECONDS = 60
_SMALL_CACHE, _LARGE_CACHE = -2_000, -64_000
"""SQLite reads a negative size as kibibytes."""
_INSTALL_LOCK, _COMMIT_LOCK, _SPACE_LOCKS = 0x6669656C64, 0x6669656C65, 0x6669656C
# An app server that vanishes in the midst of a write must not keep the lock from the others.
_SET_TIMEOUTS = (
    "SELECT set_config('idle_in_transaction_session_timeout', '2min', true), set_config('lock_timeout', ?, true)"
)
_POLITE_SECONDS, _POLITE_WAIT_SECONDS = 5.0, 0.05


class _Writer(threading.local):
    """What this thread's open write transaction has locked, and what it has put off until its commit."""

    def __init__(self) -> None:
        self.spaces: set[int] | None = None
        """None where it has the whole install to itself."""
        self.at_commit: list[Callable[[], object]] = []


_writer = _Writer()
db: Any = DatabaseProxy()


def connect(settings: Settings) -> None:
    if db.obj is not None:
        db.close()
    db.initialize(_postgres(settings.database_url) if settings.database_url else _sqlite(settings.data))
    if not on_postgres():
        # Of two processes that switch a new file to WAL together, SQLite refuses one without waiting.
        _when_unlocked(lambda: sql("PRAGMA journal_mode = wal").fetchall())


def _postgres(url: str) -> PostgresqlDatabase:
    if not url.startswith(("postgresql://", "postgres://")):
        raise Malformed("FIELDKEEP_DATABASE_URL must start with postgresql://. Leave it unset to use SQLite.")
    if not find_spec("psycopg"):
        raise Unavailable('PostgreSQL needs its driver. Install it: pip install "psycopg[binary]"')
    # With the system's own time-outs, a database that vanished without a word would hold a request for many minutes.
    timeouts = {"connect_timeout": 5, "keepalives_idle": 30, "tcp_user_timeout": 30_000}
    options: dict[str, Any] = {name: value for name, value in timeouts.items() if f"{name}=" not in url}
    url = url.replace("postgres://", "postgresql://", 1)
    # A prepared statement belongs to one server connection, and a pooler such as PgBouncer hands out any of them.
    return PostgresqlDatabase(url, prefer_psycopg3=True, prepare_threshold=None, encoding="utf8", **options)


def _sqlite(folder: Path) -> SqliteFile:
    path = folder.resolve() / SQLITE_FILE
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        # Only a new file is opened: closing one would release the locks that this process's connections hold on it.
        with suppress(FileExistsError):
            path.touch(0o600, exist_ok=False)
    except OSError as error:
        message = f"The data folder {folder} cannot be used: {error.strerror}. FIELDKEEP_DATA names another."
        raise Unavailable(message) from None
    pragmas = {"synchronous": "full", "foreign_keys": 1, "cache_size": _LARGE_CACHE, "journal_size_limit": LOG_LIMIT}
    # A save writes some 40 pages, mostly the same ones, so that rarer checkpoints have much less to copy.
    pragmas["wal_autocheckpoint"] = 3000
    return SqliteFile(path, pragmas=pragmas, timeout=PATIENCE_SECONDS, lock_type="IMMEDIATE")


def keep_caches_small() -> None:
    """For a process with many connections. Only bulk writes gain from a large page cache."""
    if not on_postgres():
        db.pragma("cache_size", _SMALL_CACHE, permanent=True)
        # A savepoint's journal would otherwise go to a temporary file, which costs a fifth of a save.
        db.pragma("temp_store", "memory", permanent=True)


@contextmanager
def large_cache() -> Iterator[None]:
    """Gives this thread's connection the page cache for bulk writes, and frees it again."""
    if on_postgres():
        yield
        return
    usual = db.pragma("cache_size")
    db.pragma("cache_size", _LARGE_CACHE)
    try:
        yield
    finally:
        db.pragma("cache_size", usual)
        memory.give_back()


def drop_if_lost() -> None:
    """Between two pieces of work, close this thread's connection if the server has: the next query opens another."""
    if on_postgres() and not db.is_closed() and not db.in_transaction():
        connection = db.connection()
        # The only thing that a server sends to an idle connection is its goodbye.
        if connection.closed or wait([connection], timeout=0):
            db.close()


def on_postgres() -> bool:
    return isinstance(db.obj, PostgresqlDatabase)


def refresh_statistics(*tables: str) -> None:
    """After a large load, or PostgreSQL plans for the tables as they were. With none named, for all of them."""
    if on_postgres():
        sql(f"ANALYZE {', '.join(tables)}")


@contextmanager
def writing(space: int | None = None) -> Iterator[None]:
    """A write transaction; inside another, a savepoint. Also a decorator.

    Name a space if it writes nothing but that space's items and what belongs to them, such as their comments.
    """
    if db.in_transaction():
        with _savepoint():
            if space is not None:
                hold_space(space)
            yield
    elif on_postgres():
        with _postgres_turn(space):
            yield
    else:
        with ExitStack() as stack:
            _take_turn(stack)
            yield
        db.keep_log_short()


def hold_space(space: int) -> None:
    """Call this before reading another space's items in order to write. It waits for that space's writer, if any."""
    if _writer.spaces is not None and space not in _writer.spaces:
        sql("SELECT pg_advisory_xact_lock(?, CAST(? AS INTEGER))", [_SPACE_LOCKS, space])
        _writer.spaces.add(space)


def in_commit_order(write: Callable[[], object]) -> None:
    """Runs a write that must be ordered as commits are: now if all writers take turns, or else at the commit."""
    if _writer.spaces is None:
        write()
    else:
        _writer.at_commit.append(write)


@contextmanager
def _savepoint() -> Iterator[None]:
    put_off, spaces = len(_writer.at_commit), _writer.spaces and set(_writer.spaces)
    try:
        with db.savepoint():
            yield
    except BaseException:
        # Rolling back to a savepoint also gives up the locks that were taken since.
        del _writer.at_commit[put_off:]
        _writer.spaces = spaces
        raise


@contextmanager
def _postgres_turn(space: int | None) -> Iterator[None]:
    try:
        with db.transaction():
            if space is None:
                _lock_install()
            else:
                locks = "pg_advisory_xact_lock_shared(?), pg_advisory_xact_lock(?, CAST(? AS INTEGER))"
                sql(f"{_SET_TIMEOUTS}, {locks}", [f"{PATIENCE_SECONDS}s", _INSTALL_LOCK, _SPACE_LOCKS, space])
                _writer.spaces = {space}
            yield
            if _writer.at_commit:
                sql("SELECT pg_advisory_xact_lock(?)", [_COMMIT_LOCK])
                for write in _writer.at_commit:
                    write()
    finally:
        _writer.spaces, _writer.at_commit = None, []


def _lock_install() -> None:
    """Whoever waits for this lock holds up every space behind one that is busy. So at first it only waits briefly."""
    patience = f"{PATIENCE_SECONDS}s"
    if sql(f"{_SET_TIMEOUTS}, pg_try_advisory_xact_lock(?)", [patience, _INSTALL_LOCK]).fetchall()[0][-1]:
        return
    polite_until = time.monotonic() + min(_POLITE_SECONDS, PATIENCE_SECONDS)
    while time.monotonic() < polite_until:
        # Only a time-out is caught here. Any other fault would break the next statement too.
        with suppress(OperationalError), db.savepoint():
            sql(f"{_SET_TIMEOUTS}, pg_advisory_xact_lock(?)", [f"{_POLITE_WAIT_SECONDS}s", _INSTALL_LOCK])
            sql(_SET_TIMEOUTS, [patience])
            return
        time.sleep(_POLITE_WAIT_SECONDS)
    sql("SELECT pg_advisory_xact_lock(?)", [_INSTALL_LOCK])


def _take_turn(stack: ExitStack) -> None:
    # SQLite's own wait backs off to 100 ms between tries, and would miss the pauses between a job's batches.
    db.connection().set_busy_timeout(8)
    try:
        _when_unlocked(lambda: stack.enter_context(db.transaction()))
    finally:
        db.connection().set_busy_timeout(int(PATIENCE_SECONDS * 1000))


def _when_unlocked(attempt: Callable[[], object]) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while True:
        try:
            attempt()
            return
        except OperationalError as error:
            if "locked" not in str(error) or time.monotonic() > deadline:
                raise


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
    return db.obj.execute_sql(_in_dialect(statement), parameters)


def sql_many(statement: str, rows: Iterable[Sequence[Any]]) -> None:
    db.cursor().executemany(_in_dialect(statement), rows)


def marks(values: Sequence[Any]) -> str:
    """`(?, ?, ?)`, for `IN`."""
    return f"({', '.join('?' * len(values)) or 'NULL'})"


def one_of(column: str, numbers: Sequence[int]) -> tuple[str, str]:
    """A condition and its one parameter, however many numbers there are."""
    test = "= ANY(CAST(? AS BIGINT[]))" if on_postgres() else "IN (SELECT value FROM json_each(?))"
    return f"{column} {test}", _as_parameter(numbers)


def table_of(numbers: Sequence[int]) -> tuple[str, str]:
    """A table with the numbers in its column `value`, and its one parameter."""
    return "unnest(CAST(? AS BIGINT[])) given (value)" if on_postgres() else "json_each(?)", _as_parameter(numbers)


def _as_parameter(numbers: Sequence[int]) -> str:
    listed = exactjson.dumps(numbers)
    return f"{{{listed[1:-1]}}}" if on_postgres() else listed


def _in_dialect(statement: str) -> str:
    return statement.replace("?", "%s") if on_postgres() else statement
