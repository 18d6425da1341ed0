"""The JSON tab, for a schema that exists and for a new one."""

from dataclasses import replace
from typing import Any

from flask import flash, render_template, request
from flask.typing import ResponseReturnValue

from webapp import exactjson
from webapp.errors import Conflict, FieldkeepError, Invalid, Malformed, TooLarge
from webapp.pages.current import actor
from webapp.pages.design.details import spaces_to_add_to
from webapp.pages.design.frame import blueprint, go_to, seen_revision
from webapp.phrases import plural
from webapp.schema import files, foreign
from webapp.schema.documents import definition_document
from webapp.schema.envelope import read_envelope
from webapp.services.design import drafts, working_copies

_UNUSABLE = (Malformed, Invalid, Conflict, TooLarge)


@blueprint.route("/new/json", methods=["GET", "POST"])
def new_from_json() -> ResponseReturnValue:
    spaces, errors = spaces_to_add_to(actor()), []
    if request.method == "POST":
        try:
            converted = foreign.convert(document := _pasted())
            if converted and converted.left_out:
                return _left_out("schemas/new_json.html", converted)
            sent = read_envelope(converted.document if converted else document)
            sent = replace(sent, spaces=sent.spaces or [spaces[0].number])
            return go_to("edit", drafts.start_draft(actor(), sent).number)
        except _UNUSABLE as error:
            errors = _messages(error)
    text = request.form.get("document", "")
    return render_template("schemas/new_json.html", text=text, errors=errors), 422 if errors else 200


@blueprint.route("/<int:number>/json", methods=["GET", "POST"])
def json(number: int) -> ResponseReturnValue:
    copy, errors, status = working_copies.open_copy(actor(), number), [], 200
    seen, digest = seen_revision(), request.form.get("digest")
    if request.method == "POST":
        try:
            converted = foreign.convert(document := _pasted(), copy.definition)
            if converted and converted.left_out:
                return _left_out("schemas/json.html", converted, copy=copy, seen=seen, digest=digest)
            document = converted.document if converted else document
            copy = working_copies.put_document(actor(), number, document, seen, digest)
            flash(
                plural(
                    len(copy.definition.fields),
                    "The document is in your working copy, with {n} field.",
                    "The document is in your working copy, with {n} fields.",
                )
            )
            return go_to("edit", number)
        except _UNUSABLE as error:
            errors, status = _messages(error), 422
            if error.code == "stale":
                # The person has now been told, so sending the document again replaces the copy as it stands.
                seen, digest, status = None, None, error.status
    text = request.form.get("document", exactjson.dumps(definition_document(copy.definition), indent=2))
    page = render_template("schemas/json.html", copy=copy, text=text, errors=errors, seen=seen, digest=digest)
    return page, status


def _left_out(template: str, converted: foreign.ConvertedForm, **context: Any) -> str:
    """Show what is lost, with the converted document in place of the pasted one. Sending the form again accepts it."""
    return render_template(
        template, text=files.write_text(converted.document), converted=converted, errors=[], **context
    )


def _pasted() -> Any:
    text = request.form.get("document", "")
    if not text.strip():
        raise Malformed("Paste a schema document.")
    return exactjson.parse(text)


def _messages(error: FieldkeepError) -> list[str]:
    """A document has no controls to point at, so each message says where it applies."""
    places = [each.path if each.field == each.path else f"{each.field} ({each.path})" for each in error.problems]
    messages = [
        f"{place}: {each.message}".removeprefix(": ") for place, each in zip(places, error.problems, strict=True)
    ]
    return messages or [error.message]
