"""A workitem as Genesys shows it."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from webapp.api.genesys import attributes
from webapp.api.genesys.addresses import (
    DIVISIONS,
    SCHEMAS,
    USERS,
    WORKBINS,
    WORKITEMS,
    WORKTYPES,
    reference,
    set_only,
    statuses_of,
)
from webapp.api.genesys.attributes import FLAG, MOMENT, OPAQUE_ID, Attributes, Shape, listed, nullable, whole
from webapp.api.genesys.statuses import CATEGORIES
from webapp.schema.shapes import closed
from webapp.services.actor import Actor
from webapp.services.work.directory import Links
from webapp.services.work.item_view import Item
from webapp.services.work.snapshots import in_status_since

TERMINATED = "Terminated"
ASSIGNMENT_STATES = (
    *("Unknown", "AcdStarted", "Alerting", "AlertTimeout", "AcdCancelled", "AcdExpired", "Idle", "Declined"),
    *("Connected", "Disconnected", "Parked", "Held", TERMINATED),
)
BUILTINS = {
    "name": "name",
    "description": "description",
    "priority": "priority",
    "due": "dateDue",
    "status": "statusId",
    "workbin": "workbinId",
    "assignee": "assigneeId",
}
STORED: dict[str, Shape] = {
    "dateExpires": MOMENT,
    "dateClosed": MOMENT,
    "durationSeconds": whole(0, attributes.YEAR_SECONDS),
    "ttl": whole(0, 10**12),
    "autoStatusTransition": FLAG,
    "assignmentState": {"enum": [*ASSIGNMENT_STATES, None]},
    "externalTag": attributes.text(256),
    **dict.fromkeys(
        ("queueId", "languageId", "externalContactId", "scriptId", "utilizationLabelId", "wrapupCode"),
        nullable(OPAQUE_ID),
    ),
    "skillIds": listed(OPAQUE_ID, 20),
    "preferredAgentIds": listed(OPAQUE_ID, 20),
    "scoredAgents": listed(closed({"id": OPAQUE_ID, "score": whole(0, 100)}, required=("id",)), 20),
}


def is_closed(item: Item) -> bool:
    return item.status is not None and item.status.category == "closed"


def stored_attributes(item: Item) -> Attributes:
    held = {"autoStatusTransition": True, "assignmentState": "Idle"} | attributes.stored(item.extras, STORED)
    if held["assignmentState"] == TERMINATED and not is_closed(item):
        # Somebody has reopened it in the browser.
        held["assignmentState"] = "Idle"
    return held


@dataclass(frozen=True)
class Workitem:
    item: Item
    in_status_since: str

    @cached_property
    def stored(self) -> Attributes:
        return stored_attributes(self.item)

    def attributes(self) -> Attributes:
        item = self.item
        return {
            "id": item.id,
            "typeId": item.worktype.id,
            "divisionId": item.worktype.space.id,
            **{theirs: item.builtins[ours] for ours, theirs in BUILTINS.items()},
            "statusCategory": CATEGORIES.get(item.status.category if item.status else "", "Unknown"),
            "dateStatusChanged": self.in_status_since,
            "dateClosed": self.in_status_since if is_closed(item) else None,
            "dateCreated": item.created_at,
            "dateModified": item.updated_at,
            "reporterId": item.created_by,
            "modifiedBy": item.updated_by,
            "customFields": item.json_values if item.version else None,
            **self.stored,
        }

    def json(self, expands: Collection[str] = (), links: Links | None = None) -> dict[str, Any]:
        item, worktype = self.item, self.item.worktype
        flat = self.attributes()
        own = {name: value for name, value in flat.items() if name not in self.stored and not name.endswith("Id")}
        named = {"type": worktype, "workbin": item.workbin, "status": item.status, "schema": worktype.schema}
        names = {name: thing.name for name, thing in named.items() if thing and name in expands}
        for name in ("assignee", "reporter"):
            if links and name in expands and flat[f"{name}Id"] and (user := links.get("user", flat[f"{name}Id"])):
                names[name] = user.label
        collections = {"type": WORKTYPES, "workbin": WORKBINS, "status": statuses_of(worktype.id)}
        for name, collection in (collections | {"assignee": USERS, "reporter": USERS}).items():
            own[name] = reference(collection, flat[f"{name}Id"], names.get(name))
        own["division"] = reference(DIVISIONS, worktype.space.id, worktype.space.name)
        own["modifiedBy"] = reference(USERS, item.updated_by)
        own["selfUri"] = f"{WORKITEMS}/{item.id}"
        return set_only(own | self._schema(names.get("schema")) | self._stored_json())

    def _schema(self, name: str | None) -> dict[str, Any]:
        schema, version = self.item.worktype.schema, self.item.version
        if not (schema and version):
            return {}
        nested = (reference(SCHEMAS, schema.id, name) or {}) | {"version": version}
        return {"schema": nested, "schemaId": schema.id, "schemaVersion": version}

    def _stored_json(self) -> dict[str, Any]:
        document = attributes.with_opaque_references(self.stored)
        if agents := document.get("scoredAgents"):
            document["scoredAgents"] = [{"agent": {"id": each["id"]}, "score": each.get("score")} for each in agents]
        return document


def workitems(items: Sequence[Item]) -> list[Workitem]:
    since = in_status_since(items)
    return [Workitem(item, since[item.number]) for item in items]


def workitems_json(actor: Actor, items: Sequence[Item], expands: Collection[str] = ()) -> list[dict[str, Any]]:
    links = {item.worktype.space: Links(actor, item.worktype.space) for item in items}
    return [each.json(expands, links[each.item.worktype.space]) for each in workitems(items)]
