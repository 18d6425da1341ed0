"""Who a value is read from or shown to: their zone and formats, and the users, items and files that they can name."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import UTC, tzinfo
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


@dataclass(frozen=True)
class Reader:
    zone: tzinfo = UTC
    directory: Directory | None = None
    states_zone: bool = False
    """Whether text carries its offset, as it must in a file that someone elsewhere may read."""
    formats: Formats = PLAIN_FORMATS

    def link(self, kind: LinkKind, id: str) -> Link | None:
        return self.directory.get(kind, id) if self.directory else None


PLAIN = Reader()
"""Reads in UTC, and takes links on trust."""
