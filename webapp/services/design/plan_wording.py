"""What a plan does, in sentences, for those who apply a file."""

from collections.abc import Iterator

from webapp.phrases import plural, quoted
from webapp.schema.definition import State
from webapp.schema.diff import Change, Kind
from webapp.schema.misfit import concerns_values
from webapp.schema.policy import Outcome
from webapp.services.actor import OPERATOR, Actor
from webapp.services.design import impact
from webapp.services.design.plans import Plan
from webapp.services.work import senders


def headline(planned: Plan, upgrades: bool) -> str:
    name, changes = quoted(planned.definition.name), len(planned.changes)
    if planned.schema is None:
        one, other = (
            "Creates the {policy} schema {name}, with {n} field.",
            "Creates the {policy} schema {name}, with {n} fields.",
        )
        return plural(len(planned.definition.fields), one, other, policy=planned.policy, name=name)
    if planned.outcome is Outcome.UNCHANGED:
        return f"No changes: the fields of {name} already match the file."
    if planned.outcome is Outcome.REFUSED:
        one, other = "Refused for {name}, with {n} change.", "Refused for {name}, with {n} changes."
    elif planned.outcome is Outcome.NEW_VERSION and upgrades:
        one = "Creates version {version} of {name}, with {n} change, and upgrades its items."
        other = "Creates version {version} of {name}, with {n} changes, and upgrades its items."
    elif planned.outcome is Outcome.NEW_VERSION:
        one = "Creates version {version} of {name}, with {n} change. Items keep their version."
        other = "Creates version {version} of {name}, with {n} changes. Items keep their version."
    elif planned.schema.state is State.DRAFT:
        one, other = "Amends the draft of {name}, with {n} change.", "Amends the draft of {name}, with {n} changes."
    else:
        one = "Amends version {version} of {name}, with {n} change."
        other = "Amends version {version} of {name}, with {n} changes."
    return plural(changes, one, other, name=name, version=planned.version)


def before_and_after(change: Change) -> list[str]:
    """Return the old and the new value, unless the change's message already has them."""
    said = all(each in change.message or each in ("Yes", "No") for each in (change.before, change.after))
    if said or change.kind in (Kind.OPTION_ADDED, Kind.OPTION_REMOVED) or not (change.old and change.new):
        return []
    return [f"It goes from {quoted(change.before, 200)} to {quoted(change.after, 200)}."]


def senders_of(planned: Plan, change: Change) -> Iterator[str]:
    """Only administrators apply a file to a schema that exists in this way, and they may know of every token."""
    for each in senders.affected_by(OPERATOR, planned.schema, change) if planned.schema else ():
        token = f"The API token {quoted(each.token)}" if each.token else "An unnamed API token"
        yield f"{token} of {each.owner} last sent it on {each.at[:10]}."


def effect(actor: Actor, planned: Plan, change: Change) -> list[str]:
    if planned.schema is None or not concerns_values(change):
        return []
    found = impact.misfits(actor, planned.schema, planned.definition, change)
    one, other = (
        "{n} item in the trash would lose a value for good.",
        "{n} items in the trash would lose a value for good.",
    )
    in_trash = [plural(found.trashed, one, other)] if found.trashed else []
    if not found.count:
        return in_trash or ["No item is affected."]
    examples = ", ".join(f"#{number}" for number in found.examples) + ("…" if found.count > impact.EXAMPLES else ".")
    if any(each.change is change for each in planned.merges):
        one, other = "{n} item would be changed: {examples}", "{n} items would be changed: {examples}"
    elif change.rule == "formula":
        one, other = "{n} value would change: {examples}", "{n} values would change: {examples}"
    elif change.rule == "checks":
        one, other = "{n} item would fail the check: {examples}", "{n} items would fail the check: {examples}"
    elif change.kind is not Kind.FIELD_REMOVED:
        one, other = "{n} item would not fit: {examples}", "{n} items would not fit: {examples}"
    elif planned.purges:
        one, other = (
            "{n} item would lose a value for good: {examples}",
            "{n} items would lose a value for good: {examples}",
        )
    else:
        one = "{n} item would lose a value on upgrading: {examples}"
        other = "{n} items would lose a value on upgrading: {examples}"
    return [plural(found.count, one, other, examples=examples), *in_trash]
