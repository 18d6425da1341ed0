"""Fields that keep what a built-in cannot hold: a person who has no account, or the whole of a very long name."""

import uuid
from collections.abc import Callable, Collection
from dataclasses import dataclass

from webapp.fields import TYPES, Field
from webapp.schema.builtins import MAX_NAME_LENGTH
from webapp.schema.documents import key_from
from webapp.services.imports.people import People
from webapp.tables.mapping import Mapped
from webapp.tables.vocabulary import ASSIGNEE, NAME

_NEW_FIELDS = {ASSIGNEE: ("Assignee without an account", "text"), NAME: ("Name in full", "longtext")}


@dataclass(frozen=True)
class Overflow:
    mapped: Mapped
    """The column that goes to the built-in."""
    field: Field
    is_new: bool


def overflow_test(mapped: Mapped, people: People | None) -> Callable[[str], bool] | None:
    """Return a function that tells which of a column's cells overflow, or None if its built-in takes them all."""
    if mapped.target == ASSIGNEE and people:
        return people.is_stranger
    return (lambda text: len(text) > MAX_NAME_LENGTH) if mapped.target == NAME else None


def may_overflow(mapped: Mapped, people: People | None) -> bool:
    if mapped.target == ASSIGNEE and people:
        return not mapped.column.has_all_values or bool(people.strangers_in(mapped.column))
    return mapped.target == NAME and mapped.column.longest > MAX_NAME_LENGTH


def new_overflow(mapped: Mapped, taken_keys: Collection[str]) -> Overflow:
    title, type_name = _NEW_FIELDS[mapped.target]
    return Overflow(mapped, Field(str(uuid.uuid4()), key_from(title, taken_keys), title, TYPES[type_name]), is_new=True)
