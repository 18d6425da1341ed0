"""Limits the temporary space that request bodies take together, while they arrive and until they are answered."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from webapp import settings
from webapp.errors import Unavailable
from webapp.settings import MEGABYTE

BYTES_IN_MEMORY = 128 * 1024
"""A larger body waits in a temporary file."""
FULL = "The server is receiving too many large uploads just now, so nothing was saved. Send this again in a minute."


class BodySpace:
    """Only the event loop uses it, so it needs no lock."""

    def __init__(self) -> None:
        self._taken = 0

    @contextmanager
    def share(self) -> Iterator[Callable[[int], None]]:
        """Yields a function to call with a body's size as it grows. A small or a lone body always fits."""
        own = 0

        def grow_to(size: int) -> None:
            nonlocal own
            if size <= BYTES_IN_MEMORY:
                return
            others = self._taken - own
            if others and others + size > settings.current().max_waiting_mb * MEGABYTE:
                raise Unavailable(FULL)
            self._taken, own = others + size, size

        try:
            yield grow_to
        finally:
            self._taken -= own
