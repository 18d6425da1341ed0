"""The routes under /css/v1/schemas, which see versioned schemas."""

import re
from dataclasses import replace
from typing import Any

from flask import Blueprint, Response, request

from webapp.api import http
from webapp.api.http import actor, json_body, json_response, list_argument
from webapp.api.seismic.reading import read_schema
from webapp.api.seismic.spaces import space_id
from webapp.api.seismic.writing import schema_json
from webapp.errors import Malformed, NotFound
from webapp.phrases import listing, quoted
from webapp.schema.definition import Definition, Policy, State
from webapp.schema.envelope import SchemaInput
from webapp.services.actor import Permission
from webapp.services.design import publishing
from webapp.services.design.read_modify_write import revise_schema
from webapp.services.lookup import pick
from webapp.services.structure import schemas
from webapp.store.entities import Revision, Schema

ROOT = "/css/v1/schemas"

_LIST_ARGUMENTS = ("name", "status", "spaceIds", "limit", "skip", "include")
# Seismic does not publish the names of its advanced filter and its sort, so they are recognised by their words.
_NARROWS_OR_SORTS = re.compile(
    "filter|query|search|sort|order|direction|page|offset|^(q|name|status|spaceids?|limit|skip)$", re.IGNORECASE
)

blueprint = Blueprint("seismic", __name__, url_prefix=ROOT)


@blueprint.before_request
def _admit() -> None:
    http.sign_in(http.header_token())


@blueprint.get("", strict_slashes=False)
def index() -> Response:
    for name in request.args:
        if name not in _LIST_ARGUMENTS and request.args[name] and _NARROWS_OR_SORTS.search(name):
            message = f"There is no argument {quoted(name)} here. Use {listing(_LIST_ARGUMENTS, 'or')}."
            raise Malformed.about(name, "unknown", message)
    states, spaces = set(list_argument("status")), set(map(space_id, list_argument("spaceIds")))
    if not states <= set(State):
        raise Malformed.about("status", "invalid", f"A status is {listing(State, 'or')}.")
    skip, limit = http.whole_argument("skip", 0), http.whole_argument("limit", 100, 1, 1000)
    found = [
        each
        for each in schemas.list_schemas(actor())
        if each.policy is Policy.VERSIONED
        and request.args.get("name", "").casefold() in each.name.casefold()
        and (not states or each.state in states)
        and (not spaces or spaces & {space.id for space in each.spaces})
    ]
    page = list(map(_json, found[skip : skip + limit]))
    return json_response({"items": page, "totalCount": len(found), "limit": limit, "skip": skip})


@blueprint.post("", strict_slashes=False)
def create() -> Response:
    sent = replace(read_schema(json_body(), Definition()), policy=Policy.VERSIONED, state=State.DRAFT)
    schema = publishing.create_schema(actor(), sent)
    response = json_response(_json(schema), 201)
    response.location = f"{ROOT}/{schema.id}"
    return response


@blueprint.get("/<schema_id>")
def show(schema_id: str) -> Response:
    return json_response(_json(_schema(schema_id)))


@blueprint.get("/<schema_id>/versions/<name>")
def version(schema_id: str, name: str) -> Response:
    schema = _schema(schema_id)
    for number, revision in schema.versions.items():
        if name.removeprefix("v") in (f"{number}.0", str(number)):
            return json_response(_json(schema, revision))
    raise NotFound(f"There is no version {quoted(name)}. The latest is {schema.latest.version}.0.")


@blueprint.put("/<schema_id>")
def update(schema_id: str) -> Response:
    body = json_body()

    def input_for(schema: Schema) -> SchemaInput:
        # Seismic's PUT names no revision, so it replaces whichever is the latest.
        return replace(read_schema(body, schema.latest.definition), revision=schema.latest.number)

    return json_response(_json(revise_schema(actor(), _schema(schema_id, Permission.SCHEMA_EDIT).number, input_for)))


@blueprint.delete("/<schema_id>")
def delete(schema_id: str) -> Response:
    publishing.delete_schema(actor(), _schema(schema_id, Permission.SCHEMA_DELETE).number)
    return Response(status=204)


def _schema(schema_id: str, permission: Permission = Permission.SCHEMA_VIEW) -> Schema:
    versioned = (each for each in schemas.known_schemas(actor()) if each.policy is Policy.VERSIONED)
    return schemas.get_schema(actor(), pick(versioned, schema_id, "schema").number, permission)


def _json(schema: Schema, revision: Revision | None = None) -> dict[str, Any]:
    space_names = any("space" in word.lower() for word in list_argument("include"))
    return schema_json(actor(), schema, revision or schema.latest, space_names=space_names)
