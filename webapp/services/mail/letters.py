"""What an email says. Its plain text and its HTML are both made from this, so they cannot differ."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from webapp.services.actor import Actor


@dataclass(frozen=True)
class Mail:
    """What the writer of a letter gets."""

    arguments: Mapping[str, Any]
    address: str
    reader: Actor | None
    """With the rights that they have now. None where it was queued for an address and not for a user."""
    site: str

    def link(self, path: str) -> str:
        return self.site + path


@dataclass(frozen=True)
class Link:
    text: str
    url: str


@dataclass(frozen=True)
class Entry:
    """One thing in a list, such as an item, what happened to it, and the words of a comment."""

    link: Link
    detail: str = ""
    quote: str = ""


@dataclass(frozen=True)
class Letter:
    """Every part is plain text. They appear in this order."""

    subject: str
    """Also the heading."""
    paragraphs: Sequence[str] = ()
    entries: Sequence[Entry] = ()
    button: Link | None = None
    footer: str = ""
    unsubscribe_url: str = ""
    """Shown as a link, and offered to mail programs. They send it a POST with no cookie or CSRF token (RFC 8058)."""
