"""Giving a space another time zone: what that would change, and then doing it."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime, time
from zoneinfo import ZoneInfo

from webapp import clock
from webapp.errors import Conflict
from webapp.phrases import plural, quoted
from webapp.services.access import spaces
from webapp.services.actor import Actor
from webapp.services.automations import queue, timing
from webapp.services.automations.rule import Automation, When, turned_on
from webapp.services.work import recalculation
from webapp.services.work.directory import Links
from webapp.services.work.item_access import item_query
from webapp.services.work.recalculator import recalculated_values
from webapp.services.work.surroundings import calculating_reader
from webapp.store.catalog import catalog
from webapp.store.database import reading, writing
from webapp.store.entities import Space, Worktype
from webapp.store.item_rows import by_numbers
from webapp.store.query import Matches

MOST_TRIED = 2_000
"""So many items are tried in all, the newest of each worktype."""
EXAMPLES = 3


@dataclass(frozen=True)
class Example:
    number: int
    name: str
    before: str
    after: str


@dataclass(frozen=True)
class ZoneEffect:
    """What happens to one calculated field, or to one automation."""

    worktype: Worktype
    name: str
    kind: str
    sentence: str
    examples: tuple[Example, ...] = ()

    @property
    def in_full(self) -> str:
        return f"{self.kind} {quoted(self.name)} of {quoted(self.worktype.name)}. {self.sentence}"


@dataclass(frozen=True)
class ZoneChange:
    space: Space
    old: ZoneInfo
    new: ZoneInfo
    effects: list[ZoneEffect]

    @property
    def digest(self) -> str:
        return hashlib.sha256(
            ascii((self.old.key, self.new.key, [e.in_full for e in self.effects])).encode()
        ).hexdigest()


@reading()
def preview(actor: Actor, reference: str | int, time_zone: str) -> ZoneChange:
    """It writes nothing."""
    actor.require_administering()
    space = spaces.get_space(actor, reference)
    old, new, effects = ZoneInfo(space.time_zone or "UTC"), spaces.zone_named(time_zone), list[ZoneEffect]()
    worktypes = catalog().worktypes_in(space) if old != new else []
    calculating = [each for each in worktypes if recalculation.calculates(each)]
    for worktype in calculating:
        effects += _of_fields(actor, worktype, replace(space, time_zone=time_zone), MOST_TRIED // len(calculating))
    for worktype in worktypes:
        timed = (each for each in turned_on().get(worktype.number, ()) if queue.has_time_of_day(each, worktype))
        effects += [_of_automation(actor, worktype, each, old, new) for each in timed]
    return ZoneChange(space, old, new, effects)


def confirm(actor: Actor, reference: str | int, time_zone: str, digest: str) -> None:
    """Makes the change if it has no effects, or just those of the preview with this digest."""
    change = preview(actor, reference, time_zone)
    if change.effects and digest != change.digest:
        raise Conflict.about("", "time_zone_unconfirmed", "Read what this changes, then confirm it.")
    carry_out(actor, change)


@writing()
def carry_out(actor: Actor, change: ZoneChange) -> None:
    if (spaces.get_space(actor, change.space.number).time_zone or "UTC") != change.old.key:
        raise Conflict.about("", "stale", "Someone has just changed the time zone. Read what this changes now.")
    if change.old != change.new:
        queue.catch_up()
        spaces.set_time_zone(actor, change.space.number, change.new.key)
        queue.follow_zone(worktypes := catalog().worktypes_in(change.space), change.old, change.new)
        recalculation.catch_up(actor, worktypes)


def _of_fields(actor: Actor, worktype: Worktype, moved: Space, most: int) -> Iterator[ZoneEffect]:
    """Each item is calculated in both zones at one moment, so a value that has merely fallen behind does not count."""
    numbers = Matches(item_query(actor, [worktype])).numbers()
    tried, shown = list(numbers)[-max(most, 1) :], Links(actor, worktype.space).reader
    readers = [calculating_reader(each) for each in (worktype.space, moved)]
    changed: dict[str, list[Example]] = {}
    for record in reversed(by_numbers(tried) if tried else []):
        before, after = (recalculated_values(worktype, record, each) for each in readers)
        definition = worktype.definition(record.version)
        for field in (*worktype.builtins.calculated_fields, *definition.listed.values()) if before != after else ():
            held = [definition.with_flat_values(each).get(field.id) for each in (before, after)]
            if held[0] != held[1] and not field.columns:
                texts = (field.show(each, shown) for each in held)
                changed.setdefault(field.title, []).append(Example(record.number, record.values["name"], *texts))
    daily = recalculation.titles_following_the_day(worktype)
    for title in dict.fromkeys([*changed, *daily]):
        examples = changed.get(title, [])
        if not examples:
            now = (
                "No value changes now."
                if len(tried) == len(numbers)
                else f"None of the newest {len(tried):,} items changes now."
            )
        elif len(tried) == len(numbers):
            now = plural(len(examples), "It changes now on {n} item.", "It changes now on {n} items.")
        else:
            now = f"It changes now on {len(examples):,} of the newest {len(tried):,} items. There are {len(numbers):,}."
        later = ["Each day it moves on at midnight in the new zone."] if title in daily else []
        yield ZoneEffect(worktype, title, "Calculated field", " ".join([now, *later]), tuple(examples[:EXAMPLES]))


def _of_automation(
    actor: Actor, worktype: Worktype, automation: Automation, old: ZoneInfo, new: ZoneInfo
) -> ZoneEffect:
    on, now = automation.rule.on, clock.now()
    at = time.fromisoformat(on.at)
    on_old_clock = datetime.combine(now.astimezone(new).date(), at, new).astimezone(old).time()
    times = [actor.formats.time(each) for each in (at, on_old_clock)]
    said = [f"It runs at {times[0]} in the new zone, which is {times[1]} in the present one."]
    done = timing.same_day_in(on, old, new, now)
    if on.event is When.SCHEDULE and (latest := timing.last_scheduled(on, new, now)) and latest > done:
        said.append("That time has passed there, so it runs at once.")
    elif on.event is When.DATE and timing.same_day_in(on, new, new, now) > done:
        said.append("That time has passed there, so it runs at once for the items whose day it is.")
    return ZoneEffect(worktype, automation.name, "Automation", " ".join(said))
