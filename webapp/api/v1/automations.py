"""Automations."""

from typing import Any

from flask import request

from webapp.api.http import actor
from webapp.api.v1.routing import (
    AFTER,
    FLAG,
    ID,
    MOMENT,
    TEXT,
    WHOLE,
    array,
    changes_in,
    list_of,
    listed,
    nullable,
    operation,
    record,
)
from webapp.errors import Malformed
from webapp.schema.shapes import closed
from webapp.services.access.colleagues import user_ids
from webapp.services.automations import managing, rehearsal, runs
from webapp.services.automations.documents import rule_document
from webapp.services.automations.rule import Automation
from webapp.services.automations.shapes import RULE
from webapp.services.structure.worktypes import get_worktype

AUTOMATION = record(
    "Automation",
    id=ID,
    number=WHOLE,
    worktype=ID,
    name=TEXT,
    enabled=FLAG,
    owner=ID,
    **RULE,
    revision=WHOLE,
    created_at=MOMENT,
    updated_at=MOMENT,
)
RUN = record(
    "AutomationRun",
    number=WHOLE,
    at=MOMENT,
    item=nullable(ID),
    state=TEXT | {"enum": ["succeeded", "failed"]},
    error=nullable(TEXT),
)
REHEARSED = record("RehearsedRun", item=nullable(ID), runs=FLAG, effects=array(TEXT), error=nullable(TEXT))
_SETTINGS = {"name": TEXT, "enabled": FLAG, **RULE}
_NEW = closed({"worktype": ID, **_SETTINGS}, ("worktype", "name", "on", "then"))
_CHANGES = closed(_SETTINGS | {"revision": WHOLE | {"description": "The change is refused if there is a later one."}})
_RUN_QUERY = {
    "state": TEXT | {"enum": ["failed"], "description": "Only the runs that failed."},
    "after": AFTER,
}


@operation("GET", "/automations", returns=list_of(AUTOMATION), query={"worktype": ID})
def list_automations() -> Any:
    """List automations, in the order in which they run."""
    worktype = get_worktype(actor(), request.args["worktype"]) if "worktype" in request.args else None
    return listed(map(_document, managing.list_automations(actor(), worktype)))


@operation("POST", "/automations", body=_NEW, returns=AUTOMATION, status=201)
def create_automation(body: Any) -> Any:
    """Create an automation.

    It acts with your permissions, and is on at once unless `enabled` is false.
    """
    return _document(managing.create_automation(actor(), body["worktype"], body))


@operation("GET", "/automations/<id>", returns=AUTOMATION)
def get_automation(id: str) -> Any:
    """Read an automation."""
    return _document(managing.get_automation(actor(), id))


@operation("PATCH", "/automations/<id>", body=_CHANGES, check_body=False, returns=AUTOMATION)
def update_automation(id: str, body: Any) -> Any:
    """Change an automation, or turn it on or off.

    Whoever changes what it does, or turns it on, becomes its owner.
    """
    changes = changes_in(body, _document(managing.get_automation(actor(), id)), _CHANGES)
    return _document(managing.update_automation(actor(), id, changes, changes.get("revision")))


@operation("DELETE", "/automations/<id>", status=204)
def delete_automation(id: str) -> None:
    """Delete an automation and its log. What it has done stays."""
    managing.delete_automation(actor(), id)


@operation("POST", "/automations/<id>/preview", returns=list_of(REHEARSED))
def preview_automation(id: str) -> Any:
    """Show what an automation would do to the newest items. Nothing is changed."""
    return listed(
        {"item": each.item and each.item.id, "runs": each.runs, "effects": each.effects, "error": each.failure or None}
        for each in rehearsal.rehearse(actor(), id)
    )


@operation("GET", "/automations/<id>/runs", returns=list_of(RUN), query=_RUN_QUERY)
def list_automation_runs(id: str) -> Any:
    """List an automation's runs, newest first."""
    state, before = request.args.get("state"), request.args.get("after", type=int)
    if state not in (None, "failed"):
        raise Malformed.about("state", "state", "Give “failed” as the state, or leave it out.")
    if before is None and "after" in request.args:
        raise Malformed.about("after", "after", "Give the “next” of an earlier page as “after”.")
    page = runs.read_runs(actor(), managing.get_automation(actor(), id), failed=bool(state), before=before)
    return listed(map(_run_document, page.runs), page.total, None if page.before is None else str(page.before))


def _document(automation: Automation) -> dict[str, Any]:
    worktype = managing.worktype_of(automation)
    named = {"worktype": worktype.id, "owner": user_ids([automation.owner])[automation.owner]}
    members = named | rule_document(actor(), worktype, automation.rule)
    return {name: members[name] if name in members else getattr(automation, name) for name in AUTOMATION["properties"]}


def _run_document(run: runs.Run) -> dict[str, Any]:
    result = {"state": "failed" if run.failure else "succeeded", "error": run.failure or None}
    return {"number": run.number, "at": run.at, "item": run.item and run.item.id, **result}
