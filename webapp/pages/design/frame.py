"""What the schema pages share."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from flask import Blueprint, redirect, request, url_for
from flask.typing import ResponseReturnValue

from webapp.fields import Field
from webapp.pages.design.summaries import sides, summary
from webapp.schema.definition import Policy
from webapp.schema.diff import Change, Kind
from webapp.services.structure import schemas

blueprint = Blueprint("schemas", __name__, url_prefix="/schemas")


@dataclass(frozen=True)
class PolicyWords:
    promise: str
    detail: str


POLICIES = {
    Policy.VERSIONED: PolicyWords(
        "Keep old items as they are",
        "Safe changes reach items at once. A breaking change starts a new version, and you choose when old items "
        "move to it. Right for most teams.",
    ),
    Policy.LIVE: PolicyWords(
        "Keep every item on the same fields",
        "Every change reaches every item. One that stored values would not fit is refused, and removing a field "
        "deletes its values.",
    ),
    Policy.STRICT: PolicyWords(
        "Only ever add",
        "Every change starts a new version, and items stay on theirs for ever. Nothing can be removed or narrowed. "
        "Keeps to the types and limits of Genesys Cloud.",
    ),
}


@dataclass(frozen=True)
class ChangeGroup:
    field: Field | None
    """None for the schema as a whole."""
    changes: list[tuple[int, Change]]
    """Each with its position in the diff."""


def grouped(changes: Iterable[Change]) -> list[ChangeGroup]:
    """Groups the changes by field. Fields with a breaking change come first."""
    groups: dict[str, ChangeGroup] = {}
    for at, change in sorted(enumerate(changes), key=lambda each: not each[1].breaking):
        group = groups.setdefault(change.field.id if change.field else "", ChangeGroup(change.listed, []))
        group.changes.append((at, change))
    return list(groups.values())


@blueprint.context_processor
def _names() -> dict[str, Any]:
    return {
        "POLICIES": POLICIES,
        "Kind": Kind,
        "grouped": grouped,
        "may": schemas.may,
        "summary": summary,
        "sides": sides,
    }


def go_to(page: str, number: int, **query: Any) -> ResponseReturnValue:
    return redirect(url_for(f"schemas.{page}", number=number, **query), 303)


def seen_revision() -> int | None:
    """The revision that the posted form was drawn from."""
    return request.form.get("revision", type=int)
