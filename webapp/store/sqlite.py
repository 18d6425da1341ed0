"""Opening SQLite files, always through APSW.

APSW's wheels carry their own SQLite. The system's may have the WAL-reset bug (3.7.0 to 3.51.2), which can corrupt a
database that two connections write to. Nothing may use Python's `sqlite3` module beside it: two copies of SQLite in one
process do not know of each other's file locks.
"""

import time
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

import apsw
from peewee import OperationalError
from playhouse.apsw_ext import APSWDatabase

from webapp.errors import Unavailable
from webapp.settings import MEGABYTE

LOG_LIMIT = 16 * MEGABYTE
"""The size past which a writer empties the write-ahead log, even if it has to wait for readers."""
_READERS_WAIT_SECONDS = 2.0
_FIRST_MENDED = (3, 51, 3)


class _Cursor(apsw.Cursor):
    @property
    def rowcount(self) -> int:
        """How many rows the last statement changed, under the name that psycopg uses."""
        return self.connection.changes()


def _time_as_text(_cursor: apsw.Cursor, _position: int, value: Any) -> str:
    """Peewee's migration runner stores a `datetime`, which APSW cannot bind by itself."""
    if not isinstance(value, datetime):
        raise TypeError(f"SQLite cannot store a {type(value).__name__}.")
    return value.isoformat(" ")


def _require_mended_sqlite() -> None:
    """An APSW that was built from source, as distributions build it, uses the system's SQLite and not its own."""
    version = apsw.sqlite_lib_version()
    if tuple(map(int, version.split("."))) < _FIRST_MENDED:
        raise Unavailable(
            f"This APSW uses SQLite {version}, which has a bug that can corrupt a database. Nothing was opened. "
            "Install its wheel, which carries a mended SQLite: pip install --force-reinstall --only-binary :all: apsw"
        )


class SqliteFile(APSWDatabase):
    def __init__(self, path: Path | str, **options: Any) -> None:
        _require_mended_sqlite()
        super().__init__(str(path), **options)
        self._log = Path(f"{path}-wal")
        self._log_size_when_blocked = 0

    def _add_conn_hooks(self, connection: apsw.Connection) -> None:
        connection.cursor_factory = _Cursor
        connection.convert_binding = _time_as_text
        super()._add_conn_hooks(connection)

    def faults(self) -> list[str]:
        """What SQLite finds wrong with the file, in its own words."""
        faults = [fault for (fault,) in self.execute_sql("PRAGMA integrity_check(10)").fetchall() if fault != "ok"]
        dangling = {(table, parent) for table, _, parent, _ in self.execute_sql("PRAGMA foreign_key_check")}
        return faults + [f"{table} refers to rows that are missing from {parent}" for table, parent in sorted(dangling)]

    def keep_log_short(self) -> None:
        """Empty the write-ahead log if it has passed its limit. A writer calls this after its commit.

        SQLite reuses the log only at a moment when nobody reads from it, and under overlapping readers that moment
        never comes. A truncating checkpoint makes one: it holds other writers back until today's readers have finished.
        A reader that outlasts the wait, such as a backup, is not waited for again until the log has grown by another
        `LOG_LIMIT`.
        """
        size = self._log_size()
        if size < self._log_size_when_blocked:
            self._log_size_when_blocked = 0
        if size > self._log_size_when_blocked + LOG_LIMIT:
            self._log_size_when_blocked = 0 if self._truncate_log() else size

    def _log_size(self) -> int:
        try:
            return self._log.stat().st_size
        except OSError:
            return 0

    def _truncate_log(self) -> bool:
        connection, deadline = self.connection(), time.monotonic() + _READERS_WAIT_SECONDS
        # Short tries, because one long try keeps waiting for a read lock that newer readers have since taken over.
        connection.set_busy_timeout(50)
        try:
            # What cannot be copied, as on a full disk, stays safe in the log, and the next write reports the cause.
            with suppress(OperationalError):
                while time.monotonic() < deadline:
                    if not self.execute_sql("PRAGMA wal_checkpoint(TRUNCATE)").fetchall()[0][0]:
                        return True
                    time.sleep(0.001)
            return False
        finally:
            connection.set_busy_timeout(int(self.timeout * 1000))
