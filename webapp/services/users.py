"""Adding users, and their passwords."""

from werkzeug.security import generate_password_hash

from webapp.errors import Invalid, NotFound, Problem, Unfit
from webapp.fields import ADMIN, PLAIN, TYPES, Field
from webapp.phrases import listing, quoted
from webapp.services import log
from webapp.services.actor import Actor
from webapp.store.catalog import catalog
from webapp.store.database import writing
from webapp.store.models.accounts import MembershipRow, UserRow

MIN_PASSWORD_LENGTH = 8
_EMAIL = Field("email", "email", "Email", TYPES["email"])


def add_user(actor: Actor, email: str, role: str, password: str | None = None, name: str = "") -> UserRow:
    """With a role in the first space, or as an administrator. With no password they can only use tokens."""
    actor.require_admin()
    email = email.strip().lower()
    password_hash = "" if password is None else generate_password_hash(password)
    with writing():
        Invalid.raise_if(_problems(email, role, password))
        user = UserRow.create(
            email=email, name=name or email.partition("@")[0], password_hash=password_hash, is_admin=role == ADMIN
        )
        if role != ADMIN:
            MembershipRow.create(user=user.number, space=catalog().first_space.number, role=role)
        log.record(actor, "user.added", user.id, f"Added {email} as {role}")
        return user


def find_user(actor: Actor, email: str) -> UserRow:
    actor.require_admin()
    user = UserRow.get_or_none(UserRow.email == email.strip().lower(), UserRow.removed_at.is_null())
    if user is None:
        raise NotFound(f"There is no user {quoted(email)}.")
    return user


def _problems(email: str, role: str, password: str | None) -> list[Problem]:
    problems = []
    try:
        _EMAIL.type.read(_EMAIL, email, PLAIN)
        if UserRow.select().where(UserRow.email == email).exists():
            raise Unfit("duplicate", f"There is already a user {quoted(email)}.")
    except Unfit as unfit:
        problems.append(unfit.at("email"))
    if role not in (roles := [ADMIN, *catalog().roles]):
        problems.append(Problem("role", "unknown", f"There is no role {quoted(role)}. Choose {listing(roles, 'or')}."))
    if password is not None and len(password) < MIN_PASSWORD_LENGTH:
        problems.append(Problem("password", "min_length", f"Use at least {MIN_PASSWORD_LENGTH} characters."))
    return problems
