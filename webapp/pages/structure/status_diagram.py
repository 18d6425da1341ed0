"""Lays out statuses as a column of boxes, with an arc for each move: onward on the right, back on the left."""

from collections.abc import Iterator
from dataclasses import dataclass

from webapp.store.entities import Status, Worktype

WIDTH, BOX_WIDTH, BOX_HEIGHT = 300, 164, 36
_LEFT, _ROW, _MARGIN = (WIDTH - BOX_WIDTH) // 2, 54, 4
_MOST_UNRESTRICTED = 4
"""With more statuses than this, drawing every move of one that leads anywhere would hide all the others."""


@dataclass(frozen=True)
class Box:
    status: Status
    x: int
    y: int


@dataclass(frozen=True)
class Arc:
    source: Status
    target: Status
    path: str


@dataclass(frozen=True)
class Diagram:
    boxes: list[Box]
    arcs: list[Arc]
    height: int
    is_partial: bool
    """Whether some moves out of statuses that lead anywhere are not drawn."""
    width: int = WIDTH
    box_width: int = BOX_WIDTH
    box_height: int = BOX_HEIGHT


def diagram_of(worktype: Worktype, focus: Status | None = None) -> Diagram:
    """The moves into `focus` are always drawn, and come last, so that they lie on top."""
    boxes = [Box(status, _LEFT, _MARGIN + at * _ROW) for at, status in enumerate(worktype.statuses.values())]
    is_partial = len(boxes) > _MOST_UNRESTRICTED and any(not box.status.destinations for box in boxes)
    arcs = sorted(_arcs(boxes, focus, is_partial), key=lambda arc: arc.target is focus)
    return Diagram(boxes, arcs, max(len(boxes) - 1, 0) * _ROW + BOX_HEIGHT + 2 * _MARGIN, is_partial)


def _arcs(boxes: list[Box], focus: Status | None, is_partial: bool) -> Iterator[Arc]:
    for start, source in enumerate(boxes):
        for end, target in enumerate(boxes):
            is_drawn = source.status.destinations or not is_partial or target.status is focus or end == start + 1
            if start == end or not is_drawn or not source.status.leads_to(target.status.id):
                continue
            side = 1 if end > start else -1
            x = _LEFT + BOX_WIDTH if side > 0 else _LEFT
            bulge = x + side * (28 + 56 * (abs(end - start) - 1) // max(len(boxes) - 2, 1))
            y1, y2 = source.y + BOX_HEIGHT // 2 + side * 7, target.y + BOX_HEIGHT // 2 - side * 7
            yield Arc(source.status, target.status, f"M{x} {y1}C{bulge} {y1} {bulge} {y2} {x + side * 3} {y2}")
