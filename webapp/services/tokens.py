"""API tokens. Only a digest is stored."""

import hashlib
import secrets
from dataclasses import replace

from webapp.errors import Unauthenticated
from webapp.services import log
from webapp.services.actor import Actor, select_actor
from webapp.store.database import writing
from webapp.store.models.accounts import TokenRow, UserRow


@writing()
def create_token(actor: Actor, user: UserRow, name: str = "", *, read_only: bool = False) -> str:
    actor.require_writing()
    if actor.number != user.number:
        actor.require_admin()
    token = f"fk_{secrets.token_urlsafe(32)}"
    row = TokenRow.create(user=user.number, name=name, digest=_digest(token), read_only=read_only)
    log.record(actor, "token.created", row.id, f"Made an API token for {user.email}")
    return token


def authenticate(token: str, *, email: str | None = None, address: str = "") -> Actor:
    """The token's owner, who must have `email` where a vendor's sign-in sends one. `address` is the caller's."""
    source = "fk_token t JOIN fk_user u ON u.number = t.user_id"
    actor = select_actor(source, "t.digest = ?", [_digest(token)], read_only="t.read_only")
    if actor is None or (email is not None and email.strip().lower() != actor.email):
        raise Unauthenticated("The API token is missing, wrong or revoked.")
    return replace(actor, via="API")


def _digest(token: str) -> str:
    # A token is 256 random bits, so a fast hash is enough.
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()
