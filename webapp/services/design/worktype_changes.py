"""A change to a worktype's settings, together with what it does to the worktype's items."""

from typing import Unpack

from webapp.services.actor import Actor
from webapp.services.structure import worktypes
from webapp.services.work import recalculation
from webapp.store.catalog import changing_setup
from webapp.store.entities import Worktype


@changing_setup()
def change_worktype(actor: Actor, reference: str | int, **sent: Unpack[worktypes.WorktypeChanges]) -> Worktype:
    """A new formula for the names renames the items in the same transaction, or starts the job that does."""
    worktype = worktypes.update_worktype(actor, reference, **sent)
    recalculation.catch_up(actor, [worktype])
    return worktype
