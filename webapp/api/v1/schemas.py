"""Schemas and their versions."""

from dataclasses import replace
from typing import Any

from webapp.api.http import actor, flag_argument, whole_argument
from webapp.api.v1.jobs import JOB, job_document
from webapp.api.v1.routing import (
    FLAG,
    ID,
    MOMENT,
    OBJECT,
    TEXT,
    WHOLE,
    array,
    list_of,
    listed,
    nullable,
    operation,
    record,
)
from webapp.fields import TYPES
from webapp.schema.definition import Policy, State
from webapp.schema.diff import Change, Kind
from webapp.schema.documents import definition_shape, field_shape
from webapp.schema.envelope import SETTINGS_SHAPE, SchemaInput, read_envelope
from webapp.schema.json_schema import json_schema
from webapp.services.actor import Permission
from webapp.services.changes import one_step
from webapp.services.design import publishing
from webapp.services.structure import schemas
from webapp.services.structure.documents import schema_document
from webapp.store.entities import Revision, Schema

FIELD = field_shape() | {"title": "Field", "properties": field_shape()["properties"] | {"type": {"enum": list(TYPES)}}}
SCHEMA_INPUT = {
    "title": "SchemaInput",
    "type": "object",
    "properties": definition_shape()["properties"] | {"fields": array(FIELD)} | SETTINGS_SHAPE,
    "required": definition_shape()["required"],
}
SCHEMA = record(
    "Schema",
    id=ID,
    name=TEXT,
    description=TEXT,
    policy={"enum": list(Policy)},
    state={"enum": list(State)},
    spaces=array(ID),
    version=WHOLE,
    revision=WHOLE,
    note=TEXT,
    created_at=MOMENT,
    published_at=MOMENT,
    fields=array(FIELD),
)
_JOB = {"oneOf": [JOB, {"type": "null"}], "description": "Only if `upgrade` was sent. Null where no version was made."}
PUBLISHED_SCHEMA = SCHEMA | {"title": "PublishedSchema", "properties": SCHEMA["properties"] | {"job": _JOB}}
CHANGE = {
    "field": nullable(TEXT),
    "kind": {"enum": list(Kind)},
    "rule": TEXT,
    "breaking": FLAG,
    "message": TEXT,
    "before": TEXT,
    "after": TEXT,
}
DIFF = record("Diff", **{"from": WHOLE}, to=WHOLE, changes=array(record("Change", **CHANGE)))


@operation("GET", "/schemas", returns=list_of(SCHEMA))
def list_schemas() -> Any:
    """List schemas, each at its latest version."""
    return listed(map(_document, schemas.list_schemas(actor())))


@operation("POST", "/schemas", body=SCHEMA_INPUT, check_body=False, returns=SCHEMA, status=201)
def create_schema(body: Any) -> Any:
    """Create a schema.

    By default it is versioned, active, and shared with your first space.
    """
    return _document(publishing.create_schema(actor(), read_envelope(body)))


@operation("GET", "/schemas/<id>", returns=SCHEMA)
def get_schema(id: str) -> Any:
    """Read a schema at its latest version."""
    return _document(schemas.get_schema(actor(), id))


@operation(
    "PUT",
    "/schemas/<id>",
    body=SCHEMA_INPUT,
    check_body=False,
    returns=PUBLISHED_SCHEMA,
    query={"purge": FLAG | {"description": "Confirms that removing a field of a live schema deletes its values."}},
)
def publish_schema(id: str, body: Any) -> Any:
    """Publish a change.

    Send the whole schema, with the revision that you read it at. A field with no id matches one of the latest revision
    by key; one with an unknown id is new. With `upgrade`, saved views and other dependents follow its `mapping`, and a
    job starts to upgrade the items of the version before. A live schema's mapping can only merge options: the publish
    itself changes the items, and `job` is null.
    """
    sent = replace(schema_input(id, body), purge=flag_argument("purge"))
    published = one_step.publish(actor(), id, sent)
    job = {} if sent.mapping is None else {"job": published.job and job_document(published.job)}
    return _document(published.schema) | job


@operation("DELETE", "/schemas/<id>", status=204)
def delete_schema(id: str) -> None:
    """Remove a draft, or mark a strict schema as deleted."""
    publishing.delete_schema(actor(), id)


@operation("GET", "/schemas/<id>/versions", returns=list_of(SCHEMA))
def list_versions(id: str) -> Any:
    """List a schema's versions, oldest first."""
    schema = schemas.get_schema(actor(), id)
    return listed(_document(schema, revision) for revision in schema.versions.values())


@operation("GET", "/schemas/<id>/versions/<int:version>", returns=SCHEMA)
def get_version(id: str, version: int) -> Any:
    """Read one version."""
    schema = schemas.get_schema(actor(), id)
    return _document(schema, schemas.get_version(schema, version))


@operation("GET", "/schemas/<id>/versions/<int:version>/json-schema", returns=OBJECT)
def get_json_schema(id: str, version: int) -> Any:
    """Export a version as a JSON Schema.

    It stands alone, and validates the values of an item on that version.
    """
    schema = schemas.get_schema(actor(), id)
    return json_schema(schemas.definition_for(actor(), schema, schemas.get_version(schema, version)))


@operation(
    "GET",
    "/schemas/<id>/diff",
    returns=DIFF,
    query={
        "from": WHOLE | {"description": "A version; by default the one before `to`."},
        "to": WHOLE | {"description": "A version; by default the latest."},
    },
)
def diff_versions(id: str) -> Any:
    """Compare two versions."""
    schema = schemas.get_schema(actor(), id)
    after = whole_argument("to", schema.latest.version)
    before = whole_argument("from", max(after - 1, 1))
    changes = schemas.compare_versions(actor(), schema, before, after)
    return {"from": before, "to": after, "changes": list(map(change_document, changes))}


def schema_input(schema_id: str, body: Any) -> SchemaInput:
    return read_envelope(body, schemas.get_schema(actor(), schema_id, Permission.SCHEMA_EDIT).latest.definition)


def _document(schema: Schema, revision: Revision | None = None) -> dict[str, Any]:
    return schema_document(schema, schemas.definition_for(actor(), schema, revision), revision)


def change_document(change: Change) -> dict[str, Any]:
    return {name: getattr(change, name) for name in CHANGE} | {"field": change.key or None}
