"""Creating, changing and terminating a workitem, for one request or for a bulk job."""

from datetime import UTC, datetime, timedelta
from typing import Any

from webapp.api.genesys import attributes, scope, statuses
from webapp.api.genesys.addresses import set_only
from webapp.api.genesys.attributes import ID, MOMENT, PRIORITY, SHORT_NAME, Attributes, Shape, nullable
from webapp.api.genesys.errors import ANY, Codes, Refusal, translating
from webapp.api.genesys.workitem_json import BUILTINS, STORED, TERMINATED, is_closed, stored_attributes
from webapp.api.genesys.worktype_json import worktype_settings
from webapp.fields import Shape as FieldShape
from webapp.fields.dates import stamp
from webapp.schema.definition import Definition
from webapp.services.actor import Actor
from webapp.services.lookup import pick_for
from webapp.services.work.item_access import ItemAccess
from webapp.services.work.item_view import Item
from webapp.services.work.read_modify_write import create_from, update_from
from webapp.services.work.writer import ItemInput
from webapp.store.entities import Status, Worktype

_SHARED: dict[str, Shape] = STORED | {
    "name": SHORT_NAME,
    "description": attributes.text(100_000),
    "priority": PRIORITY,
    "dateDue": MOMENT,
    "statusId": ID,
    "workbinId": ID,
    "assigneeId": nullable(ID),
    "customFields": {"type": ["object", "null"]},
}
CREATABLE = {name: shape for name, shape in _SHARED.items() if name not in ("dateClosed", "assignmentState")} | {
    "typeId": ID
}
CHANGEABLE = {name: shape for name, shape in _SHARED.items() if name != "wrapupCode"} | {
    "assignmentOperation": {"enum": ["AgentAssignmentAlerting", "QueueAssignmentAlerting", None]}
}

_NAMES = BUILTINS | {"values": "customFields", "worktype": "typeId"}
_CODES: Codes = {
    ("values", ANY): (422, "schema.error.invalid.instance"),
    ("values", "required"): (422, "schema.error.missing.attributes"),
    ("values", "disabled"): (422, "schema.error.property.disabled"),
    ("values", "no_schema"): (422, "schema.error.worktype.no.schema"),
    ("values", "schema_disabled"): (422, "schema.error.schema.disabled"),
    ("worktype", ANY): (422, "schema.error.schema.disabled"),
    ("status", "transition"): (400, "invalid.input.invalid.status.transition"),
    ("status", "required"): (400, "invalid.input.default.status.empty"),
    ("status", "option"): (400, "invalid.input.undefined.status"),
    ("statusId", "unknown"): (400, "invalid.input.undefined.status"),
}


@translating(_CODES, _NAMES)
def create(actor: Actor, body: Any) -> Item:
    sent = attributes.for_creating(body, CREATABLE, ("name", "typeId"))
    number = scope.get_worktype(actor, sent["typeId"]).number
    return create_from(actor, number, lambda worktype: _creation(worktype, sent))


@translating(_CODES, _NAMES)
def update(actor: Actor, item_id: str, sent: Attributes) -> Item:
    return _change(actor, item_id, sent, "pre.check.cannot.update.terminated.workitem")


@translating(_CODES, _NAMES)
def terminate(actor: Actor, item_id: str, status_id: str | None = None) -> Item:
    sent = set_only({"assignmentState": TERMINATED, "statusId": status_id})
    return _change(actor, item_id, sent, "pre.check.cannot.terminate.terminated.workitem")


def _change(actor: Actor, item_id: str, sent: Attributes, code_if_terminated: str) -> Item:
    number = scope.get_item(actor, item_id).number
    return update_from(actor, number, lambda item: _changes(actor, item, sent, code_if_terminated))


def _creation(worktype: Worktype, sent: Attributes) -> ItemInput:
    if not {"open", "closed"} <= {status.category for status in worktype.statuses.values()}:
        message = "The worktype needs a status in the category Open and one in Closed before it takes workitems."
        raise Refusal(400, "invalid.input.missing.mandatory.status", message)
    sent = _defaults(worktype) | sent
    sent |= _on_entering(worktype.statuses.get(sent.get("statusId", "").lower()))
    return _input(sent, worktype.definition(worktype.version), {})


def _changes(actor: Actor, item: Item, sent: Attributes, code_if_terminated: str) -> ItemInput:
    if stored_attributes(item)["assignmentState"] == TERMINATED:
        raise Refusal(409, code_if_terminated, "This workitem has been terminated.")
    status = item.worktype.statuses.get(sent.get("statusId", "").lower(), item.status)
    if sent.get("assignmentState") == TERMINATED:
        sent = sent | {"statusId": _closing_status(actor, item, sent.get("statusId")).id}
    elif status is not item.status:
        state = stored_attributes(item)["assignmentState"]
        sent = {"dateClosed": None, "assignmentState": None if state == "Idle" else state} | sent | _on_entering(status)
    held = stored_attributes(item)
    # Sending back what is shown for an unset attribute is no change.
    sent = {name: value for name, value in sent.items() if name not in held or value != held[name]}
    if sent.get("customFields") == {}:
        sent["customFields"] = dict.fromkeys(item.values)
    return _input(sent, item.definition, item.extras)


def _closing_status(actor: Actor, item: Item, status_id: str | None) -> Status:
    known = item.worktype.statuses.values()
    if status_id:
        candidates = [pick_for("statusId", known, status_id, "status")]
    elif item.status and is_closed(item):
        return item.status
    else:
        moves = ItemAccess(actor, item.worktype).moves(item)
        candidates = sorted(known, key=lambda each: each.id not in moves)
    if closed := [each for each in candidates if each.category == "closed"]:
        return closed[0]
    code = "pre.check.status.must.be.closed.category.for.terminated.workitem"
    raise Refusal(400, code, "A terminated workitem needs a status in the category Closed.")


def _on_entering(status: Status | None) -> Attributes:
    ends = status and attributes.stored(status.extras, statuses.STORED).get("autoTerminateWorkitem")
    return {"assignmentState": TERMINATED} if ends else {}


def _defaults(worktype: Worktype) -> Attributes:
    held, start = worktype_settings(worktype.extras), datetime.now(UTC)
    copied = ("priority", "durationSeconds", "queueId", "languageId", "scriptId", "skillIds")
    defaults = {name: held.get(f"default{name[0].upper()}{name[1:]}") for name in copied}
    for name, span in (("dateDue", "defaultDueDurationSeconds"), ("dateExpires", "defaultExpirationSeconds")):
        if span in held:
            defaults[name] = stamp(start.replace(microsecond=0) + timedelta(seconds=held[span]))
    if "defaultTtlSeconds" in held:
        defaults["ttl"] = int(start.timestamp()) + held["defaultTtlSeconds"]
    return set_only(defaults)


def _input(sent: Attributes, definition: Definition, extras: dict[str, Any]) -> ItemInput:
    fields = definition.by_alias | definition.by_key
    moments = {key for key, field in fields.items() if field.type.shape is FieldShape.DATETIME}
    values = {
        key: attributes.zoned(value) if key in moments else value
        for key, value in (sent.get("customFields") or {}).items()
    }
    return ItemInput(attributes.renamed(sent, BUILTINS), values, attributes.storing(sent, STORED, extras))
