"""What a schema's rules know of other worktypes, and of the items that an item is related to.

A definition carries the other worktypes' fields in `Definition.related`. While it is being designed those are all of
their present fields. Once published, it keeps the ones that it reads as they then stood, so it goes on compiling
whatever happens to the other schema, and it follows each by its id.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from webapp.errors import Unfit
from webapp.fields import TYPES, Field, Reader
from webapp.fields.reader import Surroundings
from webapp.formulas import numbers
from webapp.phrases import quoted
from webapp.schema.builtins import BY_ID, WRITABLE
from webapp.schema.conversion import convert
from webapp.schema.definition import Definition
from webapp.schema.units import known_scale

if TYPE_CHECKING:
    from webapp.schema.rollups import Aggregation, Total


@dataclass(frozen=True)
class RelatedWorktype:
    id: str
    name: str
    fields: tuple[Field, ...] = ()
    key: str = ""
    builtins: Definition = WRITABLE
    """With the worktype's statuses and workbins, until the definition is published."""

    @cached_property
    def by_key(self) -> dict[str, Field]:
        """Custom fields by key, and built-ins by `@` and their key."""
        builtins = {f"@{key}": field for key, field in (BY_ID | self.builtins.by_id).items()}
        return {field.key: field for field in self.fields} | builtins

    def titled(self, title: str) -> Field | None:
        """The only field with this title."""
        found = [field for field in self.by_key.values() if title_of(field).casefold() == title.casefold()]
        return found[0] if len(found) == 1 else None


ANY_WORKTYPE = RelatedWorktype("", "Any worktype")
"""Stands in where a related item may be of any worktype. Only its built-ins can be read."""


def name_of(field: Field) -> str:
    return f"@{field.key}" if field.id in BY_ID else field.key


def title_of(field: Field) -> str:
    return f"@{field.title}" if field.id in BY_ID else field.title


def is_reference(field: Field) -> bool:
    return field.type is TYPES["reference"]


def worktype_named(definition: Definition, name: str) -> RelatedWorktype | None:
    """Finds a worktype by its id or, as a schema file names it, by its key."""
    return next((each for each in definition.related if name and name.lower() in (each.id, each.key)), None)


def targets_of(definition: Definition, reference: Field) -> list[RelatedWorktype]:
    """The worktypes whose fields can be read through a reference."""
    if not reference.worktypes:
        return [ANY_WORKTYPE]
    return [found for name in reference.worktypes if (found := worktype_named(definition, name))]


def fields_behind(definition: Definition, reference: Field, name: str) -> dict[str, Field]:
    """The field that a key names in each worktype that the reference can point to, by the worktype's id."""
    return {each.id: each.by_key[name] for each in targets_of(definition, reference) if name in each.by_key}


@dataclass(frozen=True)
class RelatedItem:
    """Another item, with all of its values. It is never in the trash."""

    worktype: str
    fields: Mapping[str, Field]
    """Those of its version, by id."""
    values: Mapping[str, Any]
    known: Mapping[str, Field]
    """The fields that any version of its schema has, by id, as they last stood."""

    def value_as(self, wanted: Field) -> Any:
        """Its value, in the type and unit that the reading schema expects. Raises `Unfit`."""
        if wanted.id in BY_ID:
            return self.values.get(wanted.id)
        if wanted.id not in self.known:
            raise removed(wanted)
        held, value = self.fields.get(wanted.id), self.values.get(wanted.id)
        if held is None or value is None:
            return None
        try:
            return _in_unit(convert(value, held, wanted), held, wanted)
        except Unfit:
            message = f"A related item has {quoted(wanted.title)} in a type or unit that does not convert."
            raise Unfit("calculation", message) from None

    def value_for(self, fields: Mapping[str, Field]) -> list[Any]:
        """Its entries in whichever of some `fields_behind` a reference is its worktype's."""
        field = fields.get(self.worktype) or fields.get(ANY_WORKTYPE.id)
        return field.entries(self.value_as(field)) if field else []


def removed(field: Field) -> Unfit:
    return Unfit("calculation", f"The related items no longer have the field {quoted(field.title)}.")


def _in_unit(value: Any, held: Field, wanted: Field) -> Any:
    if not (held.unit and wanted.unit) or held.unit == wanted.unit:
        return value
    if (scale := known_scale(held.unit, wanted.unit)) is None:
        raise Unfit("unit", "The units do not convert.")
    exact = Fraction(value) * scale.factor + scale.offset
    return numbers.plain(numbers.WORKING.divide(exact.numerator, exact.denominator))


class RelatedItems:
    """How rules reach other items. This one knows of none; the services make one for a space."""

    def item(self, id: str) -> RelatedItem | None:
        """None for an item in the trash. Raises `Unfit` for one in another space."""
        return None

    def total(self, aggregation: Aggregation, item_id: str) -> Total:
        """Rolls up the items that point to this one. Raises `Unfit`."""
        return aggregation.nothing

    def assume(self, id: str, item: RelatedItem | None) -> None:
        """Takes an item as known until the next save, though it may be only planned."""

    def forget(self) -> None:
        """Called when an item has been saved."""

    def option_titles(self, field_id: str, key: str) -> Sequence[str]:
        """The present title of an option of another schema's field."""
        return ()

    def merged_options(self, worktype_id: str, field_id: str) -> Mapping[str, str]:
        """Returns the option that each removed option of a worktype's field has been merged into."""
        return {}


_NONE = RelatedItems()


def related_items(reader: Reader) -> RelatedItems:
    return reader.surroundings.related or _NONE


def merged_in(fields: Mapping[str, Field], around: Surroundings) -> Mapping[str, str]:
    """Returns the `merged_options` of some fields, which are given by the id of their worktype."""
    items = around.related or _NONE
    return {old: heir for at, field in fields.items() for old, heir in items.merged_options(at, field.id).items()}
