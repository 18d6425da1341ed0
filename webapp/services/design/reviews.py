"""Reviewing a working copy, and publishing exactly what was reviewed."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from dataclasses import field as attribute
from typing import Any

from webapp.errors import Conflict, Invalid, Problem
from webapp.fields import Field
from webapp.phrases import listing, plural, quoted
from webapp.schema.definition import Policy, State
from webapp.schema.diff import Change, diff
from webapp.schema.envelope import SchemaInput
from webapp.schema.mapping import Document
from webapp.schema.policy import Outcome
from webapp.services.actor import Actor, Permission
from webapp.services.design import dependent_effects, draft_mappings, impact, publishing, versions, working_copies
from webapp.services.design.option_merges import mapping_by_aliases
from webapp.services.design.plans import Plan, Prepared, confirm, plan_change, prepare
from webapp.services.design.working_copies import WorkingCopy
from webapp.services.structure import worktypes
from webapp.store.database import reading
from webapp.store.entities import Schema, Space, Worktype

_EDITED_SINCE = "These changes were edited after you opened this page. Check them again, then publish."


@dataclass(frozen=True)
class Review:
    copy: WorkingCopy
    plan: Plan
    held: dict[int, int]
    """How many items each version holds, where it holds any."""
    worktypes: list[Worktype]
    worktype_spaces: list[Space]
    """Where the schema's first worktype could be made in the same step."""
    purges: list[tuple[Field, int | None]]
    """The fields whose values would be deleted, and how many items hold one, if the actor may know."""

    @property
    def is_first(self) -> bool:
        return self.copy.schema.state is State.DRAFT

    @property
    def changes(self) -> list[Change]:
        """A draft has never been in use, so all of it is new."""
        proposed = self.plan.definition
        return diff(replace(proposed, fields=()), proposed) if self.is_first else self.plan.changes

    @property
    def left_behind(self) -> list[Worktype]:
        """The worktypes that name an earlier version, so that their new items will not get these changes."""
        return [each for each in self.worktypes if each.pinned_version not in (None, self.plan.version)]

    @property
    def reasons(self) -> dict[int, str]:
        """Why changes are refused, by their position. The items concerned are counted beside each."""
        misfit = "A live schema takes only changes that every item fits."
        return {
            each.details["change"]: misfit if each.code == "conflicts_with_items" else each.details["reason"]
            for each in self.plan.refusals
            if "change" in each.details
        }

    @property
    def sentence(self) -> tuple[str, str]:
        """What happens to the schema, and what happens to its items."""
        plan, version = self.plan, self.plan.version
        if plan.outcome is Outcome.REFUSED:
            cause = plural(len(self.reasons), "{n} change is refused.", "{n} changes are refused.")
            return "This can’t be published yet.", cause if self.reasons else plan.refusals[0].message
        if self.is_first:
            one, other = "Its {n} field can then be filled in.", "Its {n} fields can then be filled in."
            return "Publishes version 1.", plural(len(plan.definition.fields), one, other)
        if plan.outcome is Outcome.NEW_VERSION:
            return f"Creates version {version}.", self._staying
        title = "Updates the schema in place." if plan.policy is Policy.LIVE else f"Updates version {version} in place."
        return title, self._reached

    @property
    def _staying(self) -> str:
        items, where = sum(self.held.values()), listing(map(str, sorted(self.held)), most=4)
        if len(self.held) > 1:
            return f"{items:,} items stay on versions {where}."
        one, other = "{n} item stays on version {where}.", "{n} items stay on version {where}."
        return plural(items, one, other, where=where) if items else "There are no items yet."

    @property
    def _reached(self) -> str:
        if not (items := self.held.get(self.plan.version, 0)):
            return "It has no items yet."
        if len(self.plan.changes) > 1:
            return plural(items, "{n} item gets the changes at once.", "{n} items get the changes at once.")
        return plural(items, "{n} item gets the change at once.", "{n} items get the change at once.")


@dataclass(frozen=True)
class Approval:
    """What a person sends from the review."""

    digest: str
    note: str = ""
    purged: Mapping[str, str] = attribute(default_factory=dict)
    """The title that they typed for each field to be purged, by its id."""
    units: Mapping[str, Any] = attribute(default_factory=dict)
    mapping: Document | None = None
    dropped: frozenset[str] = frozenset()
    """The handles of the dependents from which they chose to drop what breaks."""
    stay_draft: bool = False
    worktype: str | None = None
    """The name of a worktype to make."""
    space: int | None = None


