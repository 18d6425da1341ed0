"""The board."""

import json
from dataclasses import dataclass
from typing import Any

from flask import flash, make_response, redirect, request
from flask.typing import ResponseReturnValue

from webapp.errors import Conflict, FieldkeepError, Invalid, NotFound
from webapp.pages.current import actor
from webapp.pages.lists.address import blueprint
from webapp.pages.lists.columns import card_fields_of
from webapp.pages.lists.frame import Frame
from webapp.pages.lists.rows import Row, rows_of
from webapp.services.lists import boards, quick_edits
from webapp.services.lists.views import Layout
from webapp.services.work import items


@dataclass(frozen=True)
class Card:
    row: Row
    destinations: list[int]
    """The places, among the lanes, of those that it may move to."""


@blueprint.get("/worktypes/<key>/board")
def board(key: str) -> ResponseReturnValue:
    frame = Frame(key, Layout.BOARD)
    return frame.answer("lists/board.html", lambda: _content(frame))


@blueprint.post("/worktypes/<key>/board")
def move(key: str) -> ResponseReturnValue:
    frame, sent = Frame(key, Layout.BOARD), request.form
    number, by = sent.get("item", 0, type=int), frame.address.get("by") or "status"
    try:
        pick, revision = quick_edits.Pick(by, sent["to"], sent["from"]), sent.get("revision", type=int)
        change = quick_edits.input_for(actor(), items.get_item(actor(), number), pick, revision)
        item = items.update_item(actor(), number, change)
        option = item.worktype.columns[by].field.options_by_key.get(sent["to"])
        message, kind = f"Moved #{number} to {option.title}." if option else f"Cleared it on #{number}.", "success"
    except (Invalid, Conflict, NotFound) as refusal:
        message, kind = f"#{number} was not moved. {_reasons(refusal, frame, by)}", "error"
    if "HX-Request" not in request.headers:
        flash(message, kind)
        return redirect(frame.address.url(), 303)
    response = make_response(board(key))
    response.headers["HX-Trigger"] = json.dumps({"notify": {"value": message, "kind": kind}})
    return response


def _reasons(refusal: FieldkeepError, frame: Frame, by: str) -> str:
    """A move can make another field required, so a problem elsewhere names its field."""
    elsewhere = {path: f"{subject.title}: " for path, subject in frame.subjects.items() if path != by}
    return " ".join(elsewhere.get(each.path, "") + each.message for each in refusal.problems) or refusal.message


def _content(frame: Frame) -> dict[str, Any]:
    found = boards.get_board(actor(), frame.search, frame.address.get("by") or "status")
    shown = card_fields_of(frame, found.path)

    def card(row: Row, place: int) -> Card:
        return Card(row, [each for each in boards.destinations(actor(), row.item, found) if each != place])

    rows = iter(rows_of([item for lane in found.lanes for item in lane.items], shown, frame.links))
    cards = [[card(next(rows), place) for _ in lane.items] for place, lane in enumerate(found.lanes)]
    choices = [each for each in frame.subjects.values() if each.offered and each.column and each.field.options]
    return {"board": found, "cards": cards, "total": found.total, "shown": shown, "choices": choices}
