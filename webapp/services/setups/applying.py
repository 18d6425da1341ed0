"""Plans and applies a set-up file. A plan is the real thing in a transaction that is rolled back, so they agree."""

from dataclasses import dataclass

from webapp.errors import Conflict, Problem
from webapp.phrases import listing, quoted
from webapp.services import log
from webapp.services.access.users import first_administrator
from webapp.services.actor import Actor
from webapp.services.lookup import space_or_first
from webapp.services.setups import retired, structure
from webapp.services.setups.dependents import DependentApplier
from webapp.services.setups.portable import Part, Snapshot
from webapp.services.setups.reading import Document
from webapp.services.setups.schemas import SchemaApplier
from webapp.services.setups.steps import SetupPlan
from webapp.services.setups.wording import described, differences
from webapp.services.slow_checks import slow_checks_first
from webapp.store.catalog import catalog
from webapp.store.database import writing
from webapp.store.entities import Space, Worktype


@dataclass(frozen=True)
class Consent:
    purge: bool = False
    change_lists: bool = False
    fingerprint: str | None = None
    """That of the plan which was shown. Nothing is applied if the plan has become another."""


class _Rehearsed(Exception):
    """Rolls the transaction back."""

    def __init__(self, plan: SetupPlan) -> None:
        self.plan = plan


def plan_setup(actor: Actor, setup: Document, space: str | int | None = None, owner: Actor | None = None) -> SetupPlan:
    return _run(actor, setup, space, owner, None)


def apply_setup(
    actor: Actor, setup: Document, consent: Consent, space: str | int | None = None, owner: Actor | None = None
) -> SetupPlan:
    """Applies all of it or none. `owner` gets the views, automations and dashboards; by default that is the actor."""
    return _run(actor, setup, space, owner, consent)


@slow_checks_first
def _run(
    actor: Actor, setup: Document, space: str | int | None, owner: Actor | None, consent: Consent | None
) -> SetupPlan:
    actor.require_administering()
    try:
        with writing():
            home = space_or_first(actor, space)
            before, plan = described(Snapshot(home)), SetupPlan(left_out=setup.get("left_out", []))
            carry_out(actor, home, setup, plan, note="Applied a set-up file.", owner=owner)
            plan.steps += differences(before, described(Snapshot(catalog().spaces[home.number])))
            if consent is None or not plan.steps:
                raise _Rehearsed(plan)
            _require_consent(plan, consent)
            log.record(actor, "space.updated", home.id, f"Applied a set-up file to the space {quoted(home.name)}")
            return plan
    except _Rehearsed as rehearsed:
        return rehearsed.plan


def carry_out(
    actor: Actor,
    space: Space,
    setup: Document,
    plan: SetupPlan,
    *,
    note: str,
    owner: Actor | None = None,
    only_adds: bool = False,
) -> dict[str, Worktype]:
    """Runs in the caller's transaction, with the actor's permissions. Returns the file's worktypes by its keys.

    With `only_adds`, no worktype or dashboard is taken for one of the file's.
    """
    structure.apply_time_zone(actor, space, setup, plan)
    space = catalog().spaces[space.number]
    structure.add_roles(actor, setup, plan)
    structure.apply_workbins(actor, space, setup)
    made = structure.open_worktypes(actor, space, setup, only_adds=only_adds)
    schemas = SchemaApplier(actor, space, plan, note)
    schemas.apply_lists(setup)
    schemas.apply_schemas(setup, made)
    for sent in setup.get("worktypes", ()):
        before = made[sent["key"]]
        structure.finish_worktype(actor, before.number, _with_retired_rules(before, sent), plan)
    made = {key: catalog().worktypes[each.number] for key, each in made.items()}
    DependentApplier(actor, owner or (actor if actor.number else first_administrator()), space, made, only_adds).apply(
        setup
    )
    return made


def _with_retired_rules(before: Worktype, sent: Document) -> Document:
    """An export leaves out the rules for earlier versions. They stay wherever the file has the rest as it was."""
    if (pruned := retired.without_retired_rules(before)) is before:
        return sent
    snapshot = Snapshot(before.space)
    own, *statuses = zip(snapshot.worktype_parts(before), snapshot.worktype_parts(pruned), strict=True)

    def completed(given: Document, whole: Part, exported: Part) -> Document:
        same = (name for name in whole.document if given.get(name) == exported.document.get(name))
        return given | {name: whole.document[name] for name in same}

    by_name = {whole.name: (whole, exported) for whole, exported in statuses}
    listed = [
        completed(each, *by_name[each["name"]]) if each["name"] in by_name else each
        for each in sent.get("statuses", ())
    ]
    return completed(sent, *own) | {"statuses": listed}


def _require_consent(plan: SetupPlan, consent: Consent) -> None:
    if consent.fingerprint not in (None, plan.fingerprint):
        raise Conflict.about("", "stale", "The space has changed since this plan was made. Read it again, then apply.")
    problems = []
    if plan.losses and not consent.purge:
        problems.append(Problem("purge", "purge_unconfirmed", " ".join([*plan.losses, "Confirm that to go on."])))
    if plan.outside and not consent.change_lists:
        message = f"A shared list also changes {listing(map(quoted, plan.outside))}. Confirm that to go on."
        problems.append(Problem("change_lists", "lists_unconfirmed", message))
    Conflict.raise_if(problems)
