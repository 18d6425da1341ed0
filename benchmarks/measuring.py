"""Timing calls against each other."""

import statistics
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import islice

from benchmarks import workload
from benchmarks.fieldkeep import Fieldkeep
from benchmarks.pocketbase import BATCH, PocketBase
from benchmarks.questions import WITH_PRIORITY, Question
from benchmarks.serving import Call, Client

WARM_UP = 3
SINGLE_ITEM_FACTOR = 5
"""Calls on one item are quick and vary more, so they get this many times the rounds."""
CLIENTS, CREATES, CREATE_ROUNDS = 16, 480, 3
BATCH_ROUNDS = 5

System = Fieldkeep | PocketBase


def race(runners: Sequence[tuple[Client, Sequence[Call]]], rounds: int) -> list[float]:
    """The median of each, in milliseconds. They take turns, so that whatever else the machine does befalls them all.

    A runner with several calls makes the next one in each round.
    """
    times: list[list[float]] = [[] for _ in runners]
    for client, _ in runners:
        client.reconnect()
    for turn in range(WARM_UP + rounds):
        for place in range(len(runners)):
            whose = (turn + place) % len(runners)
            client, calls = runners[whose]
            started = time.perf_counter()
            client.send(calls[turn % len(calls)])
            times[whose].append(time.perf_counter() - started)
    return [1000 * statistics.median(own[WARM_UP:]) for own in times]


def give_priorities(system: System, items: int) -> None:
    system.client.reconnect()
    for rank in range(1, WITH_PRIORITY + 1):
        address = system.address_of(f"Item {rank * items // WITH_PRIORITY}")
        system.client.send(Call.json("PATCH", address, {"priority": 1 + rank % 5}))


def time_question(question: Question, alike: Sequence[System], others: Sequence[System], rounds: int) -> list[float]:
    """`alike` hold the same items, and must give the same answer."""
    systems = [*alike, *others]
    calls = []
    for system in systems:
        system.client.reconnect()
        calls.append(system.listing(question))
    answers = {}
    for system, call in zip(alike, calls, strict=False):
        system.client.reconnect()
        answers[system.name] = system.names_and_total(call)
    names, total = answers[alike[0].name]
    if not names or any(answer != (names, total) for answer in answers.values()):
        raise SystemExit(f"The answers to “{question.title}” differ, or are empty: {answers}")
    return race([(system.client, [call]) for system, call in zip(systems, calls, strict=True)], rounds)


def time_single_items(sizes: dict[System, int], rounds: int) -> dict[str, list[float]]:
    """Each round is on another item, spread over all of them. This adds items, so it comes after the questions."""
    rounds *= SINGLE_ITEM_FACTOR
    how_many = WARM_UP + rounds
    addresses = {}
    for system, items in sizes.items():
        system.client.reconnect()
        addresses[system] = [system.address_of(f"Item {1 + turn * items // how_many}") for turn in range(how_many)]
    rows = list(workload.rows(how_many, seed=2))
    calls = {
        "Read one": lambda system: list(map(Call, addresses[system])),
        "Create one": lambda system: list(map(system.creating, rows)),
        "Change one": lambda system: list(map(system.changing, addresses[system], rows)),
    }
    return {title: race([(each.client, make(each)) for each in sizes], rounds) for title, make in calls.items()}


def time_batches(systems: Sequence[System]) -> list[float]:
    """Returns how many items each system creates in a second, in requests of 1,000."""
    rows = workload.rows((WARM_UP + BATCH_ROUNDS) * BATCH, seed=3)
    batches = list(iter(lambda: list(islice(rows, BATCH)), []))
    times = race([(each.client, list(map(each.creating_many, batches))) for each in systems], BATCH_ROUNDS)
    return [BATCH * 1000 / milliseconds for milliseconds in times]


def time_clients(system: Fieldkeep) -> dict[int, float]:
    """Returns how many items one client creates in a second, and how many several do together."""
    calls = list(map(system.creating, workload.rows(CREATES, seed=4)))

    def send(own: Sequence[Call]) -> None:
        client = Client(system.server.port, system.client.headers)
        for call in own:
            client.send(call)
        client.reconnect()

    rates: dict[int, list[float]] = {1: [], CLIENTS: []}
    with ThreadPoolExecutor(CLIENTS) as threads:
        for clients in [*rates] * CREATE_ROUNDS:
            started = time.perf_counter()
            list(threads.map(send, [calls[first::clients] for first in range(clients)]))
            rates[clients].append(CREATES / (time.perf_counter() - started))
    return {clients: statistics.median(own) for clients, own in rates.items()}
