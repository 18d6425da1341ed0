"""Changing or trashing the items that are ticked, or all that a filter finds."""

from dataclasses import dataclass, replace

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from webapp.errors import Conflict, Invalid, Unfit
from webapp.pages.current import actor
from webapp.pages.lists.address import blueprint
from webapp.pages.lists.frame import Frame
from webapp.pages.lists.ticks import chosen_search
from webapp.pages.work.item_form import Control, lone_control
from webapp.schema.conditions import FieldState
from webapp.services.actor import Permission
from webapp.services.background import jobs
from webapp.services.lists import bulk
from webapp.services.lists.bulk import FieldChange, Mode
from webapp.services.lists.search import Search, find_items
from webapp.services.work.side_effects import Unconfirmed
from webapp.store.entities import Column, Worktype

EXAMPLES = 5
MODES = {Mode.ADD: "Add these", Mode.REMOVE: "Remove these", Mode.REPLACE: "Replace with these"}


@dataclass(frozen=True)
class Offer:
    """One field on the form."""

    column: Column
    control: Control
    ticked: bool
    mode: str

    def change(self) -> FieldChange | None:
        """Returns None if the control has an error to show."""
        try:
            value = self.control.read()
        except Unfit:
            return None
        if value is None and self.mode != Mode.REPLACE:
            self.control.errors = ["Say what to add." if self.mode == Mode.ADD else "Say what to remove."]
        elif value is None and self.column.field.required and not self.column.field.when:
            self.control.errors = ["This is required, so it cannot be cleared. Give a value."]
        return None if self.control.errors else FieldChange(self.column.field.id, value, self.mode)


@blueprint.route("/worktypes/<key>/bulk/<any(edit, trash):action>", methods=["GET", "POST"], endpoint="bulk")
def bulk_edit(key: str, action: str) -> ResponseReturnValue:
    frame, trashing = Frame(key), action == "trash"
    [worktype] = frame.worktypes
    actor().require(Permission.ITEM_DELETE if trashing else Permission.ITEM_EDIT, worktype.space)
    if (search := chosen_search(frame, request.args)) is None:
        flash("Tick the items first.", "warning")
        return redirect(frame.address.url(), 303)
    offers = [] if trashing else [_offer(worktype, each) for each in bulk.editable_columns(actor(), worktype)]
    errors: list[tuple[str | None, str]] = []
    announced = None
    # Coming back to an unsent form only draws it again.
    if request.method == "POST" and request.form.get("intent") != "resume":
        changes = [change for each in offers if each.ticked and (change := each.change())]
        errors = [
            (each.control.id, f"{each.column.field.title}: {text}") for each in offers for text in each.control.errors
        ]
        try:
            if not errors:
                return _start(search, None if trashing else changes)
        except Unconfirmed as asked:
            announced = asked.announcement
        except (Invalid, Conflict) as refusal:
            errors = [(None, refusal.message)]
    page = find_items(actor(), search, limit=EXAMPLES)
    context = {"frame": frame, "page": page, "offers": offers, "modes": MODES, "trashing": trashing, "errors": errors}
    context["kept"] = bulk.kept_from_trash(actor(), search) if trashing else ""
    return render_template("lists/bulk.html", announced=announced, **context), 422 if errors else 200


def _start(search: Search, changes: list[FieldChange] | None) -> ResponseReturnValue:
    expected = request.form.get("expected", type=int)
    if changes is None:
        job = bulk.start_trashing(actor(), search, expected)
    else:
        job = bulk.start_editing(actor(), search, changes, expected, request.form.get("announced", ""))
    return redirect(url_for("jobs.show", id=jobs.run_if_quick(job).id), 303)


def _offer(worktype: Worktype, column: Column) -> Offer:
    field, sent = column.field, request.form
    ticked = column.path in sent.getlist("change")
    mode = (
        Mode.REPLACE
        if not field.is_list
        else next((each for each in MODES if each == sent.get(f"mode.{column.path}")), Mode.ADD)
    )
    # What is added to a list, or taken from it, need not make a whole list by itself.
    offered = replace(field, min_items=None)
    if mode is Mode.REMOVE:
        offered = replace(offered, options=tuple(replace(each, disabled=False) for each in field.options))
    control = lone_control(offered, column.path, formdata=sent or None, worktype=worktype)
    control.hide_label = True
    control.state = FieldState(required=field.required and not field.is_list)
    return Offer(column, control, ticked, mode)
