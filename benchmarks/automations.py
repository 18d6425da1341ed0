"""What automations cost: two servers hold the same items with due dates, and one has 20 automations.

Run `python -m benchmarks.automations`. It prints the table of docs/automations.md, and needs Linux for the idle load.
"""

import csv
import os
import statistics
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

import click

from benchmarks import watchers, workload
from benchmarks.fieldkeep import ITEMS, Fieldkeep, scratch_database
from benchmarks.serving import Call

SAVES, SAVES_A_SECOND = 600, 20
IDLE_SECONDS = 30
DELAYS = 20
STAMP = "f6_integer"


def _automations() -> Iterator[dict[str, Any]]:
    """Twelve route by an option, so exactly one of them runs on each new item. The rest wait for changes and times."""
    for option in workload.OPTIONS:
        then = [{"set": {"priority": "2", f"values.{STAMP}": "-1"}}]
        yield {"on": {"event": "created"}, "if": f'{{f2_enum}} = "{option}"', "then": then}
    for least in (99_000, 98_000, 97_000, 96_000):
        yield {"on": {"event": "changed"}, "if": f"{{f1_integer}} > {least}", "then": [{"comment": "High: {@name}"}]}
    for offset in (-24, 0, 24):
        yield {"on": {"event": "date", "field": "due", "offset": offset, "unit": "hours"}, "then": [{"comment": "Due"}]}
    yield {"on": {"event": "schedule", "repeat": "monthly"}, "then": [{"create": {"set": {"name": '"Inspect"'}}}]}


def _load(server: Fieldkeep, items: int) -> None:
    """Half are overdue. None comes due while the benchmark runs."""
    server.load(1)
    path, now = server.folder / "due.csv", datetime.now(UTC)
    with path.open("w", newline="") as file:
        hours = ((-1) ** number * (48 + number % 8000) for number in range(items))
        csv.writer(file).writerows(
            [("Name", "Due"), *(("Item", (now + timedelta(hours=h)).isoformat()) for h in hours)]
        )
    server.run("import", str(path), "--worktype", "Work")


def _processor_seconds(server: Fieldkeep) -> float:
    """Of the process that does the background work."""
    times = Path(f"/proc/{server.server.process.pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    return sum(map(int, times)) / os.sysconf("SC_CLK_TCK")


def _idle_percent(servers: list[Fieldkeep]) -> list[float]:
    before = list(map(_processor_seconds, servers))
    time.sleep(IDLE_SECONDS)
    return [100 * (_processor_seconds(each) - then) / IDLE_SECONDS for each, then in zip(servers, before, strict=True)]


def _save_times(servers: list[Fieldkeep], watched: list[list[str]]) -> list[list[float]]:
    """In milliseconds. The servers take turns, each creating an item and then changing it, or a watched one."""
    times: list[list[float]] = [[] for _ in servers]
    made, started = ["" for _ in servers], time.monotonic()
    for turn, row in enumerate(workload.rows(SAVES, seed=2)):
        time.sleep(max(0, started + turn / SAVES_A_SECOND - time.monotonic()))
        for at, server in list(enumerate(servers))[:: 1 if turn // 2 % 2 else -1]:
            item = watched[at][turn // 2] if watched else made[at]
            call = server.changing(f"{ITEMS}/{item}", row) if turn % 2 else server.creating(row)
            sent = time.perf_counter()
            made[at] = server.client.ask(call)["id"]
            times[at].append(1000 * (time.perf_counter() - sent))
    return times


def _delays(server: Fieldkeep) -> Iterator[float]:
    """From the creation of an item to its automation's change, in seconds."""
    for row in workload.rows(DELAYS, seed=3):
        item = server.client.ask(server.creating(row))
        while item["values"][STAMP] != -1:
            time.sleep(0.07)
            item = server.client.ask(Call(f"{ITEMS}/{item['id']}"))
        yield (datetime.fromisoformat(item["updated_at"]) - datetime.fromisoformat(item["created_at"])).total_seconds()


def _row(title: str, without: float, with_them: float) -> None:
    click.echo(f"| {title} | {without:.1f} | {with_them:.1f} | {with_them / max(without, 0.01):.2f} |")


@click.command()
@click.option("--items", default=100_000, show_default=True)
@click.option("--postgres", default="", help="The URL of a server on which to create databases, in place of SQLite.")
@click.option("--watchers", "watching", default=0, help="How many people watch each item that is changed.")
def main(items: int, postgres: str, watching: int) -> None:
    """Time saves, and the idle load, with and without automations."""
    with ExitStack() as stack:
        folder, servers = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="fieldkeep-benchmark-"))), []
        for at, name in enumerate(("without", "with")):
            database = stack.enter_context(scratch_database(postgres, at))
            servers.append(Fieldkeep(name, folder / name, database))
            stack.callback(servers[-1].stop)
            _load(servers[-1], items)
        automated = servers[1]
        watched = [watchers.add_items(each, SAVES // 2) for each in servers if watching]
        if watched:
            watchers.add_watchers(automated, database, watched[1], watching)
        automated.client.reconnect()
        for automation in _automations():
            body = {"worktype": automated.worktype["id"], "name": "Benchmark", **automation}
            automated.client.send(Call.json("POST", "/api/v1/automations", body))
        click.echo("| | No automations | 20 automations | Ratio |\n|---|--:|--:|--:|")
        with suppress(FileNotFoundError):
            _row("Idle, % of one core", *_idle_percent(servers))
        for server in servers:
            server.client.reconnect()
        times = _save_times(servers, watched)
        _row("A save, median ms", *map(statistics.median, times))
        _row("A save, mean ms", *map(statistics.mean, times))
        click.echo(f"\nThe longest of {DELAYS} waits for an automation: {max(_delays(automated)):.2f} s")
        if watched:
            watchers.check_told(automated, watched[1])


if __name__ == "__main__":
    main()
