"""Signing in with an email address and an API token, for a cookie that only this API reads."""

from dataclasses import replace
from datetime import UTC
from typing import Any

from flask import Blueprint, Response, g, request
from werkzeug.exceptions import UnsupportedMediaType

from webapp.api import http
from webapp.errors import Malformed
from webapp.incoming import over_https
from webapp.services.access import api_sessions

COOKIE = "LWSSO_COOKIE_KEY"

blueprint = Blueprint("authentication", __name__, url_prefix="/authentication")


@blueprint.post("/sign_in")
def sign_in() -> Response:
    _require_json()
    body = http.json_body()
    email, token = body.get("user", body.get("client_id")), body.get("password", body.get("client_secret"))
    if not (isinstance(email, str) and isinstance(token, str)):
        raise Malformed(
            "Send your email address and an API token as user and password, or client_id and client_secret."
        )
    session = api_sessions.begin(http.sign_in(token, email), token)
    response = http.json_response({})
    response.set_cookie(COOKIE, session, max_age=api_sessions.LIFETIME, **_cookie_rules())
    response.cache_control.no_store = True
    return response


@blueprint.post("/sign_out")
def sign_out() -> Response:
    response = http.json_response({})
    if session := request.cookies.get(COOKIE):
        api_sessions.end(session)
        response.delete_cookie(COOKIE, **_cookie_rules())
    return response


def admit() -> None:
    token, session = http.header_token(), request.cookies.get(COOKIE)
    if token or not session:
        actor = http.sign_in(token)
    else:
        actor = api_sessions.authenticate(session, address=request.remote_addr or "")
        if request.method in ("POST", "PUT"):
            _require_json()
    g.api_actor = replace(actor, zone=UTC)  # Octane's times are in UTC, whoever asks.


def _require_json() -> None:
    # SameSite trusts sibling subdomains, but another origin cannot send this content type without CORS.
    if request.mimetype != "application/json":
        raise UnsupportedMediaType("Send the body with Content-Type: application/json.")


def _cookie_rules() -> dict[str, Any]:
    return {"httponly": True, "samesite": "Strict", "secure": over_https()}
