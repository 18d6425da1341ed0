"""Administrators' pages for spaces and their members."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from wtforms import SelectField

from webapp import clock
from webapp.errors import Conflict, Invalid
from webapp.pages.access.time_zones import time_zone_choices, zone_title
from webapp.pages.current import actor
from webapp.pages.submitting import Form, Line, done, edits_settings, flashing
from webapp.services.access import people, spaces
from webapp.services.access.roles import role_titles
from webapp.services.design import zone_changes
from webapp.services.lookup import spaces_of
from webapp.services.structure import worktypes

blueprint = Blueprint("spaces", __name__, url_prefix="/settings/spaces")
blueprint.before_request(lambda: actor().require_admin())


class SpaceForm(Form):
    name = Line("Name")


class TimeZoneForm(Form):
    time_zone = SelectField("Time zone", description="A new day begins by this zone, for formulas and schedules.")


@blueprint.route("", methods=["GET", "POST"])
def index() -> ResponseReturnValue:
    form = SpaceForm()
    if form.validate_on_submit():
        with form.showing_refusals():
            space = spaces.create_space(actor(), form.name.data)
            return done("The space is created. Now add its members.", url_for(".edit", space=space.number))
    return form.page(
        "access/spaces.html",
        spaces=spaces_of(actor()),
        memberships=spaces.list_memberships(actor()),
        worktypes=worktypes.list_worktypes(actor()),
    )


@blueprint.route("/<int:space>", methods=["GET", "POST"])
@edits_settings
def edit(space: int) -> ResponseReturnValue:
    found = spaces.get_space(actor(), space)
    form = SpaceForm(obj=found)
    if form.validate_on_submit():
        with form.showing_refusals():
            spaces.rename_space(actor(), space, form.name.data)
            return done("The space is renamed.", url_for(".edit", space=space))
    words = request.args.get("q", "")
    members = people.find_members(actor(), found, words, request.args.get("page", 1, int))
    memberships = spaces.list_memberships(actor(), [each.number for each in members.shown])
    return form.page(
        "access/space.html",
        space=found,
        zone_form=_zone_form(found.time_zone),
        members=members,
        others=people.find_others(actor(), found, words),
        held={each.user: each.role for each in memberships if each.space == found},
        roles=role_titles(),
    )


def _zone_form(present: str | None) -> TimeZoneForm:
    form = TimeZoneForm(formdata=None, time_zone=present or "UTC")
    form.time_zone.choices = time_zone_choices(present or "UTC")
    return form


@blueprint.post("/<int:space>/time-zone")
def set_time_zone(space: int) -> ResponseReturnValue:
    """A zone that changes values or automations is saved only once the page has shown them."""
    zone, seen = request.form.get("time_zone", ""), request.form.get("seen", "")
    try:
        zone_changes.confirm(actor(), space, zone, seen)
    except Invalid as error:
        flash(error.message, "error")
    except Conflict:
        context = {"change": zone_changes.preview(actor(), space, zone), "now": clock.now(), "is_stale": bool(seen)}
        return render_template("access/time_zone.html", zone_title=zone_title, **context)
    else:
        flash("The time zone is saved.")
    return redirect(url_for(".edit", space=space), 303)


@blueprint.post("/<int:space>/members")
def set_member(space: int) -> ResponseReturnValue:
    place = request.args
    spaces.set_roles(actor(), request.form.get("user", 0, int), {space: request.form["role"]})
    return done("The members are saved.", url_for(".edit", space=space, q=place.get("q"), page=place.get("page")))


@blueprint.post("/<int:space>/delete")
def delete(space: int) -> ResponseReturnValue:
    with flashing("The space is deleted."):
        spaces.delete_space(actor(), space)
    return redirect(url_for(".index"), 303)
