"""Reads the members of a document that may have any shape. A member of the wrong type counts as absent."""

import re
from decimal import Decimal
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


def as_number(sent: Any) -> Any:
    """Read `"500"` and `500.0` as 500, and `"0.5"` as 0.5. Anything else is returned as it is."""
    if isinstance(sent, str) and re.fullmatch(r"-?[0-9]{1,40}(\.[0-9]{1,40})?([eE][-+]?[0-9]{1,3})?", sent):
        sent = Decimal(sent)
    return int(sent) if isinstance(sent, Decimal) and sent.adjusted() < 20 and sent == int(sent) else sent


def records_in(document: Any, envelope: str) -> list[Any]:
    """Return the records of an API's answer, which may be a list in an envelope, a bare list, or a single record."""
    return document if isinstance(document, list) else list_at(document, envelope) or [document]
