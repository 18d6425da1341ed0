"""A change of settings that depends on what is stored, with nobody else's change coming in between."""

from collections.abc import Callable
from typing import TypeVar

from webapp.store.database import writing

_R = TypeVar("_R")


@writing()
def change_settings(read_and_save: Callable[[], _R]) -> _R:
    """Run the function in one write transaction. The services that it calls check the permissions."""
    return read_and_save()
