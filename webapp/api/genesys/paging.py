"""Builds Genesys' two kinds of list: a whole one with a total, and a page with a cursor."""

import base64
from collections.abc import Iterable
from typing import Any, TypeVar
from urllib.parse import urlencode

from flask import Response, request

from webapp import exactjson
from webapp.api import http
from webapp.api.genesys.addresses import set_only
from webapp.api.genesys.errors import Refusal
from webapp.errors import Malformed

PAGE_SIZE = 25
MAX_PAGE_SIZE = 200

Place = tuple[str, int]
"""An entry's sort key and its number. A cursor holds the last one, so deleting while paging skips nothing."""
_T = TypeVar("_T")


def whole_list(entities: list[Any]) -> Response:
    return http.json_response({"total": len(entities), "entities": entities, "selfUri": request.path})


def page_of(entries: dict[Place, _T], size: int, after: str | None, ascending: bool) -> tuple[list[_T], str | None]:
    places = sorted(entries, reverse=not ascending)
    if after:
        last = _read_cursor(after)
        places = [place for place in places if (place > last if ascending else place < last)]
    cursor = base64.urlsafe_b64encode(exactjson.dumps(places[size - 1]).encode()).decode() if places[size:] else None
    return [entries[place] for place in places[:size]], cursor


def requested_page(numbered: Iterable[tuple[int, _T]]) -> tuple[list[_T], dict[str, Any]]:
    """Return the page that `after`, `pageSize` and `sortOrder` ask for, and its cursor and links."""
    order = request.args.get("sortOrder", "descending").lower()
    if order not in ("ascending", "descending"):
        raise Malformed.about("sortOrder", "invalid", "Give ascending or descending.")
    size = http.whole_argument("pageSize", PAGE_SIZE, 1, MAX_PAGE_SIZE)
    entries = {("", number): entry for number, entry in numbered}
    found, after = page_of(entries, size, request.args.get("after"), order == "ascending")
    onward = after and f"{request.path}?{urlencode(request.args.to_dict() | {'after': after})}"
    return found, set_only({"after": after, "nextUri": onward, "selfUri": request.full_path.removesuffix("?")})


def _read_cursor(cursor: str) -> Place:
    try:
        match exactjson.parse(base64.urlsafe_b64decode(cursor)):
            case [str(key), int(number)]:
                return key, number
    except (ValueError, Malformed):
        pass
    raise Refusal(400, "invalid.input.invalid.base64.string", "after: This is not a cursor that this list gave.")
