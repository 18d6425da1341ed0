"""After random writes of every kind, each stored lookup and roll-up equals what plain Python makes of the items."""

from contextlib import suppress
from decimal import Decimal
from functools import partial
from itertools import count

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test

from tests.api.conftest import Work
from tests.related.conftest import field, link, rollup
from webapp.errors import Conflict
from webapp.services.background import jobs as background
from webapp.services.changes import undo, upgrades
from webapp.services.hosting import integrity
from webapp.services.lists import bulk
from webapp.services.lists.search import Search
from webapp.services.work import propagation, related_items
from webapp.services.work.side_effects import Unconfirmed
from webapp.store.catalog import catalog

EXAMPLES = 2
PICK = st.integers(0, 11)
AMOUNTS = st.sampled_from([None, 0, 1, 2, 7, -3])


def total(amounts):
    return sum(each for each in amounts if each is not None)


class Writes(RuleBasedStateMachine):
    """Customers (live) add up their jobs (versioned), which look up their customer and the job above them."""

    numbers = count()

    def __init__(self, api, admin, cli):
        super().__init__()
        self.api, self.admin, self.cli, self.trash, self.undoable = api, admin, cli, [], []
        self.suffix = suffix = next(self.numbers)
        self.customers = customers = Work(api, [field("rate")], f"Customers {suffix}", policy="live")
        fields = [link("customer", customers), field("cost", "integer"), field("rate", formula="{customer.rate}")]
        self.jobs = jobs = Work(api, fields, f"Jobs {suffix}")
        jobs.publish(add=[link("parent", jobs), field("above", formula="{parent.rate}")])
        customers.publish(
            add=[
                rollup("total", jobs, "sum", "cost"),
                rollup("least", jobs, "min", "cost"),
                rollup("open", jobs, "count", None, "status:eq:Open"),
                rollup("aboves", jobs, "sum", "above"),
            ]
        )
        jobs.publish(
            add=[field("whole", formula="{customer.total}"), rollup("below", jobs, "max", "cost", via="parent")]
        )
        self.elsewhere = Work(api, [link("customer", customers), field("cost"), field("rate")], f"Other {suffix}")
        self.has_rate, self.moved = True, []
        for rate in (1, 2):
            customers.create({"rate": rate})
        for at in range(5):
            self.create(at, at, at)
        background.run_pending()

    def all(self, work):
        return self.api.get("items", worktype=work.worktype, sort="number", limit=200)["data"]

    def one(self, work, pick):
        items = self.all(work)
        return items[pick % len(items)] if items else None

    def id_of(self, work, pick):
        return None if pick == 11 else (self.one(work, pick) or {}).get("id")

    def stored(self, work):
        return next(each for each in catalog().worktypes.values() if each.id == work.worktype)

    def finish(self, job):
        background.run_pending()
        self.undoable.append(job.id)

    @rule(customer=PICK, parent=PICK, cost=AMOUNTS)
    def create(self, customer, parent, cost):
        links = {"customer": self.id_of(self.customers, customer), "parent": self.id_of(self.jobs, parent)}
        self.jobs.create(links | {"cost": cost})

    @rule(pick=PICK, cost=AMOUNTS, status=st.sampled_from(["Open", "Closed"]))
    def edit(self, pick, cost, status):
        if job := self.one(self.jobs, pick):
            self.jobs.update(job, {"cost": cost}, status=status)

    @rule(pick=PICK, rate=AMOUNTS)
    def edit_customer(self, pick, rate):
        if self.has_rate and (customer := self.one(self.customers, pick)):
            self.customers.update(customer, {"rate": rate})

    @rule(pick=PICK, customer=PICK, parent=PICK)
    def relink(self, pick, customer, parent):
        if job := self.one(self.jobs, pick):
            links = {"customer": self.id_of(self.customers, customer), "parent": self.id_of(self.jobs, parent)}
            self.jobs.update(job, links)

    @rule(pick=PICK, is_job=st.booleans())
    def move_to_trash(self, pick, is_job):
        if item := self.one(self.jobs if is_job else self.customers, pick):
            self.api.delete(f"items/{item['id']}")
            self.trash.append(item["id"])

    @rule()
    def restore(self):
        if self.trash:
            self.api.post(f"items/{self.trash.pop(0)}/restore", {})

    @rule(pick=PICK, is_job=st.booleans())
    def move_away(self, pick, is_job):
        home = self.jobs if is_job else self.customers
        if item := self.one(home, pick):
            self.move(item, self.elsewhere)
            self.moved.append((item, home))

    @rule()
    def move_back(self):
        if self.moved:
            self.move(*self.moved.pop(0))

    def move(self, item, to):
        """A link to an item that has left, or is in the trash, cannot be carried."""
        path, body = f"items/{item['id']}/move", {"worktype": to.worktype, "drop_values": True}
        refused = self.api.post(f"{path}/preview", body)["errors"]
        self.api.post(path, body | {"fields": {each["field"]: None for each in refused}}, expect=200)

    @rule(cost=AMOUNTS, parent=PICK)
    def bulk_edit(self, cost, parent):
        worktype = self.stored(self.jobs)
        values = {"cost": cost, "parent": self.id_of(self.jobs, parent)}
        changes = [bulk.FieldChange(worktype.columns[f"values.{key}"].field.id, each) for key, each in values.items()]
        start = partial(bulk.start_editing, self.admin, Search([worktype.id]), changes)
        if self.all(self.jobs):
            try:
                self.finish(start())
            except Unconfirmed as asked:
                self.finish(start(confirmed=asked.announcement.digest))

    @rule(customer=PICK, cost=st.integers(0, 9))
    def import_rows(self, customer, cost):
        if found := self.one(self.customers, customer):
            text = f"Name,Customer,Cost\nOne,#{found['number']},{cost}\nTwo,#{found['number']},1\n"
            assert self.cli("import", "-", "--worktype", f"Jobs {self.suffix}", input=text).exit_code == 0

    @rule(moves=st.booleans())
    def new_version(self, moves):
        schema = self.jobs.read()
        is_whole = next(each["type"] for each in schema["fields"] if each["key"] == "cost") == "integer"
        if self.has_rate:
            self.jobs.publish(change={"cost": {"type": "number" if is_whole else "integer"}})
        latest = self.jobs.read()["version"]
        behind = [each["version"] for each in self.all(self.jobs) if each["version"] < latest]
        if moves and behind:
            plan = upgrades.plan_upgrade(self.admin, self.jobs.id, behind[0], latest, upgrades.Scope())
            self.finish(upgrades.start_upgrade(plan, {}))

    @rule()
    def undo_a_job(self):
        if self.undoable:
            with suppress(Conflict):  # A job that changed nothing has nothing to undo.
                undo.start_undo(self.admin, self.undoable.pop())

    @rule(pick=PICK)
    def purge(self, pick):
        if self.has_rate and pick > 6:
            self.customers.publish(remove=["rate"], purge=True)
            self.has_rate = False

    @invariant()
    def every_value_is_true(self):
        background.run_pending()
        opened = self.stored(self.jobs).default_status.id
        customers = {each["id"]: each["values"] for each in self.all(self.customers)}
        items = self.all(self.jobs)
        jobs = {each["id"]: each["values"] for each in items}
        for job_id, job in jobs.items():
            customer, parent = customers.get(job.get("customer"), {}), jobs.get(job.get("parent"), {})
            below = [each["cost"] for each in jobs.values() if each.get("parent") == job_id and "cost" in each]
            expected = [customer.get("rate"), customer.get("total"), parent.get("rate"), max(below, default=None)]
            assert [job.get(key) for key in ("rate", "whole", "above", "below")] == expected
        for customer_id, customer in customers.items():
            own = [each for each in items if each["values"].get("customer") == customer_id]
            costs = [Decimal(each["values"]["cost"]) for each in own if "cost" in each["values"]]
            assert [customer.get(key) for key in ("total", "least", "open", "aboves")] == [
                sum(costs),
                min(costs, default=None),
                sum(each["status"] == opened for each in own),
                total(each["values"].get("above") for each in own),
            ]

    def teardown(self):
        background.run_pending()
        assert integrity.check(self.admin) == []


