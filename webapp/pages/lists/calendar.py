"""The calendar."""

from datetime import date, timedelta
from typing import Any

from babel.dates import get_day_names
from flask import request
from flask.typing import ResponseReturnValue

from webapp import clock
from webapp.pages.current import actor
from webapp.pages.lists.address import blueprint
from webapp.pages.lists.frame import Frame
from webapp.pages.lists.panel import panel_of
from webapp.pages.lists.subjects import usual_path
from webapp.phrases import LANGUAGE
from webapp.services.lists import calendars
from webapp.services.lists.views import Layout


@blueprint.get("/worktypes/<key>/calendar")
@blueprint.get("/items/calendar")
@blueprint.get("/workbins/<int:workbin>/items/calendar")
def calendar(key: str | None = None, workbin: int | None = None) -> ResponseReturnValue:
    frame = Frame(key, Layout.CALENDAR, workbin)
    return frame.answer("lists/calendar.html", lambda: _content(frame))


def _content(frame: Frame) -> dict[str, Any]:
    if not frame.worktypes:
        return {"total": 0}
    address = frame.address
    dates = [each for each in frame.subjects.values() if each.offered and calendars.has_days(each.field)]
    month, day = address.get("month"), request.args.get("day", "")
    by = address.get("by") or usual_path(frame.subjects, "due", calendars.has_days)
    found = calendars.get_calendar(actor(), frame.search, by, month, day)
    own = next((each.path for each in dates if each.is_custom), None)
    if own and not address.get("by") and found.undated == found.total:
        # Nothing is due, so this team keeps its dates in a field of its own.
        found = calendars.get_calendar(actor(), frame.search, own, month, day)

    def url_of(day: date) -> str:
        return address.url(month=f"{day.year:04}-{day.month:02}")

    return {
        "calendar": found,
        "total": found.total,
        "left_out": found.left_out,
        "dates": dates,
        "weekdays": [get_day_names("abbreviated", locale=LANGUAGE)[each] for each in range(7)],
        "today": clock.now().astimezone(actor().zone).date(),
        "previous": url_of(found.month - timedelta(1)),
        "next": url_of(found.month + timedelta(31)),
        "nearest": url_of(found.nearest) if found.nearest else None,
        "panel": panel_of(address, [item.number for each in found.days.values() for item in each.items]),
    }
