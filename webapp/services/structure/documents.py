"""Schemas, workbins and worktypes as JSON, in the form that the API, webhooks and the log share."""

from typing import Any

from webapp.fields import ADMIN
from webapp.schema.definition import Definition, Policy
from webapp.schema.documents import definition_document
from webapp.services.structure.field_names import FieldNames
from webapp.services.structure.plain_records import name_formula_of
from webapp.services.structure.rule_documents import own_items_document, rules_document
from webapp.store.entities import Revision, Schema, Status, Workbin, Worktype


def schema_document(schema: Schema, definition: Definition, revision: Revision | None = None) -> dict[str, Any]:
    """`definition` is what the reader may see of the revision, by default the latest."""
    revision = revision or schema.latest
    strict = {"enabled": definition.enabled, "deleted": definition.deleted} if schema.policy is Policy.STRICT else {}
    return {
        "id": schema.id,
        "policy": schema.policy,
        "state": schema.state,
        "spaces": [space.id for space in schema.spaces],
        "version": revision.version,
        "revision": revision.number,
        "note": revision.note,
        "created_at": schema.created_at,
        "published_at": revision.created_at,
        **strict,
        **definition_document(definition),
    }


def workbin_document(workbin: Workbin) -> dict[str, Any]:
    return {
        "id": workbin.id,
        "number": workbin.number,
        "name": workbin.name,
        "description": workbin.description,
        "space": workbin.space.id,
        "created_at": workbin.created_at,
        "updated_at": workbin.updated_at,
    }


def status_document(status: Status, names: FieldNames) -> dict[str, Any]:
    return {
        "id": status.id,
        "number": status.number,
        "name": status.name,
        "category": status.category,
        "description": status.description,
        "colour": status.colour,
        "destinations": list(status.destinations),
        **rules_document(names, status.rules),
        "extras": status.extras,
    }


def worktype_document(worktype: Worktype, role: str = ADMIN) -> dict[str, Any]:
    """Its rules name only the fields that the role may see."""
    names = FieldNames(worktype, role)
    return {
        "id": worktype.id,
        "number": worktype.number,
        "key": worktype.key,
        "name": worktype.name,
        "description": worktype.description,
        "space": worktype.space.id,
        "schema": worktype.schema.id if worktype.schema else None,
        "version": worktype.pinned_version,
        "workbin": worktype.default_workbin.id,
        "default_status": worktype.default_status.id if worktype.default_status else None,
        "statuses": [status_document(status, names) for status in worktype.statuses.values()],
        "own_items": own_items_document(names, worktype.own_items),
        "hidden_builtins": list(worktype.hidden_builtins),
        "name_formula": name_formula_of(worktype, role),
        "extras": worktype.extras,
        "created_at": worktype.created_at,
        "updated_at": worktype.updated_at,
    }
