"""Filters in groups. A tree is a filter, or `all` or `any` of some trees.

As JSON a filter is its text and a group is an object: `{"any": ["values.a:eq:1", {"all": [...]}]}`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from webapp import exactjson
from webapp.errors import Malformed
from webapp.services.lists.filters import Filter

MAX_DEPTH = 4
"""How many groups may lie inside one another."""
MAX_CONDITIONS = 50
"""How many filters a search may have in all of its groups together."""
MAX_LENGTH = 65_536
"""How many characters of JSON a tree may take."""


@dataclass(frozen=True)
class AllOf:
    """Holds if every part does, and so for every item if there are no parts."""

    parts: tuple[FilterTree, ...]


@dataclass(frozen=True)
class AnyOf:
    """Holds if at least one part does, and so for no item if there are no parts."""

    parts: tuple[FilterTree, ...]


FilterTree = Filter | AllOf | AnyOf


def parse_filters(filters: Iterable[str], wheres: Iterable[str] = ()) -> tuple[FilterTree, ...]:
    """Reads the arguments `filter` and `where`."""
    return (*map(Filter.parse, filters), *map(parse_where, filter(None, wheres)))


def parse_where(text: str) -> FilterTree:
    if len(text) > MAX_LENGTH:
        raise Malformed.about("where", "too_long", f"A group of filters can be at most {MAX_LENGTH:,} characters long.")
    try:
        document = exactjson.parse(text)
    except Malformed:
        raise _misshapen() from None
    return read_tree(document)


def read_tree(document: Any, depth: int = 0) -> FilterTree:
    """Reads a tree from JSON that is already parsed."""
    match document:
        case str():
            return Filter.parse(document)
        case {"all": list(parts)} | {"any": list(parts)} if len(document) == 1:
            if depth == MAX_DEPTH:
                raise _too_deep()
            if not parts:
                raise Malformed.about("where", "empty", "Give each group at least one filter.")
            return (AllOf if "all" in document else AnyOf)(tuple(read_tree(part, depth + 1) for part in parts))
    raise _misshapen()


def tree_document(tree: FilterTree) -> str | dict[str, list[Any]]:
    """Returns the JSON that `read_tree` reads."""
    if isinstance(tree, Filter):
        return str(tree)
    return {"all" if isinstance(tree, AllOf) else "any": list(map(tree_document, tree.parts))}


def where_text(tree: FilterTree) -> str:
    return exactjson.dumps(tree_document(tree))


def leaves(trees: Iterable[FilterTree]) -> Iterator[Filter]:
    for tree in trees:
        yield from [tree] if isinstance(tree, Filter) else leaves(tree.parts)


def map_leaves(tree: FilterTree, change: Callable[[Filter], FilterTree]) -> FilterTree:
    """Returns the same groups with each filter replaced."""
    if isinstance(tree, Filter):
        return change(tree)
    return type(tree)(tuple(map_leaves(part, change) for part in tree.parts))


def check_size(trees: Sequence[FilterTree]) -> None:
    if sum(1 for _ in leaves(trees)) > MAX_CONDITIONS:
        raise Malformed.about("where", "too_many", f"Use at most {MAX_CONDITIONS} filters in all.")


def _too_deep() -> Malformed:
    return Malformed.about("where", "too_deep", f"Groups of filters can lie at most {MAX_DEPTH} deep.")


def _misshapen() -> Malformed:
    message = 'Write a group of filters as JSON, like {"any": ["status:eq:Open", {"all": ["PATH:OP:VALUE"]}]}.'
    return Malformed.about("where", "invalid", message)
