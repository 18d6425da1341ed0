"""Fieldkeep's own API."""

from http import HTTPStatus

from flask import Response

from webapp.api.http import json_response
from webapp.api.v1.routing import PREFIX, blueprint
from webapp.discovery import modules_of
from webapp.errors import FieldkeepError

__all__ = ["PREFIXES", "blueprint", "render_error"]

PREFIXES = (f"{PREFIX}/",)

modules_of(__name__)  # importing a module registers its operations


def render_error(error: FieldkeepError) -> Response:
    phrase = HTTPStatus(error.status).phrase
    errors = [
        {"field": each.field, "path": each.path, "code": each.code, "message": each.message, **each.details}
        for each in error.listed_problems
    ]
    document = {"title": phrase, "status": error.status, "detail": error.message, "errors": errors}
    response = json_response(document, error.status, "application/problem+json")
    if error.status == HTTPStatus.UNAUTHORIZED:
        response.headers["WWW-Authenticate"] = "Bearer"
    return response
