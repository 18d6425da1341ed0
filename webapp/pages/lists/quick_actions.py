"""Changes that are made without leaving a list or a board. Each is posted to the page's own address."""

from collections.abc import Callable, Sequence

from flask import abort, redirect, request, url_for
from flask.typing import ResponseReturnValue

from webapp.errors import Conflict, FieldkeepError, Invalid, NotFound
from webapp.pages.current import actor
from webapp.pages.lists.address import blueprint
from webapp.pages.lists.filter_groups import Term
from webapp.pages.lists.frame import Frame
from webapp.pages.lists.menus import popup
from webapp.pages.lists.outcomes import Outcome, keep_outcome, undoing
from webapp.pages.lists.subjects import usual_path
from webapp.pages.lists.ticks import chosen_search
from webapp.pages.work.item_form.answers import go_to
from webapp.phrases import plural, quoted
from webapp.schema.paths import Path
from webapp.schema.values import Typed
from webapp.services.background import jobs
from webapp.services.changes import undo
from webapp.services.lists import bulk, quick_edits
from webapp.services.lists.boards import makes_lanes
from webapp.services.lists.filters import ME, Filter
from webapp.services.lists.quick_edits import Pick
from webapp.services.lists.views import Layout
from webapp.services.work import items
from webapp.services.work.item_access import ItemAccess
from webapp.services.work.moves import fields_to_mend
from webapp.services.work.side_effects import Unconfirmed
from webapp.services.work.writer import ItemInput
from webapp.store.models.jobs import JobRow

_REFUSALS = (Invalid, Conflict, NotFound)


@blueprint.post("/worktypes/<key>", endpoint="act")
@blueprint.post("/items", endpoint="act")
@blueprint.post("/workbins/<int:workbin>/items", endpoint="act")
def act_in_list(key: str | None = None, workbin: int | None = None) -> ResponseReturnValue:
    return _act(Frame(key, workbin=workbin))


@blueprint.post("/worktypes/<key>/board", endpoint="move")
@blueprint.post("/items/board", endpoint="move")
@blueprint.post("/workbins/<int:workbin>/items/board", endpoint="move")
def act_on_board(key: str | None = None, workbin: int | None = None) -> ResponseReturnValue:
    return _act(Frame(key, Layout.BOARD, workbin))


def _act(frame: Frame) -> ResponseReturnValue:
    action = _ACTIONS.get(request.form.get("do", "pick")) or abort(400)
    try:
        result = action(frame)
    except Unconfirmed as asked:
        again = [pair for pair in request.form.items(multi=True) if pair[0] not in ("csrf_token", "announced")]
        return popup(frame, "confirm", "Change other fields too?", 409, announced=asked.announcement, again=again)
    if isinstance(result, str):
        return go_to(result)
    keep_outcome(result)
    return redirect(frame.address.in_place(), 303)


def _pick(frame: Frame) -> Outcome | str:
    sent, number = request.form, request.form.get("item", 0, type=int)
    path, unwanted = (
        sent.get("path") or frame.address.get("by") or usual_path(frame.subjects, "status", makes_lanes),
        sent.get("without"),
    )
    pick = Pick(path, unwanted, unwanted) if unwanted else Pick(path, sent["to"], sent.get("from", ""))
    try:
        item, changed = quick_edits.pick_for_item(
            actor(), number, pick, sent.get("revision", type=int), sent.get("announced", "")
        )
    except _REFUSALS as refusal:
        if path == "status" and isinstance(refusal, Invalid) and fields_to_mend(refusal.problems):
            worktype = items.get_item(actor(), number).worktype
            if status := next(
                (each for each in worktype.statuses.values() if pick.value in (each.id, each.name)), None
            ):
                return url_for("moves.move", number=number, status=status.number, next=frame.address.in_place())
        return Outcome(f"#{number} was not changed. {_reasons(frame, refusal, pick.path)}", "error", number)
    if not changed:
        return Outcome("Nothing was changed.", item=number)
    if not ItemAccess(actor(), item.worktype).sees_number(number):
        return Outcome(f"Saved #{number}. It is no longer one of your items, so you will not see it again.")
    field, value = quick_edits.field_of(actor(), item, pick.path)
    if value is None:
        message = f"Cleared {quoted(field.title)} on #{number}."
    else:
        message = f"Set {quoted(field.title)} of #{number} to {quoted(field.show(value, frame.links.reader))}."
    return Outcome(message, item=number, undo=undoing(item))


