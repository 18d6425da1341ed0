"""What one unpublished change means for the items: the count on the review page, and replacing their values."""

from dataclasses import dataclass, replace

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from htmx_flask import request as htmx_request

from webapp.errors import Conflict, Unfit
from webapp.fields import Option
from webapp.pages.current import actor
from webapp.pages.jobs import list_url
from webapp.pages.work.item_form import lone_control
from webapp.schema.definition import Policy
from webapp.schema.diff import Change, Kind
from webapp.schema.misfit import concerns_values, demands_value
from webapp.schema.paths import Path
from webapp.schema.units import awaits_unit
from webapp.services.background import jobs
from webapp.services.changes import replacing
from webapp.services.design import dependents, impact
from webapp.services.design.dependents import UsedBy
from webapp.services.design.impact import Misfits, Recalculated
from webapp.services.design.option_merges import mapping_by_aliases, option_merges
from webapp.services.design.plans import Plan
from webapp.services.design.proposals import Proposal, find_proposal
from webapp.services.design.versions import worktypes_using
from webapp.services.design.working_copies import WorkingCopy
from webapp.services.structure.worktypes import list_worktypes
from webapp.services.work.side_effects import Unconfirmed
from webapp.store.entities import Status, Workbin, Worktype

blueprint = Blueprint("impact", __name__, url_prefix="/schemas/<int:number>/changes/<name>")


@dataclass(frozen=True)
class Impact:
    proposal: Proposal
    found: Misfits | None
    """None while it has yet to be counted."""

    def url(self, endpoint: str) -> str:
        return url_for(f"impact.{endpoint}", number=self.proposal.schema.number, name=self.proposal.name)

    @property
    def items_url(self) -> str:
        worktypes, field = list(self.found.numbers or ()) if self.found else [], self.proposal.change.old
        shown = Path.custom(field.key) if field and len(worktypes) == 1 else None
        return list_url(worktypes, filter=self.proposal.list_filter, also=shown)

    @property
    def recalculated(self) -> list[Recalculated]:
        proposal, examples = self.proposal, self.found.examples if self.found else ()
        return impact.recalculated(actor(), proposal.schema, proposal.definition, proposal.change, examples[:3])

    @property
    def is_live(self) -> bool:
        return self.proposal.schema.policy is Policy.LIVE

    @property
    def heir(self) -> Option | None:
        """The option that the publish of a live schema gives these items."""
        schema = self.proposal.schema
        mapping = mapping_by_aliases(schema, self.proposal.definition) or {}
        return next((each.heir for each in option_merges(schema, [self.proposal.change], mapping)), None)

    @property
    def awaits_unit(self) -> bool:
        return awaits_unit(self.proposal.change)

    @property
    def wants_values(self) -> bool:
        return demands_value(self.proposal.change)

    @property
    def why_not_replace(self) -> str:
        return replacing.why_not(actor(), self.proposal)


@blueprint.app_template_global()
def impact_of(plan: Plan, change: Change) -> Impact | None:
    if plan.schema is None or not concerns_values(change):
        return None
    found = impact.quick_misfits(actor(), plan.schema, plan.definition, change)
    return Impact(Proposal(plan.schema, plan.definition, change), found)


@blueprint.app_template_global()
def users_of_field(copy: WorkingCopy, field_id: str) -> UsedBy:
    if (field := copy.definition.by_id.get(field_id)) is None:
        return UsedBy([], 0)
    return dependents.used_by(actor(), worktypes_using(actor(), copy.schema), copy.definition.graph, field)


@blueprint.app_template_global()
def users_of_status(worktype: Worktype, status: Status) -> UsedBy:
    return dependents.users_of_place(actor(), [worktype], status)


@blueprint.app_template_global()
def users_of_workbin(workbin: Workbin) -> UsedBy:
    near = (each for each in list_worktypes(actor()) if each.space == workbin.space)
    return dependents.users_of_place(actor(), near, workbin)


@blueprint.get("")
def show(number: int, name: str) -> ResponseReturnValue:
    template = "impact/count.html" if htmx_request.htmx else "impact/show.html"
    return render_template(template, impact=_counted(number, name))


@blueprint.route("/replace", methods=["GET", "POST"], endpoint="replace")
def replace_values(number: int, name: str) -> ResponseReturnValue:
    counted = _counted(number, name)
    change, review = counted.proposal.change, url_for("schemas.review", number=number)
    if not (change.old and change.new and counted.found and counted.found.count) or counted.why_not_replace:
        return redirect(review)
    field, space = replace(change.new, default=None, help=""), counted.proposal.schema.spaces[0]
    control = lone_control(field, "value", formdata=request.form or None, space=space, label="New value")
    announced = None
    if request.method == "POST":
        try:
            value = None if "clear" in request.form or change.rule == "unique" else _filled(control.read())
            job = replacing.start_replacing(actor(), counted.proposal, value, request.form.get("announced", ""))
            return redirect(url_for("jobs.show", id=jobs.run_if_quick(job).id), 303)
        except Unconfirmed as asked:
            announced = asked.announcement
        except Unfit as unfit:
            control.errors = [unfit.message]
        except Conflict as refusal:
            flash(refusal.message, "warning")
            return redirect(review, 303)
    one_option = change.kind is Kind.OPTION_REMOVED and field.is_list
    page = render_template(
        "impact/replace.html", impact=counted, control=control, one_option=one_option, announced=announced
    )
    return page, 422 if control.errors else 200


def _counted(number: int, name: str) -> Impact:
    proposal = find_proposal(actor(), number, name)
    return Impact(proposal, impact.misfits(actor(), proposal.schema, proposal.definition, proposal.change))


def _filled(value: object) -> object:
    if value is None:
        raise Unfit("required", "Give the value that these items should have.")
    return value
