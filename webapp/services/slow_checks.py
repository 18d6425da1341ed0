"""Keeps slow checks, such as a value against an object's JSON Schema, out of the write lock."""

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

from webapp.fields import verdicts
from webapp.store.database import db, writing
from webapp.store.locks import Scope

MOST_RESTARTS = 500
"""Each restart brings new verdicts, so this is reached only if other writers keep changing what is checked."""

_P = ParamSpec("_P")
_R = TypeVar("_R")


def slow_checks_first(write: Callable[_P, _R]) -> Callable[_P, _R]:
    """Decorates a function that is one write transaction, outside its `@writing()`.

    If it meets a slow check whose verdict is not known, it is rolled back, the check runs while others can write, and
    the function starts again. Inside another transaction, that one's decorator does so.
    """

    @wraps(write)
    def restarting(*arguments: _P.args, **named: _P.kwargs) -> _R:
        judged: verdicts.Verdicts = {}
        for _ in range(0 if db.in_transaction() else MOST_RESTARTS):
            try:
                with verdicts.postponing(judged):
                    return write(*arguments, **named)
            except verdicts.Postponed as postponed:
                judged |= postponed.judge()
        return write(*arguments, **named)

    return restarting


def checked_write(work: Callable[[], _R], scope: Scope = None) -> _R:
    """Runs work on many items as one write transaction. All of its slow checks are put off together."""

    @slow_checks_first
    def attempt() -> _R:
        with writing(scope), verdicts.gathering():
            return work()

    return attempt()
