"""A worktype's automations: the list, the form, and each one's rehearsal and log."""

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from webapp.errors import Conflict, Invalid, NotFound
from webapp.pages.automations.form import AutomationForm
from webapp.pages.current import actor
from webapp.pages.structure.worktypes import managed_worktype
from webapp.pages.submitting import done, flashing
from webapp.services.access.colleagues import find_colleagues
from webapp.services.automations import managing, rehearsal, runs
from webapp.services.automations.rule import Automation
from webapp.services.design.automation_sentences import Sentences
from webapp.store.entities import Worktype

blueprint = Blueprint("automations", __name__, url_prefix="/worktypes/<key>/automations")

_OVERTAKEN = "Someone changed this automation after you opened it. Save again to replace their change with yours."


@blueprint.get("")
def index(key: str) -> str:
    worktype = managed_worktype(key)
    found = managing.list_automations(actor(), worktype)
    latest = {each.number: runs.read_runs(actor(), each, limit=1).runs for each in found}
    context = {"worktype": worktype, "automations": found, "latest": latest, "sentences": Sentences(actor(), worktype)}
    return render_template("automations/index.html", **context)


@blueprint.route("/new", methods=["GET", "POST"])
def new(key: str) -> ResponseReturnValue:
    return _edit(managed_worktype(key), None)


@blueprint.route("/<int:number>/edit", methods=["GET", "POST"])
def edit(key: str, number: int) -> ResponseReturnValue:
    return _edit(*_find(key, number))


@blueprint.get("/<int:number>")
def show(key: str, number: int) -> str:
    worktype, automation = _find(key, number)
    view = request.args.get("view", "runs" if automation.enabled else "rehearsal")
    before, sentences = request.args.get("before", type=int), Sentences(actor(), worktype)
    return render_template(
        "automations/show.html",
        worktype=worktype,
        automation=automation,
        sentences=sentences,
        owner=next(iter(find_colleagues(actor(), [automation.owner])), None),
        view=view,
        rehearsed=rehearsal.rehearse(actor(), number) if view == "rehearsal" else None,
        log=None
        if view == "rehearsal"
        else runs.read_runs(actor(), automation, failed=view == "failed", before=before),
        before=before,
        kept_days=runs.KEPT_DAYS,
    )


@blueprint.post("/<int:number>/turn-on")
def turn_on(key: str, number: int) -> ResponseReturnValue:
    return _switch(key, number, "The automation is on. It acts on what happens from now on.", enabled=True)


@blueprint.post("/<int:number>/turn-off")
def turn_off(key: str, number: int) -> ResponseReturnValue:
    return _switch(key, number, "The automation is off.", enabled=False)


@blueprint.post("/<int:number>/delete")
def delete(key: str, number: int) -> ResponseReturnValue:
    managing.delete_automation(actor(), _find(key, number)[1].number)
    return done("The automation is deleted.", url_for(".index", key=key))


def _find(key: str, number: int) -> tuple[Worktype, Automation]:
    worktype, automation = managed_worktype(key), managing.get_automation(actor(), number)
    if automation.worktype != worktype.number:
        raise NotFound("There is no such automation.")
    return worktype, automation


def _switch(key: str, number: int, success: str, *, enabled: bool) -> ResponseReturnValue:
    _find(key, number)
    with flashing(success):
        # The revision makes sure that what is turned on is what was rehearsed.
        managing.update_automation(actor(), number, {"enabled": enabled}, request.form.get("revision", type=int))
    return redirect(url_for(".show", key=key, number=number), 303)


def _edit(worktype: Worktype, held: Automation | None) -> ResponseReturnValue:
    form, status = AutomationForm(worktype, held, request.form if request.method == "POST" else None), 200
    if request.method == "POST" and not request.form.get("do"):
        try:
            return _save(worktype, held, form)
        except Invalid as refusal:
            form.refuse(refusal.problems)
            status = refusal.status
        except Conflict as refusal:
            form.errors[""], status = [_OVERTAKEN if held else refusal.message], refusal.status
            form.revision = held.revision if held else None
    return render_template("automations/form.html", worktype=worktype, automation=held, form=form), status


def _save(worktype: Worktype, held: Automation | None, form: AutomationForm) -> ResponseReturnValue:
    if held is None:
        saved = managing.create_automation(actor(), worktype.number, form.document() | {"enabled": False})
    else:
        saved = managing.update_automation(actor(), held.number, form.document(), form.revision)
    message = "The automation is saved." if saved.enabled else "Saved. Check the rehearsal, then turn it on."
    return done(message, url_for(".show", key=worktype.key, number=saved.number))
