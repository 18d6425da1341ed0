"""A worktype's statuses."""

from typing import Any

from flask import Blueprint, Response

from webapp.api.genesys import attributes, scope
from webapp.api.genesys.addresses import WORKTYPES, reference, set_only, statuses_of
from webapp.api.genesys.attributes import DESCRIPTION, FLAG, ID, SHORT_NAME, YEAR_SECONDS, Attributes, Shape
from webapp.api.genesys.errors import ANY, Codes, Refusal, translating
from webapp.api.genesys.paging import whole_list
from webapp.api.http import actor, json_response
from webapp.services.design.read_modify_write import save_status
from webapp.services.lookup import pick_for
from webapp.services.structure import statuses
from webapp.services.structure.documents import worktype_document
from webapp.store.entities import Status, Worktype

CATEGORIES = {
    "open": "Open",
    "in_progress": "InProgress",
    "waiting": "Waiting",
    "closed": "Closed",
    "unknown": "Unknown",
}
STORED: dict[str, Shape] = {
    "defaultDestinationStatusId": attributes.nullable(ID),
    "statusTransitionDelaySeconds": attributes.whole(0, YEAR_SECONDS),
    "statusTransitionTime": attributes.text(20),
    "autoTerminateWorkitem": FLAG,
}

_NAMES = {"name": "name", "description": "description", "destinations": "destinationStatusIds"}
_CHANGEABLE = STORED | {
    "name": SHORT_NAME,
    "description": DESCRIPTION,
    "destinationStatusIds": attributes.listed(ID, statuses.MAX_STATUSES),
}
_CODES: Codes = {
    ("name", "duplicate"): (400, "invalid.input.duplicate.status.name"),
    ("destinations", ANY): (400, "invalid.input.destination.does.not.exist"),
    ("defaultDestinationStatusId", "unknown"): (400, "invalid.input.destination.does.not.exist"),
    ("", "is_default"): (409, "pre.check.status.is.default.status"),
    ("", "is_destination"): (409, "pre.check.status.is.destination"),
    ("", "holds_items"): (409, "pre.check.entity.used"),
}

blueprint = Blueprint("statuses", __name__)


@blueprint.get("/worktypes/<worktype_id>/statuses")
def index(worktype_id: str) -> Response:
    return whole_list(statuses_json(worktype_document(scope.get_worktype(actor(), worktype_id))))


@blueprint.post("/worktypes/<worktype_id>/statuses")
@translating(_CODES, _NAMES)
def create(worktype_id: str) -> Response:
    sent = attributes.creation(_CHANGEABLE | {"category": {"enum": list(CATEGORIES.values())}}, "name", "category")
    status = _save(worktype_id, None, sent)
    return _answer(worktype_id, status.id, 201)


@blueprint.get("/worktypes/<worktype_id>/statuses/<status_id>")
def show(worktype_id: str, status_id: str) -> Response:
    return _answer(worktype_id, status_id)


@blueprint.patch("/worktypes/<worktype_id>/statuses/<status_id>")
@translating(_CODES, _NAMES)
def update(worktype_id: str, status_id: str) -> Response:
    _save(worktype_id, status_id, attributes.patch(_CHANGEABLE))
    return _answer(worktype_id, status_id)


@blueprint.delete("/worktypes/<worktype_id>/statuses/<status_id>")
@translating(_CODES)
def delete(worktype_id: str, status_id: str) -> Response:
    statuses.delete_status(actor(), scope.get_worktype(actor(), worktype_id).id, status_id)
    return Response(status=204)


def statuses_json(worktype: dict[str, Any]) -> list[dict[str, Any]]:
    """Read the statuses from a worktype's document, so that past versions are rendered by the same code."""
    collection = statuses_of(worktype["id"])
    references = {each["id"]: reference(collection, each["id"], each["name"]) for each in worktype["statuses"]}
    found = []
    for status in worktype["statuses"]:
        stored = attributes.stored(status["extras"], STORED)
        # A status with no destinations leads to any other. Genesys lists those explicitly.
        destinations = status["destinations"] or [each for each in references if each != status["id"]]
        document = {
            **(references[status["id"]] or {}),
            "category": CATEGORIES.get(status["category"], "Unknown"),
            "description": status["description"] or None,
            "destinationStatuses": [references[each] for each in destinations],
            "defaultDestinationStatus": references.get(stored.pop("defaultDestinationStatusId", "").lower()),
            "worktype": reference(WORKTYPES, worktype["id"]),
        }
        found.append(set_only(document | {"autoTerminateWorkitem": False} | stored))
    return found


def _answer(worktype_id: str, status_id: str, code: int = 200) -> Response:
    worktype = scope.get_worktype(actor(), worktype_id)
    status = statuses.get_status(worktype, status_id)
    return json_response(next(s for s in statuses_json(worktype_document(worktype)) if s["id"] == status.id), code)


def _save(worktype_id: str, status_id: str | None, sent: Attributes) -> Status:
    reference = scope.get_worktype(actor(), worktype_id).id
    return save_status(actor(), reference, status_id, lambda worktype, status: _changes(worktype, status, sent))


def _changes(worktype: Worktype, status: Status | None, sent: Attributes) -> dict[str, Any]:
    _require_sound_timing(worktype, status, sent)
    changes = {name: value or "" for name, value in attributes.renamed(sent, _NAMES).items()}
    if status is None:
        changes["category"] = next(ours for ours, theirs in CATEGORIES.items() if theirs == sent["category"])
    if "destinations" in changes:
        changes["destinations"] = changes["destinations"] or []
        # A client that sends back the full list has not restricted the status, so later statuses stay allowed.
        if status and not status.destinations and {*changes["destinations"], status.id} == set(worktype.statuses):
            del changes["destinations"]
    return changes | {"extras": attributes.storing(sent, STORED, status.extras if status else {})}


def _require_sound_timing(worktype: Worktype, status: Status | None, sent: Attributes) -> None:
    stored = set_only(attributes.stored(status.extras if status else {}, STORED) | sent)
    category = CATEGORIES.get(status.category) if status else sent["category"]
    if destination := sent.get("defaultDestinationStatusId"):
        pick_for("defaultDestinationStatusId", worktype.statuses.values(), destination, "status")
    if "defaultDestinationStatusId" in stored and "statusTransitionDelaySeconds" not in stored:
        message = "defaultDestinationStatusId needs statusTransitionDelaySeconds."
        raise Refusal(400, "invalid.input.missing.transition.delay", message)
    if sent.get("autoTerminateWorkitem") and category != "Closed":
        raise Refusal(400, "bad.request", "autoTerminateWorkitem is only for a status in the category Closed.")
