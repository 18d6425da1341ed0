"""An address's filters as the page shows and edits them: chips, in groups joined by “and” or by “or”."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from webapp import exactjson
from webapp.errors import Malformed
from webapp.pages.lists.address import Address
from webapp.services.lists.filter_tree import parse_where, tree_document


@dataclass(frozen=True)
class Term:
    """What one chip stands for: the filters that one condition of the form comes to. All of them must hold."""

    filters: tuple[str, ...]
    argument: str = "filter"
    """It is `where` for a group that cannot be read, which is kept as it is."""

    @property
    def path(self) -> str:
        return path_of(self.filters[0])


@dataclass(frozen=True)
class Branch:
    word: str
    """`all` or `any`."""
    nodes: tuple[Term | Branch, ...]


Node = Term | Branch
IsOne = Callable[[Sequence[str]], bool]
"""Tells whether some filters on one field come to a single condition of the form."""

ROOT = "0"
"""A place is a node's index in each group from the top: `0.2.1` is the second in the third."""


def path_of(text: str) -> str:
    return text.partition(":")[0]


def read_filters(address: Address, is_one: IsOne) -> Branch:
    nodes = list(_terms(address.getlist("filter"), is_one))
    for text in address.getlist("where"):
        try:
            nodes.append(_node(tree_document(parse_where(text)), is_one))
        except Malformed:
            nodes.append(Term((text,), "where"))
    return _rooted(Branch("all", tuple(nodes)))


def with_filters(address: Address, root: Branch) -> Address:
    """Plain filters go into `filter`, and each group into a `where`."""
    arguments: dict[str, list[str]] = {"filter": [], "where": []}
    for node in _rooted(root).nodes:
        if isinstance(node, Term):
            arguments[node.argument] += node.filters
        else:
            arguments["where"].append(exactjson.dumps(_document(node)))
    return address.changed(**arguments)


def walk(node: Node, place: str = ROOT) -> Iterator[tuple[str, Node]]:
    yield place, node
    for at, inner in enumerate(node.nodes if isinstance(node, Branch) else ()):
        yield from walk(inner, f"{place}.{at}")


def replaced(root: Branch, place: str, new: Node | None) -> Branch:
    """Returns the filters with another node at a place, or with none."""

    def rebuilt(node: Node, here: str) -> Node:
        if here == place:
            return new or Branch("all", ())
        if isinstance(node, Term):
            return node
        return replace(node, nodes=tuple(rebuilt(inner, f"{here}.{at}") for at, inner in enumerate(node.nodes)))

    return _rooted(rebuilt(root, ROOT))


def _rooted(node: Node) -> Branch:
    return Branch("all", tuple(_flattened(node, "all")))


def _flattened(node: Node, word: str) -> list[Node]:
    """Returns what a node adds to a group of this word. Empty groups vanish, and needless ones are opened."""
    if isinstance(node, Term):
        return [node]
    inner = [each for child in node.nodes for each in _flattened(child, node.word)]
    if len(inner) == 1:
        return _flattened(inner[0], word)
    return inner if node.word == word or not inner else [Branch(node.word, tuple(inner))]


def _terms(filters: Sequence[str], is_one: IsOne) -> Iterator[Node]:
    run: list[str] = []
    for text in filters:
        if run and not (path_of(text) == path_of(run[0]) and is_one([*run, text])):
            yield Term(tuple(run))
            run = []
        run.append(text)
    if run:
        yield Term(tuple(run))


def _node(document: Any, is_one: IsOne) -> Node:
    if isinstance(document, str):
        return Term((document,))
    [(word, parts)] = document.items()
    if word == "any":
        return Branch(word, tuple(_node(part, is_one) for part in parts))
    groups = (_node(part, is_one) for part in parts if not isinstance(part, str))
    return Branch(word, (*_terms([part for part in parts if isinstance(part, str)], is_one), *groups))


def _document(node: Node) -> Any:
    if isinstance(node, Term):
        return node.filters[0] if len(node.filters) == 1 else {"all": list(node.filters)}
    parts: list[Any] = []
    for inner in node.nodes:
        parts += inner.filters if isinstance(inner, Term) and node.word == "all" else [_document(inner)]
    return {node.word: parts}
