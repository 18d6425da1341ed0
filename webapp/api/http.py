"""What every API does with a request: who sent it, its JSON, and its arguments."""

from typing import Any

from flask import Response, g, request

from webapp import exactjson
from webapp.errors import Invalid, Malformed
from webapp.schema.shapes import shape_problems
from webapp.services.access import tokens
from webapp.services.actor import Actor


def sign_in(token: str, email: str | None = None) -> Actor:
    found = g.api_actor = tokens.authenticate(token, email=email, address=request.remote_addr or "")
    return found


def header_token(scheme: str = "Bearer") -> str:
    """The token in `Authorization: SCHEME TOKEN`, or nothing."""
    sent, _, token = request.headers.get("Authorization", "").partition(" ")
    return token.strip() if sent.lower() == scheme.lower() else ""


def actor() -> Actor:
    return g.api_actor


def json_body(shape: dict[str, Any] | None = None, *, optional: bool = False) -> Any:
    """The request's JSON object, held to a JSON Schema. An `optional` body may be absent or null."""
    raw = request.get_data()
    body = exactjson.parse(raw) if raw.strip() else None
    if body is None and optional:
        body = {}
    if not isinstance(body, dict):
        raise Malformed("Send a JSON object as the body.")
    if shape:
        Invalid.raise_if(shape_problems(shape, body))
    return body


def json_response(document: Any, status: int = 200, mimetype: str = "application/json") -> Response:
    return Response(exactjson.dumps(document), status, mimetype=mimetype)


def whole_argument(name: str, default: int, least: int = 0, most: int = 2**31) -> int:
    text = request.args.get(name, str(default))
    if not (text.isascii() and text.isdecimal() and len(text) < 19 and least <= int(text) <= most):
        raise Malformed.about(name, "invalid", f"{name} must be a whole number from {least} to {most}.")
    return int(text)


def list_argument(name: str) -> list[str]:
    """Some clients join a list with commas, and others repeat the name."""
    return [word for given in request.args.getlist(name) for word in map(str.strip, given.split(",")) if word]


def flag_argument(name: str) -> bool:
    text = request.args.get(name, "false").lower()
    if text not in ("true", "false"):
        raise Malformed.about(name, "invalid", f"{name} must be true or false.")
    return text == "true"
