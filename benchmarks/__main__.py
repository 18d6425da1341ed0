"""Load, ask, compare, and print the tables of docs/performance.md."""

import os
import platform
import sys
import tempfile
import time
from collections import defaultdict
from contextlib import ExitStack
from pathlib import Path

import apsw
import click

from benchmarks import measuring, pages, pocketbase, tables
from benchmarks.fieldkeep import Fieldkeep, scratch_database
from benchmarks.measuring import System
from benchmarks.pocketbase import PocketBase
from benchmarks.questions import AWKWARD, USUAL
from benchmarks.tables import INDEXED, LARGE, OURS, PEER

SETTLING_SECONDS = 2
IDLE_MEGABYTES, IMPORT_MEGABYTES = 150, 300


@click.command()
@click.option("--items", default=100_000, show_default=True, type=click.IntRange(200))
@click.option(
    "--large", type=click.IntRange(200), metavar="N", help="Also time a Fieldkeep with N items, such as 1000000."
)
@click.option("--postgres", default="", metavar="URL", help="A server on which to make a scratch database.")
@click.option("--rounds", default=21, show_default=True, type=click.IntRange(1), help="Timings for each median.")
@click.option("--loads", default=3, show_default=True, type=click.IntRange(1), help="Bulk loads for each median.")
@click.option("--alone", is_flag=True, help="Leave PocketBase out.")
@click.option("--folder", type=click.Path(exists=True, file_okay=False), help="For scratch data, on the disk to test.")
def main(
    items: int, large: int | None, postgres: str, rounds: int, loads: int, alone: bool, folder: str | None
) -> None:
    """Time Fieldkeep against PocketBase. The tables go to standard output, as Markdown."""
    setting = _setting(items, postgres, rounds, alone)
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="fieldkeep-benchmark-", dir=folder)))
        field = _Field(stack, scratch, postgres)
        for _ in range(loads - 1):
            field.load_and_discard(items, alone)
        ours = field.add_fieldkeep(OURS, items)
        megabytes = {f"Importing {items:,} rows, at most": (ours.import_megabytes, IMPORT_MEGABYTES)}
        if not alone:
            field.add_pocketbases(items)
        if large:
            used = field.add_fieldkeep(LARGE, large).import_megabytes
            megabytes[f"Importing {large:,} rows, at most"] = (used, IMPORT_MEGABYTES)
        megabytes["The idle server, just started"] = (_idle_memory(ours, restart=True), IDLE_MEGABYTES)
        results = tables.Results(field.time(rounds), field.rates)
        page_times = _time_pages(ours, rounds)
        browser = pages.signed_in(ours)
        grouped_times = measuring.race([(browser, [call]) for call in pages.grouped(ours)], rounds)
        megabytes["The idle server, after all of the above"] = (_idle_memory(ours), IDLE_MEGABYTES)
    parts = [setting, tables.alone(results) if alone else tables.against_peer(results)]
    parts += [tables.growth(results, items, large)] if large else []
    click.echo("\n\n".join([*parts, tables.pages(page_times), tables.grouped(grouped_times), tables.memory(megabytes)]))


class _Field:
    """The systems in the race, each loaded and running until the stack closes."""

    def __init__(self, stack: ExitStack, scratch: Path, postgres: str) -> None:
        self.stack, self.scratch, self.postgres = stack, scratch, postgres
        self.sizes: dict[System, int] = {}
        self.rates: dict[str, list[float]] = defaultdict(list)

    def load_and_discard(self, items: int, alone: bool) -> None:
        with ExitStack() as stack:
            scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(dir=self.scratch)))
            other = _Field(stack, scratch, self.postgres)
            other.rates = self.rates
            other.add_fieldkeep(OURS, items)
            if not alone:
                other._load(PocketBase(PEER, scratch / "pocketbase"), items)

    def add_fieldkeep(self, name: str, items: int) -> Fieldkeep:
        place = len(self.sizes)
        database = self.stack.enter_context(scratch_database(self.postgres, place))
        system = Fieldkeep(name, self.scratch / f"fieldkeep-{place}", database)
        self._load(system, items)
        return system

    def add_pocketbases(self, items: int) -> None:
        plain = PocketBase(PEER, self.scratch / "pocketbase")
        self._load(plain, items)
        indexed = plain.indexed_copy(INDEXED, self.scratch / "pocketbase-indexed")
        self.stack.callback(indexed.stop)
        self.sizes[indexed] = items

    def _load(self, system: System, items: int) -> None:
        self.stack.callback(system.stop)
        _say(f"Loading {items:,} items into {system.name}")
        self.rates[system.name].append(items / system.load(items))
        measuring.give_priorities(system, items)
        self.sizes[system] = items

    def time(self, rounds: int) -> dict[str, dict[str, float]]:
        alike = [each for each in self.sizes if each.name != LARGE]
        others = [each for each in self.sizes if each.name == LARGE]
        times = {}
        for question in (*USUAL, *AWKWARD):
            _say(question.title)
            times[question.title] = measuring.time_question(question, alike, others, rounds)
        _say("Single items")
        times |= measuring.time_single_items(self.sizes, rounds)
        return {title: dict(zip((each.name for each in self.sizes), own, strict=True)) for title, own in times.items()}


def _time_pages(ours: Fieldkeep, rounds: int) -> dict[str, list[float]]:
    _say("Pages")
    ours.client.reconnect()
    browser = pages.signed_in(ours)
    return {
        title: measuring.race([(browser, [page]), (ours.client, [api])], rounds)
        for title, (page, api) in pages.pairs(ours, browser).items()
    }


def _idle_memory(ours: Fieldkeep, *, restart: bool = False) -> float | None:
    if restart:
        ours.stop()
        ours.start()
    time.sleep(SETTLING_SECONDS)
    return ours.server.megabytes()


def _setting(items: int, postgres: str, rounds: int, alone: bool) -> str:
    database = "PostgreSQL" if postgres else f"SQLite {apsw.sqlite_lib_version()}"
    peer = "" if alone else f", PocketBase {pocketbase.version()}"
    return (
        f"{items:,} items, medians of {rounds}. {platform.system()} {platform.machine()}, {os.cpu_count()} cores, "
        f"load average {os.getloadavg()[0]:.1f} at the start. Python {platform.python_version()}, {database}{peer}."
    )


def _say(step: str) -> None:
    print(step, file=sys.stderr, flush=True)


main()
