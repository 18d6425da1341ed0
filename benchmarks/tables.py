"""The results as Markdown tables, each figure beside its target."""

import statistics
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from benchmarks.questions import USUAL

OURS, PEER, INDEXED, LARGE = "Fieldkeep", "PocketBase", "PocketBase with indexes", "Fieldkeep, large"
SINGLE = ("Read one", "Create one", "Change one")


@dataclass(frozen=True)
class Results:
    times: Mapping[str, Mapping[str, float]]
    """Milliseconds, by title and then by system."""
    loads: Mapping[str, Sequence[float]]
    """Items loaded a second, each time, by system."""

    @property
    def rates(self) -> dict[str, float]:
        return {name: statistics.median(rates) for name, rates in self.loads.items()}


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (headings, ["---"] * len(headings), *rows))


def alone(results: Results) -> str:
    rows = [(title, _ms(times[OURS])) for title, times in results.times.items()]
    return table(("", OURS), [*rows, ("Bulk load", _rate(results.rates[OURS]))])


def against_peer(results: Results) -> str:
    usual = [question.title for question in USUAL]
    rows = []
    for title, times in results.times.items():
        target = ""
        if title in usual:
            target = _verdict("no slower than with indexes", times[OURS] <= times[INDEXED])
        elif title in SINGLE[:2]:
            target = _verdict("at most 1.5 times PocketBase's time", times[OURS] <= 1.5 * times[PEER])
        rows.append(
            (title, *(_ms(times[each]) for each in (OURS, PEER, INDEXED)), _times(times[PEER] / times[OURS]), target)
        )
    ours, peer, indexed = (
        statistics.geometric_mean(results.times[title][each] for title in usual) for each in (OURS, PEER, INDEXED)
    )
    mean = ("**Geometric mean of these five**", _ms(ours), _ms(peer), _ms(indexed), _times(peer / ours))
    rows.insert(len(usual), (*mean, _verdict("3 times as fast", peer >= 3 * ours)))
    ours, peer = results.rates[OURS], results.rates[PEER]
    rows.append(
        (
            "Bulk load",
            _rate(ours),
            _rate(peer),
            "",
            _times(ours / peer),
            _verdict("1.5 times its rate", ours >= 1.5 * peer),
        )
    )
    each_load = ", ".join(_times(a / b) for a, b in zip(results.loads[OURS], results.loads[PEER], strict=True))
    headings = ("", OURS, PEER, INDEXED, "Speed against PocketBase", "Target")
    return f"{table(headings, rows)}\n\nThe loads, one by one, against PocketBase's next: {each_load}."


def growth(results: Results, items: int, large: int) -> str:
    rows = []
    for title, times in results.times.items():
        grown, most = times[LARGE] / times[OURS], 2 if title in SINGLE else 1.2 * large / items
        rows.append(
            (
                title,
                _ms(times[OURS]),
                _ms(times[LARGE]),
                _times(grown),
                _verdict(f"at most {most:g} times", grown <= most),
            )
        )
    small, big = results.rates[OURS], results.rates[LARGE]
    rows.append(
        ("Bulk load", _rate(small), _rate(big), _times(small / big), _verdict("at most 2 times", small <= 2 * big))
    )
    return table(("", f"{items:,} items", f"{large:,} items", "Growth", "Target"), rows)


def pages(times: Mapping[str, Sequence[float]]) -> str:
    rows = (
        (title, _ms(page), _ms(api), _verdict("3 times the API, or 15 ms", page <= max(3 * api, 15)))
        for title, (page, api) in times.items()
    )
    return table(("", "Page", "API", "Target"), rows)


def grouped(times: Sequence[float]) -> str:
    """Takes the times of the calls of `pages.grouped`, in their order."""
    *lists, plain, chart = times
    rows = (
        (title, _ms(own), _ms(plain), _ms(chart), f"{own / (plain + chart):.1f}×")
        for title, own in zip(("One column of totals", "Four columns of totals"), lists, strict=True)
    )
    return table(("", "Grouped list", "Plain list", "Chart of one total", "Against the two together"), rows)


def memory(megabytes: Mapping[str, tuple[float | None, int]]) -> str:
    """From what was used and what may be, by title."""
    rows = (
        (title, f"{used:.0f} MB", _verdict(f"under {most} MB", used < most)) if used else (title, "not measured", "")
        for title, (used, most) in megabytes.items()
    )
    return table(("", "Memory", "Target"), rows)


def _verdict(target: str, is_met: bool) -> str:
    return f"{target}: {'met' if is_met else '**missed**'}"


def _ms(milliseconds: float) -> str:
    return f"{milliseconds:,.{int(milliseconds < 100)}f} ms"


def _times(ratio: float) -> str:
    return f"{ratio:.{1 if ratio >= 2 else 2}f}×"


def _rate(rate: float) -> str:
    return f"{round(rate, -1):,.0f} a second"
