"""Pages through a search that is sorted by worktype first, or whose ties go against its sort."""

from collections.abc import Iterator, Sequence
from itertools import groupby, islice

from webapp.services.actor import Actor
from webapp.services.lists.search import Page, Search, items_at, select, sorts_of
from webapp.services.lists.sorting import Place, in_order
from webapp.store.database import reading
from webapp.store.entities import Worktype
from webapp.store.query import Clause, Match


def find_page(
    actor: Actor, search: Search, groups: Sequence[Sequence[Worktype]], *, reverse_ties: bool, limit: int, offset: int
) -> Page:
    """List the items of each group of worktypes in turn, and inside a group by the search's own sorts.

    With no groups the search's sorts decide alone. Ties go by number in the direction of the last sort, or against it
    with `reverse_ties`.
    """
    end = offset + limit
    with reading():
        selection = select(actor, search)
        worktypes, matches, sorts = selection.worktypes, selection.matches, sorts_of(selection, search)

        def places() -> Iterator[Place]:
            for part in (matches.narrowed(_belongs_to(group)) for group in groups) if groups else [matches]:
                found = in_order(part, sorts, end)
                yield from _with_ties_reversed(found) if reverse_ties else found

        page = list(islice(places(), offset, end)) if offset < matches.total else []
        return Page(items_at(actor, worktypes, page), matches.total, None, selection.left_out)


def _belongs_to(worktypes: Sequence[Worktype]) -> Clause:
    """Every item has a name, and each worktype has its own slot for names."""
    return Clause((Match(tuple(each.columns["name"].slot for each in worktypes), "any", single=True),))


def _with_ties_reversed(found: Iterator[Place]) -> Iterator[Place]:
    for _, tied in groupby(found, key=lambda place: place[0]):
        yield from reversed(list(tied))
