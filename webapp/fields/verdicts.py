"""A cache of the verdicts of slow checks, and a way to put such a check off until the write lock is released.

`services/slow_checks.py` uses both.
"""

import hashlib
import threading
from collections import OrderedDict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

REMEMBERED = 16_384

Verdicts = dict[bytes, str]
_Checks = dict[bytes, Callable[[], str]]

_verdicts: OrderedDict[bytes, str] = OrderedDict()
_lock = threading.Lock()
_judged: ContextVar[Verdicts | None] = ContextVar("judged", default=None)
_gathered: ContextVar[_Checks | None] = ContextVar("gathered", default=None)


class Postponed(Exception):
    """These checks must run before the work that needs them is tried again."""

    def __init__(self, checks: _Checks) -> None:
        self._checks = checks

    def judge(self) -> Verdicts:
        return {key: _remember(key, find_fault()) for key, find_fault in self._checks.items()}


def judged_once(subject: tuple[str, ...], find_fault: Callable[[], str]) -> str:
    """Returns the fault, or "" if there is none. `subject` holds everything that the verdict depends on."""
    key = hashlib.sha256(repr(subject).encode()).digest()
    if (judged := _judged.get()) is None:
        fault = _verdicts.get(key)
        return _remember(key, find_fault() if fault is None else fault)
    if (fault := judged.get(key, _verdicts.get(key))) is not None:
        judged[key] = fault
        return _remember(key, fault)
    if (gathered := _gathered.get()) is None:
        raise Postponed({key: find_fault})
    gathered[key] = find_fault
    return ""


@contextmanager
def postponing(judged: Verdicts) -> Iterator[None]:
    """Inside, a check whose verdict is not known raises `Postponed`.

    `judged` keeps the verdicts that the work has needed, of which there may be more than the cache holds.
    """
    token = _judged.set(judged)
    try:
        yield
    finally:
        _judged.reset(token)


@contextmanager
def gathering() -> Iterator[None]:
    """Postpones all of a block's checks together. They seem to pass, and the outermost block ends with `Postponed`."""
    if _gathered.get() is not None:
        yield
        return
    checks: _Checks = {}
    token = _gathered.set(checks)
    try:
        yield
    finally:
        _gathered.reset(token)
        if checks:
            raise Postponed(checks)


def require_judged() -> None:
    """Ends a `gathering` block early if it has checks to run. Call this before work that a rollback cannot undo."""
    if checks := _gathered.get():
        raise Postponed(checks)


def _remember(key: bytes, fault: str) -> str:
    with _lock:
        _verdicts[key] = fault
        _verdicts.move_to_end(key)
        if len(_verdicts) > REMEMBERED:
            _verdicts.popitem(last=False)
    return fault
