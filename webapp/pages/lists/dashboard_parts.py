"""What one part of a dashboard shows. It reads its view through the list's own `Frame`, so the two always agree."""

from typing import Any

from flask import render_template
from markupsafe import Markup

from webapp.errors import Forbidden, Malformed, NotFound, Unfit
from webapp.pages.current import actor
from webapp.pages.lists.chart import chart_content
from webapp.pages.lists.figures import figure
from webapp.pages.lists.frame import Frame
from webapp.pages.lists.rows import rows_of
from webapp.services.lists import listings, search
from webapp.services.lists.dashboards import Display
from webapp.services.lists.flows import FLOW
from webapp.services.lists.views import View

SHOWN_ROWS = 6


def draw_part(view: View, display: Display) -> Markup:
    """A view that no longer works says why, and leaves the rest of the dashboard standing."""
    try:
        frame = Frame.of_view(view)
        content = _CONTENTS[display](frame) if frame.worktypes else {"total": 0}
        drawn = render_template("dashboards/part.html", frame=frame, display=display, **content)
    except (Forbidden, Malformed, NotFound, Unfit) as error:
        drawn = render_template("dashboards/part.html", error=error)
    return Markup(drawn)


def _number(frame: Frame) -> dict[str, Any]:
    """Counts the items, unless the view adds up or averages a number."""
    averaged = frame.address.get("average")
    path = (averaged or frame.address.get("sum")) if frame.address.get("by") != FLOW else ""
    found = listings.get_listing(actor(), frame.search, limit=1, sums=[path] if path else [], always_sum=True)
    content = {"total": found.page.total, "left_out": found.page.left_out}
    if not (totals := found.totals.get(path)):
        return content
    amount = totals.each[0].average if averaged else totals.each[0].sum
    return content | {
        "amount": "–" if amount is None else figure(totals.field, amount, frame.links.reader, rounded=bool(averaged)),
        "measured": totals.field.title,
        "is_average": bool(averaged),
        "left_out": found.page.left_out | totals.left_out,
    }


def _chart(frame: Frame) -> dict[str, Any]:
    frame.address = frame.address.changed(by=frame.address.get("by") or frame.address.get("group"))
    return chart_content(frame)


def _list(frame: Frame) -> dict[str, Any]:
    page = search.find_items(actor(), frame.search, limit=SHOWN_ROWS)
    return {"total": page.total, "left_out": page.left_out, "rows": rows_of(page.items, [], frame.links)}


_CONTENTS = {Display.NUMBER: _number, Display.CHART: _chart, Display.LIST: _list}
