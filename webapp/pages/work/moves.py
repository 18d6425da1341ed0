"""A move that needs something first, and an administrator's override of the status rules."""

from dataclasses import replace

from flask import Blueprint, flash, render_template, request, url_for
from flask.typing import ResponseReturnValue

from webapp.errors import Invalid
from webapp.pages.current import actor
from webapp.pages.protection import local_path
from webapp.pages.work.item_form.answers import answer, go_to, takes_item_form
from webapp.pages.work.item_form.builders import move_form, override_form
from webapp.phrases import quoted
from webapp.services.actor import Permission
from webapp.services.structure.statuses import get_status
from webapp.services.work import items
from webapp.services.work.item_view import Item
from webapp.services.work.moves import move_to
from webapp.services.work.side_effects import confirm_update

blueprint = Blueprint("moves", __name__, url_prefix="/items/<int:number>")


@blueprint.route("/move/<int:status>", methods=["GET", "POST"])
@takes_item_form
def move(number: int, status: int) -> ResponseReturnValue:
    """It asks for just what the move needs. `next` is the list or board to go back to."""
    item = _editable(number)
    wanted = move_to(actor(), item, get_status(item.worktype, status))
    back = local_path(request.args.get("next")) or url_for("items.show", number=number)
    if wanted.refusal and request.method == "GET":
        return render_template("items/move.html", item=item, move=wanted, back=back, form=None)
    form = move_form(item, wanted, request.form)

    def save() -> ResponseReturnValue:
        sent = replace(form.sent, builtins={**form.sent.builtins, "status": wanted.status.id})
        confirm_update(actor(), number, sent, request.form.get("announced", ""))
        items.update_item(actor(), number, sent)
        flash(f"Moved #{number} to {quoted(wanted.status.name)}.")
        return go_to(back)

    return answer(form, save, "items/move.html", item=item, move=wanted, back=back)


@blueprint.route("/override", methods=["GET", "POST"])
@takes_item_form
def override(number: int) -> ResponseReturnValue:
    """The whole form, with nothing locked and every status on offer. `status` is the one to start with."""
    item = _editable(number)
    actor().require_admin()
    form, reason = override_form(item, request.form, request.args.get("status")), request.form.get("reason", "")

    def save() -> ResponseReturnValue:
        if not reason.strip():
            raise Invalid("Say why the rules are set aside.")
        sent = replace(form.sent, override=reason)
        confirm_update(actor(), number, sent, request.form.get("announced", ""))
        flash(
            "Saved." if items.update_item(actor(), number, sent).revision != item.revision else "Nothing was changed."
        )
        return go_to(url_for("items.show", number=number))

    return answer(form, save, "items/override.html", item=item, reason=reason)


def _editable(number: int) -> Item:
    item = items.get_item(actor(), number)
    actor().require(Permission.ITEM_EDIT, item.worktype.space)
    return item
