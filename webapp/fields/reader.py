"""Who a value is read from or shown to: their zone and formats, and the users, items and files that they can name."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, tzinfo
from typing import Any, Literal, Protocol

from webapp.formats import PLAIN_FORMATS, Formats

LinkKind = Literal["user", "item", "file"]


@dataclass(frozen=True)
class Link:
    """Something that a value points to."""

    id: str
    label: str
    handle: str
    """What a person would type for it: an email address, `#42`."""
    gone: bool = False
    """A removed user, a trashed item, somebody else's upload: still shown, but no new value may point to it."""
    worktype: str = ""
    file: dict[str, Any] | None = None
    mark: str = ""
    """Why a person is gone, to show beside their name."""

    @property
    def marked_label(self) -> str:
        return f"{self.label} ({self.mark})" if self.mark else self.label


class Directory(Protocol):
    def get(self, kind: LinkKind, id: str) -> Link | None: ...

    def find(self, kind: LinkKind, handle: str, worktypes: Collection[str] = ()) -> Link | None: ...


class Surroundings:
    """What formulas know beyond an item's own values. This one belongs to no space; the services make one that does."""

    me: str | None = None
    """The id of whoever is saving."""
    related: Any = None
    """The way to other items, for `schema.related.related_items`."""

    @property
    def zone(self) -> tzinfo:
        """The space's, so that a date is the same for all of its people."""
        return UTC

    @property
    def now(self) -> datetime:
        return datetime.now(UTC)

    def names_of(self, id: str) -> Sequence[str]:
        """The name of a person, status or workbin, followed by any former names to which it still answers."""
        return ()


_NOWHERE = Surroundings()


@dataclass(frozen=True)
class Reader:
    zone: tzinfo = UTC
    directory: Directory | None = None
    states_zone: bool = False
    """Whether text carries its offset, as it must in a file that someone elsewhere may read."""
    formats: Formats = PLAIN_FORMATS
    surroundings: Surroundings = _NOWHERE

    def link(self, kind: LinkKind, id: str) -> Link | None:
        return self.directory.get(kind, id) if self.directory else None


PLAIN = Reader()
"""Reads in UTC, and takes links on trust."""
