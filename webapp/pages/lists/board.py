"""The board. Its moves are made in `quick_actions.py`."""

from dataclasses import dataclass
from typing import Any

from flask.typing import ResponseReturnValue

from webapp.pages.current import actor
from webapp.pages.lists.address import blueprint
from webapp.pages.lists.columns import card_fields_of
from webapp.pages.lists.frame import Frame
from webapp.pages.lists.panel import panel_of
from webapp.pages.lists.rows import Row, rows_of
from webapp.pages.lists.subjects import usual_path
from webapp.services.lists import boards
from webapp.services.lists.excerpts import where_found
from webapp.services.lists.views import Layout


@dataclass(frozen=True)
class Card:
    row: Row
    destinations: list[int]
    """The places, among the lanes, of those that it may move to."""


@blueprint.get("/worktypes/<key>/board")
@blueprint.get("/items/board")
@blueprint.get("/workbins/<int:workbin>/items/board")
def board(key: str | None = None, workbin: int | None = None) -> ResponseReturnValue:
    frame = Frame(key, Layout.BOARD, workbin)
    return frame.answer("lists/board.html", lambda: _content(frame))


def _content(frame: Frame) -> dict[str, Any]:
    if not frame.worktypes:
        return {"total": 0}
    moved = frame.outcome.item if frame.outcome else 0
    by = frame.address.get("by") or usual_path(frame.subjects, "status", boards.makes_lanes)
    found = boards.get_board(actor(), frame.search, by, pinned=moved)
    shown, items = card_fields_of(frame, found.path), [item for lane in found.lanes for item in lane.items]
    rows = iter(rows_of(items, shown, frame.links))

    def card(row: Row, place: int) -> Card:
        return Card(row, [each for each in boards.destinations(actor(), row.item, found) if each != place])

    return {
        "board": found,
        "matched": where_found(frame.links, items, frame.search.words),
        "cards": [[card(next(rows), place) for _ in lane.items] for place, lane in enumerate(found.lanes)],
        "total": found.total,
        "left_out": found.left_out,
        "shown": shown,
        "choices": [
            each for each in frame.subjects.values() if each.offered and each.column and boards.makes_lanes(each.field)
        ],
        "panel": panel_of(frame.address, [item.number for item in items]),
    }
