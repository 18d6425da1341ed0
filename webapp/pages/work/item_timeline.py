"""What can be done from an item's timeline: comment, look back, and take a change back."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from webapp.errors import Conflict, Invalid
from webapp.pages.current import actor
from webapp.pages.work.item_form.answers import from_htmx, go_to
from webapp.pages.work.item_page import links_for, render_item, sections_of
from webapp.services.work import comments, history, items
from webapp.services.work.side_effects import Unconfirmed

blueprint = Blueprint("timeline", __name__, url_prefix="/items/<int:number>")


@blueprint.post("/comments")
@blueprint.post("/comments/<id>", endpoint="edit_comment")
def comment(number: int, id: str | None = None) -> ResponseReturnValue:
    text = request.form.get("text", "").replace("\r\n", "\n")
    try:
        if id:
            saved = comments.edit_comment(actor(), number, id, text)
        else:
            saved = comments.add_comment(actor(), number, text, request.form.get("once", ""))
    except Invalid as error:
        return render_item(number, draft={"id": id, "text": text, "error": error.message}), error.status
    if from_htmx():
        return render_item(number)
    return redirect(
        url_for("items.show", number=number, before=request.args.get("before"), _anchor=f"comment-{saved.id}"), 303
    )


@blueprint.post("/comments/<id>/delete")
def delete_comment(number: int, id: str) -> ResponseReturnValue:
    comments.delete_comment(actor(), number, id)
    flash("The comment is deleted.")
    return go_to(url_for("items.show", number=number))


@blueprint.get("/history/<int:revision>")
def as_of(number: int, revision: int) -> str:
    item = history.item_as_of(actor(), number, revision)
    return render_template("items/as_of.html", item=item, sections=sections_of(item), reader=links_for(item).reader)


@blueprint.post("/history/<int:revision>/revert")
def revert(number: int, revision: int) -> ResponseReturnValue:
    try:
        history.revert_change(actor(), number, revision, request.form.get("announced", ""))
        flash("The change is reverted.")
    except Unconfirmed as asked:
        return render_template("items/revert.html", item=items.get_item(actor(), number), announced=asked.announcement)
    except (Conflict, Invalid) as error:
        flash(f"This change cannot be reverted. {error.message}", "error")
    return go_to(url_for("items.show", number=number))
