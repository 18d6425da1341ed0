"""The connection, and the two kinds of transaction.

Writers take turns, so that a check and the write that depends on it are one atomic step. On PostgreSQL, those that
name what they write take turns only with the writers of the same, and with those that name nothing.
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
from webapp.store.locks import Lock, Scope
from webapp.store.sqlite import LOG_LIMIT, SqliteFile

SQLITE_FILE = "fieldkeep.sqlite3"
PATIENCE_SECONDS = 60
_SMALL_CACHE, _LARGE_CACHE = -2_000, -64_000
"""SQLite reads a negative size as kibibytes."""
_INSTALL_LOCK, _SPACE_LOCKS, _NAMED_LOCKS = 0x6669656C64, 0x6669656C, 0x6669656D
_KEY = "(CAST(? AS INTEGER), CAST(? AS INTEGER))"
# An app server that vanishes in the midst of a write must not keep the lock from the others.
_SET_TIMEOUTS = (
    "SELECT set_config('idle_in_transaction_session_timeout', '2min', true), set_config('lock_timeout', ?, true)"
)
_POLITE_SECONDS, _POLITE_WAIT_SECONDS = 5.0, 0.05
_POLITE_ROUNDS = 20


class _Writer(threading.local):
    """What this thread's open write transaction has locked, and what it has put off until its commit."""

    def __init__(self) -> None:
        self.scope: Scope = None
        self.held: frozenset[int | Lock] | None = None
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


def free_cache() -> None:
    """Gives back what this thread's connection has cached, and what else is free, before a time of rest."""
    if not on_postgres() and not db.is_closed():
        db.connection().release_memory()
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
def writing(scope: Scope = None) -> Iterator[None]:
    """A write transaction; inside another, a savepoint. Also a decorator.

    Name spaces if it writes nothing but their items and what belongs to those, such as their comments. Name a lock if
    it writes no item and does not change the set-up. With nothing named, it has the whole install to itself.
    """
    if db.in_transaction():
        with _savepoint():
            hold(scope)
            yield
        return
    _writer.scope = scope
    try:
        with _postgres_turn(scope) if on_postgres() else _sqlite_turn():
            yield
    finally:
        _writer.scope, _writer.held, _writer.at_commit = None, None, []


def hold(scope: Scope) -> None:
    """Adds to what the open write transaction holds. It waits for the writer who has that, if any."""
    if isinstance(_writer.scope, Lock) and not isinstance(scope, Lock | None):
        raise RuntimeError(f"A transaction that began with {_writer.scope} may not write items.")
    if _writer.held is None or scope is None:
        return
    if callable(scope):
        _hold_together(sorted(set(scope()) - _writer.held))
    elif scope not in _writer.held:
        sql(f"SELECT pg_advisory_xact_lock{_KEY}", _key_of(scope))
        _writer.held |= {scope}


def require_whole_install() -> None:
    """This is checked on SQLite too, so that a test on either database finds the mistake."""
    if _writer.scope is not None:
        raise RuntimeError("The set-up can change only in a transaction that has the whole install.")


def in_commit_order(write: Callable[[], object]) -> None:
    """Runs a write that must be ordered as commits are: now if all writers take turns, or else at the commit."""
    if _writer.held is None:
        write()
    else:
        _writer.at_commit.append(write)


@contextmanager
def _savepoint() -> Iterator[None]:
    put_off, held = len(_writer.at_commit), _writer.held
    try:
        with db.savepoint():
            yield
    except BaseException:
        # Rolling back to a savepoint also gives up the locks that were taken since.
        del _writer.at_commit[put_off:]
        _writer.held = held
        raise


@contextmanager
def _sqlite_turn() -> Iterator[None]:
    with ExitStack() as stack:
        _take_turn(stack)
        yield
    db.keep_log_short()


@contextmanager
def _postgres_turn(scope: Scope) -> Iterator[None]:
    with db.transaction():
        if scope is None:
            _lock_install()
        else:
            _share_install(scope)
        yield
        if _writer.at_commit:
            hold(Lock.COMMITS)
            for write in _writer.at_commit:
                write()


def _share_install(scope: int | Lock | Callable[[], Iterable[int]]) -> None:
    statement = f"{_SET_TIMEOUTS}, pg_advisory_xact_lock_shared(?)"
    parameters = [f"{PATIENCE_SECONDS}s", _INSTALL_LOCK]
    _writer.held = frozenset([Lock.ROWS])
    if isinstance(scope, int):  # One statement takes both, because every save comes this way.
        sql(f"{statement}, pg_advisory_xact_lock{_KEY}", [*parameters, *_key_of(scope)])
        _writer.held |= {scope}
    else:
        sql(statement, parameters)
        hold(scope)


def _key_of(lock: int | Lock) -> list[int]:
    return [_NAMED_LOCKS, lock.value] if isinstance(lock, Lock) else [_SPACE_LOCKS, lock]


def _hold_together(spaces: list[int]) -> None:
    """While it waits for one space it holds none of the others, whose saves would otherwise wait too.

    Spaces that are all busy may never be free at one moment. So in the end it queues for each, in order.
    """
    assert _writer.held is not None
    awaited = spaces[0] if len(spaces) > 1 else None
    for _ in range(_POLITE_ROUNDS):
        if awaited is None:
            break
        with db.savepoint() as attempt:
            sql(f"SELECT pg_advisory_xact_lock{_KEY}", _key_of(awaited))
            if (awaited := next((each for each in spaces if not _try_to_hold(each)), None)) is None:
                _writer.held |= set(spaces)
            else:
                attempt.rollback()
    for space in spaces:
        hold(space)


def _try_to_hold(space: int) -> bool:
    return sql(f"SELECT pg_try_advisory_xact_lock{_KEY}", _key_of(space)).fetchall()[0][0]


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
