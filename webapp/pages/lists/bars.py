"""The shapes of a chart. Lengths are shares of the drawing, so that it fits any width while its text keeps its size."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal

from webapp.services.lists.groups import Group, Grouping

GRID_LINES = 5
_COLOURS = ("blue", "orange", "green", "purple", "teal", "pink", "yellow", "red")
MOST_SERIES = len(_COLOURS) + 1
"""How many values of a second field can be told apart by colour, grey included."""


@dataclass(frozen=True)
class Scale:
    """It runs from a round number at or below zero to one at or above it."""

    marks: list[Decimal]

    @classmethod
    def covering(cls, amounts: list[Decimal], *, whole: bool) -> "Scale":
        low, high = min([Decimal(0), *amounts]), max([Decimal(0), *amounts])
        rough = max((high - low) / GRID_LINES, Decimal(whole)) or Decimal(1)
        steps = (Decimal(digit).scaleb(rough.adjusted()) for digit in (1, 2, 5, 10))
        step = next(each for each in steps if each >= rough)
        first = math.floor(low / step)
        return cls([step * place for place in range(first, max(math.ceil(high / step), first + 1) + 1)])

    def share(self, amount: Decimal) -> float:
        return float((amount - self.marks[0]) / (self.marks[-1] - self.marks[0]))

    @property
    def grid(self) -> list[tuple[str, float]]:
        return [(_short(mark), self.share(mark)) for mark in self.marks]


@dataclass(frozen=True)
class Series:
    """One value of the second field."""

    value: object
    label: str
    colour: str


@dataclass(frozen=True)
class Piece:
    """One rectangle: a whole bar, a part of a stacked one, or one of several side by side."""

    group: Group
    colour: str
    start: float
    length: float
    track: int = 0


@dataclass(frozen=True)
class Drawing:
    scale: Scale
    bars: list[tuple[Group, list[Piece]]]
    series: list[Series]
    tracks: int
    """How many pieces lie side by side in a bar."""
    undrawn_series: int


def draw(grouping: Grouping, groups: Sequence[Group], amount: Callable[[Group], Decimal], *, stack: bool) -> Drawing:
    """The values of a second field are stacked if asked and if they add up to their bar, and else lie side by side."""
    every = series_of(grouping)
    weights = {each.value: 0 for each in every}
    for inner in (each for group in groups for each in group.groups):
        weights[inner.value] += inner.count
    largest = sorted(every, key=lambda each: -weights[each.value])[:MOST_SERIES]
    series = _coloured([each for each in every if each in largest])
    stack = stack and all(_adds_up(group, amount) for group in groups)
    drawn = [each for group in groups for each in (group.groups if series and not stack else [group])]
    scale = Scale.covering(list(map(amount, drawn)), whole=not (grouping.summed or grouping.averaged))

    def piece(group: Group, colour: str, base: Decimal = Decimal(0), track: int = 0) -> Piece:
        start, end = sorted((scale.share(base), scale.share(base + amount(group))))
        return Piece(group, colour, start, end - start, track)

    def pieces(group: Group) -> list[Piece]:
        if not series:
            return [piece(group, group.colour or "accent")]
        inner, made, base = group.by_value, [], Decimal(0)
        for track, each in enumerate(series):
            if (own := inner.get(each.value)) and own.count:
                made.append(piece(own, each.colour, base) if stack else piece(own, each.colour, track=track))
                base += amount(own)
        # What the values that have no colour add to a stack shows as its pale end.
        return [piece(group, "rest"), *made] if stack and base != amount(group) else made

    tracks = len(series) if series and not stack else 1
    return Drawing(scale, [(group, pieces(group)) for group in groups], series, tracks, len(every) - len(series))


def series_of(grouping: Grouping) -> list[Series]:
    """Lists the values of the second field that any group has."""
    used = {each.value for group in grouping.groups for each in group.groups}
    parts = grouping.then_by.parts if grouping.then_by else ()
    return [Series(each.value, each.label, each.colour) for each in parts if each.value in used]


def _coloured(series: list[Series]) -> list[Series]:
    """An option keeps its own colour, unless one before it has taken that."""
    owners = {each.colour: each for each in reversed(series) if each.colour}
    spare = (colour for colour in (*_COLOURS, "gray") if colour not in owners)
    return [each if owners.get(each.colour) is each else Series(each.value, each.label, next(spare)) for each in series]


def _adds_up(group: Group, amount: Callable[[Group], Decimal]) -> bool:
    return sum(each.count for each in group.groups) <= group.count and all(amount(each) >= 0 for each in group.groups)


def _short(mark: Decimal) -> str:
    """Writes a number in the few characters for which an axis has room."""
    if mark and not -4 < mark.adjusted() < 12:
        return f"{mark.normalize():e}"
    power = max(mark.adjusted() // 3, 0) if mark else 0
    return f"{mark.scaleb(-3 * power).normalize():f}{('', 'k', 'M', 'B')[power]}"
