"""Workitem schemas."""

from typing import Any

from flask import Blueprint, Response, request

from webapp.api.genesys import scope
from webapp.api.genesys.addresses import SCHEMAS, USERS, reference, set_only
from webapp.api.genesys.attributes import FLAG
from webapp.api.genesys.errors import Refusal, translating
from webapp.api.genesys.paging import whole_list
from webapp.api.genesys.schema_errors import schema_errors
from webapp.api.genesys.versions import version_named
from webapp.api.http import actor, flag_argument, json_body, json_response
from webapp.errors import Malformed
from webapp.schema.definition import Definition, Policy
from webapp.schema.envelope import SchemaInput
from webapp.schema.genesys_documents import from_genesys, to_genesys
from webapp.services.access.colleagues import user_ids
from webapp.services.actor import Permission
from webapp.services.design import publishing
from webapp.services.design.read_modify_write import revise_schema
from webapp.services.structure import schemas
from webapp.store.entities import Revision, Schema

_UPDATE = {"properties": {"version": {"type": ["integer", "null"]}, "deleted": FLAG}}

blueprint = Blueprint("schemas", __name__)


@blueprint.get("/workitems/schemas")
def index() -> Response:
    return whole_list([_json(each) for each in schemas.list_schemas(actor()) if each.policy is Policy.STRICT])


@blueprint.post("/workitems/schemas")
def create() -> Response:
    document = _read(json_body(), None)
    with schema_errors(document["fields"]):
        return json_response(_json(publishing.create_schema(actor(), SchemaInput(document, policy=Policy.STRICT))))


@blueprint.get("/workitems/schemas/<schema_id>")
def show(schema_id: str) -> Response:
    return json_response(_json(scope.get_schema(actor(), schema_id)))


@blueprint.put("/workitems/schemas/<schema_id>")
def update(schema_id: str) -> Response:
    body = json_body(_UPDATE)
    schema = scope.get_schema(actor(), schema_id, Permission.SCHEMA_EDIT)
    _require_latest(schema, body.get("version"))
    document = _read(body, schema.latest.definition)

    def input_for(current: Schema) -> SchemaInput:
        _require_latest(current, body["version"])
        return SchemaInput(document, current.latest.number)

    with schema_errors(document["fields"]):
        schema = revise_schema(actor(), schema.number, input_for, then_delete=bool(body.get("deleted")))
    return json_response(_json(schema))


@blueprint.delete("/workitems/schemas/<schema_id>")
@translating({("", "in_use"): (409, "workitem.schema.cannot.be.deleted")})
def delete(schema_id: str) -> Response:
    schema = scope.get_schema(actor(), schema_id, Permission.SCHEMA_DELETE)
    marked = publishing.delete_schema(actor(), schema.number, hard=flag_argument("hardDelete"))
    return json_response(_json(marked)) if marked and "hardDelete" in request.args else Response(status=204)


@blueprint.get("/workitems/schemas/<schema_id>/versions")
def versions(schema_id: str) -> Response:
    schema = scope.get_schema(actor(), schema_id)
    return whole_list([_json(schema, revision) for revision in schema.versions.values()])


@blueprint.get("/workitems/schemas/<schema_id>/versions/<name>")
def version(schema_id: str, name: str) -> Response:
    schema = scope.get_schema(actor(), schema_id)
    return json_response(_json(schema, schema.versions[version_named(name, schema.latest.version)]))


def _read(body: dict[str, Any], previous: Definition | None) -> dict[str, Any]:
    if isinstance(body.get("jsonSchema"), dict):
        body = body | {"jsonSchema": set_only(body["jsonSchema"])}
    with schema_errors([]):
        return from_genesys(set_only(body), previous)


def _require_latest(schema: Schema, version: int | None) -> None:
    if schema.latest.definition.deleted:
        raise Refusal(400, "bad.request", f"The schema, {schema.id}, is deleted and can no longer be updated")
    if version is None:
        raise Malformed.about("version", "required", "Send the version at which the schema was read.")
    if version != schema.latest.version:
        message = f"The latest version is {schema.latest.version}. Read the schema again, then make your change."
        raise Refusal(409, "dynamic.schema.version.conflict", message)


def _json(schema: Schema, revision: Revision | None = None) -> dict[str, Any]:
    revision = revision or schema.latest
    definition = schemas.definition_for(actor(), schema, revision)
    return set_only(
        {
            "id": schema.id,
            "name": definition.name,
            "version": revision.version,
            "appliesTo": ["WORKITEM"],
            "enabled": definition.enabled,
            "deleted": definition.deleted,
            "createdBy": reference(USERS, user_ids([revision.author]).get(revision.author)),
            "dateCreated": revision.created_at,
            "jsonSchema": to_genesys(definition),
            "selfUri": f"{SCHEMAS}/{schema.id}",
        }
    )
