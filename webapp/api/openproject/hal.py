"""Builds links and collections in HAL, as OpenProject does, and reads request bodies."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Self, TypeVar
from urllib.parse import quote, urlencode

from flask import Response, request
from werkzeug.exceptions import UnsupportedMediaType

from webapp import exactjson
from webapp.api import http
from webapp.api.openproject.arguments import selected
from webapp.errors import Unfit
from webapp.fields.richtext import render_markdown
from webapp.services.lists.search import MAX_LIMIT

ROOT = "/api/v3"
UNDISCLOSED = "urn:openproject-org:api:v3:undisclosed"
"""OpenProject's href for a linked resource that the reader may not open."""
PAGE_SIZE = 20

Json = dict[str, Any]
_T = TypeVar("_T")


def answer(document: Json, status: int = 200) -> Response:
    return http.json_response(document, status, "application/hal+json")


def body(*, optional: bool = False) -> Json:
    if request.get_data() and not request.is_json:
        raise UnsupportedMediaType("Send the body as application/json or application/hal+json.")
    return http.json_body(optional=optional)


def link(path: str, title: str | None = None, **more: Any) -> Json:
    return {"href": f"{ROOT}/{path}"} | ({} if title is None else {"title": title}) | more


def filtered(path: str, **values: Sequence[int]) -> Json:
    """Return a link to a collection, filtered to the elements that have any of the values."""
    filters = [{name: {"operator": "=", "values": list(map(str, each))}} for name, each in values.items()]
    return link(f"{path}?filters={quote(exactjson.dumps(filters))}")


def href_of(sent: Any) -> str | None:
    match sent:
        case None | {"href": None}:
            return None
        case {"href": str(href)}:
            return href
    raise Unfit("type", "Give a link: an object with an “href”.")


def id_in(href: str, collection: str) -> str:
    found = re.fullmatch(rf"{ROOT}/{collection}/([^/]+)/?", href)
    if not found:
        raise Unfit("resource", f"Give a link like {ROOT}/{collection}/1.")
    return found[1]


def number_from(text: str) -> int:
    """Return 0 for a text that is not a number. No resource has the id 0."""
    return int(text) if re.fullmatch("[0-9]{1,18}", text) else 0


def formattable(raw: str | None) -> Json:
    return {"format": "markdown", "raw": raw, "html": render_markdown(raw or "")}


def resource(kind: str, collection: str, id: int | str, title: str, links: Json | None = None, **rest: Any) -> Json:
    return {"_type": kind, "id": id, **rest, "_links": {"self": link(f"{collection}/{id}", title)} | (links or {})}


@dataclass(frozen=True)
class Paging:
    number: int
    """OpenProject's `offset`, which counts pages from 1."""
    size: int

    @classmethod
    def asked(cls, size: int) -> Self:
        return cls(http.whole_argument("offset", 1, least=1), min(http.whole_argument("pageSize", size), MAX_LIMIT))

    @property
    def skipped(self) -> int:
        return (self.number - 1) * self.size

    def collection(self, elements: list[Json], total: int) -> Json:
        links = {
            "self": _page(self.number, self.size),
            "jumpTo": _page("{offset}", self.size) | {"templated": True},
            "changeSize": _page(self.number, "{size}") | {"templated": True},
        }
        if self.size and self.skipped + self.size < total:
            links["nextByOffset"] = _page(self.number + 1, self.size)
        if self.number > 1:
            links["previousByOffset"] = _page(self.number - 1, self.size)
        counts = {"total": total, "count": len(elements), "pageSize": self.size, "offset": self.number}
        return selected({"_type": "Collection", **counts, "_embedded": {"elements": elements}, "_links": links})


def listed(everything: Sequence[_T], render: Callable[[_T], Json]) -> Response:
    """Answer with a short list. Clients expect all of it, so the default page size is the largest."""
    paging = Paging.asked(MAX_LIMIT)
    return answer(paging.collection(list(map(render, everything[paging.skipped :][: paging.size])), len(everything)))


def _page(number: int | str, size: int | str) -> Json:
    kept = urlencode({name: request.args[name] for name in ("filters", "sortBy", "select") if name in request.args})
    return {"href": f"{request.path}?{kept}{'&' * bool(kept)}offset={number}&pageSize={size}"}
