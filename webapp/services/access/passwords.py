"""Changing and resetting passwords. Either ends every sign-in that the user had."""

import re
from datetime import timedelta

from webapp import settings
from webapp.errors import Invalid, NotFound, Problem, Unauthenticated
from webapp.services import log
from webapp.services.access import rate_limits, sign_ins, sign_on
from webapp.services.access.credentials import digest, expiry, hash_password, new_secret, password_problems
from webapp.services.access.rate_limits import Limit, network
from webapp.services.access.sign_ins import Device
from webapp.services.access.users import get_user, plain_email, user_with
from webapp.services.actor import Actor
from webapp.services.mail.letters import Letter, Link, Mail
from webapp.services.mail.queue import queue_mail
from webapp.store.database import writing
from webapp.store.locks import Lock
from webapp.store.models.accounts import ResetRow, SignInRow, UserRow
from webapp.store.models.base import now

RESET_LIFETIME = timedelta(hours=24)
MAILED_RESET_LIFETIME = timedelta(hours=1)
RESETS_AN_HOUR = 3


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


def request_reset(email: str, address: str) -> None:
    """Never looks at the accounts, so neither its answer nor the time that it takes can tell who has one."""
    sign_ins.require_passwords()
    email = plain_email(email)
    if not (len(email) <= 254 and email.isprintable() and re.fullmatch(r"[^@\s]+@[^@\s]+", email)):
        raise Invalid.about("email", "format", "Enter an email address, like name@example.com.")
    rate_limits.spend(
        Limit(f"resets for {email}", RESETS_AN_HOUR, timedelta(hours=1)),
        Limit(f"resets from {network(address)}", settings.current().sign_in_attempts),
        refusal="Too many links have been asked for.",
    )
    queue_mail("password_reset", email, {})


@writing(Lock.SIGN_INS)
def reset_letter(mail: Mail) -> Letter | None:
    """Earlier links stay good, so that a stranger who asks for one cannot spoil them."""
    user = user_with(mail.address)
    # A password would let somebody who has only ever signed on keep their way in after the provider has closed it.
    if not (user and settings.current().passwords) or (not user.password_hash and sign_on.is_connected(user.number)):
        return None
    secret = new_secret()
    ResetRow.delete().where(ResetRow.expires_at <= now()).execute()
    ResetRow.create(user=user.number, digest=digest(secret), expires_at=expiry(MAILED_RESET_LIFETIME))
    return Letter(
        "Reset your Fieldkeep password",
        [f"Somebody asked to reset the password of {user.email}. The link works once, for an hour."],
        button=Link("Choose a new password", mail.link(f"/reset-password/{secret}")),
        footer="If that was not you, ignore this message. Your password stays as it is.",
    )


def user_to_reset(secret: str) -> UserRow:
    sign_ins.require_passwords()
    row = ResetRow.get_or_none(ResetRow.digest == digest(secret), ResetRow.expires_at > now())
    if row is None:
        raise NotFound("This link has been used, has expired or is incomplete. Ask for a new one.")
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
