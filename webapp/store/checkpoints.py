"""Copying SQLite's log into its database beside a long run of large commits, and not after each of them.

Left to itself, SQLite waits until the disk has a commit in the log, then copies it, and only then lets the writer go
on. Here another thread does both. So this is for a job's steps, which a power cut may undo, whole, to be taken again.
The first ordinary commit on any connection makes all before it durable.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import count

from peewee import OperationalError

from webapp.settings import MEGABYTE
from webapp.store.database import db, on_postgres

COMMITS_TO_A_LOG = 4
"""The log starts again only once all of it is copied with no write under way, so the writer must pause for that."""
_WHILE_LOADING = {"synchronous": 1, "wal_autocheckpoint": 0, "journal_size_limit": 256 * MEGABYTE}


@contextmanager
def in_background() -> Iterator[Callable[[], None]]:
    """Call what this gives after each commit."""
    if on_postgres():
        yield lambda: None
        return
    commits, copier = count(1), _start_copying()

    def follow() -> None:
        nonlocal copier
        if next(commits) % COMMITS_TO_A_LOG == 0:
            copier.join()
            _copy()
        elif not copier.is_alive():
            copier = _start_copying()

    usual = {name: db.pragma(name) for name in _WHILE_LOADING}
    try:
        _set(_WHILE_LOADING)
        yield follow
    finally:
        copier.join()
        _set(usual)


def _set(pragmas: dict[str, int]) -> None:
    for name, value in pragmas.items():
        db.pragma(name, value)


def _start_copying() -> threading.Thread:
    def copy_and_close() -> None:
        _copy()
        db.close()

    thread = threading.Thread(target=copy_and_close, name="checkpoint", daemon=True)
    thread.start()
    return thread


def _copy() -> None:
    # What cannot be copied, as on a full disk, stays safe in the log, and the next write reports the cause.
    with suppress(OperationalError):
        db.pragma("wal_checkpoint")
