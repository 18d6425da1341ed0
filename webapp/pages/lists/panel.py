"""An item in a side panel, over the list, board or calendar that it was opened from."""

from collections.abc import Sequence
from dataclasses import dataclass

from flask import request
from markupsafe import Markup

from webapp.errors import Forbidden, NotFound
from webapp.pages.lists.address import Address
from webapp.pages.work.item_page import render_item


@dataclass(frozen=True)
class Panel:
    number: int
    content: Markup | None
    """None if there is no such item."""
    previous: str | None
    next: str | None


def panel_of(
    address: Address, shown: Sequence[int], earlier: str | None = None, later: str | None = None
) -> Panel | None:
    """`open` is an item's number, `first` or `last`. `earlier` and `later` are the addresses of the pages around."""
    numbers, asked = list(dict.fromkeys(shown)), request.args.get("open", "")
    ends = {"first": numbers[0], "last": numbers[-1]} if numbers else {}
    if not (number := ends.get(asked) or request.args.get("open", 0, type=int)):
        return None
    try:
        content = Markup(render_item(number, layout="lists/panel_item.html"))
    except (Forbidden, NotFound):
        content = None
    if number not in numbers:
        return Panel(number, content, None, address.in_place(open=numbers[0]) if numbers else None)
    at = numbers.index(number)
    before = address.in_place(open=numbers[at - 1]) if at else _opening(earlier, "last")
    after = address.in_place(open=numbers[at + 1]) if numbers[at + 1 :] else _opening(later, "first")
    return Panel(number, content, before, after)


def _opening(page: str | None, which: str) -> str | None:
    return f"{page}{'&' if '?' in page else '?'}open={which}" if page else None
