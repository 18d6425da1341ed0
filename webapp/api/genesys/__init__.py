"""Genesys Cloud's Task Management API."""

from flask import Blueprint, request
from flask.typing import ResponseReturnValue

from webapp.api import http
from webapp.api.genesys import (
    bulk_jobs,
    core_types,
    oauth,
    organization,
    query_jobs,
    schemas,
    statuses,
    workbins,
    workitems,
    worktypes,
)
from webapp.api.genesys.addresses import ROOT, TASKS
from webapp.api.genesys.errors import Refusal, render_error
from webapp.errors import NotFound
from webapp.fields.links import is_uuid
from webapp.phrases import quoted

__all__ = ["PREFIXES", "blueprint", "render_error"]

PREFIXES = (f"{ROOT}/", "/oauth/")

_signed_in = Blueprint("v2", __name__)
_signed_in.register_blueprint(organization.blueprint, url_prefix=ROOT)
for _routes in (schemas, core_types, workbins, worktypes, statuses, workitems, query_jobs, bulk_jobs):
    _signed_in.register_blueprint(_routes.blueprint, url_prefix=TASKS)


@_signed_in.before_request
def _admit() -> None:
    if not (token := http.header_token()):
        raise Refusal(401, "authentication.required", "Send an API token: Authorization: Bearer TOKEN.")
    http.sign_in(token)
    for name, value in (request.view_args or {}).items():
        if name.endswith("_id") and not is_uuid(value):
            raise Refusal(400, "invalid.input.invalid.uuid", f"{quoted(value)} is not a UUID.")


@_signed_in.route(f"{ROOT}/<path:rest>", methods=["GET", "POST", "PUT", "PATCH", "DELETE"])
def not_served(rest: str) -> ResponseReturnValue:
    """Answer 404 for an unknown method too, because Genesys itself may serve that route."""
    raise NotFound(f"Fieldkeep does not serve {request.method} {quoted(request.path, 200)}.")


blueprint = Blueprint("genesys", __name__)
blueprint.register_blueprint(oauth.blueprint)
blueprint.register_blueprint(_signed_in)
