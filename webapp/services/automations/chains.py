"""A chain of causes: what has happened to an item, the automations that it sets off, and those that they set off.

A whole chain runs in one transaction, so what has already run in it is known without being stored.
"""

from collections import deque
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from webapp import clock, exactjson
from webapp.errors import Invalid
from webapp.fields import ADMIN, Reader, Shape
from webapp.services.actor import load_actor
from webapp.services.automations import runs, timing
from webapp.services.automations.actions import Outcome, Runner
from webapp.services.automations.earlier_items import with_later_fields
from webapp.services.automations.names import names_of
from webapp.services.automations.rule import Automation, Trigger, When, turned_on
from webapp.services.structure.lineages import replaced_by
from webapp.services.work.surroundings import SpaceSurroundings
from webapp.store import records
from webapp.store.catalog import catalog
from webapp.store.database import sql
from webapp.store.entities import Worktype
from webapp.store.records import Record

MAX_RUNS = 200
"""In one chain. Only automations that create items can come near it."""
JUST_PASSED = timedelta(minutes=2)
"""A date that is saved no later than this after it came due still counts."""


@dataclass(frozen=True)
class Occurrence:
    event: When
    """Never `entered`, which is a kind of creation or change."""
    worktype: int
    item: int | None
    at: datetime
    revision: int | None = None
    """The item's, just after the change. None stands for the item as it is now."""
    changed: Collection[str] = ()
    status: str = ""
    """The status that the change gave the item, where that is known without reading its history."""
    only: Collection[int] | None = None
    """The automations that were on, and listening, when it happened."""
    chain: tuple[int, ...] = ()


def listens(on: Trigger, worktype: Worktype, event: When, changed: Collection[str]) -> bool:
    """Whether the trigger can be met by such an event. `entered` and `date` also depend on the item's values."""
    if event is When.CREATED:
        return on.event in (When.CREATED, When.ENTERED, When.DATE)
    if event is not When.CHANGED:
        return on.event is event
    if on.event is When.ENTERED:
        return "status" in changed
    # An item that has not been upgraded still has the field that a watched one replaces.
    watched = (each for field_id in on.fields for each in (field_id, *replaced_by(worktype.schema, field_id)))
    if on.event is When.DATE:
        follows_status = on.fields[0] in ("status_since", "closed_at") and "status" in changed
        return follows_status or any(each in changed for each in watched)
    return on.event is When.CHANGED and bool(changed) and (not on.fields or any(each in changed for each in watched))


class Chains:
    """Runs chains inside one write transaction."""

    def __init__(self) -> None:
        self._worktypes, self._automations = catalog().worktypes, turned_on()
        self._runners: dict[int, Sequence[Runner]] = {}

    def run(self, first: Occurrence) -> None:
        waiting, done = deque([first]), set[tuple[int, int | None]]()
        while waiting:
            waiting += self._react(waiting.popleft(), done)

    def _react(self, occurrence: Occurrence, done: set[tuple[int, int | None]]) -> list[Occurrence]:
        runners = [
            each
            for each in self._runners_of(occurrence.worktype)
            if (occurrence.only is None or each.automation.number in occurrence.only)
            and listens(each.automation.rule.on, each.worktype, occurrence.event, occurrence.changed)
        ]
        found = records.by_numbers([occurrence.item]) if runners and occurrence.item else []
        record = found[0] if found else None
        if not runners or (
            occurrence.item and (not record or record.trashed_at or record.worktype != occurrence.worktype)
        ):
            return []
        judged = _values_as_of(record, occurrence.revision) if record else {}
        status, caused = occurrence.status or judged.get("status"), []
        for runner in runners:
            automation = runner.automation
            if not _is_met(automation, runner.worktype, occurrence, record, status):
                continue
            # An automation that created an item does not run on it, or one that creates its own kind would never stop.
            if (automation.number, occurrence.item) in done or automation.number in occurrence.chain:
                continue
            if len(done) >= MAX_RUNS:
                failure = f"One change set off more than {MAX_RUNS} runs of automations, so this one was left out."
                runs.record_run(automation, runner.worktype, occurrence.item, failure)
                continue
            if (outcome := runner.run(record, judged, occurrence.chain)) is None:
                continue
            done.add((automation.number, occurrence.item))
            later = _caused_by(outcome, (*occurrence.chain, automation.number))
            item = occurrence.item or next((each.item for each in later), None)
            runs.record_run(automation, runner.worktype, item, outcome.failure)
            caused += later
            if record and later:
                # Read again, for saving a new item can recalculate this one.
                earlier, (record,) = record.with_recorded, records.by_numbers([record.number])
                judged |= _differences(earlier, record.with_recorded)
        return caused

    def _runners_of(self, worktype: int) -> Sequence[Runner]:
        if worktype not in self._runners:
            automations = self._automations.get(worktype, ())
            owners = {number: load_actor(number) for number in {each.owner for each in automations}}
            self._runners[worktype] = [Runner(a, self._worktypes[worktype], owners[a.owner]) for a in automations]
        return self._runners[worktype]


