"""Downloading a space's set-up as a file, and applying one after reading its plan."""

from io import BytesIO

from flask import Blueprint, flash, redirect, request, send_file, url_for
from flask.typing import ResponseReturnValue
from flask_wtf.file import FileField
from wtforms import BooleanField, HiddenField, SelectField

from webapp.errors import Conflict, Invalid, Malformed, TooLarge
from webapp.pages.current import actor
from webapp.pages.submitting import Form, done, offer_spaces
from webapp.schema.files import MAX_BYTES
from webapp.services.lookup import space_or_first, spaces_of
from webapp.services.setups import applying, exporting, reading

blueprint = Blueprint("setup_files", __name__, url_prefix="/setup-file")


class SetupFileForm(Form):
    file = FileField("Set-up file")
    space = SelectField("Apply it to", coerce=int)
    text = HiddenField()
    """The file, while its sender reads the plan."""
    fingerprint = HiddenField()
    purge = BooleanField("Delete these for good")
    change_lists = BooleanField("Change these schemas too")


@blueprint.get("/download")
def download() -> ResponseReturnValue:
    file = exporting.export_setup(actor(), request.args.get("space", type=int))
    return send_file(BytesIO(file.text.encode()), "application/json", as_attachment=True, download_name=file.name)


@blueprint.route("", methods=["GET", "POST"])
def upload() -> ResponseReturnValue:
    actor().require_admin()
    form = SetupFileForm()
    offer_spaces(form.space)
    if form.validate_on_submit():
        try:
            return _take(form)
        except (Conflict, Invalid, Malformed, TooLarge) as error:
            form.file.errors = [each.message for each in error.problems] or [error.message]
    files = {space: exporting.export_setup(actor(), space.number).warnings for space in spaces_of(actor())}
    return form.page("setup_files/upload.html", warnings=files)


def _take(form: SetupFileForm) -> ResponseReturnValue:
    if form.file.data:
        form.text.data = reading.decode(form.file.data.read(MAX_BYTES + 1))
    elif not form.text.data:
        raise Malformed("Choose a file.")
    setup, space = reading.read_setup(form.text.data or ""), space_or_first(actor(), form.space.data)
    if form.fingerprint.data:
        with form.showing_refusals():
            consent = applying.Consent(form.purge.data, form.change_lists.data, form.fingerprint.data)
            applying.apply_setup(actor(), setup, consent, space.number)
            return done("The set-up is applied.", url_for("worktypes.index"))
    plan = applying.plan_setup(actor(), setup, space.number)
    if not plan.steps:
        flash("Nothing to change: the space already matches this file.", "info")
        return redirect(url_for(".upload"), 303)
    form.fingerprint.data = plan.fingerprint
    return form.page("setup_files/plan.html", plan=plan, space=space)
