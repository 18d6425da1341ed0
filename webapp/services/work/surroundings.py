"""What the formulas of one space know beyond an item's own values."""

from collections.abc import Collection, Sequence
from datetime import datetime, tzinfo
from functools import cached_property
from zoneinfo import ZoneInfo

from webapp.fields.reader import Reader, Surroundings
from webapp.services.work.related_items import StoredItems
from webapp.store.catalog import catalog
from webapp.store.database import sql
from webapp.store.entities import Space, Status, Workbin
from webapp.store.models.base import now


class SpaceSurroundings(Surroundings):
    """It remembers the time and the names that it has looked up, so it lasts no longer than a request or a batch."""

    def __init__(self, space: Space, me: str | None = None) -> None:
        self.space, self.me = space, me

    @cached_property
    def related(self) -> StoredItems:
        return StoredItems(self.space, self)

    @property
    def zone(self) -> tzinfo:
        return ZoneInfo(self.space.time_zone or "UTC")

    @cached_property
    def now(self) -> datetime:
        return datetime.fromisoformat(now())

    def names_of(self, id: str) -> Sequence[str]:
        if id not in self._names:
            self._names[id] = [name for (name,) in sql("SELECT name FROM fk_user WHERE id = ?", [id]).fetchall()]
        return self._names[id]

    @cached_property
    def _names(self) -> dict[str, Sequence[str]]:
        names: dict[str, Sequence[str]] = {}
        for worktype in catalog().worktypes.values():
            names |= _with_former_names(worktype.statuses.values()) | _with_former_names(worktype.workbins.values())
        return names


def _with_former_names(siblings: Collection[Status | Workbin]) -> dict[str, Sequence[str]]:
    """A name that one of them has now means that one alone."""
    taken = {each.name.casefold() for each in siblings}
    return {
        each.id: [each.name, *(name for name in each.former_names if name.casefold() not in taken)] for each in siblings
    }


def calculating_reader(space: Space) -> Reader:
    """For calculated values and conditions, which come out the same whoever asks."""
    return Reader(surroundings=SpaceSurroundings(space))
