"""Listing items: filtered, searched, sorted and paged."""

import base64
from array import array
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from dataclasses import field as attribute
from itertools import islice
from typing import Protocol

from webapp import exactjson
from webapp.errors import Malformed, Unfit
from webapp.fields import Reader
from webapp.fields.text import read_text
from webapp.services.actor import Actor, Permission
from webapp.services.lists.column_values import Columns
from webapp.services.lists.filter_tree import FilterTree, check_size, parse_filters
from webapp.services.lists.selection import LeftOut, Selection
from webapp.services.lists.sorting import Place, Sort, in_order, sorts_for
from webapp.services.lists.words import word_clause
from webapp.services.structure.worktypes import get_worktype, readable_worktypes
from webapp.services.work.directory import Links
from webapp.services.work.item_access import ItemAccess
from webapp.services.work.item_view import Item, seen_by
from webapp.store import query, records
from webapp.store.catalog import catalog
from webapp.store.database import reading
from webapp.store.entities import Worktype

MAX_FILTERS = 20
MAX_WORDS = 10
MAX_LIMIT = 500
NEWEST_FIRST = "-number"


class Arguments(Protocol):
    """A request's query string or form."""

    def getlist(self, key: str) -> list[str]: ...


@dataclass(frozen=True)
class Search:
    worktypes: Sequence[str | int] | None = None
    """Ids or numbers. None means all whose items the actor may see."""
    filters: Sequence[FilterTree] = ()
    """All of them must hold."""
    words: str = ""
    sort: str = NEWEST_FIRST
    sort_within: Collection[int] | None = None
    """The numbers of the worktypes whose field the sort means. Items of the others count as empty."""
    then_sort: Sequence[str] = ()
    """Further sorts, for the items that tie on those before."""
    among: Collection[int] | None = None
    """The numbers of the only items to consider, such as those that somebody has ticked."""

    @classmethod
    def from_arguments(cls, arguments: Arguments, worktypes: Sequence[str | int] | None = None) -> "Search":
        """Reads `filter`, `where`, `q` and `sort`, which mean the same in every address."""
        filters = parse_filters(arguments.getlist("filter"), arguments.getlist("where"))
        first, *further = list(filter(None, arguments.getlist("sort"))) or [NEWEST_FIRST]
        return cls(worktypes, filters, " ".join(arguments.getlist("q")), first, then_sort=further)

    @property
    def sorts(self) -> list[str]:
        return [self.sort, *self.then_sort]


@dataclass(frozen=True)
class Page:
    items: list[Item]
    total: int
    next: str | None
    left_out: LeftOut = attribute(default_factory=LeftOut)


def find_items(actor: Actor, search: Search, *, limit: int = 50, after: str | None = None, offset: int = 0) -> Page:
    """`after` is the `next` of the page before. `offset` is for those who page by number."""
    with reading():
        return page_of(select(actor, search), search, limit=limit, after=after, offset=offset)


def page_of(selection: Selection, search: Search, *, limit: int, after: str | None = None, offset: int = 0) -> Page:
    if not 1 <= limit <= MAX_LIMIT:
        raise Malformed.about("limit", "invalid", f"The limit must be between 1 and {MAX_LIMIT}.")
    matches, sorts, end = selection.matches, sorts_of(selection, search), offset + limit + 1
    start = _read_cursor(after, search, len(sorts)) if after else None
    found = list(islice(in_order(matches, sorts, end, start), offset, end)) if offset < matches.total else []
    cursor = _cursor(found[limit - 1], search) if len(found) > limit else None
    return Page(
        items_at(selection.actor, selection.worktypes, found[:limit]), matches.total, cursor, selection.left_out
    )


def count_items(actor: Actor, search: Search) -> int:
    with reading():
        return select(actor, search).matches.total


def left_out_of(actor: Actor, search: Search) -> LeftOut:
    with reading():
        return select(actor, search).left_out


