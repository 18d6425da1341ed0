"""Turns the words of a search into clauses over the value index."""

from collections.abc import Sequence

from webapp.fields import Shape
from webapp.services.actor import Actor
from webapp.services.lists.filters import visible_columns
from webapp.store.entities import Worktype
from webapp.store.query import Clause, Match, Own


def word_clause(actor: Actor, worktypes: Sequence[Worktype], word: str) -> Clause:
    """Items that have the word in any text that the actor may see, or as their number."""
    slots: dict[bytes, set[int]] = {}
    for worktype in worktypes:
        for column in visible_columns(actor, worktype).values():
            if column.field.type.shape is Shape.TEXT:
                slots.setdefault(column.field.type.key(word), set()).add(column.slot)
    alternatives: list[Match | Own] = [Match(tuple(each), "contains", (key,)) for key, each in slots.items()]
    if word.startswith("#") and word[1:].isdecimal() and len(word) < 16:
        alternatives.append(Own("number", "in", (int(word[1:]),)))
    return Clause(tuple(alternatives))
