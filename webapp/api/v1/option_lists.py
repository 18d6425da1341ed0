"""Option lists that several schemas share."""

from typing import Any

from webapp.api.http import actor
from webapp.api.v1.jobs import JOB, job_document
from webapp.api.v1.previews import PREVIEW, preview_document
from webapp.api.v1.routing import FLAG, ID, MOMENT, TEXT, WHOLE, array, list_of, listed, nullable, operation, record
from webapp.api.v1.schemas import CHANGE, change_document
from webapp.errors import Problem
from webapp.schema.policy import Outcome
from webapp.schema.registry import rules
from webapp.schema.shapes import closed
from webapp.schema.shared_list import SharedList
from webapp.services.changes import list_changes
from webapp.services.changes.list_changes import ListInput, Reached
from webapp.services.design import shared_lists

_OWN = {"name": TEXT, "options": rules()["options"].shape}
_REPORTED = {
    name: {"description": "It may be sent back, and is ignored."}
    for name in ("id", "updated_at", "used_by", "published")
}
_UPGRADE = closed({"mapping": {"type": "object", "additionalProperties": TEXT}}) | {
    "type": ["object", "null"],
    "description": "Also upgrades items. `mapping` gives the option that takes the place of each removed one.",
}
_NEW = closed(_OWN, ("name", "options"))
_CHANGED = closed(
    _OWN | _REPORTED | {"revision": nullable(WHOLE), "note": TEXT, "upgrade": _UPGRADE, "drop_broken": FLAG},
    ("options",),
)
_USE = record("OptionListUse", schema=ID, name=TEXT, fields=array(TEXT))
OPTION_LIST = record("OptionList", id=ID, **_OWN, revision=WHOLE, updated_at=MOMENT, used_by=array(_USE))
_PUBLISHED = record(
    "PublishedOptionList",
    **OPTION_LIST["properties"],
    published=array(record("SchemaOfList", schema=ID, version=WHOLE, revision=WHOLE, job=nullable(JOB))),
)
_PREVIEW = record(
    "OptionListPreview",
    outcome={"enum": list(Outcome), "description": "The gravest of the schemas' outcomes."},
    changes=array(record("OptionListChange", **CHANGE)),
    refusals=PREVIEW["properties"]["refusals"],
    schemas=array(
        PREVIEW
        | {
            "title": "PreviewOfListUser",
            "properties": PREVIEW["properties"] | {"schema": nullable(ID), "name": nullable(TEXT)},
        }
    ),
)


@operation("GET", "/option-lists", returns=list_of(OPTION_LIST))
def list_option_lists() -> Any:
    """List the shared option lists."""
    return listed(map(_document, shared_lists.list_lists(actor())))


@operation("POST", "/option-lists", body=_NEW, returns=OPTION_LIST, status=201)
def create_option_list(body: Any) -> Any:
    """Create a shared option list. A field uses it by naming it in `option_list`."""
    return _document(shared_lists.create_list(actor(), body["name"], body["options"]))


@operation("GET", "/option-lists/<id>", returns=OPTION_LIST)
def get_option_list(id: str) -> Any:
    """Read a shared option list."""
    return _document(shared_lists.get_list(actor(), id))


@operation("PUT", "/option-lists/<id>", body=_CHANGED, returns=_PUBLISHED)
def publish_option_list(id: str, body: Any) -> Any:
    """Change a shared option list.

    The change is published to every schema that uses the list, each by its policy. If one refuses it, the answer is 409
    and nothing changes. With `revision`, it is also 409 if the list has changed since you read it.
    """
    done = list_changes.publish(actor(), id, _input(id, body))
    published = [
        {
            "schema": each.schema.id,
            "version": each.schema.latest.version,
            "revision": each.schema.latest.number,
            "job": each.job and job_document(each.job),
        }
        for each in done.schemas
    ]
    return _document(done.shared) | {"published": published}


@operation("POST", "/option-lists/<id>/preview", body=_CHANGED, returns=_PREVIEW)
def preview_option_list(id: str, body: Any) -> Any:
    """See what changing a list would do to each schema that uses it. Nothing is written."""
    sent = _input(id, body)
    review = list_changes.review(actor(), id, sent)
    schemas = [_reached(each, rehearses=sent.upgrade) for each in review.reached]
    outcomes = [Outcome.AMEND if review.changes else Outcome.UNCHANGED, *(each["outcome"] for each in schemas)]
    return {
        "outcome": max(outcomes, key=list(Outcome).index),
        "changes": [change_document(each) | {"field": None} for each in review.changes],
        "refusals": _refusals(review.refusals),
        "schemas": schemas,
    }


@operation("DELETE", "/option-lists/<id>", status=204)
def delete_option_list(id: str) -> None:
    """Delete a list that no schema's latest version uses."""
    shared_lists.delete_list(actor(), id)


def _input(list_id: str, body: Any) -> ListInput:
    upgrade = body.get("upgrade")
    return ListInput(
        body["name"] if "name" in body else shared_lists.get_list(actor(), list_id).name,
        body["options"],
        body.get("revision"),
        merges=(upgrade or {}).get("mapping", {}),
        upgrade=upgrade is not None,
        drop_broken=body.get("drop_broken", False),
        note=body.get("note", ""),
    )


def _reached(reached: Reached, *, rehearses: bool) -> dict[str, Any]:
    schema = reached.schema
    own = {"schema": schema and schema.id, "name": schema and schema.name}
    if schema and reached.plan:
        preview = preview_document(schema, reached.plan, rehearses=rehearses)
        # Those links take the body of a schema's preview, which the caller does not have.
        return own | preview | {"changes": [each | {"affected_items": None} for each in preview["changes"]]}
    refused = {"outcome": Outcome.REFUSED, "refusals": _refusals(reached.refusals)}
    return (
        own
        | refused
        | {"version": schema.latest.version if schema else 0, "changes": [], "dependents": [], "senders": []}
    )


def _refusals(problems: list[Problem]) -> list[dict[str, str]]:
    return [{"field": each.field, "code": each.code, "message": each.message} for each in problems]


def _document(shared: SharedList) -> dict[str, Any]:
    used_by = [
        {"schema": schema.id, "name": schema.name, "fields": [field.key for field in fields]}
        for schema, fields in shared_lists.users_seen(actor(), shared).items()
    ]
    own = {name: getattr(shared, name) for name in ("id", "name", "revision", "updated_at")}
    return own | {"options": shared_lists.options_document(shared.options), "used_by": used_by}
