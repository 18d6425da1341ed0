"""What the list page shows: a page of items or the first of each group, with the totals of its number columns."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from pyroaring import BitMap

from webapp.services.actor import Actor
from webapp.services.lists.partitions import Partition, partition
from webapp.services.lists.search import Page, Search, page_of, select, sorts_of
from webapp.services.lists.sections import Section, sections_of
from webapp.services.lists.selection import LeftOut, Selection
from webapp.services.lists.totals import Totals, totals_of
from webapp.store.database import reading

SHORT = 1000
"""A list of up to this many items is added up unasked, and can be selected item by item as a whole."""
MOST_GROUPS = 40
GROUPED_ROWS = 100
"""The rows that the groups share, unless that would give each fewer than `LEAST_ROWS`."""
LEAST_ROWS = 5


@dataclass(frozen=True)
class Listing:
    page: Page
    """Of a grouped list, it holds the items of all the sections, and has no next page."""
    totals: dict[str, Totals]
    """By path. The first total is that of all that match, and one for each section follows."""
    numbers: BitMap | None
    """All that match, if they are few."""
    unsorted: LeftOut
    """The matches that come last because the value that they are sorted by is stranded."""
    grouping: Partition | None = None
    sections: Sequence[Section] = ()
    unplaced: int = 0
    """How many items belong only in groups for which there was no room."""


def get_listing(
    actor: Actor,
    search: Search,
    *,
    limit: int,
    after: str | None = None,
    offset: int = 0,
    sums: Sequence[str] = (),
    always_sum: bool = False,
) -> Listing:
    """The paths in `sums` are added up if the list is short, or with `always_sum`."""
    with reading():
        selection = select(actor, search)
        page = page_of(selection, search, limit=limit, after=after, offset=offset)
        wanted = sums if page.total and (always_sum or page.total <= SHORT) else ()
        totals = {path: totals_of(selection, path, [selection.numbers]) for path in wanted}
        return Listing(page, totals, _if_short(selection), _unsorted(selection, search))


def get_grouped_listing(
    actor: Actor, search: Search, by: str, *, period: str = "", sums: Sequence[str] = ()
) -> Listing:
    with reading():
        selection = select(actor, search)
        split = partition(selection, by, period=period, lenient=True)
        split = replace(split, parts=[each for each in split.parts if each.numbers][:MOST_GROUPS])
        sizes = [len(each.numbers) for each in split.parts]
        sections = sections_of(selection, search, split.parts, _rows_each(sizes))
        sets = [selection.numbers, *(each.numbers for each in split.parts)]
        totals = {path: totals_of(selection, path, sets) for path in sums}
        items = [item for section in sections for item in section.items]
        page = Page(items, len(selection.numbers), None, selection.left_out | split.left_out)
        unplaced = len(split.unplaced(selection.numbers))
        return Listing(page, totals, _if_short(selection), _unsorted(selection, search), split, sections, unplaced)


def _rows_each(sizes: Sequence[int]) -> int:
    """Returns the most rows that any group may show, so that the small ones leave their share to the large."""
    fitting = (most for most in range(GROUPED_ROWS, 0, -1) if sum(min(size, most) for size in sizes) <= GROUPED_ROWS)
    return max(next(fitting, 0), LEAST_ROWS)


def _if_short(selection: Selection) -> BitMap | None:
    return selection.numbers if selection.matches.total <= SHORT else None


def _unsorted(selection: Selection, search: Search) -> LeftOut:
    return selection.stranded_in([each for sort in sorts_of(selection, search) for each in sort.values])
