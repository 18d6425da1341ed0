"""Invitations: links with which people make their own accounts."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from webapp import settings
from webapp.errors import Invalid, NotFound
from webapp.services import log
from webapp.services.access import sign_ins, users
from webapp.services.access.credentials import digest, expiry, hash_password, new_secret, password_problems
from webapp.services.access.sign_ins import Device
from webapp.services.actor import Actor
from webapp.services.lookup import pick, space_or_first
from webapp.services.mail.letters import Letter, Link, Mail
from webapp.services.mail.queue import queue_mail
from webapp.store.catalog import catalog
from webapp.store.database import writing
from webapp.store.entities import Space
from webapp.store.models.accounts import InvitationRow, UserRow
from webapp.store.models.base import now
from webapp.store.models.mail import MailedLinkRow

LIFETIME = timedelta(days=7)


@dataclass(frozen=True)
class Invitation:
    number: int
    id: str
    email: str
    role: str
    space: Space
    expires_at: str

    @property
    def name(self) -> str:
        return self.email

    @property
    def role_title(self) -> str:
        return users.role_title(self.role)

    @property
    def expired(self) -> bool:
        return self.expires_at <= now()


@dataclass(frozen=True)
class Newcomer:
    name: str
    password: str
    time_zone: str
    device: Device


@writing()
def invite(actor: Actor, email: str, role: str, space: str | int | None = None) -> str:
    """The secret of a link that works once. It replaces any earlier invitation, and is mailed where mail is set up."""
    actor.require_administering()
    Invalid.raise_if([*users.email_problems(email), *users.role_problems(role)])
    email, secret = users.plain_email(email), new_secret()
    InvitationRow.delete().where(InvitationRow.email == email).execute()
    row = InvitationRow.create(
        email=email,
        role=role,
        space=space_or_first(actor, space).number,
        digest=digest(secret),
        made_by=actor.number,
        expires_at=expiry(LIFETIME),
    )
    log.record(actor, "invitation.created", row.id, f"Invited {email} as {users.role_title(role).lower()}")
    queue_mail("invitation", email, {"invitation": row.number})
    return secret


@writing()
def invitation_letter(mail: Mail) -> Letter | None:
    row = InvitationRow.get_or_none(InvitationRow.number == mail.arguments["invitation"])
    if row is None or row.expires_at <= now():
        return None
    secret, inviter = new_secret(), UserRow.get_or_none(UserRow.number == row.made_by)
    MailedLinkRow.create(digest=digest(secret), invitation=row.number)
    role, end = users.role_title(row.role), datetime.fromisoformat(row.expires_at)
    return Letter(
        "You are invited to Fieldkeep",
        [
            f"{inviter.name if inviter else 'An administrator'} has invited you to Fieldkeep, with the role {role}.",
            f"The link works once, until {end.day} {end:%B %Y} at {end:%H:%M} UTC.",
        ],
        button=Link("Create your account", mail.link(f"/invitations/{secret}")),
        footer="If you did not expect this, you can ignore it.",
    )


def list_invitations(actor: Actor) -> list[Invitation]:
    actor.require_admin()
    return [_invitation(row) for row in InvitationRow.select().order_by(InvitationRow.email)]


@writing()
def revoke_invitation(actor: Actor, reference: str | int) -> None:
    actor.require_administering()
    invitation = pick(list_invitations(actor), reference, "invitation")
    InvitationRow.delete_by_id(invitation.number)
    log.record(actor, "invitation.revoked", invitation.id, f"Withdrew the invitation to {invitation.email}")


def open_invitation(secret: str) -> Invitation:
    mailed = MailedLinkRow.select(MailedLinkRow.invitation).where(MailedLinkRow.digest == digest(secret))
    either_link = (InvitationRow.digest == digest(secret)) | InvitationRow.number.in_(mailed)
    row = InvitationRow.get_or_none(either_link, InvitationRow.expires_at > now())
    if row is None:
        raise NotFound("This invitation has been used, has expired or was withdrawn. Ask for a new one.")
    return _invitation(row)


def accept_invitation(secret: str, newcomer: Newcomer) -> str:
    """The secret of the newcomer's sign-in."""
    sign_ins.require_passwords()
    password_hash = hash_password(newcomer.password)
    with writing():
        invitation = open_invitation(secret)
        return join(invitation.email, invitation.role, invitation.space, newcomer, password_hash)


def join(email: str, role: str, space: Space, newcomer: Newcomer, password_hash: str) -> str:
    """Make the account and sign it in, inside the transaction that checked the link."""
    weak = password_problems(newcomer.password) if settings.current().passwords else []
    Invalid.raise_if([*users.name_problems(newcomer.name), *users.email_problems(email), *weak])
    user = users.enrol(email, newcomer.name, password_hash, newcomer.time_zone, role, space)
    summary = f"Joined as {users.role_title(role).lower()}, with the email {user.email}"
    log.record(Actor(user.name, user.number), "user.added", user.id, summary)
    return sign_ins.start(user, newcomer.device)


def _invitation(row: InvitationRow) -> Invitation:
    return Invitation(row.number, row.id, row.email, row.role, catalog().spaces[row.space], row.expires_at)
