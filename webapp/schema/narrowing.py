"""Narrowing a reference to the items that have a field equal to one of this item's."""

from collections.abc import Mapping
from dataclasses import dataclass

from webapp.fields import Field
from webapp.schema.builtins import field_named
from webapp.schema.definition import Definition
from webapp.schema.related import fields_behind


@dataclass(frozen=True)
class Narrowing:
    their: str
    """A key, or `@` and a built-in's, of the related item."""
    equals: str
    """The same, of this item."""

    def own_field(self, definition: Definition) -> Field | None:
        return field_named(definition, self.equals)

    def their_fields(self, definition: Definition, reference: Field) -> Mapping[str, Field]:
        """The result is keyed by the worktype's id."""
        return fields_behind(definition, reference, self.their)


def narrowings_of(field: Field) -> tuple[Narrowing, ...]:
    return field.settings.get("narrow", ())


def can_match(one: Field, other: Field) -> bool:
    """Whether equal values of the two have equal keys in the index."""
    kinds = [(each.type.shape, each.type.links_to, type(each.type).key) for each in (one, other)]
    return kinds[0] == kinds[1] and one.type.links_to != "file" and not (one.columns or other.columns)
