"""Pages through a search in an order that has more than one key, for APIs that offer one."""

from collections.abc import Iterator, Sequence
from itertools import groupby, islice

from webapp.services.actor import Actor
from webapp.services.lists.search import Page, Search, items_at, select, sorts_of
from webapp.store.database import reading
from webapp.store.entities import Worktype
from webapp.store.ordering import Position
from webapp.store.query import Clause, Match


def find_page(
    actor: Actor, search: Search, groups: Sequence[Sequence[Worktype]], *, reverse_ties: bool, limit: int, offset: int
) -> Page:
    """List the items of each group of worktypes in turn, and inside a group by the search's own sort.

    With no groups the search's sort decides alone. Ties go by number in the direction of that sort, or against it
    with `reverse_ties`.
    """
    end = offset + limit
    with reading():
        selection = select(actor, search)
        worktypes, matches, sort = selection.worktypes, selection.matches, sorts_of(selection, search)[0]

        def in_order() -> Iterator[Position]:
            for part in (matches.narrowed(_belongs_to(group)) for group in groups) if groups else [matches]:
                found = sort.positions(part, end, None)
                yield from _with_ties_reversed(found) if reverse_ties else found

        page = list(islice(in_order(), offset, end)) if offset < matches.total else []
        return Page(items_at(actor, worktypes, page), matches.total, None, selection.left_out)


def _belongs_to(worktypes: Sequence[Worktype]) -> Clause:
    """Every item has a name, and each worktype has its own slot for names."""
    return Clause((Match(tuple(each.columns["name"].slot for each in worktypes), "any", single=True),))


def _with_ties_reversed(found: Iterator[Position]) -> Iterator[Position]:
    for _, tied in groupby(found, key=lambda position: position[0]):
        yield from reversed(list(tied))
