"""Signing in with a password, and the sign-ins that follow from it."""

from dataclasses import dataclass
from datetime import timedelta

from webapp import settings
from webapp.errors import Forbidden, Unauthenticated
from webapp.services import log
from webapp.services.access import rate_limits
from webapp.services.access.credentials import digest, expiry, new_secret, password_matches
from webapp.services.access.rate_limits import Limit, network
from webapp.services.access.users import get_user, plain_email, user_with
from webapp.services.actor import Actor, select_actor
from webapp.store.database import writing
from webapp.store.locks import Lock
from webapp.store.models.accounts import SignInRow, UserRow
from webapp.store.models.base import now

LIFETIME = timedelta(days=30)
MOST_PER_USER = 100
"""A further sign-in ends the oldest."""
_WRONG = "The email or the password is wrong."


@dataclass(frozen=True)
class Device:
    address: str = ""
    browser: str = ""


def sign_in(email: str, password: str, device: Device) -> str:
    """The secret that the browser keeps."""
    user = check_password(email, password, device.address)
    with writing(Lock.SIGN_INS):
        # The password may have changed, or the user been removed, during the slow check.
        if UserRow.get_by_id(user.number).password_hash != user.password_hash:
            raise Unauthenticated(_WRONG)
        return start(user, device)


def require_passwords() -> None:
    if not settings.current().passwords:
        raise Forbidden("Passwords are turned off here. Everyone signs in with single sign-on.")


def check_password(email: str, password: str, address: str) -> UserRow:
    """The try is counted before the check, so that guesses sent together cannot outrun the limit."""
    require_passwords()
    most, user = settings.current().sign_in_attempts, user_with(email)
    password_hash = user.password_hash if user else ""
    # With the hash in its name, an account's count starts afresh when its password is reset.
    account = f"{plain_email(email)} {password_hash}"
    here = Limit(f"passwords for {account} from {network(address)}", most)
    # These two are looser, so that one stranger cannot lock a person out, nor one person their office.
    wider = Limit(f"passwords from {network(address)}", most * 5), Limit(f"passwords for {account}", most * 10)
    rate_limits.spend(here, *wider, refusal="Too many wrong passwords.")
    if not password_matches(password_hash, password) or user is None:
        raise Unauthenticated(_WRONG)
    with writing(Lock.ATTEMPTS):
        rate_limits.forget(here)
        rate_limits.refund(*wider)
    return user


def start(user: UserRow, device: Device) -> str:
    """Inside the transaction that proved who they are."""
    secret = new_secret()
    theirs = SignInRow.user == user.number
    kept = SignInRow.select(SignInRow.number).where(theirs, SignInRow.expires_at > now())
    kept = kept.order_by(SignInRow.number.desc()).limit(MOST_PER_USER - 1)
    SignInRow.delete().where(theirs, SignInRow.number.not_in(kept)).execute()
    address = device.address[:100] if device.address.isprintable() else ""
    SignInRow.create(
        user=user.number, digest=digest(secret), browser=device.browser, address=address, expires_at=expiry(LIFETIME)
    )
    return secret


def signed_in_actor(secret: str) -> Actor | None:
    source = "fk_sign_in s JOIN fk_user u ON u.number = s.user_id"
    return select_actor(source, "s.digest = ? AND s.expires_at > ?", [digest(secret), now()])


@writing(Lock.SIGN_INS)
def sign_out(secret: str) -> None:
    SignInRow.delete().where(SignInRow.digest == digest(secret)).execute()


def list_sign_ins(actor: Actor, number: int | None) -> list[SignInRow]:
    current = SignInRow.select().where(SignInRow.user == get_user(actor, number).number, SignInRow.expires_at > now())
    return list(current.order_by(SignInRow.number.desc()))


def is_held_by(row: SignInRow, secret: str) -> bool:
    return row.digest == digest(secret)


@writing()
def end_sign_ins(actor: Actor, number: int | None, *, but: str = "") -> None:
    """All of a user's, but for the one with this secret."""
    actor.require_writing()
    user = get_user(actor, number)
    SignInRow.delete().where(SignInRow.user == user.number, SignInRow.digest != digest(but)).execute()
    log.record(actor, "user.signed_out", user.id, f"Ended the sign-ins of {user.email}")
