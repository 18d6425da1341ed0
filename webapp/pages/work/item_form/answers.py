"""Answering the post of an item form, to htmx and to a plain browser alike."""

from collections.abc import Callable
from typing import Any, TypeVar

from flask import redirect, render_template, request
from flask.typing import ResponseReturnValue
from htmx_flask import make_response

from webapp.errors import Conflict, Invalid, NotFound, TooFrequent
from webapp.incoming import takes_upload
from webapp.pages.work.item_form.form import ItemForm
from webapp.services.work.side_effects import Unconfirmed

FILES_AT_ONCE = 4
"""How many files of the largest size one post can carry. With JavaScript they are sent one by one."""

_View = TypeVar("_View", bound=Callable)


def takes_item_form(view: _View) -> _View:
    """Let a view take attachments, and get the form's answers even where these are too large."""
    view.keeps_form = True  # type: ignore[attr-defined]
    return takes_upload("max_attachment_mb", files=FILES_AT_ONCE)(view)


def from_htmx() -> bool:
    return bool(request.htmx)  # type: ignore[attr-defined]


def go_to(url: str) -> ResponseReturnValue:
    return make_response("", redirect=url) if from_htmx() else redirect(url, 303)


def answer(
    form: ItemForm, save: Callable[[], ResponseReturnValue], template: str, /, **context: Any
) -> ResponseReturnValue:
    """Check, save or show the form."""
    if form.intent == "check":
        return form.fields_html(request.script_root + request.full_path)
    status = 200
    if form.intent == "save":
        # Without JavaScript, this is the first sight of the fields that the answers brought up.
        if form.validate() and (from_htmx() or form.problems or not form.newly_shown):
            try:
                return save()
            except Unconfirmed as asked:
                context["announced"] = asked.announcement
            except (Invalid, Conflict, NotFound, TooFrequent) as error:
                form.refuse(error)
                status = 422 if from_htmx() else error.status
        elif not form.validate():
            form.show(form.problems)
            status = 422
    return render_template(template, form=form, **context), status
