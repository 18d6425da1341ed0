"""Turns the words of a search into clauses over the indexes."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from webapp.errors import Unfit
from webapp.fields import TYPES, Field, Reader, Shape
from webapp.fields.collation import fold
from webapp.services.actor import Actor
from webapp.services.lists.filters import visible_columns
from webapp.store.database import sql
from webapp.store.entities import Column, Worktype
from webapp.store.index.texts import Contains, commented
from webapp.store.query import Alternative, Clause, Known, Match, Own

_SEARCHED_BUILTINS = ("name", "description", "assignee")
"""A status or a workbin is left out: a search for "open" should not find every open item."""


def word_clause(actor: Actor, worktypes: Sequence[Worktype], word: str) -> Clause:
    """Items that have the word in anything that the actor may see of them."""
    columns = [(worktype, column) for worktype in worktypes for column in searched_columns(actor, worktype)]
    texts = tuple(slot for worktype, column in columns for slot in _slots(worktype, column, Shape.TEXT))
    alternatives: list[Alternative] = [Contains(texts, word), *_exact_values(actor, columns, word)]
    if number := item_number(word):
        alternatives.append(Own("number", "in", (number,)))
    if in_comments := commented([each.number for each in worktypes], word):
        alternatives.append(Known(in_comments))
    return Clause(tuple(alternatives))


def searched_columns(actor: Actor, worktype: Worktype) -> list[Column]:
    visible = visible_columns(actor, worktype).values()
    return [column for column in visible if column.path.is_custom or column.path in _SEARCHED_BUILTINS]


def item_number(word: str) -> int | None:
    digits = fold(word).removeprefix("#")
    return int(digits) if digits.isdecimal() and len(digits) < 16 else None


def number_keys(field: Field, word: str, reader: Reader) -> set[bytes]:
    """The keys of the number that a word is, if it is one: as programs write it, or as this person does."""
    keys = set()
    if any(map(str.isdecimal, word)):
        with suppress(Unfit):
            keys |= field.keys(field.parse(fold(word), reader))
        with suppress(Unfit):
            keys |= field.keys(field.parse(field.type.from_input(field, word, reader), reader))
    return keys


def _exact_values(actor: Actor, columns: list[tuple[Worktype, Column]], word: str) -> Iterator[Match]:
    """Options and people that have the word in their title or name, and numbers that equal it."""
    part, people, reader = fold(word), _people_named(word), Reader(actor.zone, formats=actor.formats)
    slots_by_keys: dict[tuple[bytes, ...], list[int]] = {}
    for worktype, column in columns:
        field = column.field
        options = tuple(field.type.key(each.key) for each in field.options if part in fold(each.title))
        wanted = [(options, slot) for slot in _slots(worktype, column, Shape.CHOICE)] if options else []
        for slot, type_name in _slots(worktype, column, Shape.NUMBER).items():
            plain = Field(field.id, field.key, field.title, TYPES[type_name])
            wanted.append((tuple(number_keys(plain, word, reader)), slot))
        if field.type.links_to == "user":
            wanted.append((people, column.slot))
        for keys, slot in wanted:
            slots_by_keys.setdefault(keys, []).append(slot)
    return (Match(tuple(slots), "in", keys) for keys, slots in slots_by_keys.items() if keys)


def _slots(worktype: Worktype, column: Column, shape: Shape) -> dict[int, str]:
    """The column's slots of one shape, whichever version had them, each with the name of its type."""
    slots = ((worktype.slots.get((column.field.id, name)), name) for name, kind in TYPES.items() if kind.shape is shape)
    return {slot: name for slot, name in slots if slot}


def _people_named(word: str) -> tuple[bytes, ...]:
    part = fold(word)
    return tuple(user_id.encode() for user_id, name in sql("SELECT id, name FROM fk_user") if part in fold(name))
