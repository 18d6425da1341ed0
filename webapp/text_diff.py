"""The difference between two texts, word by word, with what they share cut down to a few words of context."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import Literal

CONTEXT = 60
"""How many characters are kept on each side of a change."""
LONGEST_CHANGE = 600
MOST_PIECES = 60
_MOST_COMPARISONS = 250_000
"""Matching is quadratic. Past this, texts are compared by lines, and past it again as wholes."""
# A word with the spaces after it. Chinese and Japanese are written without spaces, so there each character is one.
_WORD = re.compile(r"(?:[^\W\u2e80-\u9fff]{1,40}|.) *", re.DOTALL)


@dataclass(frozen=True)
class Piece:
    kind: Literal["same", "removed", "added"]
    text: str


def difference(old: str, new: str) -> list[Piece]:
    pieces = list(_pieces(_WORD.findall(old), _WORD.findall(new)))
    shown = [_shortened(piece, at == 0, at == len(pieces) - 1) for at, piece in enumerate(pieces[:MOST_PIECES])]
    return [*shown, Piece("same", " …")] if len(pieces) > MOST_PIECES else shown


def _pieces(old: list[str], new: list[str]) -> Iterator[Piece]:
    start = _shared_start(old, new)
    end = _shared_start(old[start:][::-1], new[start:][::-1])
    pieces = (
        Piece("same", "".join(old[:start])),
        *_compared(old[start : len(old) - end], new[start : len(new) - end]),
        Piece("same", "".join(old[len(old) - end :])),
    )
    return (piece for piece in pieces if piece.text)


def _compared(old: list[str], new: list[str]) -> Iterator[Piece]:
    by_lines = len(old) * len(new) > _MOST_COMPARISONS
    if by_lines:
        old, new = "".join(old).splitlines(keepends=True), "".join(new).splitlines(keepends=True)
    if len(old) * len(new) > _MOST_COMPARISONS:
        old, new = ["".join(old)], ["".join(new)]
    for operation, old_start, old_end, new_start, new_end in SequenceMatcher(None, old, new).get_opcodes():
        before, after = "".join(old[old_start:old_end]), "".join(new[new_start:new_end])
        if operation == "equal":
            yield Piece("same", before)
        elif by_lines and (old_end - old_start, new_end - new_start) != (len(old), len(new)):
            yield from _pieces(_WORD.findall(before), _WORD.findall(after))
        else:
            yield from (Piece("removed", before), Piece("added", after))


def _shared_start(one: list[str], other: list[str]) -> int:
    differing = (at for at, (a, b) in enumerate(zip(one, other, strict=False)) if a != b)
    return next(differing, min(len(one), len(other)))


def _shortened(piece: Piece, is_first: bool, is_last: bool) -> Piece:
    text = piece.text
    if piece.kind != "same":
        head = tail = LONGEST_CHANGE // 2
        text = text if text.strip() else text.replace("\n", "↵\n")
    else:
        head, tail = 0 if is_first else CONTEXT, 0 if is_last else CONTEXT
    if len(text) <= head + tail + CONTEXT // 2:
        return Piece(piece.kind, text)
    start, end = text[:head], text[len(text) - tail :]
    return Piece(
        piece.kind,
        f"{start.rpartition(' ')[0] or start} … {end.partition(' ')[2] or end}".removeprefix(" " * (not head)),
    )
