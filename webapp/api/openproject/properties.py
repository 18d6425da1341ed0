"""Fields as the properties of a work package: their names, their types, and what they link to."""

from dataclasses import dataclass
from dataclasses import field as attribute
from functools import cached_property

from flask import g

from webapp.fields import Field, Shape
from webapp.schema.definition import Definition
from webapp.schema.paths import Path
from webapp.services.actor import Actor
from webapp.services.lookup import Named
from webapp.services.structure import schemas
from webapp.services.structure.worktypes import readable_worktypes
from webapp.services.work.item_access import ItemAccess
from webapp.services.work.item_view import Item
from webapp.store.entities import Worktype

FORMATTABLE = "Formattable"

_TYPE_NAMES = {
    "richtext": FORMATTABLE,
    "longtext": FORMATTABLE,
    "integer": "Integer",
    "url": "Link",
    "user": "User",
    "reference": "WorkPackage",
    "attachment": "Attachment",
    "daterange": "DateRange",
}
_BY_SHAPE = {
    Shape.TEXT: "String",
    Shape.TIME: "String",
    Shape.NUMBER: "Float",
    Shape.BOOLEAN: "Boolean",
    Shape.DATE: "Date",
    Shape.DATETIME: "DateTime",
    Shape.CHOICE: "CustomOption",
}
_COLLECTIONS = {
    "Status": "statuses",
    "Category": "categories",
    "CustomOption": "custom_options",
    "User": "users",
    "WorkPackage": "work_packages",
    "Attachment": "attachments",
}
# Maps a built-in's key to the property's name, and to its type if that differs from the field's.
_BUILTINS = {
    "name": ("subject", ""),
    "status": ("status", "Status"),
    "workbin": ("category", "Category"),
    "due": ("dueDate", "Date"),
    # OpenProject's `priority` links to an entry of a list, so Fieldkeep's number needs another name.
    "priority": ("priorityNumber", ""),
    "created_at": ("createdAt", ""),
    "created_by": ("author", ""),
    "updated_at": ("updatedAt", ""),
    "version": ("schemaVersion", ""),
}


@dataclass(frozen=True)
class Property:
    name: str
    type: str
    """OpenProject's name for the type of the value, or of one entry of a list."""
    field: Field
    numbers: dict[str, int]
    """The id of each option, by the option's key."""
    aliases: dict[int, str] = attribute(default_factory=dict)
    """The alias that each merged option has become, by the id that it had."""

    @property
    def is_builtin(self) -> bool:
        return self.field.id == self.field.key

    @property
    def path(self) -> str:
        return Path.of(self.field.key, custom=not self.is_builtin)

    @property
    def collection(self) -> str | None:
        """The collection that the property's links point into, or None if its values are not links."""
        return _COLLECTIONS.get(self.type)

    @property
    def is_day_of_moment(self) -> bool:
        return self.type == "Date" and self.field.type.shape is Shape.DATETIME

    @cached_property
    def keys(self) -> dict[int, str]:
        return self.aliases | {number: key for key, number in self.numbers.items()}


def builtin_property(field: Field, numbers: dict[str, int] | None = None) -> Property:
    name, type_name = _BUILTINS.get(field.key, (field.key, ""))
    return Property(name, type_name or _type_name(field), field, numbers or {})


def property_of(worktype: Worktype, field: Field) -> Property:
    if worktype.schema is None or field.id == field.key:
        known: dict[str, Named] = {**worktype.statuses, **worktype.workbins}
        return builtin_property(field, {key: known[key].number for key in field.options_by_key})
    numberings = g.setdefault("openproject_numberings", {})
    if worktype.schema not in numberings:
        numberings[worktype.schema] = schemas.numbering(worktype.schema)
    numbering = numberings[worktype.schema]
    numbers = {key: numbering.options[field.id, key] for key in field.options_by_key}
    aliases = {number: each for each in field.option_aliases if (number := numbering.options.get((field.id, each)))}
    return Property(f"customField{numbering.fields[field.id]}", _type_name(field), field, numbers, aliases)


def _type_name(field: Field) -> str:
    return _TYPE_NAMES.get(field.type.name) or _BY_SHAPE.get(field.type.shape, "Object")


def worktypes_by_number(actor: Actor) -> list[Worktype]:
    return sorted(readable_worktypes(actor), key=lambda each: each.number)


@dataclass(frozen=True)
class Layout:
    """The properties that one actor sees on a worktype's new items, or on those that are on one version."""

    actor: Actor
    worktype: Worktype
    version: int | None
    creating: bool = False

    @classmethod
    def of_new(cls, actor: Actor, worktype: Worktype) -> "Layout":
        return cls(actor, worktype, worktype.version, creating=True)

    @classmethod
    def of_item(cls, actor: Actor, item: Item) -> "Layout":
        return cls(actor, item.worktype, item.version)

    @property
    def schema_path(self) -> str:
        version = "" if self.creating else f"-{self.version or 0}"
        return f"work_packages/schemas/{self.worktype.space.number}-{self.worktype.number}{version}"

    @property
    def role(self) -> str:
        return self.actor.role_in(self.worktype.space)

    @property
    def definition(self) -> Definition:
        return self.worktype.definition(self.version, self.role)

    @cached_property
    def access(self) -> ItemAccess:
        return ItemAccess(self.actor, self.worktype)

    @cached_property
    def properties(self) -> dict[str, Property]:
        """The properties, by the id of their field."""
        fields = (*self.worktype.builtins.fields, *self.definition.fields)
        return {field.id: property_of(self.worktype, field) for field in fields}
