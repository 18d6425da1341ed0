"""A schema as Seismic shows it."""

from typing import Any
from uuid import UUID, uuid5

from webapp.api.seismic.reading import VENDOR
from webapp.fields import Field
from webapp.schema.extras import extras_for
from webapp.schema.option_names import by_name, offered_names
from webapp.schema.seismic_types import type_of
from webapp.services.actor import Actor
from webapp.services.lookup import first_space
from webapp.services.structure.schemas import definition_for
from webapp.store.entities import Revision, Schema


def schema_json(actor: Actor, schema: Schema, revision: Revision, *, space_names: bool = False) -> dict[str, Any]:
    definition = definition_for(actor, schema, revision)
    named = [space for space in schema.spaces if space_names and actor.belongs_to(space)]
    return {
        "id": schema.id,
        "tenantId": str(uuid5(UUID(first_space().id), "tenant")),
        "name": definition.name,
        "description": definition.description,
        "status": schema.state,
        "spaceIds": [space.id for space in schema.spaces],
        "fields": list(map(_field, definition.fields)),
        "version": {
            # A version has the id of its first revision, so amending it does not change the id.
            "id": next(each.id for each in schema.revisions.values() if each.version == revision.version),
            "number": _number(revision.version),
            "previousNumber": _number(revision.version - 1) if revision.version > 1 else None,
            "latest": revision.version == schema.latest.version,
        },
        "createdAt": schema.created_at,
        "updatedAt": revision.created_at,
        "spaces": [{"id": space.id, "name": space.name} for space in named],
    }


def _number(version: int) -> dict[str, Any]:
    return {"major": version, "minor": 0, "tag": f"v{version}.0"}


def _field(field: Field) -> dict[str, Any]:
    kind = type_of(field.type)
    return {
        "id": field.id,
        "optional": not field.required,
        "defaultValue": by_name(field, field.default),
        "name": field.title,
        "description": field.help,
        "type": kind.name,
        "hasDomainOfValues": bool(field.options),
        "allowMultipleValues": field.is_list,
        "valueType": kind.value_type,
        "ext": _ext(field),
    }


def _ext(field: Field) -> dict[str, Any] | None:
    kind = type_of(field.type)
    placeholder = extras_for(VENDOR, field.extras).get("placeholder", kind.placeholder)
    if not (kind.bounds or field.options or placeholder):
        return None
    least = most = None
    if kind.bounds:
        held = (getattr(field, rule) for rule in kind.bounds.rules)
        shown = zip(held, kind.bounds.open_ends, strict=True)
        least, most = (open_end if bound is None else bound for bound, open_end in shown)
    possible = [{"name": name} for name in offered_names(field)]
    return {"choices": None, "possibleValues": possible, "placeholder": placeholder, "max": most, "min": least}
