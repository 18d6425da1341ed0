"""OpenProject's API v3: work packages with their schemas and forms, and all that they link to."""

from flask import Blueprint, request

from webapp.api import http
from webapp.api.openproject import arguments, forms, hal, people, resources, schemas, work_packages
from webapp.api.openproject.errors import render_error
from webapp.errors import Unauthenticated

__all__ = ["PREFIXES", "blueprint", "render_error"]

PREFIXES = (hal.ROOT,)

blueprint = Blueprint("openproject", __name__, url_prefix=hal.ROOT)
for _part in (forms, people, resources, schemas, work_packages):
    blueprint.register_blueprint(_part.blueprint)


@blueprint.before_request
def _admit() -> None:
    sent = request.authorization
    if sent is None or sent.type != "basic":
        http.sign_in(http.header_token())
    elif sent.username == "apikey":
        http.sign_in(sent.password or "")
    else:
        raise Unauthenticated("Give “apikey” as the user name, and an API token as the password.")
    arguments.prepare()
