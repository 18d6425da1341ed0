"""The home page, and the ways to start a new kind of work."""

from flask import Blueprint, render_template, url_for
from flask.typing import ResponseReturnValue
from wtforms import SelectField

from webapp.fields import TYPES
from webapp.pages.current import actor
from webapp.pages.submitting import Form, Line, done, offer_spaces
from webapp.services import starters
from webapp.services.actor import Permission
from webapp.services.lists import dashboards, overview, queues
from webapp.services.lookup import spaces_of

blueprint = Blueprint("home", __name__)

_DESIGNING = (Permission.SCHEMA_VIEW, Permission.SCHEMA_ADD, Permission.WORKTYPE_MANAGE, Permission.ITEM_ADD)


class StarterForm(Form):
    name = Line("Name", description="What your team calls one of these.")
    space = SelectField("Space", coerce=int)


@blueprint.app_template_global()
def may_start() -> bool:
    """Each way in goes from new fields to a first item."""
    return any(all(actor().can(each, space) for each in _DESIGNING) for space in spaces_of(actor()))


@blueprint.get("/")
def index() -> ResponseReturnValue:
    counts = overview.items_by_worktype(actor())
    if not counts and may_start():
        return render_template("home/start.html", starters=starters.list_starters(), is_first=True)
    overdue, assigned = overview.assigned_to(actor())
    workbins = queues.list_queues(actor())
    return render_template(
        "home/index.html",
        counts=counts,
        overdue=overdue,
        assigned=assigned,
        naming=overview.naming(actor()),
        recent=overview.recently_changed(actor()),
        queues=workbins,
        open_counts=queues.open_counts(actor()) if workbins else {},
        dashboards=dashboards.list_dashboards(actor()),
    )


@blueprint.get("/start")
def start() -> str:
    offer_spaces(StarterForm().space, *_DESIGNING)
    return render_template("home/start.html", starters=starters.list_starters(), is_first=False)


@blueprint.route("/start/<template>", methods=["GET", "POST"])
def starter(template: str) -> ResponseReturnValue:
    found = starters.get_starter(template)
    form = StarterForm(name=found.name)
    offer_spaces(form.space, *_DESIGNING)
    if found.is_app:
        del form.name
    if form.validate_on_submit():
        with form.showing_refusals():
            worktype = starters.use_starter(actor(), template, form.data.get("name"), form.space.data)
            message = f"{worktype.name} is ready. Fill in the first one; you can change the fields at any time."
            if found.is_app:
                message = f"{found.name} is ready. Begin with this form; you can change every part at any time."
            return done(message, url_for("items.new", key=worktype.key))
    return form.page("home/app.html" if found.is_app else "home/starter.html", starter=found, types=TYPES)
