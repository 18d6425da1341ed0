"""What the editor and the review say of the API tokens that send a field's keys."""

from flask import Blueprint

from webapp.pages.current import actor
from webapp.schema.diff import Change
from webapp.services.design.plans import Plan
from webapp.services.work import senders
from webapp.services.work.senders import Sender
from webapp.store.entities import Schema

blueprint = Blueprint("senders", __name__)


@blueprint.app_template_global()
def senders_of_former_keys(schema: Schema, field_id: str) -> list[Sender]:
    return senders.of_former_keys(actor(), schema, field_id)


@blueprint.app_template_global()
def senders_affected_by(plan: Plan, change: Change) -> list[Sender]:
    return senders.affected_by(actor(), plan.schema, change) if plan.schema else []
