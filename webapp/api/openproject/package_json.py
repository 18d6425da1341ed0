"""Items as work packages."""

from collections.abc import Sequence
from typing import Any

from webapp.api.openproject import hal
from webapp.api.openproject.properties import Layout, Property, builtin_property
from webapp.api.openproject.values import Values
from webapp.schema.builtins import PROVENANCE
from webapp.services.actor import Actor, Permission
from webapp.services.work.item_access import ItemAccess
from webapp.services.work.item_view import Item
from webapp.store.entities import Worktype


def packages_json(actor: Actor, items: Sequence[Item]) -> list[hal.Json]:
    if not items:
        return []
    layouts = {(item.worktype, item.version): Layout.of_item(actor, item) for item in items}
    rows = [(item, layouts[item.worktype, item.version]) for item in items]
    # The space only limits who can be chosen in a write, so any space will do for reading.
    values = Values(actor, items[0].worktype.space)
    values.preload((prop.field, value) for item, layout in rows for prop, value in _contents(layout, item))
    return [_package(values, layout, item) for item, layout in rows]


def held_by(item: Item, prop: Property) -> Any:
    return (item.builtins if prop.is_builtin else item.values).get(prop.field.key)


def placement_links(worktype: Worktype) -> hal.Json:
    return {
        "project": hal.link(f"projects/{worktype.space.number}", worktype.space.name),
        "type": hal.link(f"types/{worktype.number}", worktype.name),
    }


def _contents(layout: Layout, item: Item) -> list[tuple[Property, Any]]:
    recorded = [(builtin_property(field), getattr(item, field.key)) for field in PROVENANCE]
    return recorded + [(prop, held_by(item, prop)) for prop in layout.properties.values()]


def _package(values: Values, layout: Layout, item: Item) -> hal.Json:
    path, space = f"work_packages/{item.number}", item.worktype.space
    links: hal.Json = {"self": hal.link(path, item.name), "schema": hal.link(layout.schema_path)}
    # OpenProject's description requires these links. Items have no hierarchy, and their priority is a free number.
    links |= {"ancestors": [], "priority": {"href": None}}
    if layout.actor.can(Permission.ITEM_EDIT, space):
        links["update"] = hal.link(f"{path}/form", method="post")
        links["updateImmediately"] = hal.link(path, method="patch")
    if ItemAccess(layout.actor, item.worktype).may_trash(item):
        links["delete"] = hal.link(path, method="delete")
    document = values.document(_contents(layout, item))
    document["_links"] |= links | placement_links(item.worktype)
    return {"_type": "WorkPackage", "id": item.number, "lockVersion": item.revision} | document
