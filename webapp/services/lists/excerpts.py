"""Shows where the words of a search were found in each item."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from webapp.fields import Field, Reader, Shape
from webapp.fields.collation import fold
from webapp.services.lists.words import number_keys, searched_columns
from webapp.services.work.directory import Links
from webapp.services.work.item_view import Item
from webapp.store import records
from webapp.store.index.slots import slotted
from webapp.store.index.texts import comments_with

MOST_EXCERPTS = 2
BEFORE, AFTER = 20, 45
"""How many characters an excerpt shows before and after the start of a match."""

Pieces = list[tuple[str, bool]]
"""A text in pieces, each with whether it is a match."""


@dataclass(frozen=True)
class Excerpt:
    title: str
    pieces: Pieces


@dataclass(frozen=True)
class Found:
    name: Pieces
    excerpts: list[Excerpt]
    """Where the words are that the name lacks."""


def where_found(links: Links, items: Sequence[Item], words: str) -> dict[int, Found]:
    """Takes items that a search for these words has found, and answers by their numbers."""
    wanted = [word for word in words.split() if fold(word).strip()]
    if not (wanted and items):
        return {}
    held = _searched_values(links, items)
    comments = {word: comments_with([item.number for item in items], word) for word in wanted}
    found = {}
    for item in items:
        excerpts, unshown = list[Excerpt](), [word for word in wanted if fold(word) not in fold(item.name)]
        while unshown and len(excerpts) < MOST_EXCERPTS:
            word = unshown.pop(0)
            excerpt = next(_in_values(held.get(item.number, []), word, wanted, links.reader), None)
            if not excerpt and item.number in comments[word]:
                excerpt = Excerpt("Comment", _around(comments[word][item.number], word, wanted))
            if excerpt:
                excerpts.append(excerpt)
                shown = fold("".join(text for text, _ in excerpt.pieces))
                unshown = [each for each in unshown if fold(each) not in shown]
        found[item.number] = Found(_marked(item.name, wanted), excerpts)
    return found


def _searched_values(links: Links, items: Sequence[Item]) -> dict[int, list[tuple[Field, Any]]]:
    """Returns each entry of each item that the search looks at, which leaves out what the actor may not see."""
    worktypes = {item.worktype.number: item.worktype for item in items}
    slots = {slot for each in worktypes.values() for c in searched_columns(links.actor, each) for slot in c.all_slots}
    held = {
        record.number: [
            (field, entry) for field, _, own in slotted(worktypes[record.worktype], record, slots) for entry in own
        ]
        for record in records.by_numbers([item.number for item in items])
    }
    people = ((field, entry) for own in held.values() for field, entry in own if field.type.links_to == "user")
    links.preload((field, [entry] if field.is_list else entry) for field, entry in people)
    return held


def _in_values(held: list[tuple[Field, Any]], word: str, words: Sequence[str], reader: Reader) -> Iterator[Excerpt]:
    for field, entry in held:
        kind = field.type
        if kind.shape is Shape.NUMBER:
            if kind.key(entry) in number_keys(field, word, reader):
                yield Excerpt(field.title, [(kind.show(field, entry, reader), True)])
        elif kind.shape in (Shape.TEXT, Shape.CHOICE) or kind.links_to == "user":
            text = str(entry) if kind.shape is Shape.TEXT else kind.show(field, entry, reader)
            if fold(word) in fold(text):
                yield Excerpt(field.title, _around(text, word, words))


def _around(text: str, word: str, words: Sequence[str]) -> Pieces:
    at, _ = next(_spans(text, word), (0, 0))
    start, end = max(0, at - BEFORE), at + max(AFTER, len(word))
    if start and (space := text.find(" ", start, at)) >= 0:
        start = space + 1
    return _marked("…" * (start > 0) + " ".join(text[start:end].split()) + "…" * (end < len(text)), words)


def _marked(text: str, words: Sequence[str]) -> Pieces:
    pieces, done = [], 0
    for start, end in sorted(span for word in words for span in _spans(text, word)):
        if end > done:
            pieces += [(text[done:start], False), (text[max(start, done) : end], True)]
            done = end
    return [piece for piece in (*pieces, (text[done:], False)) if piece[0]]


def _spans(text: str, word: str) -> Iterator[tuple[int, int]]:
    """Yields where the word first starts and ends in each of the text's own words."""
    part = fold(word).strip()
    for own in re.finditer(r"\S+", text):
        if (at := fold(own[0]).find(part)) >= 0:
            start, end = _unfolded_span(own[0], at, at + len(part))
            yield own.start() + start, own.start() + end


def _unfolded_span(text: str, start: int, end: int) -> tuple[int, int]:
    """Folding changes lengths, as from ß to ss, so a place is found by how long the text before it becomes."""

    def folded_length(place: int) -> int:
        return len(fold(text[:place]))

    places = range(len(text) + 1)
    last_within = bisect_right(places, end, key=folded_length) - 1
    first_covering = bisect_left(places, end, key=folded_length)
    return bisect_right(places, start, key=folded_length) - 1, max(last_within, first_covering)
