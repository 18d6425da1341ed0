"""A schema's name, policy, spaces and state."""

from flask import flash, request, url_for
from flask.typing import ResponseReturnValue

from webapp.errors import Malformed
from webapp.pages.current import actor
from webapp.pages.design.details import DetailsForm
from webapp.pages.design.frame import blueprint, go_to, seen_revision
from webapp.pages.submitting import done, edits_settings, flashing
from webapp.phrases import quoted
from webapp.schema.definition import State
from webapp.services.actor import Permission
from webapp.services.design import drafts, publishing, versions, working_copies
from webapp.services.lookup import spaces_of


@blueprint.route("/<int:number>/settings", methods=["GET", "POST"])
@edits_settings
def settings(number: int) -> ResponseReturnValue:
    copy = working_copies.open_copy(actor(), number, Permission.SCHEMA_EDIT)
    form = DetailsForm.for_copy(
        copy, [each for each in spaces_of(actor()) if actor().can(Permission.SCHEMA_EDIT, each)]
    )
    if form.validate_on_submit():
        with form.showing_refusals():
            saved = drafts.save_details(actor(), number, _details(form), seen_revision())
            waiting = any(change.field is None and change.rule != "order" for change in saved.changes)
            flash("Saved to your working copy. Review and publish it to finish." if waiting else "Saved.")
            return go_to("edit" if waiting else "settings", number)
    return form.page("schemas/settings.html", copy=copy, worktypes=versions.worktypes_using(actor(), copy.schema))


@blueprint.post("/<int:number>/state")
def state(number: int) -> ResponseReturnValue:
    if request.form.get("state") not in (State.ACTIVE, State.INACTIVE):
        raise Malformed("Choose whether the schema is active or inactive.")
    with flashing(f"The schema is {request.form['state']}."):
        publishing.set_state(actor(), number, State(request.form["state"]))
    return go_to("settings", number)


@blueprint.post("/<int:number>/delete")
def delete(number: int) -> ResponseReturnValue:
    return done(f"{quoted(drafts.delete(actor(), number))} is deleted.", url_for("schemas.index"))


def _details(form: DetailsForm) -> drafts.Details:
    return drafts.Details(
        name=form.name.data,
        description=form.description.data,
        enabled=form.enabled.data if form.enabled else True,
        in_steps=form.in_steps.data,
        policy=form.policy.data if form.policy else None,
        spaces=form.spaces.data if form.spaces else None,
    )
