"""The worktypes that an item was in before it moved, by which its earlier history is read."""

from dataclasses import dataclass, replace
from typing import Any

from webapp.store.catalog import catalog
from webapp.store.entities import Worktype
from webapp.store.models.items import HistoryRow
from webapp.store.records import LEFT, Action, Record


@dataclass(frozen=True)
class Whereabouts:
    present: Worktype
    left: dict[int, Worktype]
    """By the revision of the move that left it, oldest first."""

    def at(self, revision: int) -> Worktype:
        """Where the item was just after this write."""
        return next((worktype for moved, worktype in self.left.items() if revision < moved), self.present)


def whereabouts(worktype: Worktype, record: Record) -> Whereabouts:
    if LEFT not in record.stamps:
        return Whereabouts(worktype, {})
    moves = HistoryRow.select().where(HistoryRow.item == record.number, HistoryRow.action == Action.MOVED.value)
    rows = moves.order_by(HistoryRow.revision)
    return Whereabouts(worktype, {row.revision: _former(worktype, row.old[LEFT]) for row in rows})


def _former(present: Worktype, left: dict[str, Any]) -> Worktype:
    """It may since have been deleted, or been given another schema."""
    known = catalog()
    found = next((each for each in known.worktypes.values() if each.id == left["id"]), None)
    worktype = found or replace(present, id=left["id"], name=left["name"])
    return replace(worktype, schema=known.schemas.get(left["schema"]), name_formula="")
