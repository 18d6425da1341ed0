"""What the editor and the review say of the API tokens that send a field's keys."""

from flask import Blueprint

from webapp.pages.current import actor
from webapp.schema.diff import Change
from webapp.services.actor import Permission
from webapp.services.design.plans import Plan
from webapp.services.structure.schemas import may
from webapp.services.work import senders
from webapp.services.work.senders import Sender
from webapp.store.entities import Schema

blueprint = Blueprint("senders", __name__)


@blueprint.app_template_global()
def senders_of_former_keys(schema: Schema, field_id: str) -> list[Sender]:
    allowed = may(actor(), Permission.SCHEMA_EDIT, schema) and senders.may_know(actor(), schema)
    return senders.of_former_keys(schema, field_id) if allowed else []


@blueprint.app_template_global()
def senders_affected_by(plan: Plan, change: Change) -> list[Sender]:
    return senders.affected_by(plan.schema, change) if plan.schema and senders.may_know(actor(), plan.schema) else []
