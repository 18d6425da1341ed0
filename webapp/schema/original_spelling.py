"""Giving a document back as somebody wrote it, when all that is kept is what it means.

What is stored is the places where their document differs from the one that we would write. Each place applies only
while our side of it still stands, so a later edit shows through and nothing goes stale.
"""

from typing import Any

Document = dict[str, Any]
_ABSENT = object()


def spelling_differences(ours: Document, theirs: Document) -> Document:
    """The result is empty where the two are equal."""
    return {} if ours == theirs else {"ours": _only(ours, theirs), "theirs": _only(theirs, ours)}


def with_original_spelling(ours: Document, kept: Document) -> Document:
    was, theirs = kept.get("ours"), kept.get("theirs")
    return _apply(ours, was, theirs) if isinstance(was, dict) and isinstance(theirs, dict) else ours


def _only(one: Document, other: Document) -> Document:
    return {
        name: _only(value, other[name]) if isinstance(value, dict) and isinstance(other.get(name), dict) else value
        for name, value in one.items()
        if value != other.get(name, _ABSENT)
    }


def _apply(ours: Document, was: Document, theirs: Document) -> Document:
    document = dict(ours)
    for name in was | theirs:
        sides: list[Any] = [side.get(name, _ABSENT) for side in (ours, was, theirs)]
        if all(isinstance(side, dict) for side in sides):
            document[name] = _apply(*sides)
        elif sides[0] == sides[1]:
            document[name] = sides[2]
    return {name: value for name, value in document.items() if value is not _ABSENT}
