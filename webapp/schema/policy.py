"""What a schema's policy makes of a set of changes."""

from collections.abc import Iterable
from enum import StrEnum

from webapp.schema.definition import Policy, State
from webapp.schema.diff import Change, Kind


class Outcome(StrEnum):
    UNCHANGED = "unchanged"
    AMEND = "amend"
    NEW_VERSION = "new_version"
    REFUSED = "refused"


FORBIDDEN: dict[Policy, dict[Kind, str]] = {
    Policy.VERSIONED: {},
    Policy.STRICT: {
        Kind.FIELD_REMOVED: "A strict schema never loses a field. Disable it instead.",
        Kind.OPTION_REMOVED: "A strict schema never loses an option. Disable it instead.",
        Kind.KEY_CHANGED: "In a strict schema a field keeps its key. Change its title instead.",
        Kind.TYPE_CHANGED: "In a strict schema a field keeps its type. Disable it and add another.",
        Kind.NARROWED: "In a strict schema a limit can be widened, but never narrowed.",
    },
    Policy.LIVE: {Kind.TYPE_CHANGED: "In a live schema a field keeps its type. Add another field instead."},
}

NO_UPGRADES = {
    Policy.STRICT: "Under the strict policy an item keeps the version that it was created with, so none is upgraded.",
    Policy.LIVE: "A live schema has only one version, and every item is on it, so there is nothing to upgrade.",
}

TRANSITIONS = {State.DRAFT: State.ACTIVE, State.ACTIVE: State.INACTIVE, State.INACTIVE: State.ACTIVE}


def forbids(policy: Policy, state: State, kind: Kind) -> str:
    """Why this kind of change is refused whatever the items hold, or nothing."""
    if state is State.INACTIVE:
        return "An inactive schema is frozen. Make it active to change it."
    return "" if state is State.DRAFT else FORBIDDEN[policy].get(kind, "")


def outcome_of(policy: Policy, state: State, changes: Iterable[Change]) -> Outcome:
    """The outcome by the definitions alone. Stored values can still make a live schema refuse."""
    changes = list(changes)
    if not changes:
        return Outcome.UNCHANGED
    if any(forbids(policy, state, change.kind) for change in changes):
        return Outcome.REFUSED
    if state is State.DRAFT or policy is Policy.LIVE:
        return Outcome.AMEND
    if policy is Policy.STRICT or any(change.breaking for change in changes):
        return Outcome.NEW_VERSION
    return Outcome.AMEND
