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
from webapp.store.models.accounts import TokenRow
from webapp.store.models.async_requests import TicketRow
from webapp.store.models.base import now

LIFETIME = timedelta(hours=3)
MOST_PER_USER = 100
_KIND = "api_session"


@writing()
def begin(actor: Actor, token: str) -> str:
    """For an actor who has just shown this token. Only a digest of the secret is stored."""
    row = TokenRow.get_or_none(TokenRow.digest == digest(token), TokenRow.user == actor.number)
    if row is None:
        raise Unauthenticated("The API token has been revoked.")
    secret = new_secret()
    ticket = async_requests.issue(
        actor, _KIND, {"token": row.id, "digest": digest(secret), "expires_at": expiry(LIFETIME)}
    )
    if oldest := async_requests.list_tickets(actor, [_KIND])[:-MOST_PER_USER]:
        TicketRow.delete().where(TicketRow.number << [each.number for each in oldest]).execute()
    return f"{ticket.id}.{secret}"


def authenticate(session: str, *, address: str = "") -> Actor:
    """With the rights that the token has now: none, once it is revoked."""
    if (ticket := _find(session)) and ticket.document["expires_at"] > now():
        source = "fk_token t JOIN fk_user u ON u.number = t.user_id"
        if actor := select_actor(source, "t.id = ?", [ticket.document["token"]], read_only="t.read_only", token="t.id"):
            return replace(actor, via="API")
    if ticket is None:
        # One that has only lapsed is no guess, and its client needs the 401 to sign in again.
        limit = rate_limits.Limit(f"sessions from {rate_limits.network(address)}", settings.current().sign_in_attempts)
        rate_limits.spend(limit, refusal="Too many wrong cookies.")
    raise Unauthenticated("This sign-in has ended. Sign in again.")


def end(session: str) -> None:
    if ticket := _find(session):
        with writing():
            TicketRow.delete_by_id(ticket.number)


def _find(session: str) -> TicketRow | None:
    ticket_id, _, secret = session.partition(".")
    ticket = TicketRow.get_or_none(TicketRow.id == ticket_id, TicketRow.kind == _KIND) if is_uuid(ticket_id) else None
    return ticket if ticket and secrets.compare_digest(ticket.document["digest"], digest(secret)) else None
