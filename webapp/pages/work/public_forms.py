"""Setting up a worktype's public forms, and filling one in."""

from dataclasses import replace
from datetime import UTC, tzinfo
from functools import cache, partial
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

from flask import Blueprint, render_template, request, session, url_for
from flask.typing import ResponseReturnValue
from markupsafe import Markup
from wtforms import BooleanField, SelectMultipleField

from webapp import settings
from webapp.errors import Invalid, Unfit
from webapp.fields import Field, Reader
from webapp.fields.richtext import render_markdown
from webapp.pages import unsaved_typing
from webapp.pages.current import actor, browser_formats, public
from webapp.pages.protection import full_address
from webapp.pages.submitting import Form, Line, Lines, choices, done, edits_settings
from webapp.pages.work.item_form import ItemForm, Setting
from webapp.pages.work.item_form.answers import answer, go_to, takes_item_form
from webapp.phrases import quoted
from webapp.schema.paths import Path
from webapp.schema.registry import calculation_of
from webapp.services.structure.worktypes import worktype_keyed
from webapp.services.work import public_forms
from webapp.services.work.directory import Links

blueprint = Blueprint("public_forms", __name__)


class SetUpForm(Form):
    name = Line("Heading")
    description = Lines("Introduction", description="Shown above the fields. Markdown works.")
    closing = Lines("Closing words", description="Shown once it is sent, with the sender’s reference number.")
    field = SelectMultipleField("Fields to ask for", choices=[], validate_choice=False)
    in_steps = BooleanField("Ask a section at a time", description="For a long form whose fields are in sections.")


@blueprint.route("/worktypes/<key>/public-form", methods=["GET", "POST"])
@edits_settings
def manage(key: str) -> ResponseReturnValue:
    worktype = worktype_keyed(actor(), key)
    if request.args.get("form") == "new":
        saved = replace(public_forms.blank_form(actor(), worktype.id), title="")
    else:
        saved = public_forms.get_public_form(actor(), worktype.id, request.args.get("form", type=int))
    form = SetUpForm(
        name=saved.title,
        description=saved.introduction,
        closing=saved.closing,
        in_steps=saved.in_steps,
        field=saved.chosen,
    )
    offered = public_forms.candidates(worktype, actor().role_in(worktype.space)).values()
    form.field.choices = choices({field.id: field.title for field in offered})
    if form.validate_on_submit():
        with form.showing_refusals():
            wanted = replace(
                saved, title=form.name.data, introduction=form.description.data, chosen=frozenset(form.field.data or ())
            )
            wanted = replace(wanted, closing=form.closing.data, in_steps=form.in_steps.data)
            number = public_forms.save_form(actor(), wanted).number
            return done("Saved." if saved.secret else "The form is on.", url_for(".manage", key=key, form=number))
    return form.page(
        "public_forms/manage.html",
        worktype=worktype,
        saved=saved,
        warnings=public_forms.warnings(saved),
        others=public_forms.list_public_forms(actor(), worktype.id),
        arguments={_argument(path, saved.fields): field for path, field in _can_start(saved.fields).items()},
        link=saved.secret and full_address(url_for(".fill_in", secret=saved.secret)),
        fields=[(field, field.id in (form.field.data or ()), public_forms.why_private(field)) for field in offered],
        most=settings.current().public_form_submissions,
    )


@blueprint.post("/worktypes/<key>/public-form/revoke")
def revoke(key: str) -> ResponseReturnValue:
    number = request.args.get("form", type=int)
    public_forms.revoke_form(actor(), worktype_keyed(actor(), key).id, number)
    return done("The form is off, and its link no longer works.", url_for(".manage", key=key, form=number))


@blueprint.post("/worktypes/<key>/public-form/delete")
def delete(key: str) -> ResponseReturnValue:
    public_forms.delete_form(actor(), worktype_keyed(actor(), key).id, request.args.get("form", type=int))
    return done("The form is deleted. The items that came through it stay.", url_for(".manage", key=key))


@blueprint.route("/forms/<secret>", methods=["GET", "POST"])
@public
@takes_item_form
def fill_in(secret: str) -> ResponseReturnValue:
    opened = public_forms.open_form(secret)
    visitor, address = opened.visitor(_zone(), browser_formats()), request.remote_addr or ""
    upload = partial(public_forms.upload, opened, address)
    setting = Setting(Links(visitor, opened.worktype.space), upload=upload, public=True)
    judge = partial(public_forms.try_submission, opened, visitor)
    start, unfit = ({}, []) if request.form else _starting_values(opened.fields, setting.links.reader)
    form = ItemForm(setting, opened.fields, judge, request.form, start=start, in_steps=opened.in_steps)
    form.notes += unfit

    def save() -> ResponseReturnValue:
        Invalid.raise_if(form.problems)  # A slip of the pen does not count against the limit.
        number = public_forms.submit(opened, visitor, form.sent, request.form.get("once", ""), address)
        session["reference"] = [opened.number, number]
        unsaved_typing.forget()
        return go_to(url_for(".thanks", secret=secret))

    introduction = Markup(render_markdown(opened.introduction))
    return answer(form, save, "public_forms/form.html", title=opened.title, introduction=introduction)


@blueprint.get("/forms/<secret>/thanks")
@public
def thanks(secret: str) -> str:
    opened = public_forms.open_form(secret)
    sent_on, number = session.get("reference", (None, None))
    return render_template(
        "public_forms/thanks.html",
        title=opened.title,
        secret=secret,
        reference=number if sent_on == opened.number else None,
        closing=Markup(render_markdown(opened.closing)),
    )


def _can_start(fields: dict[str, Field]) -> dict[str, Field]:
    """Nobody can sign, or attach a file, on the sender's behalf."""
    entered = {path: each for path, each in fields.items() if not calculation_of(each)}
    return {path: each for path, each in entered.items() if not each.type.links_to and each.type.widget != "signature"}


def _argument(path: str, fields: dict[str, Field]) -> str:
    """A field's key, unless a built-in on the form has the same one."""
    return path if Path(path).name in fields else Path(path).name


def _starting_values(fields: dict[str, Field], reader: Reader) -> tuple[dict[str, Any], list[str]]:
    """The values that the address gives, as in `?site=North`, by path; and a note for each that does not fit."""
    start, unfit = {}, []
    for path, field in _can_start(fields).items():
        if texts := request.args.getlist(path) or request.args.getlist(_argument(path, fields)):
            try:
                value = (
                    field.parse_entries(texts, reader) if field.is_list and texts[1:] else field.parse(texts[0], reader)
                )
                if value is not None and field.options:
                    field.check(value, reader)
                start[path] = value
            except Unfit:
                unfit.append(f"The link gave {quoted(texts[0])} for {quoted(field.title)}, which does not fit there.")
    return start, unfit


_zone_names = cache(available_timezones)


def _zone() -> tzinfo:
    """The browser's, where its script has said."""
    name = request.form.get("zone", "")
    return ZoneInfo(name) if name and name in _zone_names() else UTC
