"""The chart. Lengths are shares of the drawing, so that it fits any width while its text keeps its size."""

import math
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from flask.typing import ResponseReturnValue

from webapp.fields import PLAIN, Shape
from webapp.pages.current import actor
from webapp.pages.lists.address import blueprint
from webapp.pages.lists.frame import Frame
from webapp.pages.lists.subjects import Subject
from webapp.services.lists import groups
from webapp.services.lists.groups import Group, Grouping
from webapp.services.lists.partitions import can_group, is_dated
from webapp.services.lists.periods import Period
from webapp.services.lists.totals import can_sum
from webapp.services.lists.views import Layout

GRID_LINES = 5


@dataclass(frozen=True)
class Scale:
    """From a round number at or below zero to one at or above it."""

    marks: list[Decimal]

    @classmethod
    def covering(cls, amounts: list[Decimal], *, whole: bool) -> "Scale":
        low, high = min([Decimal(0), *amounts]), max([Decimal(0), *amounts])
        rough = max((high - low) / GRID_LINES, Decimal(whole)) or Decimal(1)
        steps = (Decimal(digit).scaleb(rough.adjusted()) for digit in (1, 2, 5, 10))
        step = next(each for each in steps if each >= rough)
        first = math.floor(low / step)
        return cls([step * place for place in range(first, max(math.ceil(high / step), first + 1) + 1)])

    def share(self, amount: Decimal) -> float:
        return float((amount - self.marks[0]) / (self.marks[-1] - self.marks[0]))


@dataclass(frozen=True)
class Bar:
    group: Group
    amount: str
    url: str
    start: float
    length: float


@blueprint.get("/worktypes/<key>/chart")
def chart(key: str) -> ResponseReturnValue:
    frame = Frame(key, Layout.CHART)
    return frame.answer("lists/chart.html", lambda: _content(frame))


def _content(frame: Frame) -> dict[str, Any]:
    by, summing, period = map(frame.address.get, ("by", "sum", "period"))
    grouping = groups.group_items(actor(), frame.search, by or "status", summing=summing, period=period, lenient=True)
    # Items with no date have no place on a time line, so only the table has them.
    drawn = [each for each in grouping.groups if not (grouping.by.period and each.value is None)]
    scale = Scale.covering(list(map(_amount, drawn)), whole=grouping.summed is None)
    bars = [_bar(frame, grouping, each, scale) for each in grouping.groups]
    offered = [each for each in frame.subjects.values() if each.offered and each.column]
    return {
        "grouping": grouping,
        "total": grouping.total,
        "bars": bars,
        "drawn": bars[: len(drawn)],
        "grid": [(_short(mark), scale.share(mark)) for mark in scale.marks],
        "categories": list(filter(_makes_categories, offered)),
        "dates": [each for each in offered if is_dated(each.field)],
        "numbers": [each for each in offered if each.is_custom and each.column and can_sum(each.column)],
        "periods": list(Period),
    }


def _makes_categories(subject: Subject) -> bool:
    field = subject.field
    repeats = field.type.shape in (Shape.CHOICE, Shape.BOOLEAN, Shape.LINK) or field.is_list
    return can_group(field) and (repeats or subject.path == "version")


def _amount(group: Group) -> Decimal:
    return Decimal(group.count if group.sum is None else group.sum)


def _bar(frame: Frame, grouping: Grouping, group: Group, scale: Scale) -> Bar:
    amount, field = _amount(group), grouping.summed.field if grouping.summed else None
    text = (
        field.type.show(field, amount, PLAIN)
        if field and field.places is not None
        else f"{amount:,f} {field.unit if field else ''}".strip()
    )
    listed = frame.address.narrowed(*group.filters)
    url = listed.url(
        frame.path_to(Layout.LIST), by=None, sum=None, period=None, view=None, also=frame.address.get("sum")
    )
    start, end = sorted((scale.share(Decimal(0)), scale.share(amount)))
    return Bar(group, text, url, start, end - start)


def _short(mark: Decimal) -> str:
    """For an axis, which has room for a few characters."""
    if mark and not -4 < mark.adjusted() < 12:
        return f"{mark.normalize():e}"
    power = max(mark.adjusted() // 3, 0) if mark else 0
    return f"{mark.scaleb(-3 * power).normalize():f}{('', 'k', 'M', 'B')[power]}"
