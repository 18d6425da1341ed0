"""Reads the members of a document that may have any shape. A member of the wrong type counts as absent."""

from typing import Any

Json = dict[str, Any]


def object_at(document: Any, *path: str) -> Json:
    for name in path:
        document = document.get(name) if isinstance(document, dict) else None
    return document if isinstance(document, dict) else {}


def list_at(document: Any, name: str) -> list[Any]:
    found = object_at(document).get(name)
    return found if isinstance(found, list) else []


def text_at(document: Any, name: str) -> str:
    found = object_at(document).get(name)
    return found.strip() if isinstance(found, str) else ""


def records_in(document: Any, envelope: str) -> list[Any]:
    """Return the records of an API's answer, which may be a list in an envelope, a bare list, or a single record."""
    return document if isinstance(document, list) else list_at(document, envelope) or [document]
