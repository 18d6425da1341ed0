"""Dashboards."""

from flask import Blueprint, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from wtforms import BooleanField, SelectField

from webapp.pages.current import actor
from webapp.pages.lists.dashboard_parts import draw_part
from webapp.pages.submitting import Form, Line, choices, done, edits_settings
from webapp.phrases import quoted
from webapp.services.lists import dashboards, views
from webapp.services.lists.dashboards import Display
from webapp.services.lookup import pick

blueprint = Blueprint("dashboards", __name__, url_prefix="/dashboards")

DISPLAYS = {Display.NUMBER: "A number", Display.CHART: "A chart", Display.LIST: "A short list"}


class DashboardForm(Form):
    name = Line("Name")
    shared = BooleanField("Share it", description="Each reader sees only the items and fields that they may see.")


class PartForm(Form):
    view = SelectField("Saved view", coerce=int)
    display = SelectField("Show it as", choices=choices(DISPLAYS))


@blueprint.get("")
def index() -> str:
    return render_template("dashboards/index.html", dashboards=dashboards.list_dashboards(actor()))


@blueprint.route("/new", methods=["GET", "POST"])
def new() -> ResponseReturnValue:
    form = DashboardForm()
    if form.validate_on_submit():
        with form.showing_refusals():
            made = dashboards.create_dashboard(actor(), form.name.data, shared=form.shared.data)
            return done("The dashboard is created. Now add its parts.", url_for(".arrange", number=made.number))
    return form.page("dashboards/details.html", dashboard=None, may_share=dashboards.may_share(actor()))


@blueprint.get("/<int:number>")
def show(number: int) -> str:
    """The parts fill themselves in. With `whole`, which a browser without JavaScript is sent to, they come at once."""
    dashboard = dashboards.get_dashboard(actor(), number)
    return render_template(
        "dashboards/show.html",
        dashboard=dashboard,
        may_change=dashboards.may_change(actor(), dashboard),
        draw=draw_part if "whole" in request.args else None,
    )


@blueprint.get("/<int:number>/parts/<int:part>")
def part(number: int, part: int) -> str:
    found = pick(dashboards.get_dashboard(actor(), number).parts, part, "part")
    return draw_part(found.view or abort(404), found.display)


@blueprint.route("/<int:number>/settings", methods=["GET", "POST"])
@edits_settings
def edit(number: int) -> ResponseReturnValue:
    dashboard = dashboards.get_changeable(actor(), number)
    form = DashboardForm(obj=dashboard)
    if form.validate_on_submit():
        with form.showing_refusals():
            dashboards.update_dashboard(actor(), number, form.name.data, shared=form.shared.data)
            return done("The dashboard is saved.", url_for(".show", number=number))
    return form.page("dashboards/details.html", dashboard=dashboard, may_share=dashboards.may_share(actor()))


@blueprint.route("/<int:number>/parts", methods=["GET", "POST"])
def arrange(number: int) -> ResponseReturnValue:
    dashboard = dashboards.get_changeable(actor(), number)
    form = PartForm()
    form.view.choices = choices(
        {each.number: f"{each.name} ({each.source.name})" for each in views.list_views(actor())}
    )
    if form.validate_on_submit():
        with form.showing_refusals():
            dashboards.add_part(actor(), number, form.view.data, Display(form.display.data))
            return done("The part is added.", url_for(".arrange", number=number))
    return form.page("dashboards/arrange.html", dashboard=dashboard, displays=DISPLAYS)


@blueprint.post("/<int:number>/parts/<int:part>/<any(up, down, remove):action>")
def change_part(number: int, part: int, action: str) -> ResponseReturnValue:
    if action == "remove":
        dashboards.remove_part(actor(), number, part)
    else:
        dashboards.move_part(actor(), number, part, -1 if action == "up" else 1)
    return redirect(url_for(".arrange", number=number), 303)


@blueprint.post("/<int:number>/delete")
def delete(number: int) -> ResponseReturnValue:
    deleted = dashboards.delete_dashboard(actor(), number)
    return done(f"Deleted the dashboard {quoted(deleted.name)}.", url_for(".index"))
