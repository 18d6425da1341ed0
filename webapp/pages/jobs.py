"""Jobs: their progress, their results, Cancel and Undo.

A kind of job shows its own result through a template, `jobs/results/KIND.html`, which gets `job`.
"""

from collections.abc import Sequence
from typing import Any

from flask import Blueprint, Response, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from webapp.errors import Conflict
from webapp.pages.current import actor
from webapp.services.automations.managing import any_turned_on
from webapp.services.background import jobs
from webapp.services.changes import undo
from webapp.services.lists import skipped_items
from webapp.store.entities import Worktype

blueprint = Blueprint("jobs", __name__, url_prefix="/jobs")

PAGE_SIZE = 50


@blueprint.app_template_global()
def has_automations() -> bool:
    return any_turned_on(actor())


@blueprint.get("")
def index() -> ResponseReturnValue:
    found = jobs.list_jobs(actor(), PAGE_SIZE + 1, _number_argument("before"))
    shown = found[:PAGE_SIZE]
    older = url_for(".index", before=shown[-1].number) if len(found) > PAGE_SIZE else None
    return render_template("jobs/index.html", jobs=shown, starters=jobs.starters(shown), older=older)


@blueprint.get("/<id>")
def show(id: str) -> ResponseReturnValue:
    job = jobs.get_job(actor(), id)
    finished = job.state not in jobs.UNFINISHED
    left = skipped_items.left_items(actor(), job, PAGE_SIZE + 1, _number_argument("after")) if finished else []
    return render_template(
        "jobs/show.html",
        job=job,
        finished=finished,
        starter=jobs.starters([job])[job.number],
        may_cancel=jobs.may_cancel(job),
        may_undo=undo.why_not(job) is None,
        undone_by=undo.undo_of(job),
        left=left[:PAGE_SIZE],
        left_count=skipped_items.count_left(job) if left else 0,
        reasons=skipped_items.reasons(actor(), job) if left else [],
        more=url_for(".show", id=job.id, after=left[-2].number, _anchor="left") if len(left) > PAGE_SIZE else None,
    )


@blueprint.get("/<id>/progress")
def progress(id: str) -> ResponseReturnValue:
    job = jobs.get_job(actor(), id)
    if job.state not in jobs.UNFINISHED:
        return Response(headers={"HX-Refresh": "true"})
    return render_template("jobs/progress.html", job=job)


@blueprint.get("/<id>/items")
def items(id: str) -> ResponseReturnValue:
    job, key, code = jobs.get_job(actor(), id), request.args.get("field", ""), request.args.get("code", "")
    return redirect(list_url(skipped_items.worktypes_of(job), filter=skipped_items.list_filter(job, key, code)))


@blueprint.post("/<id>/cancel")
def cancel(id: str) -> ResponseReturnValue:
    try:
        jobs.cancel_job(actor(), id)
    except Conflict as refusal:
        flash(refusal.message, "warning")
    return redirect(url_for(".show", id=id), 303)


@blueprint.post("/<id>/undo", endpoint="undo")
def undo_job(id: str) -> ResponseReturnValue:
    try:
        id = jobs.run_if_quick(undo.start_undo(actor(), id, automate="automate" in request.form)).id
    except Conflict as refusal:
        flash(refusal.message, "warning")
    return redirect(url_for(".show", id=id), 303)


def list_url(worktypes: Sequence[Worktype], **arguments: Any) -> str:
    """The address of a list of items of these worktypes."""
    if len(worktypes) == 1:
        return url_for("lists.items", key=worktypes[0].key, **arguments)
    return url_for("lists.everything", worktype=[each.key for each in worktypes], **arguments)


def _number_argument(name: str) -> int:
    return min(max(request.args.get(name, 0, type=int), 0), 2**62)
