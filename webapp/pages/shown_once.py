"""Showing a new secret one time, after a redirect, so that reloading the page does not make another.

The secret travels as two halves of a one-time pad: one in the address, the other in the cookie until it is read.
Neither the browser's history nor its cookie ever holds the secret.
"""

from secrets import token_bytes
from typing import Any

from flask import redirect, request, session, url_for
from flask.typing import ResponseReturnValue


def redirect_to_show(secret: str, endpoint: str, **arguments: Any) -> ResponseReturnValue:
    pad = token_bytes(len(secret.encode()))
    half = _xor(secret.encode(), pad).hex()
    session["shown_once"] = [half[:8], pad.hex()]
    return redirect(url_for(endpoint, new=half, **arguments), 303)


def secret_to_show() -> str | None:
    half = request.args.get("new", "")
    start, pad = session.get("shown_once", ("", ""))
    if not half or half[:8] != start or len(half) != len(pad):
        return None
    del session["shown_once"]
    try:
        return _xor(bytes.fromhex(half), bytes.fromhex(pad)).decode()
    except ValueError:
        return None


def _xor(one: bytes, other: bytes) -> bytes:
    return bytes(a ^ b for a, b in zip(one, other, strict=True))
