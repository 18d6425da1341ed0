"""One change in a person's working copy, named so that a link can lead to it and to the items that it would not fit."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass

from webapp.errors import NotFound
from webapp.schema.definition import Definition
from webapp.schema.diff import Change, diff
from webapp.schema.soundness import settle
from webapp.services.actor import Actor, Permission
from webapp.services.design import impact, working_copies
from webapp.services.lists.item_sets import ItemSet
from webapp.store.entities import Schema, Worktype


@dataclass(frozen=True)
class Proposal:
    schema: Schema
    definition: Definition
    change: Change

    @property
    def name(self) -> str:
        """It outlasts other edits, and a new bound or title for this one."""
        change = self.change
        about = ascii((change.field and change.field.id, change.kind.value, change.rule, change.option))
        return hashlib.sha256(about.encode()).hexdigest()[:12]

    @property
    def list_filter(self) -> str:
        return f"misfit:eq:{self.schema.number}-{self.name}"


def find_proposal(actor: Actor, schema: int, name: str) -> Proposal:
    copy = working_copies.open_copy(actor, schema, Permission.SCHEMA_EDIT)
    definition, problems = settle(copy.definition)
    changes = [] if problems else diff(copy.schema.latest.definition, definition)
    for change in changes:
        if (proposal := Proposal(copy.schema, definition, change)).name == name:
            return proposal
    raise _gone()


def find_misfits(actor: Actor, _worktypes: Sequence[Worktype], text: str) -> ItemSet:
    schema, _, name = text.partition("-")
    if not (schema.isdecimal() and len(schema) < 19):
        raise _gone()
    proposal = find_proposal(actor, int(schema), name)
    numbers = impact.misfits(actor, proposal.schema, proposal.definition, proposal.change).in_order()
    return ItemSet(f"Affected by: {proposal.change.message}", numbers)


def _gone() -> Exception:
    message = "This is not among your unpublished changes. It has been published or discarded, or is someone else's."
    return NotFound.about("filter", "change", message)
