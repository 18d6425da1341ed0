"""Servers are killed at random while automations run."""

import random
import time

from tests.servers import eventually
from webapp.services.automations import queue
from webapp.store.database import sql

ITEMS, KILLS = 60, 2


def runs_so_far():
    return sql("SELECT count(*) FROM fk_automation_run").fetchall()[0][0]


def test_with_two_servers_no_automation_runs_twice_or_not_at_all(desk, api, serve):
    made = [
        desk.automate("created", {"set": {"values.count": "{count} + 1"}}, {"comment": "Seen"}),
        desk.automate({"event": "changed", "fields": ["values.count"]}, {"set": {"values.other": "{other} + 1"}}),
    ]
    chance, servers, cut_short = random.Random(7), [serve("--workers", 1) for _ in range(2)], 0
    for kill in range(1, KILLS + 1):
        before = runs_so_far()
        api.post("items/batch", {"items": [{"worktype": desk.worktype.id, "name": "A"}] * ITEMS})
        eventually(lambda before=before: runs_so_far() > before)
        time.sleep(chance.uniform(0, 0.05))
        # Whichever of the two holds the transaction, one round kills both.
        for victim in range(2) if kill == KILLS else [chance.randrange(2)]:
            servers[victim].kill()
            cut_short += runs_so_far() < 2 * ITEMS * kill
            if kill < KILLS:
                servers[victim] = serve("--workers", 1)
    queue.work()

    assert cut_short
    total = ITEMS * KILLS
    assert [api.get(f"automations/{each['id']}/runs")["total"] for each in made] == [total, total]
    assert api.get("items", filter=["values.count:eq:1", "values.other:eq:1"])["total"] == total
    assert sql("SELECT count(*), count(DISTINCT item_id) FROM fk_comment").fetchall()[0] == (total, total)
