"""Serves bulk jobs, which add or terminate workitems. A job is Idle until its owner queues it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from flask import Blueprint, Response, request

from webapp.api.genesys import attributes, workitem_writes
from webapp.api.genesys.addresses import WORKBINS, WORKITEMS, WORKTYPES, reference, set_only
from webapp.api.genesys.attributes import ID, Shape
from webapp.api.genesys.errors import refusal
from webapp.api.genesys.paging import requested_page
from webapp.api.http import actor, json_response
from webapp.errors import FieldkeepError, Malformed
from webapp.phrases import plural
from webapp.schema.shapes import closed
from webapp.services.actor import Actor, Permission
from webapp.services.background import async_requests, jobs
from webapp.services.lookup import spaces_of
from webapp.store.models.async_requests import AsyncRequestRow

Entity = dict[str, Any]


@dataclass(frozen=True)
class Action:
    word: str
    name: str
    title: Callable[[int], str]
    summary: Callable[[int], str]
    permission: Permission
    entity: Shape
    most: int
    perform: Callable[[Actor, Entity], Entity | None]

    @property
    def kind(self) -> str:
        return f"genesys.{self.word}"


def _add(actor: Actor, entity: Entity) -> Entity:
    item = workitem_writes.create(actor, entity)
    places = {"workbin": reference(WORKBINS, item.builtins["workbin"]), "type": reference(WORKTYPES, item.worktype.id)}
    return (reference(WORKITEMS, item.id, item.name) or {}) | places


def _terminate(actor: Actor, entity: Entity) -> Entity | None:
    return reference(WORKITEMS, workitem_writes.terminate(actor, entity["id"]).id)


_ADD = Action(
    "add",
    "AddWorkitems",
    lambda n: plural(n, "Add {n} item through the Genesys API", "Add {n} items through the Genesys API"),
    lambda n: plural(n, "Added {n} item.", "Added {n} items."),
    Permission.ITEM_ADD,
    {"type": "object"},
    50,
    _add,
)
_TERMINATE = Action(
    "terminate",
    "TerminateWorkitems",
    lambda n: plural(n, "Terminate {n} item through the Genesys API", "Terminate {n} items through the Genesys API"),
    lambda n: plural(n, "Terminated {n} item.", "Terminated {n} items."),
    Permission.ITEM_EDIT,
    closed({"id": ID}, ("id",)),
    100,
    _terminate,
)
ACTIONS = {each.word: each for each in (_ADD, _TERMINATE)}
_JOBS = "/workitems/bulk/<any(add, terminate):word>/jobs"

blueprint = Blueprint("bulk_jobs", __name__)


@blueprint.post(_JOBS)
def create(word: str) -> Response:
    action = ACTIONS[word]
    sent = attributes.creation({"entities": attributes.listed(action.entity, action.most, 1)}, "entities")
    spaces = spaces_of(actor())
    if not any(actor().can(action.permission, space) for space in spaces):
        actor().require(action.permission, *spaces)
    return json_response(_json(async_requests.issue(actor(), action.kind, sent)), 201)


@blueprint.get(f"{_JOBS}/<job_id>")
def show(word: str, job_id: str) -> Response:
    return json_response(_json(async_requests.get_request(actor(), ACTIONS[word].kind, job_id)))


@blueprint.patch(f"{_JOBS}/<job_id>")
def update(word: str, job_id: str) -> Response:
    kind = ACTIONS[word].kind
    if attributes.creation({"state": {"enum": ["Queued", "Terminated"]}}, "state")["state"] == "Terminated":
        async_requests.withdraw(actor(), kind, job_id)
    else:
        total = len(async_requests.get_request(actor(), kind, job_id).document["entities"])
        async_requests.start(actor(), kind, job_id, ACTIONS[word].title(total), total)
    return show(word, job_id)


@blueprint.delete(f"{_JOBS}/<job_id>")
def delete(word: str, job_id: str) -> Response:
    async_requests.discard(actor(), ACTIONS[word].kind, job_id)
    return Response(status=204)


@blueprint.get(f"{_JOBS}/<job_id>/results")
def results(word: str, job_id: str) -> Response:
    job = async_requests.job_of(async_requests.get_request(actor(), ACTIONS[word].kind, job_id))
    found = job.result.get("results", []) if job else []
    failed = [at for at, result in enumerate(found) if "error" in result]
    return json_response({"results": found, "errorCount": len(failed), "errorIndexes": failed})


@blueprint.get("/workitems/bulk/jobs/users/me")
def mine() -> Response:
    kinds = [each.kind for each in ACTIONS.values() if request.args.get("action", each.name) == each.name]
    if not kinds:
        raise Malformed.about("action", "invalid", "Give AddWorkitems or TerminateWorkitems.")
    found, links = requested_page((stored.number, stored) for stored in async_requests.list_requests(actor(), kinds))
    return json_response({"entities": list(map(_json, found)), **links})


def _action_of(kind: str) -> Action:
    return next(each for each in ACTIONS.values() if each.kind == kind)


def _json(stored: AsyncRequestRow) -> dict[str, Any]:
    action = _action_of(stored.kind)
    job = async_requests.job_of(stored)
    done = job.result.get("results", []) if job else []
    failed = sum("error" in result for result in done)
    finished = stored.withdrawn_at or (job.finished_at if job else None)
    return set_only(
        {
            "id": stored.id,
            "state": "Terminated" if stored.withdrawn_at else job.state.capitalize() if job else "Idle",
            "action": action.name,
            "totalCount": len(stored.document["entities"]),
            "successfulCount": len(done) - failed,
            "failedCount": failed,
            "dateStarted": stored.started_at,
            "dateFinished": finished,
            "dateModified": finished or stored.started_at or stored.created_at,
            "selfUri": f"{WORKITEMS}/bulk/{action.word}/jobs/{stored.id}",
        }
    )


def run_bulk_job(run: jobs.Run) -> None:
    action = _action_of(run.job.kind)
    job, owner = run.job, replace(run.actor, via="API")

    def perform_next() -> None:
        batch = job.parameters["entities"][job.done :][:10]
        done = [*job.result.get("results", []), *(_result(action, owner, entity) for entity in batch)]
        failed = sum("error" in result for result in done)
        summary = action.summary(len(done) - failed)
        if failed:
            summary += " " + plural(failed, "{n} item failed.", "{n} items failed.")
        job.done, job.result = len(done), {"results": done, "summary": summary}

    while job.done < len(job.parameters["entities"]):
        run.checked_step(perform_next, lambda: (each.number for each in spaces_of(owner)))


def _result(action: Action, owner: Actor, entity: Entity) -> dict[str, Any]:
    try:
        return {"entity": action.perform(owner, entity)}
    except FieldkeepError as error:
        refused = refusal(error)
        return {"error": {"code": refused.code, "message": refused.message}}
