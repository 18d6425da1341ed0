"""Users: adding, changing and removing them."""

from collections.abc import Iterator
from functools import cache
from typing import Any
from zoneinfo import available_timezones

from webapp import settings
from webapp.errors import Conflict, Invalid, NotFound, Problem, Unfit
from webapp.fields import ADMIN, PLAIN, TYPES, Field
from webapp.formats import formats_named
from webapp.phrases import listing, quoted
from webapp.services import log
from webapp.services.access.credentials import hash_password, password_problems
from webapp.services.actor import Actor, load_actor
from webapp.services.lookup import naming_problems
from webapp.store.catalog import catalog
from webapp.store.database import writing
from webapp.store.entities import Space
from webapp.store.models.accounts import InvitationRow, MembershipRow, ResetRow, SignInRow, SignOnRow, TokenRow, UserRow
from webapp.store.models.base import now

_EMAIL = Field("email", "email", "Email", TYPES["email"], max_length=254)


def first_administrator() -> Actor | None:
    row = UserRow.select().where(UserRow.is_admin, UserRow.removed_at.is_null()).order_by(UserRow.number).first()
    return load_actor(row.number) if row else None


def get_user(actor: Actor, number: int | None) -> UserRow:
    """Oneself, or for an administrator anyone."""
    if number != actor.number:
        actor.require_admin()
    user = UserRow.get_or_none(UserRow.number == number) if number and number < 2**63 else None
    if user is None or user.removed_at:
        raise NotFound("There is no such person.")
    return user


def find_user(actor: Actor, email: str) -> UserRow:
    actor.require_admin()
    if (user := user_with(email)) is None:
        raise NotFound(f"There is no user {quoted(email)}.")
    return user


def user_with(email: str) -> UserRow | None:
    email = plain_email(email)
    return UserRow.get_or_none(UserRow.email == email, UserRow.removed_at.is_null()) if email.isprintable() else None


def has_users() -> bool:
    return UserRow.select().exists()


def connected_users() -> Any:
    """A query for the numbers of those who are known to the sign-on provider that is set up now."""
    return SignOnRow.select(SignOnRow.user).where(SignOnRow.issuer == settings.current().sign_on_issuer)


def add_user(actor: Actor, email: str, role: str, password: str | None = None, name: str = "") -> UserRow:
    """With a role in the first space, or as an administrator. With no password they can only use tokens."""
    actor.require_administering()
    password_hash = "" if password is None else hash_password(password)
    name = name or email.partition("@")[0] or email
    with writing():
        weak = [] if password is None else password_problems(password)
        Invalid.raise_if([*email_problems(email), *name_problems(name), *role_problems(role), *weak])
        user = enrol(email, name, password_hash, "UTC", role, catalog().first_space)
        log.record(actor, "user.added", user.id, f"Added {user.email} as {role_title(role).lower()}")
        return user


def enrol(email: str, name: str, password_hash: str, time_zone: str, role: str, space: Space) -> UserRow:
    """Write a checked account. Somebody who was removed comes back as the same person, with their history."""
    columns = {
        "email": plain_email(email),
        "name": name.strip(),
        "password_hash": password_hash,
        "time_zone": time_zone if time_zone in time_zones() else "UTC",
        "is_admin": role == ADMIN,
        "removed_at": None,
    }
    UserRow.update(columns).where(UserRow.email == columns["email"]).execute()
    user = UserRow.get_or_none(UserRow.email == columns["email"]) or UserRow.create(**columns)
    # It outlasts a removal so that they cannot join again by their domain, but must not let them back in now.
    SignOnRow.delete().where(SignOnRow.user == user.number).execute()
    if role != ADMIN:
        MembershipRow.create(user=user.number, space=space.number, role=role)
    InvitationRow.delete().where(InvitationRow.email == user.email).execute()
    return user


