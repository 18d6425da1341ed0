"""How one filter is written, `PATH:OP:VALUE`, for lists and roll-ups alike."""

import re
from collections.abc import Sequence
from typing import Any

from webapp import exactjson
from webapp.errors import Malformed

DAY = re.compile("[0-9]{4}-[0-9]{2}-[0-9]{2}")
# In an address, a plus that nobody escaped arrives as a space.
_TODAY = re.compile("today([-+ ][0-9]{1,4})?")


def split(text: str) -> tuple[str, str, str]:
    """Returns the path, the operator and the value. Only the value can hold a colon."""
    path, _, rest = text.partition(":")
    operator, _, value = rest.partition(":")
    return path, operator, value


def written(path: str, operator: str, texts: Sequence[str]) -> str:
    return f"{path}:in:{exactjson.dumps(texts)}" if operator == "in" else ":".join((path, operator, *texts))


def listed(value: str) -> list[Any] | None:
    """Reads the value of `in`. Returns None unless it is a JSON list."""
    try:
        parsed = exactjson.parse(value)
    except Malformed:
        return None
    return parsed if isinstance(parsed, list) else None


def days_from_today(value: str) -> int | None:
    """Returns the offset in `today`, `today-7` or `today+30`, or None for any other value."""
    found = _TODAY.fullmatch(value)
    return int(found[1] or 0) if found else None
