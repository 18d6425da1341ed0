"""Lists the built-in and user-defined fields of an entity type that an actor may see."""

from dataclasses import dataclass, replace

from webapp.api.octane.names import field_name, type_name
from webapp.fields import TYPES, Field
from webapp.schema.builtins import PROVENANCE
from webapp.schema.paths import Path
from webapp.services.actor import Actor
from webapp.services.lists.filters import NUMBER, visible_columns
from webapp.store.entities import Worktype

_NUMBER = replace(NUMBER, title="ID", readonly=True, unique=True)
_REVISION = Field("revision", "revision", "Version stamp", TYPES["integer"], readonly=True, min=1)


@dataclass(frozen=True)
class Attribute:
    path: str
    """The path is written as in the engine's filters: `status`, `values.cost`."""
    field: Field

    @property
    def is_custom(self) -> bool:
        return Path(self.path).is_custom

    @property
    def is_id(self) -> bool:
        return self.path == NUMBER.key

    @property
    def field_type(self) -> str:
        """In Octane every id is a string."""
        return "string" if self.is_id else type_name(self.field)

    @property
    def is_recorded(self) -> bool:
        """Whether Fieldkeep sets the value itself, as it does the creation time."""
        return self.field.readonly and not self.is_custom

    @property
    def by_default(self) -> bool:
        """Whether the field is returned without being named in `fields`. Retired fields are not."""
        return not (self.field.disabled or self.field.deprecated)

    @property
    def target(self) -> str | None:
        """The kind of entity that a reference field points to."""
        if self.field_type != "reference":
            return None
        if self.field.type.links_to:
            return "workspace_user" if self.field.type.links_to == "user" else "work_item"
        return "list_node" if self.is_custom else field_name(self.path)


def attributes_of(actor: Actor, worktype: Worktype, version: int | None) -> dict[str, Attribute]:
    """Return the attributes of an item on this version, by name."""
    own = [Attribute(each.key, each) for each in (_NUMBER, *worktype.builtins.fields, *PROVENANCE, _REVISION)]
    custom = worktype.definition(version, actor.role_in(worktype.space)).fields
    return _by_name([*own, *(Attribute(Path.custom(each.key), each) for each in custom)])


def aliases_of(actor: Actor, worktype: Worktype, version: int | None) -> dict[str, Attribute]:
    """Return the attributes of an item on this version, by their former names."""
    aliased = worktype.definition(version, actor.role_in(worktype.space)).by_alias
    return _by_name([Attribute(Path.custom(alias), field) for alias, field in aliased.items()])


def searchable(actor: Actor, worktype: Worktype) -> dict[str, Attribute]:
    """Return the attributes of every version that can be filtered and sorted by."""
    columns = [
        Attribute(path, column.field)
        for path, column in visible_columns(actor, worktype).items()
        if not column.path.column
    ]
    return _by_name([Attribute(_NUMBER.key, _NUMBER), *columns]) | aliases_of(actor, worktype, worktype.version)


def _by_name(attributes: list[Attribute]) -> dict[str, Attribute]:
    return {field_name(each.path): each for each in attributes}
