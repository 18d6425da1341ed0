"""One limit of steps for many calculations together, for a reader that can do without their results."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import datetime, tzinfo

from webapp.formulas import Context

_steps_left: ContextVar[int | None] = ContextVar("steps_left", default=None)


class RationSpentError(Exception):
    """It is no `CalculationError`, because it says nothing about the formula, which must not be able to catch it."""


class _RationedContext(Context):
    def spend(self, steps: int) -> None:
        _steps_left.set(left := (_steps_left.get() or 0) - steps)
        if left < 0:
            raise RationSpentError
        super().spend(steps)


@contextmanager
def rationed(steps: int) -> Iterator[None]:
    """Raises `RationSpentError` once the block's calculations have taken this many steps in all."""
    token = _steps_left.set(steps)
    try:
        yield
    finally:
        _steps_left.reset(token)


def new_context(zone: tzinfo, now: datetime, me: str | None) -> Context:
    return (Context if _steps_left.get() is None else _RationedContext)(None, zone, now, me)
