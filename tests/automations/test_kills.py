"""Servers are killed while automations run."""

from tests.servers import eventually
from webapp.services.automations import queue
from webapp.store.database import sql

ITEMS = 60
DIES_AT_AN_ITEM = """
import itertools, os, signal
from webapp.services.automations import queue

def dying(chains, occurrence, run=queue.Chains.run, turns=itertools.count()):
    run(chains, occurrence)
    if next(turns) == {items}:
        os.killpg(0, signal.SIGKILL)

queue.Chains.run, queue.STEP_SECONDS = dying, 0
"""
"""The server commits that many items, one at a step, and dies with the work of the next one done but not committed."""


def runs_so_far():
    return sql("SELECT count(*) FROM fk_automation_run").fetchall()[0][0]


def test_with_two_servers_no_automation_runs_twice_or_not_at_all(desk, api, serve):
    made = [
        desk.automate("created", {"set": {"values.count": "{count} + 1"}}, {"comment": "Seen"}),
        desk.automate({"event": "changed", "fields": ["values.count"]}, {"set": {"values.other": "{other} + 1"}}),
    ]
    servers = [serve("--workers", 1, wait=False, prelude=DIES_AT_AN_ITEM.format(items=n)) for n in (10, 25)]
    for server in servers:
        server.wait_until_ready()
    api.post("items/batch", {"items": [{"worktype": desk.worktype.id, "name": "A"}] * ITEMS})
    eventually(lambda: all(server.has_died() for server in servers))
    assert runs_so_far() == len(made) * (10 + 25)
    queue.work()
    assert [api.get(f"automations/{each['id']}/runs")["total"] for each in made] == [ITEMS, ITEMS]
    assert api.get("items", filter=["values.count:eq:1", "values.other:eq:1"])["total"] == ITEMS
    assert sql("SELECT count(*), count(DISTINCT item_id) FROM fk_comment").fetchall()[0] == (ITEMS, ITEMS)
