"""What FieldAware's routes have in common: ids, paging, and the answer to a creation."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

from flask import Response, request

from webapp import settings
from webapp.api import http
from webapp.api.http import list_argument
from webapp.errors import Malformed
from webapp.phrases import listing, quoted
from webapp.services.lists.search import MAX_LIMIT


def compact(uuid: str) -> str:
    return uuid.replace("-", "").lower()


def link_to(path: str) -> dict[str, str]:
    return {"url": path, "rel": "detail"}


def created(document: dict[str, Any], path: str) -> Response:
    response = http.json_response(document | {"link": link_to(path)}, 201)
    response.location = _in_full(path)
    return response


@dataclass(frozen=True)
class Listing:
    page: int
    size: int
    sorted_by: list[str]

    @classmethod
    def requested(cls, sortable: Collection[str], filters: Collection[str]) -> "Listing":
        sorted_by = list_argument("sortedBy")
        for name in (each.removeprefix("-") for each in sorted_by):
            if name not in sortable:
                raise Malformed(f"There is nothing called {quoted(name)} to sort by. Use {listing(sortable, 'or')}.")
        for name in request.args:
            if name not in ("page", "pageSize", "sortedBy", *filters):
                raise Malformed(f"There is nothing called {quoted(name)} to filter by. Use {listing(filters, 'or')}.")
        return cls(http.whole_argument("page", 0), http.whole_argument("pageSize", 20, 1, MAX_LIMIT), sorted_by)

    @property
    def start(self) -> int:
        return self.page * self.size

    def answer(self, items: list[dict[str, Any]], count: int) -> Response:
        page = {"count": count, "items": items, "sortedBy": self.sorted_by, "page": self.page, "pageSize": self.size}
        last = max(count - 1, 0) // self.size
        pages = {"first": 0, "prev": self.page - 1, "next": self.page + 1, "last": last}
        response = http.json_response(page)
        response.headers["Link"] = ", ".join(f"<{_page(n)}>; rel={rel}" for rel, n in pages.items() if 0 <= n <= last)
        return response


def _page(number: int) -> str:
    return _in_full(f"{request.path}?{urlencode(request.args.to_dict(flat=False) | {'page': [number]}, doseq=True)}")


def _in_full(path: str) -> str:
    return (settings.current().public_url or request.host_url).rstrip("/") + path
