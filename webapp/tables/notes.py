"""What reading a file has to tell the person who gave it."""

from dataclasses import dataclass

from webapp import phrases
from webapp.errors import FieldkeepError, Invalid


@dataclass(frozen=True)
class Note:
    """A warning or an error about a file. `option` names the import option that would settle it."""

    code: str
    message: str
    row: int | None = None
    column: str | None = None
    option: str | None = None
    field: str | None = None


def unreadable(code: str, message: str) -> FieldkeepError:
    """The error for a file that cannot be read as a table at all."""
    return Invalid.about("file", code, message)


def quoted(text: str, longest: int = 60) -> str:
    """A cell's text for a message: on one line, with nothing that a terminal would obey."""
    text = " ".join(text[: longest * 4].split()).replace("\xad", "")
    return phrases.quoted("".join(c if c.isprintable() else "\N{REPLACEMENT CHARACTER}" for c in text), longest)
