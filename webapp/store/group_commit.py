"""Lets small writes that arrive together share one commit on SQLite, and so one wait for the disk.

The first thread to arrive leads: it opens a transaction and runs its own write and those that are waiting, each in a
savepoint. Nobody gets an answer before the commit is durable. The next in line then leads the next group.
"""

import threading
from collections import deque
from collections.abc import Callable
from contextvars import copy_context
from typing import Generic, TypeVar

from webapp.store.database import db, on_postgres, writing
from webapp.store.outages import outage_behind

LARGEST_GROUP = 32

_R = TypeVar("_R")


class _Write(Generic[_R]):
    def __init__(self, work: Callable[[], _R]) -> None:
        self.work, self.context = work, copy_context()
        self.woken = threading.Event()
        """Set when the write is finished, or when it is its thread's turn to lead."""
        self.is_finished = False
        self.result: _R
        self.error: BaseException | None = None


_line: deque[_Write] = deque()
"""The writes that are not finished, in the order of arrival. The thread of the first one leads."""
_line_lock = threading.Lock()


def write_in_space(work: Callable[[], _R], space: Callable[[], int]) -> _R:
    """Runs a small write to the items of one space, all or nothing, and returns once it is durable.

    The work may run on another thread, with this one's context variables. Only PostgreSQL needs to know the space.
    """
    if on_postgres() or db.in_transaction():
        with writing(space() if on_postgres() else None):
            return work()
    write = _Write(work)
    with _line_lock:
        _line.append(write)
        is_first = len(_line) == 1
    if not is_first:
        write.woken.wait()
    if not write.is_finished:
        _lead()
    if write.error:
        raise write.error
    return write.result


def _lead() -> None:
    size = 0
    try:
        # SQLite has no spaces to lock. The scope only refuses a change to the set-up, as it is refused on PostgreSQL.
        with writing(lambda: ()):
            if len(_line) == 1:  # Alone, it needs no savepoint, which would copy every page that it changes.
                size, write = 1, _line[0]
                write.result = write.context.run(write.work)
                return
            while size < min(len(_line), LARGEST_GROUP):
                size += 1
                _attempt(_line[size - 1])
    except BaseException as error:
        # If the transaction could not begin, all that are waiting have waited in vain.
        size = size or len(_line)
        # Even a refusal no longer holds, since it may rest on a write that has now been lost.
        for place in range(size):
            _line[place].error = error
    finally:
        _hand_over(size)


def _hand_over(finished: int) -> None:
    with _line_lock:
        for write in [_line.popleft() for _ in range(finished)]:
            write.is_finished = True
            write.woken.set()
        if _line:
            _line[0].woken.set()


def _attempt(write: _Write) -> None:
    try:
        with writing():
            write.result = write.context.run(write.work)
    except Exception as error:
        # After a fault of the disk, SQLite may have rolled back the whole transaction.
        if outage_behind(error) or not db.connection().in_transaction:
            raise
        write.error = error
