"""Load, ask, compare, and print the tables of docs/performance.md."""

import os
import platform
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path

import apsw
import click

from benchmarks import measuring, own_items, pages, pocketbase, tables
from benchmarks.fieldkeep import Fieldkeep, scratch_database
from benchmarks.measuring import System
from benchmarks.pocketbase import PocketBase
from benchmarks.questions import AWKWARD, USUAL
from benchmarks.tables import CHART, INDEXED, LARGE, ON_POSTGRES, OURS, PEER

SETTLING_SECONDS = 2
PROSE_SHARE = 5
"""The data set of prose has this many times fewer items, which makes its file about as large."""

_Pairs = dict[str, tuple[str, float, float]]


@click.command()
@click.option("--items", default=100_000, show_default=True, type=click.IntRange(200))
@click.option(
    "--large", type=click.IntRange(200), metavar="N", help="Also time a Fieldkeep with N items, such as 1000000."
)
@click.option(
    "--postgres",
    default="",
    envvar="FIELDKEEP_TEST_POSTGRES",
    metavar="URL",
    help="Also time a Fieldkeep in a scratch database on this server. scripts/with-postgres sets it.",
)
@click.option("--rounds", default=15, show_default=True, type=click.IntRange(1), help="Timings for each median.")
@click.option("--loads", default=1, show_default=True, type=click.IntRange(1), help="Bulk loads for each median.")
@click.option("--alone", is_flag=True, help="Leave PocketBase out.")
@click.option("--folder", type=click.Path(exists=True, file_okay=False), help="For scratch data, on the disk to test.")
def main(
    items: int, large: int | None, postgres: str, rounds: int, loads: int, alone: bool, folder: str | None
) -> None:
    """Time Fieldkeep against PocketBase. The tables go to standard output, as Markdown."""
    setting = _setting(items, rounds, alone)
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="fieldkeep-benchmark-", dir=folder)))
        field = _Field(stack, scratch)
        for _ in range(loads - 1):
            field.load_and_discard(items, alone)
        ours = field.add_fieldkeep(OURS, items)
        pairs: _Pairs = {"Disk, against the CSV file": ("bytes", ours.bytes_on_disk(), ours.csv_bytes)}
        pairs["Disk for prose, against its CSV file"] = ("bytes", *_size_of_prose(scratch, items // PROSE_SHARE))
        megabytes = {f"Importing {items:,} rows, at most": ours.import_megabytes}
        peer = None if alone else field.add_pocketbases(items)
        if postgres:
            field.add_fieldkeep(ON_POSTGRES, items, postgres)
        big = field.add_fieldkeep(LARGE, large) if large else None
        megabytes["The idle server, just started"] = _idle_memory(ours, restart=True)
        results = tables.Results(field.time(rounds), field.rates)
        page_times = _time_pages(ours, rounds)
        browser = pages.signed_in(ours)
        grouped_times = measuring.race([(browser, [call]) for call in pages.grouped(ours)], rounds)
        dashboard_times = measuring.race([(browser, [call]) for call in pages.dashboard(ours, browser)], rounds)
        pairs |= _time_writes(ours, peer, results)
        pairs |= own_items.compare(ours, rounds)
        megabytes["The idle server, after all of the above"] = _idle_memory(ours)
        if big:
            megabytes[f"Importing {large:,} rows, at most"] = big.import_megabytes
            megabytes[f"The idle server with {large:,} items, after the questions"] = _idle_memory(big)
    parts = [setting, tables.alone(results) if alone else tables.against_peer(results), tables.ratios(pairs)]
    parts += [tables.beside(results, ON_POSTGRES, ("SQLite", "PostgreSQL"))] if postgres else []
    parts += [tables.beside(results, LARGE, (f"{items:,} items", f"{large:,} items"))] if large else []
    parts += [tables.pages(page_times), tables.grouped(grouped_times), tables.dashboard(dashboard_times)]
    click.echo("\n\n".join([*parts, tables.memory(megabytes)]))


class _Field:
    """The systems in the race, each loaded and running until the stack closes."""

    def __init__(self, stack: ExitStack, scratch: Path) -> None:
        self.stack, self.scratch = stack, scratch
        self.sizes: dict[System, int] = {}
        self.rates: dict[str, list[float]] = defaultdict(list)

    def load_and_discard(self, items: int, alone: bool) -> None:
        with ExitStack() as stack:
            scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(dir=self.scratch)))
            other = _Field(stack, scratch)
            other.rates = self.rates
            other.add_fieldkeep(OURS, items)
            if not alone:
                other._load(PocketBase(PEER, scratch / "pocketbase"), items)

    def add_fieldkeep(self, name: str, items: int, postgres: str = "") -> Fieldkeep:
        place = len(self.sizes)
        database = self.stack.enter_context(scratch_database(postgres, place))
        system = Fieldkeep(name, self.scratch / f"fieldkeep-{place}", database)
        self._load(system, items)
        return system

    def add_pocketbases(self, items: int) -> PocketBase:
        plain = PocketBase(PEER, self.scratch / "pocketbase")
        self._load(plain, items)
        indexed = plain.indexed_copy(INDEXED, self.scratch / "pocketbase-indexed")
        self.stack.callback(indexed.stop)
        self.sizes[indexed] = items
        return plain

    def _load(self, system: System, items: int) -> None:
        self.stack.callback(system.stop)
        _say(f"Loading {items:,} items into {system.name}")
        self.rates[system.name].append(items / system.load(items))
        measuring.give_priorities(system, items)
        self.sizes[system] = items

    def time(self, rounds: int) -> dict[str, dict[str, float]]:
        alike = [each for each in self.sizes if each.name != LARGE]
        others = [each for each in self.sizes if each.name == LARGE]
        times: dict[str, dict[str, float]] = {}
        for question in (*USUAL, *AWKWARD):
            _say(question.title)
            times[question.title] = _by_name(
                [*alike, *others], measuring.time_question(question, alike, others, rounds)
            )
        charting = [each for each in self.sizes if isinstance(each, Fieldkeep)]
        times[CHART] = _by_name(
            charting, measuring.race([(each.client, [each.charting()]) for each in charting], rounds)
        )
        _say("Single items")
        singles = measuring.time_single_items(self.sizes, rounds)
        return times | {title: _by_name(self.sizes, own) for title, own in singles.items()}


