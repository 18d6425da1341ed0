"""One order for a list that two people have rearranged, and added to, apart from each other."""

from collections.abc import Hashable, Iterable, Sequence
from functools import cmp_to_key
from typing import TypeVar

_T = TypeVar("_T", bound=Hashable)


def merged_order(base: Iterable[_T], mine: Iterable[_T], theirs: Iterable[_T]) -> list[_T]:
    """Every entry of either side. Two entries that either person swapped stay swapped, so no move is undone.

    An entry that only one side has goes after the entry that it followed there.
    """
    base, mine, theirs = list(base), list(mine), list(theirs)
    everywhere = set(mine) & set(theirs)
    order = _with_all_swaps([each for each in base if each in everywhere], mine, theirs)
    placed = set(order)
    for side in (mine, theirs):
        for at, each in enumerate(side):
            if each not in placed:
                order.insert(order.index(side[at - 1]) + 1 if at else 0, each)
                placed.add(each)
    return order


def _with_all_swaps(base: list[_T], *sides: Sequence[_T]) -> list[_T]:
    # Bit j of `ahead[i]` says that the later entry j now comes before the entry i.
    places, ahead = {each: at for at, each in enumerate(base)}, [0] * len(base)
    for side in sides:
        seen = 0
        for at in (places[each] for each in side if each in places):
            ahead[at] |= seen >> at << at
            seen |= 1 << at
    # Whatever has overtaken an entry that has overtaken this one is ahead of this one too.
    for at in reversed(range(len(base))):
        for later in range(at + 1, ahead[at].bit_length()):
            if ahead[at] >> later & 1:
                ahead[at] |= ahead[later]

    def compare(one: int, other: int) -> int:
        first, second = sorted((one, other))
        return -1 if (one == first) != bool(ahead[first] >> second & 1) else 1

    return [base[at] for at in sorted(range(len(base)), key=cmp_to_key(compare))]
