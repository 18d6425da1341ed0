"""The part of the review that says what happens to the items, and what else a change touches."""

import hashlib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from dataclasses import field as attribute
from functools import cached_property
from typing import Any, Self

from flask import Blueprint, render_template
from flask.typing import ResponseReturnValue
from werkzeug.datastructures import MultiDict

from webapp import exactjson
from webapp.errors import Forbidden, Invalid
from webapp.pages.changes.upgrades.mapping_form import MappingForm
from webapp.pages.current import actor
from webapp.schema.definition import Policy, State
from webapp.schema.dependencies import Dependent
from webapp.schema.diff import Change
from webapp.schema.mapping import Document
from webapp.schema.policy import Outcome
from webapp.services.actor import Permission
from webapp.services.background import jobs
from webapp.services.changes import rehearsals, upgrades
from webapp.services.changes.live_rehearsals import LiveRehearsal, rehearse_live
from webapp.services.changes.rehearsals import Rehearsal
from webapp.services.changes.upgrades import Upgrade
from webapp.services.design import dependent_effects, draft_mappings, plans
from webapp.services.design.dependent_effects import Touched
from webapp.services.design.plans import Plan
from webapp.services.structure.schemas import get_schema
from webapp.store.models.jobs import JobRow

blueprint = Blueprint("rehearsals", __name__)


@dataclass(frozen=True)
class Consequences:
    plan: Plan
    """It has the mapping that is on the page."""
    upgrade: Upgrade | None = None
    """None where the change makes no version to upgrade to, or concerns values that the person may not see."""
    form: MappingForm | None = None
    units: Mapping[str, Any] = attribute(default_factory=dict)
    """Under `live`, what has been chosen for each change of unit."""

    @classmethod
    def of(cls, plan: Plan, posted: MultiDict[str, str], units: Mapping[str, Any]) -> Self:
        """A mapping that was posted is kept with the working copy, so that leaving the page loses nothing."""
        schema = plan.schema
        assert schema is not None
        upgrade = None
        if plan.outcome is Outcome.NEW_VERSION and schema.policy is Policy.VERSIONED and schema.state is State.ACTIVE:
            with suppress(Forbidden):
                upgrade = upgrades.proposed_upgrade(actor(), schema, plan.definition)
        if upgrade is None:
            return cls(plans.with_mapping(actor(), plan, None, units), units=units)
        mapping = draft_mappings.mapping_for(actor(), schema, plan.definition)
        form = MappingForm(upgrade, mapping, posted if "rehearsed" in posted else MultiDict())
        try:
            if "rehearsed" in posted:
                mapping = form.read(asks_units=False)
            plan = plans.with_mapping(actor(), plan, mapping, {})
        except Invalid as error:
            form.refuse(error.problems)
            return cls(plan, upgrade, form)
        if "rehearsed" in posted:
            cleared: Document = {row.field.key: {} for row in form.rows}
            draft_mappings.keep(actor(), schema, plan.definition, cleared | plan.mapping)
        return cls(plan, upgrade, form)

    @property
    def errors(self) -> list[tuple[str | None, str]]:
        return self.form.errors if self.form else []

    @property
    def digest(self) -> str:
        """By which the form says which mapping its reader saw the result of."""
        routes = {
            key: {n: v for n, v in given.items() if v is not None or n == "from"}
            for key, given in self.plan.mapping.items()
        }
        chosen = {key: given for key, given in routes.items() if given}
        return hashlib.sha256(exactjson.dumps(chosen, sort_keys=True).encode()).hexdigest()[:32]

    @property
    def has_items(self) -> bool:
        return bool(self.upgrade and self.upgrade.numbers)

    @property
    def may_upgrade(self) -> bool:
        return bool(self.upgrade and self.upgrade.numbers and upgrades.may_upgrade(self.upgrade))

    @property
    def needs_job(self) -> bool:
        return bool(self.upgrade and len(self.upgrade.numbers) > rehearsals.AT_ONCE and not self.errors)

    @cached_property
    def job(self) -> JobRow | None:
        return rehearsals.job_for(self.upgrade, self.plan.mapping) if self.upgrade and self.needs_job else None

    @cached_property
    def rehearsal(self) -> Rehearsal | None:
        if self.upgrade is None or self.errors:
            return None
        return _result_of(self.job) if self.needs_job else rehearsals.rehearse(self.upgrade, self.plan.mapping)

    @cached_property
    def live(self) -> LiveRehearsal:
        return rehearse_live(actor(), self.plan, self.units)

    @cached_property
    def touched(self) -> list[Touched]:
        return dependent_effects.touched_by(actor(), self.plan)

    @property
    def doubtful_rules(self) -> list[tuple[Dependent, Change]]:
        return [
            (rule, change) for rule, change, follows in dependent_effects.rules_touched_by(self.plan) if not follows
        ]

    def start_rehearsal(self, *, again: bool) -> None:
        if self.upgrade and self.needs_job and (again or not rehearsals.job_for(self.upgrade, self.plan.mapping)):
            rehearsals.start(self.upgrade, self.plan.mapping)


@blueprint.get("/schemas/<int:number>/rehearsals/<id>")
def progress(number: int, id: str) -> ResponseReturnValue:
    schema = get_schema(actor(), number, Permission.SCHEMA_EDIT)
    job = rehearsals.get_job(actor(), id)
    return render_template("changes/rehearsal.html", schema=schema, job=job, rehearsal=_result_of(job))


def _result_of(job: JobRow | None) -> Rehearsal | None:
    return Rehearsal.of(job) if job and job.state == jobs.JobState.SUCCEEDED else None
