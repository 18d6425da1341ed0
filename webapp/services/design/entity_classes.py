"""The live schema and the worktype that stand for each of FieldAware's entity classes, in the actor's first space."""

from dataclasses import replace
from itertools import chain, count

from webapp.schema.definition import Policy
from webapp.schema.envelope import SchemaInput
from webapp.schema.fieldaware import VENDOR, entity_class_of
from webapp.services.actor import Actor, Permission
from webapp.services.design import publishing
from webapp.services.lookup import Named, named, space_or_first
from webapp.services.structure import worktypes
from webapp.store.catalog import catalog, changing_setup
from webapp.store.database import writing
from webapp.store.entities import Schema, Space, Worktype


def class_schemas(actor: Actor) -> dict[str, Schema]:
    """Returns the schema of each entity class that has been used."""
    space = space_or_first(actor, None)
    live = (each for each in catalog().schemas.values() if each.policy is Policy.LIVE and space in each.spaces)
    found: dict[str, Schema] = {}
    for schema in live if actor.belongs_to(space) else ():
        if entity_class := entity_class_of(schema.latest.definition.extras):
            found.setdefault(entity_class, schema)
    return found


def class_worktype(actor: Actor, entity_class: str) -> Worktype | None:
    schema, space = class_schemas(actor).get(entity_class), space_or_first(actor, None)
    return next((each for each in catalog().worktypes_of(schema) if each.space == space), None) if schema else None


@writing()
def open_class(actor: Actor, entity_class: str, purpose: Permission) -> Worktype:
    """In FieldAware every class is there from the start. So whoever may use one may bring it about, with no fields."""
    space = space_or_first(actor, None)
    actor.require(purpose, space)
    if worktype := class_worktype(actor, entity_class):
        return worktype
    founder = replace(actor, is_admin=True)
    with changing_setup():
        schema = class_schemas(actor).get(entity_class) or _create_schema(founder, entity_class, space)
        name = _free_name(entity_class, [each for each in catalog().worktypes.values() if each.space == space])
        return worktypes.create_worktype(founder, space=space.number, name=name, schema=schema.number)


def _create_schema(founder: Actor, entity_class: str, space: Space) -> Schema:
    name = _free_name(entity_class, list(catalog().schemas.values()))
    document = {"name": name, "fields": [], "extras": {VENDOR: {"entityClass": entity_class}}}
    return publishing.create_schema(founder, SchemaInput(document, policy=Policy.LIVE, spaces=[space.number]))


def _free_name(entity_class: str, others: list[Named]) -> str:
    numbered = (f"{entity_class} (FieldAware {number})" for number in count(2))
    names = chain([entity_class, f"{entity_class} (FieldAware)"], numbered)
    return next(name for name in names if not named(others, name))
