"""What waits for automations, and the work that servers do on it.

Events, dates and scheduled times each become a task in the transaction that moves past them. A task loses an item in
the transaction that runs the item's automations. So whichever server does the work, and whenever it is killed, each run
happens exactly once.
"""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta, tzinfo
from functools import partial

import msgspec

from webapp import clock
from webapp.fields import ADMIN, Shape
from webapp.services import events
from webapp.services.actor import OPERATOR
from webapp.services.automations import timing
from webapp.services.automations.chains import Chains, Occurrence, listens
from webapp.services.automations.names import names_of
from webapp.services.automations.rule import Automation, When, turned_on
from webapp.services.events import Event, EventReader, Kind, Source
from webapp.services.slow_checks import checked_write
from webapp.services.structure.lineages import replaced_by
from webapp.services.work.item_access import item_query
from webapp.services.work.surroundings import SpaceSurroundings
from webapp.store import item_spaces
from webapp.store.catalog import catalog
from webapp.store.database import hold, reading, sql, sql_many, writing
from webapp.store.entities import Worktype
from webapp.store.index.lookups import Lookup
from webapp.store.locks import Lock
from webapp.store.query import Matches

STEP_SECONDS = 0.03
"""Other people's saves wait for a step."""
PAUSE_SECONDS = 0.02
LONGEST_UNNOTED = timedelta(minutes=1)
"""While no date comes due, how far an automation has looked is written this seldom."""
_EVENTS = {Kind.ITEM_CREATED: When.CREATED, Kind.ITEM_UPDATED: When.CHANGED}
_ITEMS_IN_A_TASK = 250


@dataclass(frozen=True)
class Task:
    event: When
    worktype: int
    automations: tuple[int, ...]
    at: datetime
    items: tuple[tuple[int | None, int | None], ...]
    """The number and revision of each that is still to do. A schedule that runs once has one with neither."""
    changed: tuple[str, ...] = ()


def work() -> None:
    """Servers call this several times a second. It returns once nothing waits."""
    while turned_on():
        events.read_new(READER)
        _queue_due()
        if not (found := _next_task()):
            return
        space = _space_of(found[1])
        checked_write(partial(_take_step, space), space)
        time.sleep(PAUSE_SECONDS)


def _queue_due() -> None:
    """While nothing is due, this reads one range of the index for each date that is waited for."""
    with reading():
        spaces = item_spaces.of_worktypes(automation.worktype for automation, _ in _due(clock.now()))
    for space in sorted(spaces):
        with writing(space):
            hold(Lock.AUTOMATIONS)
            now = clock.now()
            for automation, tasks in list(_due(now, space)):
                _add(tasks, in_bulk=sum(len(task.items) for task in tasks) > _ITEMS_IN_A_TASK)
                sql("UPDATE fk_automation SET checked_at = ? WHERE number = ?", [clock.stored(now), automation.number])


def catch_up() -> None:
    """Call this before changing an automation, so that it acts on nothing that happened before the change."""
    events.read_new(READER, to_the_end=True)
    _queue_due()


def has_time_of_day(automation: Automation, worktype: Worktype) -> bool:
    """Whether it waits for a time on the space's clock. One that waits for a date and time does not."""
    on, versions = automation.rule.on, worktype.schema.versions if worktype.schema else [None]
    if on.event is not When.DATE:
        return on.event is When.SCHEDULE
    known = (names_of(worktype, ADMIN, version).by_id.get(on.fields[0]) for version in versions)
    return any(each and each.type.shape is Shape.DATE for each in known)


def follow_zone(worktypes: Sequence[Worktype], old: tzinfo, new: tzinfo) -> None:
    """Call this after `catch_up`, as their space changes its time zone, so that no day is passed over or run twice."""
    checked, now = dict(sql("SELECT number, checked_at FROM fk_automation").fetchall()), clock.now()
    for worktype in worktypes:
        for automation in (each for each in turned_on().get(worktype.number, ()) if has_time_of_day(each, worktype)):
            on, since = automation.rule.on, datetime.fromisoformat(checked[automation.number])
            done = timing.same_day_in(on, old, new, max(now, since))
            # Each item notes the date for which it has run, so looking again at dates runs nothing twice.
            done = min(done, since) if on.event is When.DATE else done
            sql("UPDATE fk_automation SET checked_at = ? WHERE number = ?", [clock.stored(done), automation.number])


def forget_waiting() -> None:
    """Call this after a change. With every automation off, no server looks at the queue."""
    if not turned_on():
        sql("DELETE FROM fk_automation_task")


def _listeners(event: Event) -> tuple[int, ...]:
    change = event.change
    # What an automation causes has been dealt with in its chain.
    if change.kind not in _EVENTS or not event.cause.fires or event.cause.source is Source.AUTOMATION:
        return ()
    automations = turned_on().get(change.worktype or 0, ())
    if not (automations and (worktype := catalog().worktypes.get(automations[0].worktype))):
        return ()
    kind = _EVENTS[change.kind]
    return tuple(each.number for each in automations if listens(each.rule.on, worktype, kind, change.changed))


