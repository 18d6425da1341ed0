"""Publishing a change and starting to upgrade its items, in one transaction."""

from dataclasses import dataclass

from webapp.schema.envelope import SchemaInput
from webapp.schema.policy import Outcome
from webapp.services.actor import Actor
from webapp.services.changes import rehearsals, upgrades
from webapp.services.changes.rehearsals import Rehearsal
from webapp.services.design import impact, plans, publishing, reviews
from webapp.services.design.plans import Plan
from webapp.services.design.reviews import Approval
from webapp.services.design.schema_files import Incoming
from webapp.services.slow_checks import checked_write
from webapp.store.entities import Schema, Worktype
from webapp.store.models.jobs import JobRow


@dataclass(frozen=True)
class Published:
    schema: Schema
    job: JobRow | None
    """The upgrade, if one was asked for and there is a new version."""
    worktype: Worktype | None = None
    """The one that was made with the schema's first version."""


def rehearse(actor: Actor, plan: Plan) -> Rehearsal:
    """With no new version nothing moves, except the items whose options a live schema merges."""
    if plan.schema and plan.merges and not plan.refusals:
        found = (impact.misfits(actor, plan.schema, plan.definition, each.change) for each in plan.merges)
        return Rehearsal(moved=len({number for each in found for number in each.in_order()}))
    if plan.schema is None or plan.outcome is not Outcome.NEW_VERSION:
        return Rehearsal()
    return rehearsals.rehearse(upgrades.proposed_upgrade(actor, plan.schema, plan.definition), plan.mapping)


def publish(actor: Actor, reference: str | int, sent: SchemaInput) -> Published:
    """As `publishing.publish`, and starts the upgrade if `sent` has a mapping."""
    prepared = plans.prepare(actor, reference, sent)

    def write() -> Published:
        confirmed = plans.confirm(actor, prepared)
        schema = publishing.carry_out(actor, confirmed)
        return Published(
            schema, None if sent.mapping is None else _upgrade(actor, confirmed.plan, automate=sent.automate)
        )

    return checked_write(write)


def apply_file(actor: Actor, incoming: Incoming, sent: SchemaInput) -> Published:
    """`sent` is the file's, with whatever the caller confirms."""
    if incoming.schema is None:
        return Published(publishing.create_schema(actor, sent), None)
    return publish(actor, incoming.schema.number, sent)


def publish_copy(
    actor: Actor, reference: str | int, approval: Approval, *, upgrade: bool, automate: bool = False
) -> Published:
    """Publishes exactly what was reviewed. After a first click there is nothing left to publish or to upgrade."""
    prepared = reviews.prepare_copy(actor, reference, approval)

    def write() -> Published:
        confirmed = reviews.confirm_copy(actor, prepared, approval)
        schema, worktype = reviews.carry_out_copy(actor, confirmed, approval)
        rehearsals.forget(actor)
        return Published(schema, _upgrade(actor, confirmed.plan, automate=automate) if upgrade else None, worktype)

    return checked_write(write)


def _upgrade(actor: Actor, plan: Plan, *, automate: bool = False) -> JobRow | None:
    if plan.schema is None or plan.outcome is not Outcome.NEW_VERSION:
        return None
    upgrade = upgrades.plan_upgrade(actor, plan.schema.number, plan.version - 1, plan.version, upgrades.Scope())
    return upgrades.start_upgrade(upgrade, plan.mapping, with_publish=True, automate=automate)
