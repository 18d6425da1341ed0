"""Workbins."""

from collections.abc import Collection
from typing import Any

from flask import Blueprint, Response

from webapp.api.genesys.addresses import DIVISIONS, USERS, WORKBINS, reference, set_only
from webapp.api.genesys.attributes import DESCRIPTION, ID, NAME, creation, patch
from webapp.api.genesys.catalog_queries import COMMON_NAMES, answer_query, common_attributes
from webapp.api.genesys.errors import Codes, translating
from webapp.api.genesys.versions import add_version_routes
from webapp.api.http import actor, json_response
from webapp.incoming import runs_on
from webapp.services.lookup import pick, spaces_of
from webapp.services.structure import workbins
from webapp.services.work.snapshots import Snapshot, as_they_stand, snapshots_of
from webapp.store.entities import Workbin

_CHANGEABLE = {"name": NAME, "description": DESCRIPTION}
_CODES: Codes = {
    ("", "is_default"): (409, "pre.check.entity.used"),
    ("", "holds_items"): (409, "pre.check.delete.failed"),
}

blueprint = Blueprint("workbins", __name__)


@blueprint.post("/workbins")
@translating(_CODES, {"space": "divisionId"})
def create() -> Response:
    sent = creation(_CHANGEABLE | {"divisionId": ID}, "name")
    return _answer(
        workbins.create_workbin(actor(), sent["name"], sent.get("description", ""), sent.get("divisionId")), 201
    )


@blueprint.get("/workbins/<workbin_id>")
def show(workbin_id: str) -> Response:
    return _answer(workbins.get_workbin(actor(), workbin_id))


@blueprint.patch("/workbins/<workbin_id>")
def update(workbin_id: str) -> Response:
    sent = {name: value or "" for name, value in patch(_CHANGEABLE).items()}
    return _answer(workbins.update_workbin(actor(), workbin_id, **sent))


@blueprint.delete("/workbins/<workbin_id>")
@translating(_CODES)
def delete(workbin_id: str) -> Response:
    workbins.delete_workbin(actor(), workbin_id)
    return Response(status=204)


@blueprint.post("/workbins/query")
@runs_on("reading")
def query() -> Response:
    return answer_query(as_they_stand(workbins.list_workbins(actor())), COMMON_NAMES, common_attributes, _json)


def _answer(workbin: Workbin, status: int = 200) -> Response:
    return json_response(_json(as_they_stand([workbin])[0]), status)


def _json(state: Snapshot, expands: Collection[str] = ()) -> dict[str, Any]:
    attributes = common_attributes(state)
    space = pick(spaces_of(actor()), attributes.pop("divisionId"), "division")
    references = {
        "division": reference(DIVISIONS, space.id, space.name),
        "modifiedBy": reference(USERS, state.user),
        "selfUri": f"{WORKBINS}/{attributes['id']}",
    }
    return set_only(attributes | references)


def _states(workbin_id: str) -> list[Snapshot]:
    return snapshots_of(workbins.get_workbin(actor(), workbin_id))


add_version_routes(blueprint, "/workbins", _states, common_attributes, _json)
