"""What an automation is. Everything in it is named by id, so no change of a key or a title affects it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from dataclasses import field as attribute
from enum import StrEnum
from functools import lru_cache
from typing import Any

import msgspec

from webapp.store.catalog import catalog
from webapp.store.models.automations import AutomationRow


class When(StrEnum):
    CREATED = "created"
    CHANGED = "changed"
    ENTERED = "entered"
    DATE = "date"
    SCHEDULE = "schedule"


class Do(StrEnum):
    SET = "set"
    NOTIFY = "notify"
    COMMENT = "comment"
    CREATE = "create"
    ASSIGN = "assign"


@dataclass(frozen=True)
class Trigger:
    event: When
    fields: tuple[str, ...] = ()
    """For `changed`, those that count, or none for any. For `date`, the one date field."""
    status: str = ""
    offset: int = 0
    """So many of `unit` after the date, or if negative before it."""
    unit: str = "days"
    at: str = "09:00"
    """The time of day in the space's zone, for a schedule and for a date that has no time."""
    repeat: str = ""
    start: str = ""
    weekdays: tuple[int, ...] = ()
    """Monday is 1."""
    day: int = 0
    each: bool = False
    """Whether a schedule runs on each item, rather than once."""

    @property
    def has_item(self) -> bool:
        return self.event is not When.SCHEDULE or self.each


@dataclass(frozen=True)
class Action:
    kind: Do
    values: dict[str, str] = attribute(default_factory=dict)
    """For `set` and `create`: a formula for each field."""
    people: tuple[str, ...] = ()
    fields: tuple[str, ...] = ()
    """The person fields to `notify`, the one to `assign`, or the one that links what is created to the item."""
    message: str = ""
    worktype: str = ""
    model: str = ""


@dataclass(frozen=True)
class Rule:
    on: Trigger
    actions: tuple[Action, ...]
    condition: str = ""

    @classmethod
    def of(cls, stored: Any) -> "Rule":
        return msgspec.convert(stored, cls)

    @property
    def stored(self) -> Any:
        return msgspec.json.decode(msgspec.json.encode(self))


@dataclass(frozen=True)
class Automation:
    number: int
    id: str
    worktype: int
    name: str
    owner: int
    enabled: bool
    rule: Rule
    revision: int
    created_at: str
    updated_at: str


def load_automations(*conditions: Any) -> list[Automation]:
    """Oldest first, which is the order in which they run."""
    rows = AutomationRow.select().order_by(AutomationRow.number)
    return [
        Automation(
            number=row.number,
            id=row.id,
            worktype=row.worktype,
            name=row.name,
            owner=row.owner,
            enabled=row.enabled,
            rule=Rule.of(row.rule),
            revision=row.revision,
            created_at=row.created_at,
            updated_at=row.updated_at,
        )
        for row in (rows.where(*conditions) if conditions else rows)
    ]


def turned_on() -> Mapping[int, Sequence[Automation]]:
    """By the worktype's number. Automations are part of the set-up, so they are loaded once for each generation."""
    generation = catalog().generation
    return _turned_on(generation) if generation else _turned_on.__wrapped__(generation)


@lru_cache(maxsize=1)
def _turned_on(generation: str) -> Mapping[int, Sequence[Automation]]:
    found = defaultdict(list)
    for automation in load_automations(AutomationRow.enabled):
        found[automation.worktype].append(automation)
    return dict(found)
