"""Links from the command line that sign somebody in: the way back when the provider fails and passwords are off."""

from datetime import timedelta

from webapp.errors import NotFound
from webapp.services import log
from webapp.services.access import sign_ins
from webapp.services.access.credentials import digest, expiry, new_secret
from webapp.services.access.sign_ins import Device
from webapp.services.access.users import get_user
from webapp.services.actor import Actor
from webapp.store.database import writing
from webapp.store.models.accounts import ResetRow, UserRow
from webapp.store.models.base import now

LIFETIME = timedelta(minutes=15)


@writing()
def make_link(actor: Actor, number: int) -> str:
    """The secret of a link that works once."""
    actor.require_administering()
    user, secret = get_user(actor, number), new_secret()
    ResetRow.create(user=number, digest=_digest(secret), made_by=actor.number, expires_at=expiry(LIFETIME))
    log.record(actor, "user.link_made", user.id, f"Made a sign-in link for {user.email}")
    return secret


def user_of(secret: str) -> UserRow:
    row = ResetRow.get_or_none(ResetRow.digest == _digest(secret), ResetRow.expires_at > now())
    if row is None:
        raise NotFound("This link has been used, has expired or is incomplete. Make a new one on the server.")
    return UserRow.get_by_id(row.user)


@writing()
def use_link(secret: str, device: Device) -> str:
    """The secret of a new sign-in."""
    user = user_of(secret)
    ResetRow.delete().where(ResetRow.digest == _digest(secret)).execute()
    return sign_ins.start(user, device)


def _digest(secret: str) -> str:
    """These share a table with password links, and the prefix keeps one from being used as the other."""
    return f"sign-in:{digest(secret)}"
