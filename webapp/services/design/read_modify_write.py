"""Changes to the set-up that depend on what is stored, or that take several steps.

A caller passes a function that translates its request. The function runs inside the change's transaction, so nobody
can change the set-up between the reading and the writing, and a step that fails undoes the earlier ones.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from webapp.schema.envelope import SchemaInput
from webapp.services.actor import Actor, Permission
from webapp.services.design import publishing
from webapp.services.design.entity_classes import class_schemas, open_class
from webapp.services.lookup import space_or_first
from webapp.services.slow_checks import slow_checks_first
from webapp.services.structure import schemas, statuses, worktypes
from webapp.services.work import items
from webapp.services.work.item_view import Item
from webapp.services.work.writer import ItemInput
from webapp.store.catalog import changing_setup
from webapp.store.database import writing
from webapp.store.entities import Schema, Space, Status, Worktype

Changes = dict[str, Any]
"""The keyword arguments of the service that creates or updates a worktype or a status."""


@slow_checks_first
@changing_setup()
def revise_schema(
    actor: Actor, reference: str | int, input_for: Callable[[Schema], SchemaInput], *, then_delete: bool = False
) -> Schema:
    schema = schemas.get_schema(actor, reference, Permission.SCHEMA_EDIT)
    schema = publishing.publish(actor, schema.number, input_for(schema))
    return (then_delete and publishing.delete_schema(actor, schema.number)) or schema


@slow_checks_first
@changing_setup()
def revise_entity_class(actor: Actor, entity_class: str, input_for: Callable[[Schema], SchemaInput]) -> Schema:
    """Revise the schema of a FieldAware entity class, creating the class on its first use."""
    open_class(actor, entity_class, Permission.SCHEMA_EDIT)
    return revise_schema(actor, class_schemas(actor)[entity_class].number, input_for)


@slow_checks_first
@writing()
def create_entity(actor: Actor, entity_class: str, input_for: Callable[[Worktype], ItemInput]) -> Item:
    """Add an item to a FieldAware entity class, creating the class on its first use."""
    worktype = open_class(actor, entity_class, Permission.ITEM_ADD)
    return items.create_item(actor, worktype.number, input_for(worktype))


@changing_setup()
def create_worktype_sharing_schema(actor: Actor, space: str, changes: Changes) -> Worktype:
    """Create a worktype, first sharing its schema with the space if the actor may do so."""
    _share_schema(actor, changes.get("schema"), space_or_first(actor, space))
    return worktypes.create_worktype(actor, space=space, **changes)


@changing_setup()
def update_worktype_sharing_schema(
    actor: Actor, reference: str, changes_for: Callable[[Worktype], Changes]
) -> Worktype:
    """Update a worktype. If this gives it its first schema, share that with the space if the actor may do so."""
    worktype = worktypes.get_worktype(actor, reference)
    changes = changes_for(worktype)
    if worktype.schema is None:
        _share_schema(actor, changes.get("schema"), worktype.space)
    return worktypes.update_worktype(actor, worktype.id, **changes)


@changing_setup()
def save_status(
    actor: Actor, reference: str, status_id: str | None, changes_for: Callable[[Worktype, Status | None], Changes]
) -> Status:
    """Update one of a worktype's statuses, or create one if `status_id` is None."""
    worktype = worktypes.get_worktype(actor, reference)
    actor.require(Permission.WORKTYPE_MANAGE, worktype.space)
    if status_id is None:
        return statuses.create_status(actor, worktype.id, **changes_for(worktype, None))
    changes = changes_for(worktype, statuses.get_status(worktype, status_id))
    return statuses.update_status(actor, worktype.id, status_id, **changes)


def _share_schema(actor: Actor, schema_id: str | None, space: Space) -> None:
    for schema in schemas.known_schemas(actor):
        is_missing = schema_id and schema.id == schema_id.lower() and space not in schema.spaces
        if is_missing and schemas.may(actor, Permission.SCHEMA_EDIT, schema):
            spaces = [each.id for each in (*schema.spaces, space)]
            publishing.publish(actor, schema.id, replace(publishing.as_it_stands(schema), spaces=spaces))