def _by_name(systems: Iterable[System], figures: list[float]) -> dict[str, float]:
    return dict(zip((each.name for each in systems), figures, strict=True))


def _size_of_prose(scratch: Path, items: int) -> tuple[int, int]:
    _say(f"Loading {items:,} items of prose")
    system = Fieldkeep(OURS, scratch / "prose", "")
    try:
        system.load(items, prose=True)
        return system.bytes_on_disk(), system.csv_bytes
    finally:
        system.stop()


def _time_writes(ours: Fieldkeep, peer: PocketBase | None, results: tables.Results) -> _Pairs:
    _say("Many clients, and batches")
    rates = measuring.time_clients(ours)
    pairs: _Pairs = {
        f"{measuring.CLIENTS} clients creating items, against one": ("rate", rates[measuring.CLIENTS], rates[1])
    }
    if peer:
        own, theirs = measuring.time_batches([ours, peer])
        pairs["`POST /items/batch`, against PocketBase's batches"] = ("rate", own, theirs)
        pairs["The bulk load, against PocketBase's"] = ("rate", results.rates[OURS], results.rates[PEER])
        sorting = results.times[USUAL[1].title][PEER]
        pairs[f"{CHART}, against PocketBase's sort by a date"] = ("ms", results.times[CHART][OURS], sorting)
    return pairs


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


def _setting(items: int, rounds: int, alone: bool) -> str:
    database = f"SQLite {apsw.sqlite_lib_version()}"
    peer = "" if alone else f", PocketBase {pocketbase.version()}"
    return (
        f"{items:,} items, medians of {rounds}. {platform.system()} {platform.machine()}, {os.cpu_count()} cores, "
        f"load average {os.getloadavg()[0]:.1f} at the start. Python {platform.python_version()}, {database}{peer}."
    )


def _say(step: str) -> None:
    print(step, file=sys.stderr, flush=True)


main()
