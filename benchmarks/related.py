"""What lookups and roll-ups cost on an item with very many others, and whether a kill loses any of their work.

Run `python -m benchmarks.related`.
"""

import os
import signal
import tempfile
import time
from pathlib import Path
from typing import Any

import click

from benchmarks.fieldkeep import ITEMS, Fieldkeep
from benchmarks.measuring import WARM_UP, race
from benchmarks.serving import Call

BATCH = 1000
ROUNDS = 60
PATIENCE_SECONDS = 300


class _Kind:
    """A schema and its worktype."""

    def __init__(self, ours: Fieldkeep, name: str, *fields: dict[str, Any]) -> None:
        self.ours = ours
        self.schema = self._send("POST", "/api/v1/schemas", {"name": name, "fields": fields})
        self.id = self._send("POST", "/api/v1/worktypes", {"name": name, "schema": self.schema["id"]})["id"]

    def add_fields(self, *fields: dict[str, Any]) -> None:
        document = self.schema | {"fields": [*self.schema["fields"], *fields]}
        self.schema = self._send("PUT", f"/api/v1/schemas/{self.schema['id']}", document)

    def create(self, how_many: int, **values: Any) -> list[str]:
        """Returns the ids of the last batch."""
        item = {"worktype": self.id, "name": "Item", "values": values}
        for start in range(0, how_many, BATCH):
            made = self._send("POST", f"{ITEMS}/batch", {"items": [item] * min(BATCH, how_many - start)})
        return [each["id"] for each in made["data"]]

    def count(self, wanted: str) -> int:
        return self.ours.client.ask(Call.get(ITEMS, worktype=self.id, filter=wanted, limit=1))["total"]

    def _send(self, method: str, path: str, document: Any) -> Any:
        return self.ours.client.ask(Call.json(method, path, document))


def _changing(item_id: str, **values: Any) -> Call:
    return Call.json("PATCH", f"{ITEMS}/{item_id}", {"values": values})


def _timed(ours: Fieldkeep, call: Call) -> float:
    started = time.perf_counter()
    ours.client.send(call)
    return 1000 * (time.perf_counter() - started)


def _saves_until(ours: Fieldkeep, other: str, jobs: _Kind, wanted: str, how_many: int) -> list[float]:
    """Saves an unrelated item again and again, until this many jobs meet a filter."""
    times: list[float] = []
    deadline = time.monotonic() + PATIENCE_SECONDS
    while jobs.count(wanted) < how_many:
        if time.monotonic() > deadline:
            raise SystemExit(f"Only {jobs.count(wanted):,} of {how_many:,} items have followed.")
        times.append(_timed(ours, _changing(other, cost=time.time_ns() % 10**9)))
        time.sleep(0.02)
    return times


def _measure(ours: Fieldkeep, items: int) -> list[str]:
    cost = {"key": "cost", "type": "number"}
    customers, plain = _Kind(ours, "Customers", {"key": "phone", "type": "text"}), _Kind(ours, "Plain", cost)
    customer = {"key": "customer", "type": "reference", "worktypes": [customers.id]}
    jobs = _Kind(ours, "Jobs", cost, customer, {"key": "phone", "type": "text", "formula": "{customer.phone}"})
    over = {"worktype": jobs.id, "via": "customer"}
    customers.add_fields(
        {"key": "total", "type": "number", "rollup": over | {"function": "sum", "of": "cost"}},
        {"key": "dear", "type": "integer", "rollup": over | {"function": "count", "filter": ["values.cost:gt:1"]}},
    )
    [parent], turns = customers.create(1, phone="first"), WARM_UP + ROUNDS
    children, others = jobs.create(items, customer=parent, cost=1)[:turns], plain.create(turns, cost=1)
    alone, child = race(
        [(ours.client, [_changing(each, cost=2) for each in ids]) for ids in (others, children)], ROUNDS
    )
    if ours.client.ask(Call(f"{ITEMS}/{parent}"))["values"] != {
        "phone": "first",
        "total": items + turns,
        "dear": turns,
    }:
        raise SystemExit("The roll-ups are wrong.")

    started = time.perf_counter()
    own = _timed(ours, _changing(parent, phone="second"))
    waits = _saves_until(ours, others[0], jobs, "values.phone:eq:second", items)
    seconds = time.perf_counter() - started

    ours.client.send(_changing(parent, phone="third"))
    _saves_until(ours, others[0], jobs, "values.phone:eq:third", items // 4)
    done = jobs.count("values.phone:eq:third")
    os.killpg(ours.server.process.pid, signal.SIGKILL)
    ours.server.process.wait()
    ours.start()
    _saves_until(ours, others[0], jobs, "values.phone:eq:third", items)
    return [
        f"| A plain save | {alone:.1f} ms |",
        f"| Saving one of {items:,} items that a count and a sum roll up | {child:.1f} ms, {child / alone:.1f} times |",
        f"| Changing a value that they all look up | {own:.0f} ms, and {seconds:.1f} s until all have followed |",
        f"| The slowest other save meanwhile | {max(waits, default=0):.0f} ms |",
        f"| Killed after {done:,} had followed, and restarted | All followed. {ours.run('check').strip()} |",
    ]


@click.command()
@click.option("--items", default=20_000, show_default=True, type=click.IntRange(BATCH))
def main(items: int) -> None:
    """Time the saves around one item that many others point to."""
    with tempfile.TemporaryDirectory(prefix="fieldkeep-benchmark-") as folder:
        ours = Fieldkeep("Fieldkeep", Path(folder) / "fieldkeep", "")
        try:
            click.echo("\n".join(["| What | Takes |\n|---|---|", *_measure(ours, items // BATCH * BATCH)]))
        finally:
            ours.stop()


if __name__ == "__main__":
    main()
