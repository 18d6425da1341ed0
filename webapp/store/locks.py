"""What a write transaction names, so that on PostgreSQL it waits only for the writers of the same things."""

from collections.abc import Callable, Iterable
from enum import Enum, auto


class Lock(Enum):
    """A lock for tables that hold neither items nor the set-up.

    To rule out a deadlock, a transaction takes its spaces first, and then these in the order of the list.
    """

    ROWS = auto()
    """No lock but the database's own on each row, for a write that needs no more."""
    ATTEMPTS = auto()
    AUTOMATIONS = auto()
    EVENTS = auto()
    FILES = auto()
    IMPORTS = auto()
    INBOX = auto()
    JOB_STARTS = auto()
    MAIL = auto()
    REQUESTS = auto()
    SENT_KEYS = auto()
    SIGN_INS = auto()
    VIEWS = auto()
    WEBHOOKS = auto()
    WORKING_COPIES = auto()
    COMMITS = auto()
    """Its holders commit one after the other. Every space waits for it, so it is held only for a moment."""


Scope = int | Callable[[], Iterable[int]] | Lock | None
"""A space's number; a function that gives several, called once the set-up cannot change; a lock; or everything."""
