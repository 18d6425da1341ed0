"""How long somebody's save waits while a long write is under way.

Run `python -m benchmarks.waiting`.
"""

import csv
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import click

from benchmarks import workload
from benchmarks.fieldkeep import ITEMS, Fieldkeep
from benchmarks.serving import Call, Client

CELL_CHARACTERS = 99_000
PAUSE_SECONDS = 0.05


def _add_worktype(ours: Fieldkeep, name: str, *fields: dict[str, str]) -> dict[str, str]:
    schema = ours.client.ask(Call.json("POST", "/api/v1/schemas", {"name": name, "policy": "live", "fields": fields}))
    return ours.client.ask(Call.json("POST", "/api/v1/worktypes", {"name": name, "schema": schema["id"]}))


def _beside_saves(ours: Fieldkeep, save: Call, work: Callable[[], object]) -> str:
    """The seconds that the work takes, and those of the slowest save meanwhile."""
    saver, slowest, started = Client(ours.server.port, ours.client.headers), 0.0, time.perf_counter()
    with ThreadPoolExecutor(1) as pool:
        working = pool.submit(work)
        while not working.done():
            sent = time.perf_counter()
            saver.send(save)
            slowest = max(slowest, time.perf_counter() - sent)
            time.sleep(PAUSE_SECONDS)
        working.result()
    ours.client.reconnect()
    return f"{time.perf_counter() - started:.1f} | {slowest:.2f}"


def _import(ours: Fieldkeep, path: Path, worktype: str, rows: int) -> None:
    if (report := ours.import_file(path, worktype))["created"] != rows:
        raise SystemExit(f"The import did not create every item: {report}")


def _write_large_cells(path: Path, rows: int) -> None:
    prose = " ".join(str(row["notes"]) for row in workload.prose_rows(600))
    with path.open("w", newline="") as file:
        cells = ((f"Item {n}", prose[n * 97 % CELL_CHARACTERS :][:CELL_CHARACTERS]) for n in range(rows))
        csv.writer(file).writerow(("name", "notes"))
        csv.writer(file).writerows(cells)


@click.command()
@click.option("--rows", default=2_500, show_default=True, help="How many rows with a cell of 99 kB are imported.")
@click.option("--items", default=2_000, show_default=True, help="How many items have their unit converted.")
def main(rows: int, items: int) -> None:
    """Time saves beside an import of large cells, and beside a live change of unit."""
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="fieldkeep-benchmark-")))
        ours = Fieldkeep("Fieldkeep", folder / "fieldkeep", "")
        stack.callback(ours.stop)
        save = Call.json("POST", ITEMS, {"worktype": _add_worktype(ours, "Other")["id"], "name": "Saved meanwhile"})
        _add_worktype(ours, "Notes", {"key": "notes", "type": "longtext"})
        parcels = _add_worktype(ours, "Parcels", {"key": "weight", "type": "number", "unit": "kg"})
        address = f"/api/v1/schemas/{parcels['schema']}"
        schema = ours.client.ask(Call(address))
        in_grams = schema | {"fields": [schema["fields"][0] | {"unit": "g"}], "units": {"weight": "convert"}}
        (folder / "parcels.csv").write_text("name,weight\n" + "".join(f"Item {n},{n}.5\n" for n in range(items)))
        _import(ours, folder / "parcels.csv", "Parcels", items)
        ours.client.reconnect()
        _write_large_cells(folder / "notes.csv", rows)

        click.echo("| Long write | It takes, s | Slowest other save, s |\n|---|--:|--:|")
        times = _beside_saves(ours, save, lambda: ours.client.send(Call.json("PUT", address, in_grams)))
        click.echo(f"| A live change of unit on {items:,} items | {times} |")
        times = _beside_saves(ours, save, lambda: _import(ours, folder / "notes.csv", "Notes", rows))
        click.echo(f"| An import of {rows:,} cells of 99 kB, in {ours.import_megabytes:.0f} MB of memory | {times} |")


if __name__ == "__main__":
    main()
