"""The unique fields by which people know an item, as they do by its name."""

from webapp.errors import Unfit
from webapp.fields import PLAIN
from webapp.services.actor import Actor
from webapp.store.entities import Column, Worktype


def identifying_columns(actor: Actor, worktype: Worktype) -> list[Column]:
    role = actor.role_in(worktype.space)
    unique = (each for each in worktype.columns.values() if each.field.unique and not each.field.type.links_to)
    return [each for each in unique if each.field.is_visible_to(role)]


def keys_for(column: Column, text: str) -> tuple[bytes, ...]:
    """The index key of what somebody typed, or none if the field could not hold it."""
    field = column.field
    try:
        return (field.type.key(field.type.read(field, field.type.parse(field, text, PLAIN), PLAIN)),)
    except Unfit:
        return ()
