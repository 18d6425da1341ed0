"""Moving a misfiled item to another worktype: choose it, map the values, and see what would be dropped."""

import hashlib
from contextlib import suppress
from dataclasses import replace

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from webapp.errors import Conflict, Invalid, Unfit
from webapp.pages.current import actor
from webapp.pages.work.item_form import lone_control
from webapp.pages.work.item_form.control import Control
from webapp.phrases import quoted
from webapp.services.work import items, refiling
from webapp.services.work.item_access import ItemAccess
from webapp.services.work.refiling import MoveInput, MovePlan
from webapp.store.entities import Worktype

blueprint = Blueprint("refiling", __name__)


@blueprint.app_template_global()
def may_refile(worktype: Worktype) -> bool:
    return bool(refiling.destinations(actor(), worktype))


@blueprint.route("/items/<int:number>/worktype", methods=["GET", "POST"])
def move(number: int) -> ResponseReturnValue:
    """`to` is the key of the other worktype. Only a move whose outcome has been shown is made."""
    item = items.get_item(actor(), number)
    try:
        worktype, _ = refiling.find_movable(actor(), number)
    except Conflict as refusal:
        return render_template("items/refile.html", item=item, refusal=refusal.message)
    offered = refiling.destinations(actor(), worktype)
    if (target := next((each for each in offered if each.key == request.args.get("to")), None)) is None:
        return render_template("items/refile.html", item=item, offered=offered)
    chosen = {name.removeprefix("to."): key or None for name, key in request.form.items() if name.startswith("to.")}
    sent = MoveInput(target.number, chosen, request.form.get("status", ""))
    plan = refiling.plan_move(actor(), number, sent)
    controls: dict[str, Control] = {}
    # One answer can call for another.
    while further := {key: each for key, each in _controls(plan).items() if key not in controls}:
        controls |= further
        for key, control in further.items() if request.form else ():
            with suppress(Unfit):  # The control shows its own error.
                sent = replace(sent, values={**sent.values, key: control.read()})
        plan = refiling.plan_move(actor(), number, sent)
    digest, is_asked, error = _digest(plan), "move" in request.form, ""
    if is_asked and request.form.get("shown") != digest:
        error = "The outcome has changed. Look it over, then move the item."
    elif is_asked and not any(each.errors for each in controls.values()):
        with suppress(Invalid):  # The plan has the same problems.
            refiling.move_item(actor(), number, replace(sent, revision=plan.record.revision), drop=True)
            flash(f"Moved #{number} to {quoted(target.name)}.")
            is_limited = ItemAccess(actor(), target).sees_only_own
            return redirect(
                url_for("lists.items", key=target.key) if is_limited else url_for("items.show", number=number), 303
            )
    statuses = ItemAccess(actor(), target).status_field(None).options
    context = {"plan": plan, "controls": controls, "digest": digest, "error": error, "statuses": statuses}
    return render_template("items/refile.html", item=item, **context), 409 if error else 422 if is_asked else 200


def _controls(plan: MovePlan) -> dict[str, Control]:
    """One for each field that the other worktype finds fault with, and that takes none of the item's values."""
    taken = {each.target.key for each in plan.carries if each.target}
    faulty = {each.field for each in plan.problems} - taken
    fields = (each for each in plan.trial.definition.fields if each.key in faulty)
    return {
        field.key: lone_control(field, f"values.{field.key}", formdata=request.form or None, worktype=plan.target)
        for field in fields
        if field.type.links_to != "file" and not field.columns
    }


def _digest(plan: MovePlan) -> str:
    shown = (plan.record.revision, plan.target.version, [field.id for field, _ in plan.dropped])
    return hashlib.sha256(repr(shown).encode()).hexdigest()[:32]
