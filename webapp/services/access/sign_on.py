"""Single sign-on: which account belongs to somebody whom the provider has identified."""

from dataclasses import dataclass

from webapp import settings
from webapp.errors import Forbidden
from webapp.fields import ADMIN
from webapp.phrases import quoted
from webapp.services import log
from webapp.services.access import sign_ins, users
from webapp.services.access.sign_ins import Device
from webapp.services.actor import Actor
from webapp.store.catalog import catalog
from webapp.store.database import writing
from webapp.store.entities import Space
from webapp.store.locks import Lock
from webapp.store.models.accounts import InvitationRow, SignOnRow, UserRow
from webapp.store.models.base import now

_REMOVED = "Your account in Fieldkeep has been removed. Ask an administrator to invite you again."


@dataclass(frozen=True)
class Attempt:
    """What ties the provider's answer to the browser that asked for it."""

    state: str
    nonce: str
    verifier: str


@dataclass(frozen=True)
class Identity:
    subject: str
    email: str
    is_verified: bool
    """Whether the provider vouches that the email is theirs."""
    name: str
    time_zone: str


def sign_in(identity: Identity, device: Device) -> str:
    """The secret that the browser keeps. The email counts only the first time; after that the subject does."""
    with writing(Lock.SIGN_INS):
        if (user := _connected_to(identity)) and not user.removed_at:
            return sign_ins.start(user, device)
    return _connect_and_sign_in(identity, device)


def _connected_to(identity: Identity) -> UserRow | None:
    issuer = settings.current().sign_on_issuer
    tie = SignOnRow.get_or_none(SignOnRow.issuer == issuer, SignOnRow.subject == identity.subject)
    return UserRow.get_by_id(tie.user) if tie else None


@writing()
def _connect_and_sign_in(identity: Identity, device: Device) -> str:
    issuer, user = settings.current().sign_on_issuer, _connected_to(identity)
    if user and user.removed_at and not _invitation(users.plain_email(identity.email)):
        raise Forbidden(_REMOVED)
    if user is None or user.removed_at:
        email = _verified_email(identity)
        user = users.user_with(email) or _join(identity, email)
        if is_connected(user.number):
            raise Forbidden(
                f"The account of {email} is connected to somebody else at the sign-on provider. "
                "If it is yours, ask an administrator to disconnect it."
            )
        SignOnRow.delete().where(SignOnRow.issuer == issuer, SignOnRow.subject == identity.subject).execute()
        SignOnRow.create(issuer=issuer, subject=identity.subject, user=user.number)
        log.record(Actor(user.name, user.number), "user.connected", user.id, f"Connected {email} to single sign-on")
    return sign_ins.start(user, device)


def is_connected(number: int | None) -> bool:
    return users.connected_users().where(SignOnRow.user == number).exists()


@writing()
def disconnect(actor: Actor, number: int) -> None:
    """Their next sign-on with a verified email connects the account afresh."""
    actor.require_administering()
    user = users.get_user(actor, number)
    if SignOnRow.delete().where(SignOnRow.user == number).execute():
        log.record(actor, "user.disconnected", user.id, f"Disconnected {user.email} from single sign-on")


def _verified_email(identity: Identity) -> str:
    email = users.plain_email(identity.email)
    # Lower case turns the Kelvin sign into a plain k, which would make one person's email into another's.
    if not email or not email.isprintable() or email.isascii() != identity.email.isascii():
        raise Forbidden("The sign-on provider gave no email that Fieldkeep can use, so your account cannot be found.")
    if not identity.is_verified:
        raise Forbidden(f"The sign-on provider has not verified that {quoted(email)} is your email. Verify it there.")
    return email


def _invitation(email: str) -> InvitationRow | None:
    if not email.isprintable():
        return None
    return InvitationRow.get_or_none(InvitationRow.email == email, InvitationRow.expires_at > now())


def _join(identity: Identity, email: str) -> UserRow:
    role, space = _place_for(email)
    Forbidden.raise_if(users.email_problems(email))
    is_usable = identity.name.isprintable() and not any(users.name_problems(identity.name))
    name = identity.name if is_usable else email.partition("@")[0]
    user = users.enrol(email, name, "", identity.time_zone, role, space)
    summary = f"Joined as {users.role_title(role).lower()} through single sign-on, with the email {email}"
    log.record(Actor(user.name, user.number), "user.added", user.id, summary)
    return user


def _place_for(email: str) -> tuple[str, Space]:
    known, configured = catalog(), settings.current()
    if invitation := _invitation(email):
        return invitation.role, known.spaces[invitation.space]
    # The first account is the administrator's, and the link that makes it works only while there is no other.
    if email.rpartition("@")[2] not in configured.sign_on_domains or not users.has_users():
        raise Forbidden(f"There is no account for {quoted(email)}. Ask an administrator to invite you.")
    if UserRow.select().where(UserRow.email == email).exists():
        raise Forbidden(_REMOVED)
    if configured.oidc_role not in (ADMIN, *known.roles):
        message = f"Newcomers get the role {quoted(configured.oidc_role)}, which does not exist. Tell an administrator."
        raise Forbidden(message)
    return configured.oidc_role, known.first_space
