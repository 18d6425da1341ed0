"""Reviewing and publishing a working copy, and catching up with what somebody else has published."""

from contextlib import suppress
from typing import Any

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from webapp.errors import Conflict, FieldkeepError, Invalid, Unfit
from webapp.pages import formula_box
from webapp.pages.changes.consequences import Consequences
from webapp.pages.changes.unit_choice import UnitChoice
from webapp.pages.current import actor
from webapp.pages.design.frame import blueprint, go_to
from webapp.phrases import quoted
from webapp.schema import dead_ends
from webapp.schema.definition import State
from webapp.schema.diff import Change, diff
from webapp.schema.envelope import SchemaInput
from webapp.schema.mapping import Document
from webapp.schema.merge import Clash
from webapp.services.actor import Permission
from webapp.services.background import jobs
from webapp.services.changes import one_step
from webapp.services.changes.one_step import Published
from webapp.services.design import reviews, versions, working_copies
from webapp.services.design.column_copies import with_reverted
from webapp.services.design.plans import plan_change
from webapp.services.design.unit_changes import unit_changes
from webapp.services.design.working_copies import WorkingCopy


@blueprint.route("/<int:number>/review", methods=["GET", "POST"])
def review(number: int) -> ResponseReturnValue:
    error, intent = None, request.form.get("intent")
    if request.method == "POST" and intent not in ("refresh", "rehearse") and not formula_box.is_pressed(request.form):
        try:
            asked = {"upgrade": intent == "upgrade", "automate": "automate" in request.form}
            return _published(one_step.publish_copy(actor(), number, _approval(number), **asked))
        except (Invalid, Conflict) as raised:
            error = raised
    return _review_page(working_copies.open_copy(actor(), number, Permission.SCHEMA_EDIT), error)


@blueprint.post("/<int:number>/catch-up")
def catch_up(number: int) -> ResponseReturnValue:
    try:
        onto = request.form.get("onto", 0, type=int)
        working_copies.catch_up(actor(), number, onto, _answered("theirs"), _answered("mine"))
    except Conflict as error:
        return _review_page(working_copies.open_copy(actor(), number), error)
    flash("Your changes now start from the latest schema.")
    # The note was typed before the publish turned out to be stale.
    return go_to("review", number, note=request.form.get("note") or None)


@blueprint.post("/<int:number>/discard")
def discard(number: int) -> ResponseReturnValue:
    working_copies.discard(actor(), number)
    flash("Your unpublished changes are discarded. Undo brings them back.")
    return go_to("edit", number)


@blueprint.post("/<int:number>/fields/<field_id>/revert")
def revert(number: int, field_id: str) -> ResponseReturnValue:
    try:
        working_copies.edit(actor(), number, lambda copy: with_reverted(copy, field_id))
    except Invalid as error:
        flash(f"The field could not be put back. {error.problems[0].message}", "error")
    return go_to("review", number)


def _answered(side: str) -> set[str]:
    """The subjects of the clashes in which this side was chosen."""
    return {name.removeprefix("keep-") for name, chosen in request.form.items() if chosen == side}


def _approval(number: int) -> reviews.Approval:
    form, copy = request.form, working_copies.open_copy(actor(), number, Permission.SCHEMA_EDIT)
    return reviews.Approval(
        digest=form.get("digest", ""),
        note=form.get("note", "").replace("\r\n", "\n"),
        purged={name.removeprefix("purge-"): text for name, text in form.items() if name.startswith("purge-")},
        units=_chosen_units(copy),
        mapping=_rehearsed_mapping(copy) if "rehearsed" in form and form.get("digest") == copy.digest else None,
        dropped=frozenset(form.getlist("drop")),
        stay_draft="stay_draft" in form,
        worktype=form.get("worktype", "") if "make_worktype" in form else None,
        space=form.get("space", type=int),
    )


def _rehearsed_mapping(copy: WorkingCopy) -> Document:
    """The mapping that was posted, if it is the one whose result was on the page."""
    after = Consequences.of(
        plan_change(actor(), copy.schema.number, SchemaInput(copy.document, copy.revision)), request.form, {}
    )
    if after.errors:
        raise Invalid("Correct the choices for the items.")
    if after.digest != request.form["rehearsed"]:
        raise Conflict("Your choices for the items have changed. Check their result below, then publish.")
    return after.plan.mapping


def _unit_choices(copy: WorkingCopy) -> list[UnitChoice]:
    return [UnitChoice.of(each.old, each.new, request.form) for each in unit_changes(copy.schema, copy.changes)]


def _chosen_units(copy: WorkingCopy) -> dict[str, Any]:
    chosen = {}
    for choice in _unit_choices(copy):
        try:
            chosen[choice.new.key] = choice.read()
        except Unfit as unfit:
            raise Invalid(unfit.message, [unfit.at(choice.new.key, choice.name)]) from None
    return chosen


def _published(published: Published) -> ResponseReturnValue:
    schema, worktype = published.schema, published.worktype
    if schema.state is State.DRAFT:
        flash("The draft is saved. Your team can now see these changes.")
        return go_to("edit", schema.number)
    flash(f"Version {schema.latest.version} of {quoted(schema.name)} is published.")
    if published.job:
        return redirect(url_for("jobs.show", id=jobs.run_if_quick(published.job).id), 303)
    if worktype:
        return redirect(url_for("items.new", key=worktype.key), 303)
    return go_to("versions", schema.number)


def _review_page(copy: WorkingCopy, error: FieldkeepError | None) -> ResponseReturnValue:
    status = error.status if error else 200
    if copy.is_stale:
        return _catch_up_page(copy, error), status
    try:
        found = reviews.review(actor(), copy)
    except Invalid as unsound:
        return render_template("schemas/unsound.html", copy=copy, problems=unsound.problems), status
    context = {"copy": copy, "review": found, "plan": found.plan, "error": error, "units": _unit_choices(copy)}
    units = {}
    with suppress(Invalid):
        units = _chosen_units(copy)
    context["after"] = after = Consequences.of(found.plan, request.form, units)
    if request.method == "POST":
        after.start_rehearsal(again=request.form.get("intent") == "rehearse")
    context["warnings"] = list(dead_ends.warnings(copy.definition))
    return render_template("schemas/review.html", **context), status


def _catch_up_page(copy: WorkingCopy, error: FieldkeepError | None) -> str:
    theirs = diff(copy.base, copy.schema.latest.definition)
    # An answer can bring another clash to light.
    found = (clash for yielded in (_answered("theirs"), ()) for clash in working_copies.merged(copy, yielded).clashes)
    by_subject = {clash.subject: clash for clash in found}
    clashes = [(clash, _about(clash, copy.changes), _about(clash, theirs)) for clash in by_subject.values()]
    since = [each for each in versions.publications(copy.schema) if each.revision.number > copy.revision]
    return render_template("schemas/catch_up.html", copy=copy, theirs=theirs, clashes=clashes, since=since, error=error)


def _about(clash: Clash, changes: list[Change]) -> list[Change]:
    own = [each for each in changes if (each.field.id if each.field else each.rule) == clash.subject]
    others = [each for each in changes if each.field and each.field.id in clash.others]
    return ([each for each in own if each.rule in clash.rules] or own) + others
