"""A list of options that the choices of several schemas share."""

from dataclasses import dataclass

from webapp.fields import Option


@dataclass(frozen=True)
class SharedList:
    number: int
    """0 for one that is not stored yet."""
    id: str
    name: str
    options: tuple[Option, ...]
    revision: int = 1
    updated_at: str = ""
