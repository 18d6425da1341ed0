"""Short-lived secrets that stand in for an API token, for clients that sign in once and then send a cookie."""

import secrets
from dataclasses import replace
from datetime import timedelta

from webapp import settings
from webapp.errors import Unauthenticated
from webapp.fields.links import is_uuid
from webapp.services.access import rate_limits
from webapp.services.access.credentials import digest, expiry, new_secret
from webapp.services.actor import Actor, select_actor
from webapp.services.background import async_requests
from webapp.store.database import writing
from webapp.store.locks import Lock
from webapp.store.models.accounts import TokenRow
from webapp.store.models.async_requests import AsyncRequestRow
from webapp.store.models.base import now

LIFETIME = timedelta(hours=3)
MOST_PER_USER = 100
_KIND = "api_session"


@writing(Lock.REQUESTS)
def begin(actor: Actor, token: str) -> str:
    """For an actor who has just shown this token. Only a digest of the secret is stored."""
    row = TokenRow.get_or_none(TokenRow.digest == digest(token), TokenRow.user == actor.number)
    if row is None:
        raise Unauthenticated("The API token has been revoked.")
    secret = new_secret()
    stored = async_requests.issue(
        actor, _KIND, {"token": row.id, "digest": digest(secret), "expires_at": expiry(LIFETIME)}
    )
    if oldest := async_requests.list_requests(actor, [_KIND])[:-MOST_PER_USER]:
        AsyncRequestRow.delete().where(AsyncRequestRow.number << [each.number for each in oldest]).execute()
    return f"{stored.id}.{secret}"


def authenticate(session: str, *, address: str = "") -> Actor:
    """With the rights that the token has now: none, once it is revoked."""
    if (stored := _find(session)) and stored.document["expires_at"] > now():
        source = "fk_token t JOIN fk_user u ON u.number = t.user_id"
        if actor := select_actor(source, "t.id = ?", [stored.document["token"]], read_only="t.read_only", token="t.id"):
            return replace(actor, via="API")
    if stored is None:
        # One that has only lapsed is no guess, and its client needs the 401 to sign in again.
        limit = rate_limits.Limit(f"sessions from {rate_limits.network(address)}", settings.current().sign_in_attempts)
        rate_limits.spend(limit, refusal="Too many wrong cookies.")
    raise Unauthenticated("This sign-in has ended. Sign in again.")


def end(session: str) -> None:
    if stored := _find(session):
        with writing(Lock.REQUESTS):
            AsyncRequestRow.delete_by_id(stored.number)


def _find(session: str) -> AsyncRequestRow | None:
    request_id, _, secret = session.partition(".")
    stored = (
        AsyncRequestRow.get_or_none(AsyncRequestRow.id == request_id, AsyncRequestRow.kind == _KIND)
        if is_uuid(request_id)
        else None
    )
    return stored if stored and secrets.compare_digest(stored.document["digest"], digest(secret)) else None
