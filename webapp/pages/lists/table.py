"""The list."""

from collections.abc import Sequence
from dataclasses import dataclass
from secrets import token_urlsafe
from typing import Any

from flask import request
from flask.typing import ResponseReturnValue

from webapp.fields import Shape
from webapp.pages.current import actor
from webapp.pages.lists import menus
from webapp.pages.lists.address import Address, blueprint
from webapp.pages.lists.columns import columns_of, width_of
from webapp.pages.lists.figures import figure
from webapp.pages.lists.frame import Frame
from webapp.pages.lists.outcomes import Outcome, undoing
from webapp.pages.lists.panel import panel_of
from webapp.pages.lists.rows import Row, rows_of
from webapp.pages.lists.subjects import Subject
from webapp.pages.lists.ticks import read_ticks, ticks_text
from webapp.services.lists import listings
from webapp.services.lists.excerpts import where_found
from webapp.services.lists.listings import Listing
from webapp.services.lists.search import NEWEST_FIRST
from webapp.services.lists.sections import Section
from webapp.services.lists.selection import LeftOut
from webapp.services.lists.totals import can_sum
from webapp.services.work import items

PAGE_SIZE = 50
_WIDTHS = range(6, 19)
"""The widths in rem that the stylesheet has a class for."""
_CHARACTERS_IN_A_REM = 2.05


@dataclass(frozen=True)
class Heading:
    path: str
    title: str
    url: str
    """The address that sorts by it, or reverses that sort."""
    sorted: str | None
    rank: int
    """Its place among several sorts, from 1, or else 0."""
    kind: str


@dataclass(frozen=True)
class Block:
    """The rows of one group, or all of a page's if the list is not grouped."""

    rows: Sequence[Row]
    section: Section | None = None
    totals: dict[str, str] | None = None


@dataclass(frozen=True)
class Paging:
    summary: str
    previous: str | None
    next: str | None


@blueprint.get("/worktypes/<key>", endpoint="items")
@blueprint.get("/items", endpoint="everything")
@blueprint.get("/workbins/<int:workbin>/items", endpoint="everything")
def table(key: str | None = None, workbin: int | None = None) -> ResponseReturnValue:
    frame = Frame(key, workbin=workbin)
    if "edited" in request.args:
        frame.outcome = _after_editing(
            request.args.get("edited", 0, type=int), request.args.get("revision", 0, type=int)
        )
    return menus.menu(frame) if "menu" in request.args else frame.answer("lists/table.html", lambda: _content(frame))


def _after_editing(number: int, earlier: int) -> Outcome | None:
    """Offers to undo what a cell's editor has just saved, if that is all that has happened to the item since."""
    item = items.get_item(actor(), number, trashed_too=True)
    if (item.revision, item.updated_by) != (earlier + 1, actor().id):
        return None
    return Outcome(f"Saved #{number}.", item=number, undo=undoing(item))


def _content(frame: Frame) -> dict[str, Any]:
    address, number, shown = frame.address, page_number(), columns_of(frame)
    sums = [each.path for each in shown if each.is_custom and each.column and can_sum(each.column)]
    found = _listing(frame, number, sums)
    page = found.page
    rows = rows_of(page.items, shown, frame.links)
    pages = Paging("", None, None) if found.grouping else paging(address, number, len(rows), page.total, page.next)
    titled = [frame.subjects[path] for path in ("number", "name") if path in frame.subjects]
    ticked = read_ticks(request.args)
    not_added = LeftOut()
    for each in found.totals.values():
        not_added |= each.left_out
    return {
        "found": found,
        "total": page.total,
        "left_out": page.left_out,
        "not_added": not_added,
        "shown": shown,
        "rows": rows,
        "matched": where_found(frame.links, page.items, frame.search.words) if rows else {},
        "blocks": _blocks(frame, found, rows),
        "sums": sums,
        "totals": _totals(frame, found, 0),
        "headings": [_heading(address, each) for each in (*titled, *shown)],
        "paging": pages,
        "page_number": number,
        "panel": panel_of(address, [item.number for item in page.items], pages.previous, pages.next),
        "pickable": menus.pickable(frame),
        "ticked": ticked,
        "ticked_elsewhere": sorted(ticked.difference(item.number for item in page.items)),
        "every_number": ticks_text(found.numbers) if found.numbers else "",
        "once": token_urlsafe(12),
    }


def _listing(frame: Frame, number: int, sums: list[str]) -> Listing:
    address, after = frame.address, request.args.get("after")
    if (by := address.get("group")) and frame.worktypes:
        return listings.get_grouped_listing(actor(), frame.search, by, period=address.get("period"), sums=sums)
    offset, always = 0 if after else (number - 1) * PAGE_SIZE, bool(address.get("totals"))
    return listings.get_listing(
        actor(), frame.search, limit=PAGE_SIZE, after=after, offset=offset, sums=sums, always_sum=always
    )


def _blocks(frame: Frame, found: Listing, rows: list[Row]) -> list[Block]:
    if not found.grouping:
        return [Block(rows)]
    remaining = iter(rows)
    return [
        Block([next(remaining) for _ in section.items], section, _totals(frame, found, at))
        for at, section in enumerate(found.sections, 1)
    ]


def _totals(frame: Frame, found: Listing, at: int) -> dict[str, str]:
    """A column in which no item has a value has no total."""
    reader = frame.links.reader
    return {
        path: figure(own.field, own.each[at].sum, reader) for path, own in found.totals.items() if own.each[at].count
    }


def page_number() -> int:
    return min(max(request.args.get("page", 1, type=int), 1), 10**9)


def paging(address: Address, number: int, here: int, total: int, cursor: str | None = None) -> Paging:
    """The next page follows the cursor, so that nothing is skipped when items come and go. The previous is counted."""
    before, written = (number - 1) * PAGE_SIZE, actor().formats.number
    summary = f"{written(before + 1)}–{written(before + here)} of {written(total)}" if here else ""
    previous = address.url(page=number - 1 if number > 2 else None) if number > 1 else None
    has_more = bool(cursor) or ("after" not in request.args and before + here < total and here > 0)
    return Paging(summary, previous, address.url(page=number + 1, after=cursor) if has_more else None)


def _heading(address: Address, subject: Subject) -> Heading:
    sorts, path = address.getlist("sort") or [NEWEST_FIRST], subject.path
    at = next((at for at, each in enumerate(sorts) if each.removeprefix("-") == path), None)
    if at is None:
        direction, following = None, [path]
    else:
        direction = "ascending" if sorts[at] == path else "descending"
        following = [*sorts[:at], f"-{path}" if sorts[at] == path else path, *sorts[at + 1 :]]
    url = address.url(sort=None if following == [NEWEST_FIRST] else following)
    rank = at + 1 if at is not None and len(sorts) > 1 else 0
    if path in ("number", "name"):
        return Heading(path, "#" if path == "number" else subject.title, url, direction, rank, path)
    # The width follows from the field and not from its values, so that no edit can shift the columns.
    width = min(max(round(width_of(subject.field) / _CHARACTERS_IN_A_REM), _WIDTHS[0]), _WIDTHS[-1])
    kind = f"w{width} numeric" if subject.field.type.shape is Shape.NUMBER else f"w{width}"
    return Heading(path, subject.title, url, direction, rank, kind)
