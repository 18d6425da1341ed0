"""The metadata of fields and entities, for one workspace or for the shared space."""

from flask import Blueprint, Response, request

from webapp.api import http
from webapp.api.octane import field_metadata
from webapp.api.octane.matching import Kinds, Record, matching
from webapp.api.octane.names import entity_name
from webapp.api.octane.query import And, Cross, Not, Or, Phrase, Query, bad_query, requested_query
from webapp.api.octane.scope import WORKSPACE, described_worktypes
from webapp.errors import Malformed
from webapp.services.actor import Permission
from webapp.store.entities import Worktype

_METHODS = {"GET": Permission.ITEM_VIEW, "POST": Permission.ITEM_ADD, "PUT": Permission.ITEM_EDIT}
_ENTITY_KINDS = {
    "type": str,
    "name": str,
    "label": str,
    "can_modify_label": bool,
    "features": {"name": str, "url": str},
}

blueprint = Blueprint("metadata", __name__)


@blueprint.get("/metadata/fields")
@blueprint.get(f"{WORKSPACE}/metadata/fields")
def fields(workspace: int | None = None) -> Response:
    worktypes, query = described_worktypes(http.actor(), workspace), _query("entity_name")
    records = [record for each in worktypes for record in field_metadata.fields_of(http.actor(), each)]
    return _answer(records, query, field_metadata.KINDS)


@blueprint.get("/metadata/entities")
@blueprint.get(f"{WORKSPACE}/metadata/entities")
def entities(workspace: int | None = None) -> Response:
    return _answer(list(map(_entity, described_worktypes(http.actor(), workspace))), _query("name"), _ENTITY_KINDS)


def _entity(worktype: Worktype) -> Record:
    actor, name = http.actor(), entity_name(worktype)
    methods = [method for method, permission in _METHODS.items() if actor.can(permission, worktype.space)]
    return {
        "type": "entity_metadata",
        "name": name,
        "label": worktype.name,
        "can_modify_label": actor.can(Permission.WORKTYPE_MANAGE, worktype.space),
        "features": [{"name": "rest", "url": name, "methods": methods}],
    }


def _answer(records: list[Record], query: Query, kinds: Kinds) -> Response:
    found = matching(records, query, kinds)
    return http.json_response({"total_count": len(found), "data": found})


def _query(entity_attribute: str) -> Query:
    for clause in ("limit", "offset", "order_by", "total_count"):
        if clause in request.args:
            raise Malformed.about(clause, "unsupported", f"Metadata takes only the query clause. Leave {clause} out.")
    query = requested_query()
    _check_alternatives(query, entity_attribute, within=False)
    return query


def _check_alternatives(query: Query, allowed: str, *, within: bool) -> None:
    match query:
        case Or(parts):
            for part in parts:
                _check_alternatives(part, allowed, within=True)
        case Phrase(name) if not within or name == allowed:
            pass
        case And(parts) if not within:
            for part in parts:
                _check_alternatives(part, allowed, within=False)
        case Not(inner) | Cross(_, inner) if not within:
            _check_alternatives(inner, allowed, within=False)
        case _:
            example = f"({allowed} EQ 'a'||{allowed} EQ 'b')"
            raise bad_query(f"In metadata, || may only join entity names, as in {example}. Join the rest with “;”.")
