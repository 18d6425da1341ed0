"""Worktypes."""

from typing import Any

from flask import Blueprint, Response

from webapp.api.genesys import attributes, scope
from webapp.api.genesys.attributes import DESCRIPTION, FLAG, ID, NAME, Attributes
from webapp.api.genesys.catalog_queries import COMMON_NAMES, answer_query
from webapp.api.genesys.errors import Codes, translating
from webapp.api.genesys.versions import add_version_routes
from webapp.api.genesys.worktype_json import STORED, worktype_attributes, worktype_json, worktype_settings
from webapp.api.http import actor, json_response, list_argument
from webapp.errors import Invalid
from webapp.incoming import runs_on
from webapp.services.design.read_modify_write import create_worktype_sharing_schema, update_worktype_sharing_schema
from webapp.services.lookup import pick_for, space_or_first
from webapp.services.structure import workbins, worktypes
from webapp.services.work.snapshots import Snapshot, as_they_stand, snapshots_of
from webapp.store.entities import Worktype

FIRST_STATUSES = (("Open", "open"), ("Closed", "closed"))

_NAMES = {
    "name": "name",
    "description": "description",
    "schema": "schemaId",
    "version": "schemaVersion",
    "workbin": "defaultWorkbinId",
    "default_status": "defaultStatusId",
}
_CHANGEABLE = STORED | {
    "name": NAME,
    "description": DESCRIPTION,
    "defaultWorkbinId": ID,
    "schemaId": attributes.nullable(ID),
    "schemaVersion": attributes.whole(1, 2**31 - 1),
}
_QUERYABLE = (
    *COMMON_NAMES,
    *("schemaId", "schemaVersion", "defaultWorkbinId", "defaultStatusId", "assignmentEnabled"),
    *(name for name in STORED if name.startswith("default") and not name.endswith("Ids")),
)
_CODES: Codes = {
    ("defaultWorkbinId", "required"): (400, "workitem.default.workbin.required"),
    ("schema", "schema_fixed"): (400, "invalid.input.schema.cannot.change"),
    ("default_status", "unknown"): (400, "invalid.input.undefined.status"),
    ("", "holds_items"): (409, "pre.check.worktype.being.used"),
}

blueprint = Blueprint("worktypes", __name__)


@blueprint.post("/worktypes")
@translating(_CODES, _NAMES)
def create() -> Response:
    shapes = _CHANGEABLE | {"divisionId": ID, "disableDefaultStatusCreation": FLAG}
    sent = attributes.creation(shapes, "name", "defaultWorkbinId")
    statuses = () if sent.get("disableDefaultStatusCreation") else FIRST_STATUSES
    space = pick_for("defaultWorkbinId", workbins.list_workbins(actor()), sent["defaultWorkbinId"], "workbin").space
    if "divisionId" in sent and space_or_first(actor(), sent["divisionId"], "divisionId") != space:
        raise Invalid.about("divisionId", "invalid", f"Give the default workbin's division, {space.id}.")
    _require_strict(sent.get("schemaId"))
    # In Genesys a schema serves every division.
    worktype = create_worktype_sharing_schema(actor(), space.id, _changes(sent, {}) | {"statuses": statuses})
    return _answer(worktype, 201)


@blueprint.get("/worktypes/<worktype_id>")
def show(worktype_id: str) -> Response:
    return _answer(scope.get_worktype(actor(), worktype_id))


@blueprint.patch("/worktypes/<worktype_id>")
@translating(_CODES, _NAMES)
def update(worktype_id: str) -> Response:
    sent = attributes.patch(_CHANGEABLE | {"defaultStatusId": ID})

    def changes_for(worktype: Worktype) -> dict[str, Any]:
        if worktype.schema is None:
            _require_strict(sent.get("schemaId"))
        return _changes(sent, worktype.extras)

    return _answer(update_worktype_sharing_schema(actor(), scope.get_worktype(actor(), worktype_id).id, changes_for))


@blueprint.delete("/worktypes/<worktype_id>")
@translating(_CODES)
def delete(worktype_id: str) -> Response:
    worktypes.delete_worktype(actor(), scope.get_worktype(actor(), worktype_id).id)
    return Response(status=204)


@blueprint.post("/worktypes/query")
@runs_on("reading")
def query() -> Response:
    seen = {each.id: each for each in scope.list_worktypes(actor())}
    return answer_query(
        as_they_stand(list(seen.values())),
        _QUERYABLE,
        worktype_attributes,
        lambda state, expands: worktype_json(seen[state.document["id"]], state, expands),
    )


def _answer(worktype: Worktype, status: int = 200) -> Response:
    return json_response(worktype_json(worktype, as_they_stand([worktype])[0], list_argument("expands")), status)


def _changes(sent: Attributes, extras: dict[str, Any]) -> dict[str, Any]:
    changes = attributes.renamed(sent, _NAMES)
    if "description" in changes:
        changes["description"] = changes["description"] or ""
    held = worktype_settings(extras)
    differing = {name: value for name, value in sent.items() if value != held.get(name)}
    return changes | {"extras": attributes.storing(differing, STORED, extras)}


def _require_strict(schema_id: str | None) -> None:
    if schema_id is not None:
        pick_for("schemaId", scope.strict_schemas(actor()), schema_id, "strict schema")


def _states(worktype_id: str) -> list[Snapshot]:
    return snapshots_of(scope.get_worktype(actor(), worktype_id))


def _past_json(state: Snapshot) -> dict[str, Any]:
    return worktype_json(scope.get_worktype(actor(), state.document["id"]), state)


add_version_routes(blueprint, "/worktypes", _states, worktype_attributes, _past_json)
