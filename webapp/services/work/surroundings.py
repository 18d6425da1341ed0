"""What the formulas of one space know beyond an item's own values."""

from collections.abc import Sequence
from datetime import datetime, tzinfo
from functools import cached_property
from zoneinfo import ZoneInfo

from webapp.fields.reader import Reader, Surroundings
from webapp.store.catalog import catalog
from webapp.store.database import sql
from webapp.store.entities import Space
from webapp.store.models.base import now


class SpaceSurroundings(Surroundings):
    """It remembers the time and the names that it has looked up, so it lasts no longer than a request or a batch."""

    def __init__(self, space: Space, me: str | None = None) -> None:
        self.space, self.me = space, me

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
        known = catalog()
        statuses = (status for worktype in known.worktypes.values() for status in worktype.statuses.values())
        return {each.id: [each.name] for each in statuses} | {each.id: [each.name] for each in known.workbins.values()}


def calculating_reader(space: Space) -> Reader:
    """For calculated values and conditions, which come out the same whoever asks."""
    return Reader(surroundings=SpaceSurroundings(space))