def _undo(frame: Frame) -> Outcome:
    number = request.form.get("item", 0, type=int)
    try:
        quick_edits.undo_edit(actor(), number, request.form.get("revision", 0, type=int))
    except _REFUSALS as refusal:
        return Outcome(f"The change to #{number} was not undone. {_reasons(frame, refusal)}", "error", number)
    return Outcome(f"Undid the change to #{number}.", item=number)


def _pick_many(frame: Frame) -> Outcome:
    sent = request.form
    if (search := chosen_search(frame, sent)) is None:
        return Outcome("Tick the items first.", "warning")
    pick, expected = Pick(sent["path"], sent["to"]), sent.get("expected", type=int)
    try:
        started = quick_edits.pick_for_many(actor(), search, pick, expected, sent.get("announced", ""))
    except _REFUSALS as refusal:
        return Outcome(f"Nothing was changed. {_reasons(frame, refusal)}", "error")
    return _outcome_of(started, "changed", lambda n: plural(n, "Changed {n} item.", "Changed {n} items."))


def _undo_many(frame: Frame) -> Outcome:
    try:
        started = [undo.start_undo(actor(), each) for each in request.form["jobs"].split()]
    except _REFUSALS as refusal:
        return Outcome(refusal.message, "error")
    return _outcome_of(started, "undone", lambda n: plural(n, "Put {n} item back.", "Put {n} items back."))


def _outcome_of(started: Sequence[JobRow], counted: str, sentence: Callable[[int], str]) -> Outcome:
    ran = [jobs.get_job(actor(), jobs.run_if_quick(each).id) for each in started]
    done, left = (sum(each.result.get(name, 0) for each in ran) for name in (counted, "left"))
    if going := next((each for each in ran if each.state != jobs.JobState.SUCCEEDED), None):
        link = url_for("jobs.show", id=going.id)
        return Outcome("The items are being changed in the background.", "info", link=link, link_text="Follow it")
    changed = " ".join(each.id for each in ran if each.result.get("changed"))
    undo_all = {"do": "undo_many", "jobs": changed} if changed else {}
    if not left:
        return Outcome(sentence(done), undo=undo_all)
    rest = plural(left, "{n} item could not be changed.", "{n} items could not be changed.")
    link = url_for("jobs.show", id=next(each.id for each in ran if each.result.get("left")))
    return Outcome(f"{sentence(done)} {rest}", "warning", undo=undo_all, link=link, link_text="See why")


def _add(frame: Frame) -> Outcome | str:
    """Adds an item with a name and whatever the filters ask for. If it needs more, the whole form takes over."""
    worktype = frame.worktype or abort(400)
    given = _implied(frame) | {"name": request.form.get("name", "")}
    sent = ItemInput(
        {path: Typed(text) for path, text in given.items() if not Path(path).is_custom},
        {Path(path).key: Typed(text) for path, text in given.items() if Path(path).is_custom},
    )
    try:
        item = items.create_item(actor(), worktype.number, sent, request.form.get("once", ""))
    except Invalid:
        return url_for("items.new", key=worktype.key, **given)  # type: ignore[arg-type]
    except Conflict as refusal:
        return Outcome(refusal.message, "error")
    link = frame.address.in_place(open=item.number)
    return Outcome(f"Created #{item.number}.", item=item.number, link=link, link_text="Open it")


def _implied(frame: Frame) -> dict[str, str]:
    """Returns the options and people that the filters ask for, so that a new item appears in the list."""
    settable = {each.path for one in frame.worktypes for each in bulk.editable_columns(actor(), one)}
    terms = [each for each in frame.filters.nodes if isinstance(each, Term) and each.path in settable]
    implied = {}
    for wanted in (Filter.parse(term.filters[0]) for term in terms):
        field = frame.subjects[wanted.path].field
        if wanted.operator == "eq" and quick_edits.has_menu(field):
            [text] = wanted.texts
            implied[wanted.path] = actor().id or "" if text == ME and field.type.links_to else text
    return implied


def _reasons(frame: Frame, refusal: FieldkeepError, path: str = "") -> str:
    """A change can make another field required, so a problem elsewhere names its field."""
    elsewhere = {each.path: f"{each.title}: " for each in frame.subjects.values() if each.path != path}
    return " ".join(elsewhere.get(each.path, "") + each.message for each in refusal.problems) or refusal.message


_ACTIONS: dict[str, Callable[[Frame], Outcome | str]] = {
    "pick": _pick,
    "undo": _undo,
    "pick_many": _pick_many,
    "undo_many": _undo_many,
    "add": _add,
}
