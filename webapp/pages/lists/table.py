"""The list."""

from dataclasses import dataclass
from typing import Any

from flask import request
from flask.typing import ResponseReturnValue

from webapp.fields import Shape
from webapp.pages.current import actor
from webapp.pages.lists.address import Address, blueprint
from webapp.pages.lists.columns import columns_of
from webapp.pages.lists.frame import Frame
from webapp.pages.lists.rows import rows_of
from webapp.pages.lists.subjects import Subject
from webapp.services.lists.search import NEWEST_FIRST, find_items

PAGE_SIZE = 50


@dataclass(frozen=True)
class Heading:
    title: str
    url: str
    sorted: str | None
    numeric: bool = False


@dataclass(frozen=True)
class Paging:
    summary: str
    previous: str | None
    next: str | None


@blueprint.get("/worktypes/<key>", endpoint="items")
@blueprint.get("/items", endpoint="everything")
def table(key: str | None = None) -> ResponseReturnValue:
    frame = Frame(key)
    return frame.answer("lists/table.html", lambda: _content(frame))


def _content(frame: Frame) -> dict[str, Any]:
    number, after = page_number(), request.args.get("after")
    offset = 0 if after else (number - 1) * PAGE_SIZE
    page = find_items(actor(), frame.search, limit=PAGE_SIZE, after=after, offset=offset)
    shown = columns_of(frame)
    rows = rows_of(page.items, shown, frame.links)
    titled = [frame.subjects[path] for path in ("number", "name") if path in frame.subjects]
    return {
        "total": page.total,
        "shown": shown,
        "rows": rows,
        "headings": [_heading(frame.address, each) for each in (*titled, *shown)],
        "paging": paging(frame.address, number, len(rows), page.total, page.next),
    }


def page_number() -> int:
    return min(max(request.args.get("page", 1, type=int), 1), 10**9)


def paging(address: Address, number: int, here: int, total: int, cursor: str | None = None) -> Paging:
    """Going on follows the cursor, so that nothing is skipped when items come and go. Going back counts."""
    before = (number - 1) * PAGE_SIZE
    summary = f"{before + 1:,}–{before + here:,} of {total:,}" if here else ""
    previous = address.url(page=number - 1 if number > 2 else None) if number > 1 else None
    has_more = bool(cursor) or ("after" not in request.args and before + here < total and here > 0)
    return Paging(summary, previous, address.url(page=number + 1, after=cursor) if has_more else None)


def _heading(address: Address, subject: Subject) -> Heading:
    sort, path = address.get("sort") or NEWEST_FIRST, subject.path
    direction = {path: "ascending", f"-{path}": "descending"}.get(sort)
    following = f"-{path}" if sort == path else path
    url = address.url(sort=None if following == NEWEST_FIRST else following)
    if path == "number":
        return Heading("#", url, direction)
    return Heading(subject.title, url, direction, subject.field.type.shape is Shape.NUMBER)
