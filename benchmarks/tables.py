"""The results as Markdown tables."""

import statistics
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from benchmarks.questions import USUAL

OURS, PEER, INDEXED, LARGE = "Fieldkeep", "PocketBase", "PocketBase with indexes", "Fieldkeep, large"
ON_POSTGRES = "Fieldkeep on PostgreSQL"
CHART = "A chart that adds up a number"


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
    systems, usual = (OURS, PEER, INDEXED), [question.title for question in USUAL]
    times = [(title, [own[each] for each in systems]) for title, own in results.times.items() if PEER in own]
    means = [statistics.geometric_mean(results.times[title][each] for title in usual) for each in systems]
    times.insert(len(usual), ("**Geometric mean of these five**", means))
    rows = [(title, *map(_ms, own), _times(own[1] / own[0]), _times(own[2] / own[0])) for title, own in times]
    return table(("", *systems, "Speed against PocketBase", "Against it with indexes"), rows)


def ratios(pairs: Mapping[str, tuple[str, float, float]]) -> str:
    """Takes each comparison's unit, its figure, and the figure that it is held against."""
    shown = {"ms": _ms, "rate": _rate, "bytes": lambda size: f"{size / 1e6:,.0f} MB"}
    rows = (
        (title, shown[unit](own), shown[unit](other), _times(own / other))
        for title, (unit, own, other) in pairs.items()
    )
    return table(("", "Figure", "Against", "Ratio"), rows)


def beside(results: Results, other: str, headings: tuple[str, str]) -> str:
    """Sets another Fieldkeep's figures beside those of the first."""
    rows = [
        (title, _ms(times[OURS]), _ms(times[other]), _times(times[other] / times[OURS]))
        for title, times in results.times.items()
    ]
    first, second = results.rates[OURS], results.rates[other]
    rows.append(("Bulk load", _rate(first), _rate(second), _times(first / second)))
    return table(("", *headings, "Times the cost"), rows)


def pages(times: Mapping[str, Sequence[float]]) -> str:
    return table(("", "Page", "API"), ((title, _ms(page), _ms(api)) for title, (page, api) in times.items()))


def grouped(times: Sequence[float]) -> str:
    """Takes the times of the calls of `pages.grouped`, in their order."""
    *lists, plain, chart = times
    rows = (
        (title, _ms(own), _ms(plain), _ms(chart), f"{own / (plain + chart):.1f}×")
        for title, own in zip(("One column of totals", "Four columns of totals"), lists, strict=True)
    )
    return table(("", "Grouped list", "Plain list", "Chart of one total", "Against the two together"), rows)


def dashboard(times: Sequence[float]) -> str:
    """Takes the times of the calls of `pages.dashboard`, in their order."""
    *pieces, plain = times
    titles = ("A dashboard, until it shows", "Its number", "Its chart", "Its short list")
    rows = ((title, _ms(own), _times(own / plain)) for title, own in zip(titles, pieces, strict=True))
    return table(("", "Time", "Against the plain list"), rows)


def memory(megabytes: Mapping[str, float | None]) -> str:
    rows = ((title, f"{used:.0f} MB" if used else "not measured") for title, used in megabytes.items())
    return table(("", "Memory"), rows)


def _ms(milliseconds: float) -> str:
    return f"{milliseconds:,.{int(milliseconds < 100)}f} ms"


def _times(ratio: float) -> str:
    return f"{ratio:.{1 if ratio >= 2 else 2}f}×"


def _rate(rate: float) -> str:
    return f"{round(rate, -1):,.0f} a second"