def _is_met(automation: Automation, worktype: Worktype, event: Occurrence, record: Record | None, status: Any) -> bool:
    on = automation.rule.on
    if on.event is When.ENTERED:
        return bool(status == on.status)
    if on.event is When.DATE:
        return record is not None and _comes_due(automation, worktype, event, record)
    return on.has_item == (record is not None)


def _comes_due(automation: Automation, worktype: Worktype, occurrence: Occurrence, record: Record) -> bool:
    """Whether the item's date is due, and has not been so before. It notes that it now has been."""
    on, zone = automation.rule.on, SpaceSurroundings(worktype.space).zone
    field = names_of(worktype, ADMIN, record.version).by_id.get(on.fields[0])
    try:
        value = with_later_fields(worktype, record.with_recorded, on.fields, Reader(zone)).get(on.fields[0])
    except Invalid:
        return False
    if field is None or field.type.shape not in (Shape.DATE, Shape.DATETIME) or not isinstance(value, str):
        return False
    try:
        due = timing.due_at(on, zone, field, value)
    except OverflowError:
        return False
    # A date that is saved too late for its reminder gets the reminder at once, unless the date itself has passed.
    is_recent = due > occurrence.at - JUST_PASSED or (
        on.offset < 0 and timing.is_ahead(zone, field, value, occurrence.at)
    )
    if due > clock.now() or not is_recent:
        return False
    noted = sql(
        "INSERT INTO fk_automation_date (automation_id, item, date) VALUES (?, ?, ?) ON CONFLICT (automation_id, item) "
        "DO UPDATE SET date = excluded.date WHERE fk_automation_date.date <> excluded.date RETURNING item",
        [automation.number, record.number, value],
    )
    return bool(noted.fetchall())


def _values_as_of(record: Record, revision: int | None) -> dict[str, Any]:
    """A condition is judged on the item as the change left it, however much later it runs."""
    values = record.with_recorded
    if revision is not None and revision < record.revision:
        later = "SELECT old FROM fk_history WHERE item_id = ? AND revision > ? ORDER BY revision DESC"
        for (text,) in sql(later, [record.number, revision]).fetchall():
            if "version" in (old := exactjson.loads(text)):
                # Values from before an upgrade can have other types. The status is the same in every version.
                return record.with_recorded | {"status": values["status"]}
            values |= old
    return values


def _differences(earlier: dict[str, Any], later: dict[str, Any]) -> dict[str, Any]:
    return {each: later.get(each) for each in earlier | later if earlier.get(each) != later.get(each)}


def _caused_by(outcome: Outcome, chain: tuple[int, ...]) -> list[Occurrence]:
    return [
        Occurrence(
            When.CHANGED if edit.before else When.CREATED,
            edit.after.worktype,
            edit.after.number,
            clock.now(),
            changed=edit.changed,
            status=edit.after.values["status"],
            chain=chain,
        )
        for effect in outcome.effects
        if (edit := effect.edit)
    ]
