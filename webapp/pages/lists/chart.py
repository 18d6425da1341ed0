"""The chart."""

from decimal import Decimal
from functools import partial
from typing import Any

from flask import redirect, request
from flask.typing import ResponseReturnValue

from webapp.fields import Shape
from webapp.pages.current import actor
from webapp.pages.lists import bars
from webapp.pages.lists.address import blueprint
from webapp.pages.lists.figures import figure
from webapp.pages.lists.frame import Frame
from webapp.pages.lists.menus import makes_groups
from webapp.pages.lists.subjects import Subject, usual_path
from webapp.services.lists import flows, groups
from webapp.services.lists.boards import makes_lanes
from webapp.services.lists.flows import FLOW
from webapp.services.lists.groups import Group, Grouping
from webapp.services.lists.partitions import AGE, is_dated
from webapp.services.lists.periods import Period
from webapp.services.lists.totals import can_sum
from webapp.services.lists.views import Layout


@blueprint.get("/worktypes/<key>/chart")
@blueprint.get("/items/chart")
@blueprint.get("/workbins/<int:workbin>/items/chart")
def chart(key: str | None = None, workbin: int | None = None) -> ResponseReturnValue:
    frame = Frame(key, Layout.CHART, workbin)
    if "measure" in request.args:  # one menu sets either `sum` or `average`
        name, _, path = request.args["measure"].partition(":")
        return redirect(frame.address.url(**{each: path if each == name else None for each in ("sum", "average")}), 303)
    return frame.answer("lists/chart.html", lambda: chart_content(frame))


def chart_content(frame: Frame) -> dict[str, Any]:
    if not frame.worktypes:
        return {"total": 0}
    by = frame.address.get("by") or usual_path(frame.subjects, "status", makes_lanes)
    grouping = _grouping(frame, by)
    listed = grouping.groups
    if grouping.by.field.type.shape in (Shape.NUMBER, Shape.TIME):
        listed = sorted(listed, key=lambda each: (each.value is None, each.value))
    # Items with no date have no place on a time line, so only the table has them.
    drawn = [each for each in listed if not (grouping.by.period and each.value is None)]
    offered = [each for each in frame.subjects.values() if each.offered]
    measured = grouping.averaged or grouping.summed
    return {
        "grouping": grouping,
        "by": by,
        "is_flow": by == FLOW,
        "total": grouping.total,
        "left_out": grouping.left_out,
        "listed": listed,
        "series": bars.series_of(grouping),
        "drawing": bars.draw(grouping, drawn, partial(_amount, grouping), stack=by != FLOW and not grouping.averaged),
        "text_of": partial(_text, frame, grouping),
        "url_of": lambda group: frame.listed(*group.filters, also=[measured.path] if measured else []),
        "categories": [
            *(each for each in offered if makes_groups(each) and not is_dated(each.field)),
            Subject(AGE.key, AGE),
        ],
        "dates": [each for each in offered if is_dated(each.field)],
        "numbers": [each for each in offered if each.is_custom and each.column and can_sum(each.column)],
        "periods": list(Period),
    }


def _grouping(frame: Frame, by: str) -> Grouping:
    then_by, summing, averaging, period = map(frame.address.get, ("then_by", "sum", "average", "period"))
    if by == FLOW:
        return flows.opened_and_closed(actor(), frame.search, period)
    return groups.group_items(
        actor(),
        frame.search,
        by,
        then_by="" if then_by == by else then_by,
        summing="" if averaging else summing,
        averaging=averaging,
        period=period,
        lenient=True,
    )


def _amount(grouping: Grouping, group: Group) -> Decimal:
    return Decimal((group.average if grouping.averaged else group.sum if grouping.summed else group.count) or 0)


def _text(frame: Frame, grouping: Grouping, group: Group) -> str:
    reader = frame.links.reader
    if grouping.averaged:
        return "–" if group.average is None else figure(grouping.averaged.field, group.average, reader, rounded=True)
    return (
        figure(grouping.summed.field, group.sum or 0, reader) if grouping.summed else reader.formats.number(group.count)
    )
