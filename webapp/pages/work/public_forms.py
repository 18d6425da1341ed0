"""Setting up a worktype's public form, and the form itself."""

from datetime import UTC, tzinfo
from functools import cache, partial
from zoneinfo import ZoneInfo, available_timezones

from flask import Blueprint, render_template, request, url_for
from flask.typing import ResponseReturnValue
from markupsafe import Markup

from webapp import settings
from webapp.errors import Invalid
from webapp.fields.richtext import render_markdown
from webapp.incoming import takes_upload
from webapp.pages.current import actor, public
from webapp.pages.protection import full_address
from webapp.pages.submitting import Form, Line, Lines, done
from webapp.pages.work.item_form import ItemForm, Setting
from webapp.pages.work.item_form.answers import FILES_AT_ONCE, answer, go_to
from webapp.services.structure.worktypes import worktype_keyed
from webapp.services.work import public_forms
from webapp.services.work.directory import Links

blueprint = Blueprint("public_forms", __name__)


class SetUpForm(Form):
    name = Line("Heading")
    description = Lines("Introduction", description="Shown above the fields. Markdown works.")


@blueprint.route("/worktypes/<key>/public-form", methods=["GET", "POST"])
def manage(key: str) -> ResponseReturnValue:
    worktype = worktype_keyed(actor(), key)
    saved = public_forms.get_public_form(actor(), worktype.id)
    form = SetUpForm(name=saved.title, description=saved.introduction)
    chosen = request.form.getlist("field") if form.is_submitted() else saved.chosen
    if form.validate_on_submit():
        with form.showing_refusals():
            public_forms.publish_form(actor(), worktype.id, form.name.data, form.description.data, chosen)
            return done("Saved." if saved.secret else "The form is on.", url_for(".manage", key=key))
    offered = public_forms.candidates(worktype, actor().role_in(worktype.space)).values()
    return form.page(
        "public_forms/manage.html",
        worktype=worktype,
        link=saved.secret and full_address(url_for(".fill_in", secret=saved.secret)),
        fields=[(field, field.id in chosen, public_forms.why_private(field)) for field in offered],
        most=settings.current().public_form_submissions,
    )


@blueprint.post("/worktypes/<key>/public-form/revoke")
def revoke(key: str) -> ResponseReturnValue:
    public_forms.revoke_form(actor(), worktype_keyed(actor(), key).id)
    return done("The form is off, and its link no longer works.", url_for(".manage", key=key))


@blueprint.route("/forms/<secret>", methods=["GET", "POST"])
@public
@takes_upload("max_attachment_mb", files=FILES_AT_ONCE)
def fill_in(secret: str) -> ResponseReturnValue:
    opened = public_forms.open_form(secret)
    visitor, address = opened.visitor(_zone()), request.remote_addr or ""
    upload = partial(public_forms.upload, opened, address)
    setting = Setting(Links(visitor, opened.worktype.space), upload=upload, public=True)
    form = ItemForm(setting, opened.fields, partial(public_forms.try_submission, opened, visitor), request.form)

    def save() -> ResponseReturnValue:
        Invalid.raise_if(form.problems)  # A slip of the pen does not count against the limit.
        public_forms.submit(opened, visitor, form.sent, request.form.get("once", ""), address)
        return go_to(url_for(".thanks", secret=secret))

    introduction = Markup(render_markdown(opened.introduction))
    return answer(form, save, "public_forms/form.html", title=opened.title, introduction=introduction)


@blueprint.get("/forms/<secret>/thanks")
@public
def thanks(secret: str) -> str:
    return render_template("public_forms/thanks.html", title=public_forms.open_form(secret).title, secret=secret)


_zone_names = cache(available_timezones)


def _zone() -> tzinfo:
    """The browser's, where its script has said."""
    name = request.form.get("zone", "")
    return ZoneInfo(name) if name and name in _zone_names() else UTC
