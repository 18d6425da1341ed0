"""The log of an automation's runs."""

from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from peewee import fn

from webapp import clock
from webapp.services.actor import Actor
from webapp.services.automations import telling
from webapp.services.automations.rule import Automation
from webapp.services.work.item_access import ItemAccess, visible_numbers, visible_records
from webapp.store import records
from webapp.store.catalog import catalog
from webapp.store.database import sql, writing
from webapp.store.entities import Worktype
from webapp.store.locks import Lock
from webapp.store.models.automations import AutomationRow, AutomationRunRow
from webapp.store.models.base import now

PAGE_SIZE = 50
KEPT_DAYS = 30
KEPT_SUCCESSES = 10_000
"""A run that succeeded is also forgotten once this many have followed it."""
QUIET = timedelta(hours=1)
"""An owner who has been told of a failure is not told of the same automation's next ones for this long."""
_PRUNED_AT_ONCE = 2000


@dataclass(frozen=True)
class RunItem:
    id: str
    number: int
    name: str


@dataclass(frozen=True)
class Run:
    number: int
    at: str
    item: RunItem | None
    failure: str


@dataclass(frozen=True)
class RunPage:
    runs: list[Run]
    total: int
    before: int | None
    """What to ask for to get the next page, if there is one."""


def record_run(automation: Automation, worktype: Worktype, item: int | None, failure: str) -> None:
    """Call this in the transaction of the run."""
    sql(
        "INSERT INTO fk_automation_run (automation_id, number, at, item, failure) VALUES "
        "(?, (SELECT coalesce(max(number), 0) + 1 FROM fk_automation_run WHERE automation_id = ?), ?, ?, ?)",
        [automation.number, automation.number, now(), item, failure],
    )
    if failure:
        untold = AutomationRow.told_at.is_null() | (AutomationRow.told_at < clock.stored(clock.now() - QUIET))
        if AutomationRow.update(told_at=now()).where(AutomationRow.number == automation.number, untold).execute():
            telling.report_failure(automation, worktype)


def read_runs(
    actor: Actor, automation: Automation, *, failed: bool = False, before: int | None = None, limit: int = PAGE_SIZE
) -> RunPage:
    """Newest first. The caller has got the automation for this actor."""
    row = AutomationRunRow
    wanted = row.select().where(row.automation == automation.number, *[row.failure != ""] * failed)
    wanted, before = wanted.order_by(row.number.desc()), 2**63 - 1 if before is None else max(0, min(before, 2**63 - 1))
    if ItemAccess(actor, catalog().worktypes[automation.worktype]).sees_only_own:
        every = list(wanted)
        seen = visible_numbers(actor, {each.item for each in every if each.item})
        own = [each for each in every if each.item is None or each.item in seen]
        rows, total = [each for each in own if each.number < before][: limit + 1], len(own)
    else:
        rows, total = list(wanted.where(row.number < before).limit(limit + 1)), wanted.count()
    visible = visible_records(actor, records.by_numbers(list({each.item for each in rows if each.item})))
    known = {each.number: RunItem(each.id, each.number, each.values.get("name", "")) for _, each in visible}

    def failure_of(run: AutomationRunRow) -> str:
        return "It failed on an item that you may not see." if run.item and run.item not in known else run.failure

    runs = [
        Run(each.number, each.at, known.get(each.item or 0), each.failure and failure_of(each)) for each in rows[:limit]
    ]
    return RunPage(runs, total, runs[-1].number if len(rows) > limit else None)


def forget_old() -> None:
    row, oldest = AutomationRunRow, clock.stored(clock.now() - timedelta(KEPT_DAYS))
    latest: Any = row.select(row.automation, fn.MAX(row.number)).group_by(row.automation).tuples()
    for automation, last in list(latest):
        own = row.automation == automation
        surplus = (row.number <= last - KEPT_SUCCESSES) & (row.failure == "")
        # The latest run stays, for the next takes its number from it.
        old = row.select(row.number).where(own, row.number < last, (row.at < oldest) | surplus)
        while old.exists():
            with writing(Lock.AUTOMATIONS):
                row.delete().where(own, row.number.in_(old.limit(_PRUNED_AT_ONCE))).execute()
