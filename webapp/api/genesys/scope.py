"""Limits this API to strict schemas, the worktypes that have a strict schema or none, and their items."""

from webapp.errors import NotFound
from webapp.schema.definition import Policy
from webapp.services.actor import Actor, Permission
from webapp.services.lookup import pick
from webapp.services.structure import schemas, worktypes
from webapp.services.work import items
from webapp.services.work.item_view import Item
from webapp.store.entities import Schema, Worktype


def strict_schemas(actor: Actor) -> list[Schema]:
    return [each for each in schemas.known_schemas(actor) if each.policy is Policy.STRICT]


def get_schema(actor: Actor, schema_id: str, permission: Permission = Permission.SCHEMA_VIEW) -> Schema:
    return schemas.get_schema(actor, pick(strict_schemas(actor), schema_id, "schema").number, permission)


def list_worktypes(actor: Actor) -> list[Worktype]:
    return list(filter(_is_seen, worktypes.list_worktypes(actor)))


def get_worktype(actor: Actor, worktype_id: str) -> Worktype:
    return pick(list_worktypes(actor), worktype_id, "worktype")


def get_item(actor: Actor, item_id: str) -> Item:
    item = items.get_item(actor, item_id)
    if not _is_seen(item.worktype):
        raise NotFound.about("", "item", "There is no such item.")
    return item


def _is_seen(worktype: Worktype) -> bool:
    return worktype.schema is None or worktype.schema.policy is Policy.STRICT
