"""The `fields`, `order_by`, `limit` and `offset` of a list, and its envelope."""

from collections.abc import Collection
from typing import Any

from flask import request

from webapp.api import http
from webapp.errors import Malformed
from webapp.phrases import quoted, suggestion

MAX_LIMIT = 20_000


def collection(data: list[Any], total: int | None = None) -> dict[str, Any]:
    return {"total_count": len(data) if total is None else total, "data": data, "exceeds_total_count": False}


def window() -> tuple[int, int]:
    """Return the offset and the limit of a list, and refuse the clauses that would change it but are not served."""
    for clause in ("text_search", "group_by"):
        if request.args.get(clause):
            raise Malformed.about(clause, "unsupported", f"Fieldkeep does not serve {clause}. Leave it out.")
    return http.whole_argument("offset", 0), http.whole_argument("limit", 100, 1, MAX_LIMIT)


def selected(known: Collection[str]) -> list[str]:
    """Return the names in the argument `fields`. A response always has `type` and `id` as well."""
    names = dict.fromkeys(filter(None, map(str.strip, request.args.get("fields", "").split(","))))
    return [_known("fields", each, ["type", *known]) for each in names]


def ordering(known: Collection[str]) -> tuple[str, bool]:
    """Return the name to sort by, and whether the order is descending."""
    first, *others = (request.args.get("order_by") or "id").split(",")
    if others not in ([], ["id"]):
        raise Malformed.about("order_by", "invalid", "Order by one field. Ties go by id.")
    return _known("order_by", first.removeprefix("-"), known), first.startswith("-")


def _known(parameter: str, name: str, known: Collection[str]) -> str:
    if name not in known:
        raise Malformed.about(parameter, "unknown", f"{quoted(name)} cannot be used here.{suggestion(name, known)}")
    return name