def review(actor: Actor, copy: WorkingCopy) -> Review:
    """Raises `Invalid` for a copy that cannot be planned, and `Conflict` for a stale one."""
    plan = plan_change(actor, copy.schema.number, _as_input(copy))
    held = {version.number: version.items for version in versions.timeline(actor, copy.schema) if version.items}
    using = versions.worktypes_using(actor, copy.schema)
    spaces = [space for space in copy.schema.spaces if not using and actor.can(Permission.WORKTYPE_MANAGE, space)]
    purges = [
        (change.old, impact.misfits(actor, copy.schema, plan.definition, change).purged)
        for change in plan.changes
        if change.old and not change.new and plan.purges
    ]
    return Review(copy, plan, held, using, spaces, purges)


def prepare_copy(actor: Actor, reference: str | int, approval: Approval) -> Prepared:
    """The first of three steps, as for any publish. The other two share one write transaction."""
    with reading():
        sent = _approved(actor, reference, approval)
    return prepare(actor, reference, sent)


def confirm_copy(actor: Actor, prepared: Prepared, approval: Approval) -> Prepared:
    # Another click may have published the copy meanwhile, which leaves nothing to publish.
    approved = _approved(actor, prepared.schema.number, approval)
    confirmed = (
        confirm(actor, prepared) if approved == prepared.sent else prepare(actor, prepared.schema.number, approved)
    )
    Invalid.raise_if([*_unconfirmed(confirmed.plan, approval), *_unmended(actor, confirmed.plan, approval)])
    return confirmed


def carry_out_copy(actor: Actor, confirmed: Prepared, approval: Approval) -> tuple[Schema, Worktype | None]:
    working_copies.forget(actor, confirmed.schema.number)
    draft_mappings.forget(actor, confirmed.schema)
    activate = confirmed.schema.state is State.DRAFT and not approval.stay_draft
    schema = publishing.carry_out(actor, confirmed, activate=activate)
    if approval.worktype is None or approval.stay_draft:
        return schema, None
    made = versions.worktypes_using(actor, schema)
    return schema, made[0] if made else _first_worktype(actor, schema, approval.worktype, approval.space)


def _approved(actor: Actor, reference: str | int, approval: Approval) -> SchemaInput:
    copy = working_copies.open_copy(actor, reference, Permission.SCHEMA_EDIT)
    if approval.digest != copy.digest:
        raise Conflict(_EDITED_SINCE)
    note = approval.note
    if copy.schema.state is State.DRAFT and not note.strip():
        note = "Saved as a draft" if approval.stay_draft else "First published"
    sent = replace(_as_input(copy), note=note, purge=True, units=approval.units, dropped=approval.dropped)
    return sent if approval.mapping is None else replace(sent, mapping=approval.mapping)


def _as_input(copy: WorkingCopy) -> SchemaInput:
    return SchemaInput(copy.document, copy.revision, mapping=mapping_by_aliases(copy.schema, copy.definition))


def _unmended(actor: Actor, plan: Plan, approval: Approval) -> list[Problem]:
    message = "This change breaks {name}. Mend that, or choose to drop what no longer works."
    return [
        Problem(f"drop-{each.handle}", "dependent_breaks", message.format(name=quoted(each.name)))
        for each in dependent_effects.touched_by(actor, plan)
        if each.breaks and not each.is_private and each.handle not in approval.dropped
    ]


def _unconfirmed(plan: Plan, approval: Approval) -> list[Problem]:
    return [
        Problem(f"purge-{field.id}", "purge_unconfirmed", f"Type {quoted(field.title, 255)} to delete its values.")
        for field in plan.purges
        if approval.purged.get(field.id, "").casefold().split() != field.title.casefold().split()
    ]


def _first_worktype(actor: Actor, schema: Schema, name: str, space: int | None) -> Worktype:
    try:
        return worktypes.create_worktype(actor, space=space, name=name, schema=schema.number)
    except Invalid as error:
        raise Invalid.about("worktype", error.code, error.message) from None
