"""Downloading a schema as a file, and applying one. An upload leads to the review page, like any other change."""

from io import BytesIO

from flask import Blueprint, flash, redirect, request, send_file, url_for
from flask.typing import ResponseReturnValue
from flask_wtf.file import FileField
from wtforms import HiddenField

from webapp.errors import Conflict, FieldkeepError, Forbidden, Invalid, Malformed, Problem, TooLarge
from webapp.pages.current import actor
from webapp.pages.submitting import Form
from webapp.phrases import quoted
from webapp.schema import files
from webapp.schema.policy import Outcome
from webapp.services.actor import Permission
from webapp.services.design import schema_files

blueprint = Blueprint("schema_files", __name__, url_prefix="/schemas")


class FileForm(Form):
    file = FileField("Schema file")
    text = HiddenField()
    """The file, while its sender confirms what it leaves out or which unpublished changes it replaces."""


@blueprint.get("/<int:number>/file")
def download(number: int) -> ResponseReturnValue:
    file = schema_files.export_schema(actor(), number)
    return send_file(BytesIO(file.text.encode()), "application/json", as_attachment=True, download_name=file.name)


@blueprint.route("/apply", methods=["GET", "POST"])
def upload() -> ResponseReturnValue:
    if not any(map(actor().can_anywhere, (Permission.SCHEMA_ADD, Permission.SCHEMA_EDIT))):
        raise Forbidden("Your role may not add or edit schemas.")
    form = FileForm()
    if form.validate_on_submit():
        try:
            return _take(form)
        except (Conflict, Invalid, Malformed, TooLarge) as error:
            form.file.errors = _messages(error)
    return form.page("schema_files/upload.html")


def _take(form: FileForm) -> ResponseReturnValue:
    if not (form.file.data or form.text.data):
        raise Malformed("Choose a file.")
    text = files.decode(form.file.data.read(files.MAX_BYTES + 1)) if form.file.data else form.text.data or ""
    incoming = schema_files.read_file(actor(), text)
    if incoming.converted:
        text = files.write_text(incoming.document)
        if incoming.converted.left_out:
            form.text.data = text
            return form.page("schema_files/left_out.html", converted=incoming.converted)
    if incoming.schema and schema_files.plan_file(actor(), incoming).outcome is Outcome.UNCHANGED:
        flash(f"Nothing to change: {quoted(incoming.schema.name)} already matches this file.", "info")
        return redirect(url_for("schemas.edit", number=incoming.schema.number), 303)
    if "replace" not in request.form and (edits := schema_files.edits_in_the_way(actor(), incoming)):
        form.text.data = text
        return form.page("schema_files/confirm.html", schema=incoming.schema, edits=edits)
    return redirect(url_for("schemas.review", number=schema_files.stage(actor(), incoming).number), 303)


def _messages(error: FieldkeepError) -> list[str]:
    def placed(problem: Problem) -> str:
        steps = problem.path.split(".")
        if steps[0] != "fields" or not steps[1:] or not steps[1].isdecimal():
            return problem.message
        name = f" ({problem.field})" if problem.field != problem.path else ""
        return f"Field {int(steps[1]) + 1}{name}: {problem.message}"

    return [placed(each) for each in error.problems] or [error.message]
