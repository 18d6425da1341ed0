"""What publishing would do, and the items that would not fit."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from flask import url_for

from webapp.api.http import actor, whole_argument
from webapp.api.v1.items import ITEM, LIMIT
from webapp.api.v1.routing import ID, MOMENT, OBJECT, TEXT, WHOLE, array, list_of, listed, nullable, operation, record
from webapp.api.v1.schemas import CHANGE, SCHEMA_INPUT, change_document, schema_input
from webapp.errors import NotFound
from webapp.phrases import plural
from webapp.schema.policy import Outcome
from webapp.services.changes import one_step
from webapp.services.changes.rehearsals import Rehearsal
from webapp.services.design import dependent_effects, impact, plans
from webapp.services.lists import search
from webapp.services.structure import schemas
from webapp.services.work import senders
from webapp.services.work.documents import listed_document
from webapp.store.entities import Schema

_ITEMS = nullable(TEXT) | {"description": "Where to post the same body for the items that are counted."}
_IN_TRASH = WHOLE | {"description": "How many items in the trash also lose a value, if a live schema loses the field."}
_COUNTS = {"affected": nullable(WHOLE), "affected_items": _ITEMS, "affected_in_trash": _IN_TRASH}
_PROBLEM = {"field": TEXT, "code": TEXT, "message": TEXT}
DEPENDENT = record(
    "Dependent",
    kind=TEXT,
    name=nullable(TEXT) | {"description": "Null for one that you may not know of, such as another person's own view."},
    field=TEXT,
    effect={"enum": ["follows", "breaks"]},
    message=nullable(TEXT),
)
_SAMPLE = record(
    "RehearsedItem",
    id=ID,
    number=WHOLE,
    name=TEXT,
    before=OBJECT,
    after=nullable(OBJECT) | {"description": "Null if the item would stay on its version."},
    errors=array(record("RehearsedError", **_PROBLEM)),
)
REHEARSAL: dict[str, Any] = record(
    "Rehearsal",
    moved=WHOLE,
    left=WHOLE,
    dropped=OBJECT,
    related_created=WHOLE | {"description": "How many related items the upgrade would create."},
    reasons=array(record("RehearsedReason", **_PROBLEM, count=WHOLE)),
    samples=array(_SAMPLE),
) | {"description": "Only if `upgrade` was sent."}
_SENDER = record("Sender", change=WHOLE, field=TEXT, token=TEXT, owner=TEXT, sent=TEXT, last_sent_at=MOMENT)
PREVIEW = record(
    "Preview",
    outcome={"enum": list(Outcome)},
    version=WHOLE,
    changes=array(record("PlannedChange", **CHANGE, **_COUNTS)),
    refusals=array(record("Refusal", field=TEXT, code=TEXT, message=TEXT)),
    dependents=array(DEPENDENT),
    senders=array(_SENDER) | {"description": "The API tokens that lately sent what a change removes or renames."},
)
PREVIEW["properties"]["rehearsal"] = REHEARSAL


@operation("POST", "/schemas/<id>/preview", body=SCHEMA_INPUT, check_body=False, returns=PREVIEW)
def preview_schema(id: str, body: Any) -> Any:
    """See what publishing would do.

    Each change comes with the number of items that would not fit it, and a link to them. `dependents` lists what else
    uses a changed field or option. With `upgrade`, every item of the latest version is tried on the new one. Nothing is
    written.
    """
    sent = schema_input(id, body)
    plan = plans.plan_change(actor(), id, sent)
    return preview_document(schemas.get_schema(actor(), id), plan, rehearses=sent.mapping is not None)


def preview_document(schema: Schema, plan: plans.Plan, *, rehearses: bool) -> dict[str, Any]:
    changes = []
    for place, change in enumerate(plan.changes):
        found = impact.misfits(actor(), schema, plan.definition, change)
        affected = found.count
        link = url_for(".list_affected_items", id=schema.id, change=place) if affected else None
        counts = {"affected": affected, "affected_items": link, "affected_in_trash": found.trashed}
        changes.append(change_document(change) | counts)
    refusals = [{"field": each.field, "code": each.code, "message": each.message} for each in plan.refusals]
    preview = {"outcome": plan.outcome, "version": plan.version, "changes": changes, "refusals": refusals}
    preview["dependents"] = list(_dependents(plan))
    preview["senders"] = list(_senders(schema, plan))
    return preview | {"rehearsal": _rehearsal(one_step.rehearse(actor(), plan))} if rehearses else preview


def _senders(schema: Schema, plan: plans.Plan) -> Iterator[dict[str, Any]]:
    for place, change in enumerate(plan.changes):
        for each in senders.affected_by(actor(), schema, change):
            who = {"token": each.token, "owner": each.owner}
            yield {
                "change": place,
                "field": change.key,
                **who,
                "sent": each.key or each.option,
                "last_sent_at": each.at,
            }


def _dependents(plan: plans.Plan) -> Iterator[dict[str, Any]]:
    """One for each dependent and field."""
    for each in dependent_effects.touched_by(actor(), plan):
        for key in dict.fromkeys(effect.field.key for effect in each.effects):
            own = [one for one in each.effects if one.field.key == key]
            message = " ".join(one.message for one in own if one.message) or None
            yield {
                "kind": each.kind.name,
                "name": None if each.is_private else each.name,
                "field": key,
                "effect": "breaks" if any(effect.breaks for effect in own) else "follows",
                "message": None if each.is_private else message,
            }
    for rule, change, follows in dependent_effects.rules_touched_by(plan):
        message = None if follows else "It was written for the earlier unit."
        effect = "follows" if follows else "breaks"
        yield {"kind": rule.kind, "name": rule.name, "field": change.key, "effect": effect, "message": message}


def _rehearsal(rehearsal: Rehearsal) -> dict[str, Any]:
    document = asdict(rehearsal)
    for name, shape in REHEARSAL["properties"].items():
        if "items" in shape:
            document[name] = [{each: part[each] for each in shape["items"]["properties"]} for part in document[name]]
    return document


@operation(
    "POST",
    "/schemas/<id>/preview/<int:change>/items",
    body=SCHEMA_INPUT,
    check_body=False,
    returns=list_of(ITEM),
    query={"limit": LIMIT, "after": WHOLE | {"minimum": 0, "description": "The `next` of the page before."}},
)
def list_affected_items(id: str, change: int, body: Any) -> Any:
    """List the items that would not fit one change, oldest first.

    `change` is its place in the preview of the same body, from 0. Nothing is written.
    """
    limit, after = whole_argument("limit", 50, 1, search.MAX_LIMIT), whole_argument("after", 0, most=2**53)
    plan = plans.plan_change(actor(), id, schema_input(id, body))
    if change >= len(plan.changes):
        message = plural(
            len(plan.changes),
            "This preview has {n} change, counted from 0.",
            "This preview has {n} changes, counted from 0.",
        )
        raise NotFound.about("", "change", message)
    schema = schemas.get_schema(actor(), id)
    page = impact.misfit_page(actor(), schema, plan.definition, plan.changes[change], limit=limit, after=after)
    return listed(map(listed_document, page.items), page.total, page.next)
