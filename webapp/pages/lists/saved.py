"""Saved views."""

from flask import abort, redirect, request
from flask.typing import ResponseReturnValue
from wtforms import BooleanField

from webapp.pages.current import actor
from webapp.pages.lists.address import Address, blueprint, path_to
from webapp.pages.lists.frame import Frame
from webapp.pages.submitting import Form, Line, done, edits_settings
from webapp.phrases import quoted
from webapp.schema.dependencies import Use
from webapp.services.lists import views
from webapp.services.lists.views import Layout, View

blueprint.add_app_template_global(views.may_change, "may_change_view")


@blueprint.app_template_global()
def views_naming(builtin: str, option_id: str) -> views.Mentions:
    return views.mentions_of(actor(), Use(builtin, option_id))


class ViewForm(Form):
    name = Line("Name", description="It shows in the sidebar.")
    shared = BooleanField("Share it", description="Everyone who can see these items gets it in their sidebar.")


@blueprint.get("/views/<int:number>")
def view(number: int) -> ResponseReturnValue:
    return redirect(_url_of(views.get_view(actor(), number)))


@blueprint.route("/worktypes/<key>/views/<any(list, board, calendar, chart):layout>", methods=["GET", "POST"])
@blueprint.route("/workbins/<int:workbin>/views/<any(list, board, calendar, chart):layout>", methods=["GET", "POST"])
@edits_settings
def save_view(layout: str, key: str | None = None, workbin: int | None = None) -> ResponseReturnValue:
    frame = Frame(key, Layout(layout), workbin)
    source = frame.source or abort(404)
    own = frame.view if frame.view and views.may_change(actor(), frame.view) else None
    form = ViewForm(obj=own)
    if form.validate_on_submit():
        with form.showing_refusals():
            saved = views.save_view(
                actor(),
                source,
                form.name.data,
                frame.layout,
                frame.saved_arguments,
                shared=form.shared.data,
                replacing=own.number if own and "as_new" not in request.form else None,
            )
            return done(f"Saved the view {quoted(saved.name)}.", _url_of(saved))
    return form.page("lists/save_view.html", frame=frame, own=own, may_share=views.may_share(actor(), source))


@blueprint.post("/views/<int:number>/delete")
def delete_view(number: int) -> ResponseReturnValue:
    deleted = views.delete_view(actor(), number)
    return done(f"Deleted the view {quoted(deleted.name)}.", path_to(deleted.source, Layout.LIST))


def _url_of(saved: View) -> str:
    return Address(path_to(saved.source, saved.layout), saved.arguments).url(view=saved.number)