@pytest.fixture
def machine(api, admin, cli, monkeypatch):
    """With small limits, so that a few items take every path: kept totals, the job, and several batches."""
    monkeypatch.setattr(propagation, "AT_ONCE", 4)
    monkeypatch.setattr(related_items, "KEPT_FROM", 2)
    monkeypatch.setattr(background, "FIRST_BATCH", 3)
    monkeypatch.setattr(background, "PAUSE_SECONDS", 0)
    return lambda: Writes(api, admin, cli)


def test_lookups_and_roll_ups_stay_true(machine):
    chosen = settings(max_examples=EXAMPLES, stateful_step_count=20, phases=["generate"])
    run_state_machine_as_test(machine, settings=chosen)


def test_they_stay_true_through_one_write_of_each_kind(machine):
    """A few random runs need not draw them all."""
    writes = machine()
    for write in (
        partial(writes.import_rows, 0, 4),
        partial(writes.relink, 1, 0, 1),
        partial(writes.edit_customer, 0, 7),
        partial(writes.bulk_edit, 2, 3),
        writes.undo_a_job,
        partial(writes.edit, 0, -3, "Closed"),
        partial(writes.move_away, 1, True),
        partial(writes.move_away, 0, False),
        writes.move_back,
        writes.move_back,
        partial(writes.move_to_trash, 0, True),
        partial(writes.move_to_trash, 0, False),
        partial(writes.new_version, True),
        writes.restore,
        writes.undo_a_job,
        writes.restore,
        partial(writes.purge, 11),
    ):
        write()
        writes.every_value_is_true()
    writes.teardown()
