"""Threads that run blocking steps for an event loop.

`ThreadPoolExecutor` would do, but its futures and locks cost a tenth of a small request. It also gives each step to the
thread that has waited longest, whose connection has the least in its cache.
"""

import asyncio
import threading
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

IDLE_SECONDS = 1

_T = TypeVar("_T")
_Task = tuple[Callable[[], Any], asyncio.Future]
_Inbox = SimpleQueue[_Task]


class ThreadPool:
    """Starts threads as they are needed. Only the event loop changes its state, so it needs no lock."""

    def __init__(self, size: int, name: str, when_idle: Callable[[], None]) -> None:
        """A thread calls `when_idle` once it has had no step for a while."""
        self._unstarted, self._name, self._when_idle = size, name, when_idle
        self._idle: list[_Inbox] = []
        self._waiting: deque[_Task] = deque()

    def run(self, step: Callable[[], _T]) -> asyncio.Future[_T]:
        future = asyncio.get_running_loop().create_future()
        if not self._idle and self._unstarted:
            self._idle.append(self._start_thread())
        if self._idle:
            self._idle.pop().put((step, future))
        else:
            self._waiting.append((step, future))
        return future

    def _start_thread(self) -> _Inbox:
        inbox: _Inbox = SimpleQueue()
        threading.Thread(target=self._serve, args=(inbox,), name=self._name, daemon=True).start()
        self._unstarted -= 1
        return inbox

    def _serve(self, inbox: _Inbox) -> None:
        while True:
            # The task has no variable here, which would keep its request in memory until the next one.
            self._take(inbox, *self._next_task(inbox))

    def _next_task(self, inbox: _Inbox) -> _Task:
        with suppress(Empty):
            return inbox.get(timeout=IDLE_SECONDS)
        self._when_idle()
        return inbox.get()

    def _take(self, inbox: _Inbox, step: Callable[[], Any], future: asyncio.Future) -> None:
        settle: Callable[[Any], None]
        try:
            settle, outcome = future.set_result, step()
        except BaseException as error:
            settle, outcome = future.set_exception, error
        if not (loop := future.get_loop()).is_closed():
            loop.call_soon_threadsafe(self._finish, inbox, future, settle, outcome)

    def _finish(self, inbox: _Inbox, future: asyncio.Future, settle: Callable[[Any], None], outcome: Any) -> None:
        if self._waiting:
            inbox.put(self._waiting.popleft())
        else:
            self._idle.append(inbox)
        if not future.cancelled():
            settle(outcome)
