"""Signing in with client credentials: an email address is the client id, and an API token the secret."""

from urllib.parse import unquote

from flask import Blueprint, Response, request

from webapp.api import http
from webapp.api.genesys.errors import envelope
from webapp.errors import FieldkeepError, Malformed, Unauthenticated

ASK_AGAIN_SECONDS = 86_400
"""Clients plan their next sign-in by `expires_in`. The token itself lasts until it is revoked."""

blueprint = Blueprint("oauth", __name__)


@blueprint.post("/oauth/token")
def token() -> Response:
    if request.form.get("grant_type") != "client_credentials":
        return _refused("unsupported_grant_type", Malformed("Send the form field grant_type=client_credentials."))
    given = request.authorization.parameters if request.authorization else {}
    email = unquote(given.get("username") or "") or request.form.get("client_id", "")
    secret = given.get("password") or request.form.get("client_secret", "")
    try:
        http.sign_in(secret, email)
    except Unauthenticated:
        message = "The client id is your email address, and the secret an API token of yours. These do not match."
        return _refused("invalid_client", Unauthenticated(message))
    response = http.json_response({"access_token": secret, "token_type": "bearer", "expires_in": ASK_AGAIN_SECONDS})
    response.cache_control.no_store = True
    return response


def _refused(code: str, error: FieldkeepError) -> Response:
    """Answer with both OAuth's error members and Genesys' envelope, because clients read either."""
    return http.json_response(envelope(error) | {"error": code, "error_description": error.message}, error.status)
