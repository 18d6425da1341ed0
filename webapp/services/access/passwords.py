"""Changing and resetting passwords. Either ends every sign-in that the user had."""

from datetime import timedelta

from webapp.errors import Invalid, NotFound, Problem, Unauthenticated
from webapp.services import log
from webapp.services.access import sign_ins
from webapp.services.access.credentials import digest, expiry, hash_password, new_secret, password_problems
from webapp.services.access.sign_ins import Device
from webapp.services.access.users import get_user
from webapp.services.actor import Actor
from webapp.store.database import writing
from webapp.store.models.accounts import ResetRow, SignInRow, UserRow
from webapp.store.models.base import now

RESET_LIFETIME = timedelta(hours=24)


def change_password(actor: Actor, current: str, password: str, device: Device) -> str:
    """The secret of a new sign-in for the browser that made the change."""
    actor.require_writing()
    problems = password_problems(password)
    try:
        sign_ins.check_password(actor.email, current, device.address)
    except Unauthenticated:
        problems.insert(0, Problem("current", "wrong", "This is not your current password."))
    Invalid.raise_if(problems)
    password_hash = hash_password(password)
    with writing():
        user = get_user(actor, actor.number)
        _replace(actor, user, password_hash)
        return sign_ins.start(user, device)


def set_password(actor: Actor, number: int, password: str) -> None:
    actor.require_administering()
    Invalid.raise_if(password_problems(password))
    password_hash = hash_password(password)
    with writing():
        _replace(actor, get_user(actor, number), password_hash)


@writing()
def start_reset(actor: Actor, number: int) -> str:
    """The secret of a link that works once. It replaces any earlier link."""
    actor.require_administering()
    sign_ins.require_passwords()
    user, secret = get_user(actor, number), new_secret()
    ResetRow.delete().where(ResetRow.user == number).execute()
    ResetRow.create(user=number, digest=digest(secret), made_by=actor.number, expires_at=expiry(RESET_LIFETIME))
    log.record(actor, "user.reset_started", user.id, f"Made a password link for {user.email}")
    return secret


def user_to_reset(secret: str) -> UserRow:
    sign_ins.require_passwords()
    row = ResetRow.get_or_none(ResetRow.digest == digest(secret), ResetRow.expires_at > now())
    if row is None:
        raise NotFound("This link has been used, has expired or is incomplete. Ask an administrator for a new one.")
    return UserRow.get_by_id(row.user)


def finish_reset(secret: str, password: str, device: Device) -> str:
    """The secret of a new sign-in."""
    Invalid.raise_if(password_problems(password))
    password_hash = hash_password(password)
    with writing():
        user = user_to_reset(secret)
        _replace(Actor(user.name, user.number), user, password_hash)
        return sign_ins.start(user, device)


def _replace(actor: Actor, user: UserRow, password_hash: str) -> None:
    UserRow.set_by_id(user.number, {"password_hash": password_hash})
    for model in (SignInRow, ResetRow):
        model.delete().where(model.user == user.number).execute()
    log.record(actor, "user.password_changed", user.id, f"Changed the password of {user.email}")