@writing()
def update_profile(actor: Actor, name: str, time_zone: str, formats: str) -> None:
    """With no `formats`, the person follows whichever browser they use."""
    actor.require_writing()
    problems = list(name_problems(name))
    if time_zone not in time_zones():
        problems.append(Problem("time_zone", "unknown", "Choose a time zone from the list."))
    if formats_named(formats).name != formats:
        problems.append(Problem("formats", "unknown", "Choose a region from the list."))
    Invalid.raise_if(problems)
    UserRow.set_by_id(actor.number, {"name": name.strip(), "time_zone": time_zone, "formats": formats or None})


@writing()
def update_user(actor: Actor, number: int, *, name: str, email: str, is_admin: bool) -> None:
    actor.require_administering()
    user = get_user(actor, number)
    name, email = name.strip(), plain_email(email)
    problems = [*name_problems(name), *(email_problems(email) if email != user.email else ())]
    if not problems and UserRow.select().where(UserRow.email == email, UserRow.number != number).exists():
        problems.append(Problem("email", "duplicate", "This email belongs to somebody who was removed."))
    Invalid.raise_if(problems)
    if not is_admin:
        _step_down(user)
    if email != user.email:  # A link may have been mailed to the old one.
        ResetRow.delete().where(ResetRow.user == number, ResetRow.made_by.is_null()).execute()
    changes = {
        f"changed their name to {quoted(name)}": name != user.name,
        f"changed their email to {email}": email != user.email,
        "made them an administrator" if is_admin else "took away their administrator rights": is_admin != user.is_admin,
    }
    if made := [change for change, happens in changes.items() if happens]:
        UserRow.set_by_id(number, {"name": name, "email": email, "is_admin": is_admin})
        log.record(actor, "user.updated", user.id, f"For {user.email}, {listing(made)}")


@writing()
def remove_user(actor: Actor, number: int) -> UserRow:
    """Their name stays on what they did. Every way in that they had is closed."""
    actor.require_administering()
    user = get_user(actor, number)
    _step_down(user)
    for model in (MembershipRow, SignInRow, TokenRow, ResetRow):
        model.delete().where(model.user == number).execute()
    UserRow.set_by_id(number, {"removed_at": now(), "password_hash": "", "is_admin": False})
    log.record(actor, "user.removed", user.id, f"Removed {user.email}")
    return user


def _step_down(user: UserRow) -> None:
    if not user.is_admin:
        return
    can_sign_in = UserRow.number.in_(connected_users())
    if settings.current().passwords:
        can_sign_in |= UserRow.password_hash != ""
    others = UserRow.select().where(UserRow.is_admin, UserRow.number != user.number, can_sign_in)
    if not others.exists():
        message = f"{user.name} is the last administrator who can sign in. Make somebody else an administrator first."
        raise Conflict.about("is_admin", "last_admin", message)
    # They have seen the links that they made, and could otherwise use one to get their rights back.
    for model in (InvitationRow, ResetRow):
        model.delete().where(model.made_by == user.number).execute()


def plain_email(email: str) -> str:
    return email.strip().lower()


def email_problems(email: str) -> Iterator[Problem]:
    """What is wrong with this email for a new account."""
    try:
        _EMAIL.type.read(_EMAIL, plain_email(email), PLAIN)
        if not email.strip().isprintable():
            raise Unfit("format", "The email holds an invisible character. Type it again.")
        if user_with(email):
            raise Unfit("duplicate", f"There is already a user {quoted(plain_email(email))}.")
    except Unfit as unfit:
        yield unfit.at("email")


def name_problems(name: str) -> Iterator[Problem]:
    if name.strip():
        yield from naming_problems(name, "", (), "person")
    else:
        yield Problem("name", "required", "Enter a name.")


def role_problems(role: str) -> Iterator[Problem]:
    if role not in (roles := [ADMIN, *catalog().roles]):
        yield Problem("role", "unknown", f"There is no role {quoted(role)}. Choose {listing(roles, 'or')}.")


def role_title(role: str) -> str:
    return "Administrator" if role == ADMIN else catalog().roles[role].title


@cache
def time_zones() -> frozenset[str]:
    return frozenset(available_timezones() - {"localtime"})
