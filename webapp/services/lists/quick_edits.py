"""Giving one item one option or person, as a cell's menu or a move on a board does."""

from dataclasses import dataclass
from typing import Any

from webapp.errors import Invalid
from webapp.fields import Field
from webapp.phrases import quoted
from webapp.schema.values import Typed
from webapp.services.actor import Actor
from webapp.services.lists.filters import columns_at
from webapp.services.work.item_input import ItemInput
from webapp.services.work.item_view import Item


@dataclass(frozen=True)
class Pick:
    path: str
    value: str
    """An option's key or title, a person's id, or Yes or No. Empty clears the field."""
    instead_of: str = ""
    """In a field that holds several values, the one that gives way. Naming `value` itself takes that one away."""


def field_of(actor: Actor, item: Item, path: str) -> tuple[Field, Any]:
    """Returns the field as the item's version has it, and its value."""
    [(_, column)] = columns_at(actor, [item.worktype], path, "by")
    field, held = item.at(column)
    if field.id not in item.builtins and field.id not in item.definition.by_id:
        raise Invalid(f"It is on a version that does not have the field {quoted(column.field.title)}.")
    return field, held


def input_for(actor: Actor, item: Item, pick: Pick, revision: int | None) -> ItemInput:
    field, held = field_of(actor, item, pick.path)
    value: Any = Typed(pick.value) if pick.value else None
    if field.is_list and pick.value:
        others = [entry for entry in field.entries(held) if entry not in (pick.instead_of, pick.value)]
        value = others if pick.value == pick.instead_of else [*others, pick.value]
    if field.id in item.builtins:
        return ItemInput({field.key: value}, revision=revision)
    return ItemInput(values={field.key: value}, revision=revision)
