"""A worktype as Genesys shows it."""

from collections.abc import Collection
from typing import Any

from webapp.api.genesys import attributes
from webapp.api.genesys.addresses import (
    DIVISIONS,
    SCHEMAS,
    USERS,
    WORKBINS,
    WORKTYPES,
    reference,
    set_only,
    statuses_of,
)
from webapp.api.genesys.attributes import FLAG, OPAQUE_ID, PRIORITY, YEAR_SECONDS, Attributes, Shape, nullable, whole
from webapp.api.genesys.catalog_queries import common_attributes
from webapp.api.genesys.statuses import statuses_json
from webapp.schema.shapes import closed
from webapp.services.work.snapshots import Snapshot
from webapp.store.entities import Worktype

STORED: dict[str, Shape] = {
    "assignmentEnabled": FLAG,
    "defaultDurationSeconds": whole(0, YEAR_SECONDS),
    "defaultExpirationSeconds": whole(0, YEAR_SECONDS),
    "defaultDueDurationSeconds": whole(0, YEAR_SECONDS),
    "defaultTtlSeconds": whole(86_400, YEAR_SECONDS),
    "defaultPriority": PRIORITY,
    "serviceLevelTarget": whole(1, 100),
    "defaultQueueId": nullable(OPAQUE_ID),
    "defaultLanguageId": nullable(OPAQUE_ID),
    "defaultScriptId": nullable(OPAQUE_ID),
    "defaultSkillIds": attributes.listed(OPAQUE_ID, 20),
    "ruleSettings": nullable(closed({"flowRulesEnabled": FLAG})),
    "unassignedDivisionContactsEnabled": FLAG,
}
_UNSET = {
    "assignmentEnabled": False,
    "serviceLevelTarget": 100,
    "ruleSettings": {"flowRulesEnabled": False},
    "unassignedDivisionContactsEnabled": True,
}


def worktype_settings(extras: dict[str, Any]) -> Attributes:
    return _UNSET | attributes.stored(extras, STORED)


def worktype_attributes(state: Snapshot) -> Attributes:
    document = state.document
    return common_attributes(state) | {
        "defaultWorkbinId": document["workbin"],
        "defaultStatusId": document["default_status"],
        "statuses": statuses_json(document),
        "schemaId": document["schema"],
        # Genesys' history of a worktype gives this as text.
        "schemaVersion": document["version"] and str(document["version"]),
        **worktype_settings(document["extras"]),
    }


def worktype_json(worktype: Worktype, state: Snapshot, expands: Collection[str] = ()) -> dict[str, Any]:
    """`state` is the worktype now or in the past; the names of what it refers to are today's."""
    document = state.document
    common = common_attributes(state)
    workbin = worktype.workbins.get(document["workbin"])
    status_names = {each["id"]: each["name"] for each in document["statuses"]}
    schema_name = worktype.schema.name if worktype.schema and "schema" in expands else None
    schema = reference(SCHEMAS, document["schema"], schema_name)
    references = {
        "division": reference(DIVISIONS, common.pop("divisionId"), worktype.space.name),
        "modifiedBy": reference(USERS, state.user),
        "defaultWorkbin": reference(WORKBINS, document["workbin"], workbin.name if workbin else None),
        "defaultStatus": reference(
            statuses_of(worktype.id), document["default_status"], status_names.get(document["default_status"])
        ),
        "statuses": statuses_json(document),
        "schema": schema and set_only(schema | {"version": document["version"]}),
        "schemaId": document["schema"],
        "schemaVersion": document["version"],
        "selfUri": f"{WORKTYPES}/{worktype.id}",
    }
    return set_only(common | attributes.with_opaque_references(worktype_settings(document["extras"])) | references)