def each_item(actor: Actor, search: Search) -> Iterator[Item]:
    """Yields every match once, with a page of items in memory at a time.

    The matches and their order are settled at the start, so an edit meanwhile can neither skip an item nor repeat it.
    """
    with reading():
        selection = select(actor, search)
        found = in_order(selection.matches, sorts_of(selection, search), max(selection.matches.total, 1))
        numbers = array("q", (number for _, number in found))
    for start in range(0, len(numbers), MAX_LIMIT):
        with reading():
            # The schema may have gained a version since the last page.
            current = catalog().worktypes
            page = [(None, number) for number in numbers[start : start + MAX_LIMIT]]
            items = items_at(actor, [current.get(each.number, each) for each in selection.worktypes], page)
        yield from (item for item in items if not item.trashed_at)


def items_at(actor: Actor, worktypes: Sequence[Worktype], found: Sequence[tuple[object, int]]) -> list[Item]:
    access = {each.number: ItemAccess(actor, each) for each in worktypes}
    stored = records.by_numbers([number for _, number in found]) if found else []
    return [seen_by(actor, access[each.worktype].worktype, each) for each in stored if access[each.worktype].sees(each)]


def compile_search(actor: Actor, search: Search) -> tuple[list[Worktype], query.Query]:
    selection = select(actor, search)
    return selection.worktypes, selection.matches.query


def select(actor: Actor, search: Search, *, placed_by: str = "") -> Selection:
    """Checks a search and prepares it. The caller holds the transaction.

    `placed_by` is the path by which a board or a calendar places the items. It leaves out those that are `hiding` it.
    """
    if search.worktypes is None:
        worktypes = readable_worktypes(actor)
    else:
        named = (get_worktype(actor, reference) for reference in search.worktypes)
        worktypes = list({each.number: each for each in named}.values())
        actor.require(Permission.ITEM_VIEW, *(each.space for each in worktypes))
    try:
        words = read_text(search.words).split()
    except Unfit as unfit:
        raise Malformed.about("q", "invalid", unfit.message) from None
    if len(search.filters) > MAX_FILTERS:
        raise Malformed.about("filter", "too_many", f"Use at most {MAX_FILTERS} filters.")
    check_size(search.filters)
    if len(words) > MAX_WORDS:
        raise Malformed.about("q", "too_many", f"Search for at most {MAX_WORDS} words.")
    reader = Links(actor, worktypes[0].space).reader if worktypes else Reader(actor.zone)
    others = [word_clause(actor, worktypes, word) for word in words]
    if search.among is not None:
        others.append(query.Clause((query.Own("number", "in", tuple(search.among)),)))
    if absent := hiding(worktypes, placed_by):
        every_item = query.Match(tuple(each.columns["created_at"].slot for each in absent), "any", single=True)
        others.append(query.Clause((every_item,), negated=True))
    return Selection(Columns(actor, worktypes, reader), search.filters, others)


def hiding(worktypes: Sequence[Worktype], path: str) -> list[Worktype]:
    """Those that hide this built-in. Where all do, it was asked for by name, and none is left out."""
    found = [each for each in worktypes if each.hides(path)]
    return found if len(found) < len(worktypes) else []


def sorts_of(selection: Selection, search: Search) -> list[Sort]:
    columns = selection.columns
    if search.sort_within is not None:
        within = [each for each in selection.worktypes if each.number in search.sort_within]
        columns = Columns(selection.actor, within, columns.reader)
    return sorts_for(columns, search.sorts)


def _cursor(place: Place, search: Search) -> str:
    keys, number = place
    text = exactjson.dumps([",".join(search.sorts), *(None if key is None else key.hex() for key in keys), number])
    return base64.urlsafe_b64encode(text.encode()).decode().rstrip("=")


def _read_cursor(cursor: str, search: Search, length: int) -> Place:
    """`length` is the number of keys that a place has in this search."""
    with suppress(ValueError, TypeError, ArithmeticError, RecursionError):
        match exactjson.loads(base64.urlsafe_b64decode(cursor + "==")):
            case [str(sorts), *keys, int(number)] if sorts == ",".join(search.sorts):
                if len(keys) == length and 0 <= number < 2**63:
                    return tuple(None if key is None else bytes.fromhex(key) for key in keys), int(number)
    raise Malformed.about(
        "after", "invalid", "This cursor does not belong to this list. Start again from its first page."
    )
