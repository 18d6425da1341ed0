"""Workbins."""

from flask import Blueprint, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from wtforms import SelectField

from webapp.pages.current import actor
from webapp.pages.submitting import Form, Line, done, edits_settings, flashing, offer_spaces
from webapp.services.actor import Permission
from webapp.services.lists import overview
from webapp.services.structure import workbins, worktypes

blueprint = Blueprint("workbins", __name__, url_prefix="/workbins")


class WorkbinForm(Form):
    name = Line("Name", description="Such as a team, a site or a shift.")
    description = Line("Description")


class NewForm(WorkbinForm):
    space = SelectField("Space", coerce=int)


@blueprint.get("")
def index() -> str:
    counts = {workbin: overview.items_in(actor(), workbin) for workbin in workbins.list_workbins(actor())}
    return render_template("workbins/index.html", counts=counts, worktypes=worktypes.list_worktypes(actor()))


@blueprint.route("/new", methods=["GET", "POST"])
def new() -> ResponseReturnValue:
    form = NewForm()
    offer_spaces(form.space, Permission.WORKTYPE_MANAGE)
    if form.validate_on_submit():
        with form.showing_refusals():
            workbins.create_workbin(actor(), form.name.data, form.description.data, form.space.data)
            return done("The workbin is created.", url_for(".index"))
    return form.page("workbins/workbin.html", workbin=None)


@blueprint.route("/<int:workbin>", methods=["GET", "POST"])
@edits_settings
def edit(workbin: int) -> ResponseReturnValue:
    found = workbins.get_workbin(actor(), workbin)
    actor().require(Permission.WORKTYPE_MANAGE, found.space)
    form = WorkbinForm(obj=found)
    if form.validate_on_submit():
        with form.showing_refusals():
            workbins.update_workbin(actor(), workbin, form.name.data, form.description.data)
            return done("The workbin is saved.", url_for(".index"))
    return form.page("workbins/workbin.html", workbin=found)


@blueprint.post("/<int:workbin>/delete")
def delete(workbin: int) -> ResponseReturnValue:
    with flashing("The workbin is deleted."):
        workbins.delete_workbin(actor(), workbin)
    return redirect(url_for(".index"), 303)
