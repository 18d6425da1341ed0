"""The import screen: upload, columns, dry run. The job's own page then shows the progress and the result."""

from dataclasses import replace
from itertools import islice
from pathlib import PurePath
from typing import Any

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from webapp import settings
from webapp.errors import Conflict, FieldkeepError, Invalid, TooLarge
from webapp.incoming import takes_upload
from webapp.pages.current import actor
from webapp.pages.imports import columns_form
from webapp.pages.imports.upload_form import UploadForm
from webapp.pages.lists.exports import attachment
from webapp.services.background import jobs
from webapp.services.imports import drafts, interrupted, planning, running
from webapp.services.imports.drafts import Draft, Options
from webapp.services.lists.exports import MEDIA_TYPES, Export
from webapp.services.structure.worktypes import get_worktype
from webapp.tables import limits
from webapp.tables.mapping import Choices
from webapp.tables.table import Reading

blueprint = Blueprint("imports", __name__, url_prefix="/import")

PAGE_SIZE = 50


@blueprint.route("", methods=["GET", "POST"])
@takes_upload("max_import_mb")
def start() -> ResponseReturnValue:
    form = UploadForm(actor(), request.args.get("worktype", ""))
    if form.validate_on_submit():
        name = form.file.data.filename
        stem = " ".join(PurePath(name).stem.replace("_", " ").split())
        options = Options(
            form.chosen_worktype,
            name=stem[:1].upper() + stem[1:100],
            choices=Choices(builtins=True),
            finds_origin=form.chosen_worktype is None,
        )
        draft = None
        try:
            draft = drafts.upload(actor(), name, form.file.data.stream, options)
            return _go_to("columns", running.begin_reading(actor(), draft.id))
        except (Invalid, TooLarge) as refusal:
            form.refuse(refusal)
            if draft:
                drafts.discard(draft)
    return form.page("imports/start.html", most_mb=settings.current().max_import_mb, limits=limits)


@blueprint.get("/<id>")
def columns(id: str) -> ResponseReturnValue:
    draft = drafts.get_draft(actor(), id)
    return _elsewhere(draft) or _columns_page(draft)


@blueprint.post("/<id>")
def choose(id: str) -> ResponseReturnValue:
    draft = drafts.get_draft(actor(), id)
    if draft.is_started or draft.is_busy or draft.survey is None:
        return _go_to("columns", draft)
    options, mistakes = columns_form.submitted(request.form, planning.plan(actor(), draft))
    try:
        changed = running.revise(actor(), id, options)
        if mistakes and changed.survey:
            return _columns_page(changed, mistakes), 422
        if (
            request.form.keys().isdisjoint(["check", "overwrite", "override_rules", "create_missing"])
            or options.reading != draft.options.reading
            or changed.is_busy
        ):
            return _go_to("columns", changed)
        plan = planning.plan(actor(), changed)
        if errors := columns_form.unsettled(plan):
            return _columns_page(changed, errors), 422
        return _go_to("dry_run", running.begin_checking(actor(), id))
    except (Invalid, Conflict) as refusal:
        return _columns_page(drafts.get_draft(actor(), id), _errors_of(refusal)), 422


@blueprint.post("/<id>/read")
def read_again(id: str) -> ResponseReturnValue:
    draft = drafts.get_draft(actor(), id)
    return _go_to("columns", running.revise(actor(), id, replace(draft.options, reading=Reading())))


@blueprint.get("/<id>/dry-run")
def dry_run(id: str) -> ResponseReturnValue:
    draft = drafts.get_draft(actor(), id)
    if page := _elsewhere(draft):
        return page
    if draft.counts is None:
        if draft.job and draft.job.error:
            flash(draft.job.error, "error")
        return _go_to("columns", draft)
    plan = planning.plan(actor(), draft)
    after = min(max(request.args.get("after", 0, type=int), 0), 2**30)
    rejects = list(islice(drafts.rejects(draft, after, PAGE_SIZE + 1), PAGE_SIZE + 1))
    more = url_for(".dry_run", id=id, after=rejects[-2].row) if len(rejects) > PAGE_SIZE else None
    places = {mapped.title: mapped.column.index for mapped in plan.mapping.columns}
    shown = {"rejects": rejects[:PAGE_SIZE], "more": more, "after": after, "places": places}
    earlier = interrupted.find(actor(), draft)
    unfinished = interrupted.description(earlier) if earlier else None
    return render_template(
        "imports/dry_run.html", draft=draft, plan=plan, findings=draft.findings, unfinished=unfinished, **shown
    )


@blueprint.post("/<id>/run")
def run(id: str) -> ResponseReturnValue:
    asked = {name: name in request.form for name in ("skip_invalid", "automate", "anew")}
    try:
        job, is_resumed = interrupted.start_or_resume(actor(), id, **asked)
    except (Invalid, Conflict) as refusal:
        flash(refusal.message, "error")
        return redirect(url_for(".columns", id=id), 303)
    if is_resumed:
        flash("The earlier import of this file goes on, so that no row is imported twice.")
    return redirect(url_for("jobs.show", id=jobs.run_if_quick(job).id), 303)


@blueprint.get("/<id>/rejected.csv")
def rejected(id: str) -> ResponseReturnValue:
    chunks = running.rejected_csv(drafts.get_draft(actor(), id))
    return attachment(Export("rejected-rows.csv", MEDIA_TYPES["csv"], chunks))


@blueprint.get("/items/<worktype>")
def items(worktype: str) -> ResponseReturnValue:
    return redirect(url_for("lists.items", key=get_worktype(actor(), worktype).key))


def _elsewhere(draft: Draft) -> ResponseReturnValue | None:
    """What to show instead of a step, for an import that is past it or not yet ready for it."""
    if draft.is_started and draft.job:
        return redirect(url_for("jobs.show", id=draft.job.id))
    if draft.is_busy or draft.survey is None:
        return render_template("imports/waiting.html", draft=draft)
    return None


def _columns_page(draft: Draft, errors: list[tuple[str | None, str]] | None = None) -> str:
    context: dict[str, Any] = columns_form.context(actor(), planning.plan(actor(), draft))
    return render_template("imports/columns.html", draft=draft, errors=errors or [], **context)


def _errors_of(refusal: FieldkeepError) -> list[tuple[str | None, str]]:
    found = [("name" if each.path == "name" else None, each.message) for each in refusal.problems]
    return found or [(None, refusal.message)]


def _go_to(step: str, draft: Draft) -> ResponseReturnValue:
    return redirect(url_for(f".{step}", id=draft.id), 303)
