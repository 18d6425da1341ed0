"""Listing items: filtered, searched, sorted and paged."""

import base64
from array import array
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Protocol

from webapp import exactjson
from webapp.errors import Malformed, Unfit
from webapp.fields import Reader
from webapp.fields.text import read_text
from webapp.services.actor import Actor, Permission
from webapp.services.lists.clauses import clauses_for
from webapp.services.lists.filter_tree import FilterTree, check_size, parse_filters
from webapp.services.lists.sorting import order_for
from webapp.services.lists.words import word_clause
from webapp.services.structure.worktypes import get_worktype, readable_worktypes
from webapp.services.work.directory import Links
from webapp.services.work.item_view import Item, seen_by
from webapp.store import query, records
from webapp.store.catalog import catalog
from webapp.store.database import reading
from webapp.store.entities import Worktype
from webapp.store.ordering import Order, Position, positions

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

    @classmethod
    def from_arguments(cls, arguments: Arguments, worktypes: Sequence[str | int] | None = None) -> "Search":
        """Reads `filter`, `where`, `q` and `sort`, which mean the same in every address."""
        filters = parse_filters(arguments.getlist("filter"), arguments.getlist("where"))
        sort = next(filter(None, arguments.getlist("sort")), NEWEST_FIRST)
        return cls(worktypes, filters, " ".join(arguments.getlist("q")), sort)


@dataclass(frozen=True)
class Page:
    items: list[Item]
    total: int
    next: str | None


def find_items(actor: Actor, search: Search, *, limit: int = 50, after: str | None = None, offset: int = 0) -> Page:
    """`after` is the `next` of the page before. `offset` is for those who page by number."""
    if not 1 <= limit <= MAX_LIMIT:
        raise Malformed.about("limit", "invalid", f"The limit must be between 1 and {MAX_LIMIT}.")
    start = _read_cursor(after, search.sort) if after else None
    with reading():
        worktypes, compiled = compile_search(actor, search)
        order = order_of(actor, worktypes, search)
        matches = query.Matches(compiled)
        end = offset + limit + 1
        found = list(islice(positions(matches, order, end, start), offset, end)) if offset < matches.total else []
        items = items_at(actor, worktypes, found[:limit])
    return Page(items, matches.total, _cursor(found[limit - 1], search.sort) if len(found) > limit else None)


def count_items(actor: Actor, search: Search) -> int:
    with reading():
        return query.count(compile_search(actor, search)[1])


def each_item(actor: Actor, search: Search) -> Iterator[Item]:
    """Every match once, with a page of items in memory at a time.

    The matches and their order are settled at the start, so an edit meanwhile can neither skip an item nor repeat it.
    """
    with reading():
        worktypes, compiled = compile_search(actor, search)
        matches = query.Matches(compiled)
        found = positions(matches, order_of(actor, worktypes, search), max(matches.total, 1))
        numbers = array("q", (number for _, number in found))
    for start in range(0, len(numbers), MAX_LIMIT):
        with reading():
            # The schema may have gained a version since the last page.
            current = catalog().worktypes
            page = [(None, number) for number in numbers[start : start + MAX_LIMIT]]
            items = items_at(actor, [current.get(each.number, each) for each in worktypes], page)
        yield from (item for item in items if not item.trashed_at)


def items_at(actor: Actor, worktypes: Sequence[Worktype], found: Sequence[Position]) -> list[Item]:
    by_number = {each.number: each for each in worktypes}
    stored = records.by_numbers([number for _, number in found]) if found else []
    return [seen_by(actor, by_number[record.worktype], record) for record in stored]


def compile_search(actor: Actor, search: Search) -> tuple[list[Worktype], query.Query]:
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
    clauses = clauses_for(actor, worktypes, search.filters, reader)
    clauses += [word_clause(actor, worktypes, word) for word in words]
    return worktypes, query.Query(tuple(each.number for each in worktypes), tuple(clauses))


def order_of(actor: Actor, worktypes: Sequence[Worktype], search: Search) -> Order:
    within = [each for each in worktypes if search.sort_within is None or each.number in search.sort_within]
    return order_for(actor, within, search.sort)


def _cursor(position: Position, sort: str) -> str:
    key, number = position
    text = exactjson.dumps([sort, None if key is None else key.hex(), number])
    return base64.urlsafe_b64encode(text.encode()).decode().rstrip("=")


def _read_cursor(cursor: str, sort: str) -> Position:
    try:
        match exactjson.loads(base64.urlsafe_b64decode(cursor + "==")):
            case [str(made_for), str() | None as key, int(number)] if made_for == sort and 0 <= number < 2**63:
                return (None if key is None else bytes.fromhex(key)), int(number)
    except (ValueError, ArithmeticError, RecursionError):
        pass
    raise Malformed.about(
        "after", "invalid", "This cursor does not belong to this list. Start again from its first page."
    )
