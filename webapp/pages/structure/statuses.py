"""The pages for a worktype's statuses, and the moves allowed between them."""

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from wtforms import RadioField, SelectField, SelectMultipleField

from webapp.fields.field import COLOURS
from webapp.pages.current import actor
from webapp.pages.structure.worktypes import managed_worktype
from webapp.pages.submitting import Form, Line, choices, done, edits_settings, flashing
from webapp.schema.builtins import CATEGORY_TITLES
from webapp.services.structure import statuses, worktypes
from webapp.store.entities import Status, Worktype

blueprint = Blueprint("statuses", __name__, url_prefix="/worktypes/<key>/statuses")


class StatusForm(Form):
    name = Line("Name")
    description = Line("Description")
    category = SelectField(
        "Counts as", choices=choices(CATEGORY_TITLES), description="Closed items leave people’s home pages."
    )
    colour = RadioField("Colour", choices=choices({each: each.title() for each in COLOURS}), default="gray")
    destinations = SelectMultipleField("Items can move from here to", description="Tick none to allow every move.")

    def changes(self) -> statuses.StatusChanges:
        return {
            "name": self.name.data,
            "description": self.description.data,
            "category": self.category.data,
            "colour": self.colour.data,
            "destinations": self.destinations.data or [],
        }


@blueprint.get("")
def index(key: str) -> str:
    return render_template("worktypes/statuses.html", worktype=managed_worktype(key), categories=CATEGORY_TITLES)


@blueprint.route("/new", methods=["GET", "POST"])
def new(key: str) -> ResponseReturnValue:
    worktype = managed_worktype(key)
    form = _form(worktype, None)
    if form.validate_on_submit():
        with form.showing_refusals():
            statuses.create_status(actor(), worktype.number, **form.changes())
            return done("The status is added.", url_for(".index", key=key))
    return form.page("worktypes/status.html", worktype=worktype, status=None)


@blueprint.route("/<int:status>", methods=["GET", "POST"])
@edits_settings
def edit(key: str, status: int) -> ResponseReturnValue:
    worktype = managed_worktype(key)
    found = statuses.get_status(worktype, status)
    form = _form(worktype, found)
    if form.validate_on_submit():
        with form.showing_refusals():
            statuses.update_status(actor(), worktype.number, status, **form.changes())
            return done("The status is saved.", url_for(".index", key=key))
    return form.page("worktypes/status.html", worktype=worktype, status=found)


@blueprint.post("/<int:status>/move")
def move(key: str, status: int) -> ResponseReturnValue:
    """The request names a position, so sending it twice moves the status once."""
    worktype = managed_worktype(key)
    order = [each.number for each in worktype.statuses.values() if each.number != status]
    order.insert(max(0, min(request.form.get("position", 0, int), len(order))), status)
    statuses.order_statuses(actor(), worktype.number, order)
    return redirect(url_for(".index", key=key), 303)


@blueprint.post("/<int:status>/default")
def make_default(key: str, status: int) -> ResponseReturnValue:
    worktype = worktypes.update_worktype(actor(), managed_worktype(key).number, default_status=status)
    return done(f"New items now start as {statuses.get_status(worktype, status).name}.", url_for(".index", key=key))


@blueprint.post("/<int:status>/delete")
def delete(key: str, status: int) -> ResponseReturnValue:
    with flashing("The status is deleted."):
        statuses.delete_status(actor(), managed_worktype(key).number, status)
    return redirect(url_for(".index", key=key), 303)


def _form(worktype: Worktype, status: Status | None) -> StatusForm:
    form = StatusForm(obj=status)
    # A status that leads only to itself is one that nothing leaves.
    others = {each.id: each.name for each in worktype.statuses.values() if each is not status}
    form.destinations.choices = choices(others | {status.id: "Nowhere: this status is final"} if status else others)
    return form