def _queue_events(happened: list[Event]) -> None:
    tasks: dict[bool, list[Task]] = {False: [], True: []}
    for event in happened:
        change, at = event.change, datetime.fromisoformat(event.at)
        what = (_EVENTS[change.kind], change.worktype or 0, _listeners(event), at)
        tasks[event.cause.source is not Source.EDIT].append(Task(*what, tuple(change.items), tuple(change.changed)))
    for in_bulk, each in tasks.items():
        _add(each, in_bulk=in_bulk)


READER = EventReader("automations", lambda event: bool(_listeners(event)), _queue_events, Lock.AUTOMATIONS)


def _add(tasks: Sequence[Task], *, in_bulk: bool) -> None:
    if tasks:
        sql_many(
            "INSERT INTO fk_automation_task (number, in_bulk, task) "
            "VALUES ((SELECT coalesce(max(number), 0) + 1 FROM fk_automation_task), ?, ?)",
            [(in_bulk, msgspec.json.encode(task).decode()) for task in tasks],
        )


def _next_task() -> tuple[int, Task] | None:
    rows = sql("SELECT number, task FROM fk_automation_task ORDER BY in_bulk, number LIMIT 1").fetchall()
    return (rows[0][0], msgspec.json.decode(rows[0][1], type=Task)) if rows else None


def _space_of(task: Task) -> int:
    """A chain never leaves its space. The first space takes the tasks of a worktype that has been deleted."""
    known = catalog()
    return (known.worktypes[task.worktype].space if task.worktype in known.worktypes else known.first_space).number


def _take_step(space: int) -> None:
    """Only the holder of a task's space may touch it, so the step ends at the first task of another."""
    # Runs number comments and messages in any order, so two at once could wait for each other.
    hold(Lock.AUTOMATIONS)
    chains, ends = Chains(), time.monotonic() + STEP_SECONDS
    while (found := _next_task()) and _space_of(found[1]) == space:
        number, task = found
        for done, (item, revision) in enumerate(task.items, 1):
            chains.run(
                Occurrence(task.event, task.worktype, item, task.at, revision, task.changed, only=task.automations)
            )
            if time.monotonic() > ends and (left := task.items[done:]):
                rest = msgspec.json.encode(replace(task, items=left)).decode()
                sql("UPDATE fk_automation_task SET task = ? WHERE number = ?", [rest, number])
                return
        sql("DELETE FROM fk_automation_task WHERE number = ?", [number])
        if time.monotonic() > ends:
            return


def _due(now: datetime, space: int | None = None) -> Iterator[tuple[Automation, list[Task]]]:
    """The automations whose `checked_at` must move on, each with what has come due since."""
    timed = [each for own in turned_on().values() for each in own if each.rule.on.event in (When.DATE, When.SCHEDULE)]
    if not timed:
        return
    checked, worktypes = dict(sql("SELECT number, checked_at FROM fk_automation").fetchall()), catalog().worktypes
    for automation in timed:
        on, worktype = automation.rule.on, worktypes[automation.worktype]
        if space not in (None, worktype.space.number):
            continue
        since = datetime.fromisoformat(checked[automation.number])
        if on.event is When.DATE:
            numbers: Sequence[int | None] = _items_due(automation, worktype, since, now)
            if not numbers and now - since < LONGEST_UNNOTED:
                continue
        else:
            # However many times were missed while no server ran, they make one run.
            latest = timing.last_scheduled(on, SpaceSurroundings(worktype.space).zone, now)
            if latest is None or latest <= since:
                continue
            numbers = list(Matches(item_query(OPERATOR, [worktype])).numbers()) if on.each else [None]
        batches = (numbers[start : start + _ITEMS_IN_A_TASK] for start in range(0, len(numbers), _ITEMS_IN_A_TASK))
        what = (on.event, worktype.number, (automation.number,), since)
        yield automation, [Task(*what, tuple((number, None) for number in batch)) for batch in batches]


def _items_due(automation: Automation, worktype: Worktype, since: datetime, now: datetime) -> list[int]:
    on, zone = automation.rule.on, SpaceSurroundings(worktype.space).zone
    versions = worktype.schema.versions if worktype.schema else [None]
    # Items on different versions can hold the field as a date, or as a date and time.
    watched = (on.fields[0], *replaced_by(worktype.schema, on.fields[0]))
    known = (names_of(worktype, ADMIN, version).by_id.get(each) for version in versions for each in watched)
    fields = {
        (each.id, each.type.name): each for each in known if each and each.type.shape in (Shape.DATE, Shape.DATETIME)
    }
    found: set[int] = set()
    for place, field in fields.items():
        least, below = map(field.type.key, timing.values_due(on, zone, field, since, now))
        if least < below:
            found.update(Lookup((worktype.slots[place],), least=least, below=below).items())
    return sorted(found)
