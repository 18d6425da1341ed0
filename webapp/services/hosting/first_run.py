"""The one-time link with which the first account is made."""

import hmac

from webapp import settings
from webapp.errors import NotFound
from webapp.fields import ADMIN
from webapp.services.access import users
from webapp.services.access.credentials import digest, hash_password
from webapp.services.access.invitations import Newcomer, join
from webapp.services.hosting import install
from webapp.store.catalog import catalog, changing_setup
from webapp.store.models.accounts import SpaceRow


def first_run_path() -> str | None:
    """None once there is a user."""
    return None if users.has_users() else f"/first-run/{_secret()}"


def check_link(secret: str) -> None:
    if users.has_users():
        raise NotFound("This link has been used: Fieldkeep already has its first account.")
    if not hmac.compare_digest(digest(secret), digest(_secret())):
        raise NotFound("This link is incomplete. Copy all of it from where Fieldkeep was started.")


def create_first_account(secret: str, email: str, newcomer: Newcomer) -> str:
    """The secret of the new administrator's sign-in."""
    password_hash = hash_password(newcomer.password) if settings.current().passwords else ""
    with changing_setup():
        check_link(secret)
        if newcomer.time_zone in users.time_zones():
            SpaceRow.set_by_id(catalog().first_space.number, {"time_zone": newcomer.time_zone})
        return join(email, ADMIN, catalog().first_space, newcomer, password_hash)


def _secret() -> str:
    # It follows from the install's secret, so every app server prints the same link.
    return hmac.new(install.secret().encode(), b"first run", "sha256").hexdigest()[:32]
