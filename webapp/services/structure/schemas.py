"""Reading schemas, their versions, and the differences between them."""

from dataclasses import dataclass

from webapp.errors import NotFound
from webapp.phrases import quoted, suggestion
from webapp.schema.definition import Definition
from webapp.schema.diff import Change, diff
from webapp.services.actor import Actor, Permission
from webapp.services.lookup import named, pick
from webapp.store.catalog import catalog
from webapp.store.entities import Revision, Schema, Space
from webapp.store.models.schemas import IdentityRow


def governing_spaces(spaces: tuple[Space, ...]) -> tuple[Space, ...]:
    """A schema that is shared with no space is looked after by the first."""
    return spaces or (catalog().first_space,)


def may(actor: Actor, permission: Permission, schema: Schema) -> bool:
    """Viewing takes the permission in any of the schema's spaces; changing it, in all of them."""
    enough = any if permission.only_reads else all
    return enough(actor.can(permission, space) for space in governing_spaces(schema.spaces))


def list_schemas(actor: Actor) -> list[Schema]:
    """Lists the schemas in order of name, including those that are marked as deleted."""
    spaces = [space for space in catalog().spaces.values() if actor.belongs_to(space)]
    if spaces and not any(actor.can(Permission.SCHEMA_VIEW, space) for space in spaces):
        actor.require(Permission.SCHEMA_VIEW, *spaces)
    visible = (schema for schema in catalog().schemas.values() if may(actor, Permission.SCHEMA_VIEW, schema))
    return sorted(visible, key=lambda schema: schema.name.casefold())


def get_schema(actor: Actor, reference: str | int, permission: Permission = Permission.SCHEMA_VIEW) -> Schema:
    schema = pick(known_schemas(actor), reference, "schema")
    if not may(actor, permission, schema):
        actor.require(permission, *governing_spaces(schema.spaces))
    return schema


def known_schemas(actor: Actor) -> list[Schema]:
    """Returns the schemas that the actor may know to exist."""
    return [each for each in catalog().schemas.values() if any(map(actor.belongs_to, governing_spaces(each.spaces)))]


def schema_named(actor: Actor, name: str) -> Schema:
    """A deleted schema gives way to a later one of its name."""
    schemas = list_schemas(actor)
    found = sorted(named(schemas, name), key=lambda schema: (not schema.latest.definition.deleted, schema.number))
    if not found:
        raise NotFound(f"There is no schema {quoted(name)}.{suggestion(name, (each.name for each in schemas))}")
    return found[-1]


def get_version(schema: Schema, version: int) -> Revision:
    if version not in schema.versions:
        message = f"There is no version {version}. The latest is {schema.latest.version}."
        raise NotFound.about("version", "version", message)
    return schema.versions[version]


def definition_for(actor: Actor, schema: Schema, revision: Revision | None = None) -> Definition:
    """A revision, by default the latest. Whoever may not edit the schema sees only the fields that their role sees."""
    definition = (revision or schema.latest).definition
    if may(actor, Permission.SCHEMA_EDIT, schema):
        return definition
    protected = schema.protected(definition)
    views = (protected.seen_by(actor.role_in(space)) for space in governing_spaces(schema.spaces))
    widest = max(views, key=lambda view: len(view.fields))
    return definition if widest is protected else widest


def compare_versions(actor: Actor, schema: Schema, before: int, after: int) -> list[Change]:
    old, new = (definition_for(actor, schema, get_version(schema, version)) for version in (before, after))
    return diff(old, new)


@dataclass(frozen=True)
class Numbering:
    """The never-reused integers of a schema's fields and options."""

    fields: dict[str, int]
    options: dict[tuple[str, str], int]
    """By field id and option key."""


def numbering(schema: Schema) -> Numbering:
    columns = (IdentityRow.field, IdentityRow.option, IdentityRow.number)
    rows: list = list(IdentityRow.select(*columns).where(IdentityRow.schema == schema.number).tuples())
    return Numbering(
        {field: number for field, option, number in rows if not option},
        {(field, option): number for field, option, number in rows if option},
    )
