"""Telling a fault of the database or the disk, which passes, from a fault in Fieldkeep, which does not."""

import errno

import apsw

from webapp.errors import Unavailable

_MESSAGES = {
    "disk_full": "The server’s disk is full, so this was not saved. Try again once space has been freed.",
    "disk_error": "The server cannot write to its disk, which may be full or read-only. This was not saved.",
    "database_busy": "The database has been busy with another change for a minute. Nothing was saved; try again.",
    "database_crossed": "This change crossed with one in another space. Nothing was saved; try again.",
    "database_lost": "The database cannot be reached just now. Try again in a moment.",
    "database_damaged": "The database is damaged. An administrator should run “fieldkeep check”, or restore a backup.",
}
_BY_ERRNO = {errno.ENOSPC: "disk_full", errno.EDQUOT: "disk_full", errno.EFBIG: "disk_full", errno.EROFS: "disk_error"}
_BY_SQLITE_ERROR = {
    apsw.FullError: "disk_full",
    apsw.IOError: "disk_error",
    apsw.CantOpenError: "disk_error",
    apsw.ReadOnlyError: "disk_error",
    apsw.BusyError: "database_busy",
    apsw.CorruptError: "database_damaged",
    apsw.NotADBError: "database_damaged",
}
_BY_SQLSTATE = {
    "53100": "disk_full",
    "58": "disk_error",
    "25006": "disk_error",
    "55P03": "database_busy",
    "40P01": "database_crossed",
    "08": "database_lost",
    "25P03": "database_lost",
    "53300": "database_lost",
    "57P": "database_lost",
    "XX001": "database_damaged",
    "XX002": "database_damaged",
}


def outage_behind(error: BaseException) -> Unavailable | None:
    """Looks down the whole chain, since the rollback after an outage fails too, and so hides it.

    The answer's `__cause__` is the error that started it.
    """
    found = None
    cause: BaseException | None = error
    while cause:
        if code := _code(cause):
            found = Unavailable.about("", code, _MESSAGES[code])
            found.__cause__ = cause
        cause = cause.__cause__ or cause.__context__
    return found


def _code(error: BaseException) -> str | None:
    if isinstance(error, OSError):
        return _BY_ERRNO.get(error.errno or 0)
    if isinstance(error, apsw.Error):
        return _BY_SQLITE_ERROR.get(type(error))
    if name := getattr(error, "sqlstate", None):
        return next((code for prefix, code in _BY_SQLSTATE.items() if name.startswith(prefix)), None)
    # psycopg has no SQLSTATE to give where no server answered.
    kinds = {(kind.__module__, kind.__name__) for kind in type(error).__mro__}
    return "database_lost" if ("psycopg", "OperationalError") in kinds else None
