"""Listing items: filtered, searched, sorted and paged."""

import base64
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Protocol

from webapp import exactjson
from webapp.errors import Malformed, Unfit
from webapp.fields import Reader
from webapp.fields.text import read_text
from webapp.services.actor import Actor, Permission
from webapp.services.directory import Links
from webapp.services.filters import Filter, clause_for, order_for, word_clause
from webapp.services.item_view import Item, seen_by
from webapp.services.worktypes import get_worktype, list_worktypes
from webapp.store import query, records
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
    filters: Sequence[Filter] = ()
    words: str = ""
    sort: str = NEWEST_FIRST

    @classmethod
    def from_arguments(cls, arguments: Arguments, worktypes: Sequence[str | int] | None = None) -> "Search":
        """From `filter`, `q` and `sort`, which mean the same in every address."""
        filters = tuple(map(Filter.parse, arguments.getlist("filter")))
        sort = next(filter(None, arguments.getlist("sort")), NEWEST_FIRST)
        return cls(worktypes, filters, " ".join(arguments.getlist("q")), sort)


@dataclass(frozen=True)
class Page:
    items: list[Item]
    total: int
    next: str | None


def find_items(actor: Actor, search: Search, *, limit: int = 50, after: str | None = None, offset: int = 0) -> Page:
    """`after` is the `next` of the page before. `offset` is for vendors' APIs that page by number."""
    if not 1 <= limit <= MAX_LIMIT:
        raise Malformed.about("limit", "invalid", f"The limit must be between 1 and {MAX_LIMIT}.")
    with reading():
        page = _page(actor, search, limit, after, offset)
        return replace(page, total=count_items(actor, search))


def count_items(actor: Actor, search: Search) -> int:
    return query.count(compile_search(actor, search)[1])


def each_item(actor: Actor, search: Search) -> Iterator[Item]:
    """Every match, a page in memory at a time."""
    after = None
    while True:
        with reading():
            page = _page(actor, search, MAX_LIMIT, after, 0)
        yield from page.items
        if (after := page.next) is None:
            return


def compile_search(actor: Actor, search: Search) -> tuple[list[Worktype], query.Query]:
    if search.worktypes is None:
        worktypes = [each for each in list_worktypes(actor) if actor.can(Permission.ITEM_VIEW, each.space)]
    else:
        worktypes = [get_worktype(actor, reference) for reference in search.worktypes]
        actor.require(Permission.ITEM_VIEW, *(each.space for each in worktypes))
    try:
        words = read_text(search.words).split()
    except Unfit as unfit:
        raise Malformed.about("q", "invalid", unfit.message) from None
    if len(search.filters) > MAX_FILTERS:
        raise Malformed.about("filter", "too_many", f"Use at most {MAX_FILTERS} filters.")
    if len(words) > MAX_WORDS:
        raise Malformed.about("q", "too_many", f"Search for at most {MAX_WORDS} words.")
    reader = Links(actor, worktypes[0].space).reader if worktypes else Reader(actor.zone)
    clauses = [clause_for(actor, worktypes, each, reader) for each in search.filters]
    clauses += [word_clause(actor, worktypes, word) for word in words]
    return worktypes, query.Query(tuple(each.number for each in worktypes), tuple(clauses))


def _page(actor: Actor, search: Search, limit: int, after: str | None, offset: int) -> Page:
    worktypes, compiled = compile_search(actor, search)
    order = order_for(actor, worktypes, search.sort)
    positions = query.page(compiled, order, limit + 1, _read_cursor(after, search.sort) if after else None, offset)
    by_number = {each.number: each for each in worktypes}
    found = records.by_numbers([number for _, number in positions[:limit]])
    items = [seen_by(actor, by_number[record.worktype], record) for record in found]
    return Page(items, 0, _cursor(positions[limit - 1], search.sort) if len(positions) > limit else None)


def _cursor(position: query.Position, sort: str) -> str:
    key, number = position
    text = exactjson.dumps([sort, key.hex() if isinstance(key, bytes) else key, number])
    return base64.urlsafe_b64encode(text.encode()).decode().rstrip("=")


def _read_cursor(cursor: str, sort: str) -> query.Position:
    try:
        match exactjson.loads(base64.urlsafe_b64decode(cursor + "==")):
            case [str(made_for), str() | int() | None as key, int(number)] if made_for == sort and 0 <= number < 2**63:
                return (bytes.fromhex(key) if isinstance(key, str) else key), number
    except (ValueError, RecursionError):
        pass
    raise Malformed.about(
        "after", "invalid", "This cursor does not belong to this list. Start again from its first page."
    )
