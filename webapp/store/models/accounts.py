"""Spaces, people, and what they may do."""

from peewee import BooleanField, CompositeKey, IntegerField, TextField

from webapp.store.models.base import JsonField, NumberedRow, Row, now, refers


class SpaceRow(NumberedRow):
    name = TextField()
    time_zone = TextField(null=True)


class RoleRow(NumberedRow):
    key = TextField(unique=True)
    title = TextField()
    permissions = JsonField()


class UserRow(NumberedRow):
    email = TextField(unique=True)
    name = TextField()
    password_hash = TextField(default="")
    time_zone = TextField(default="UTC")
    is_admin = BooleanField(default=False)
    created_at = TextField(default=now)
    removed_at = TextField(null=True)
    formats = TextField(null=True)
    """The locale in which they write numbers and dates. None follows their browser."""


class MembershipRow(Row):
    user = refers(UserRow, cascade=True)
    space = refers(SpaceRow, cascade=True, index=True)
    role = TextField()

    class Meta:
        primary_key = CompositeKey("user", "space")


class TokenRow(NumberedRow):
    user = refers(UserRow, cascade=True, index=True)
    name = TextField(default="")
    digest = TextField(unique=True)
    read_only = BooleanField(default=False)
    created_at = TextField(default=now)


class SignInRow(NumberedRow):
    """A browser that is signed in. Deleting the row signs it out, on every app server."""

    user = refers(UserRow, cascade=True, index=True)
    digest = TextField(unique=True)
    browser = TextField(default="")
    address = TextField(default="")
    created_at = TextField(default=now)
    expires_at = TextField()


class SignOnRow(Row):
    """Who a user is at an OpenID Connect provider."""

    issuer = TextField()
    subject = TextField()
    user = refers(UserRow, cascade=True, index=True)

    class Meta:
        primary_key = CompositeKey("issuer", "subject")


class InvitationRow(NumberedRow):
    email = TextField(unique=True)
    role = TextField()
    space = refers(SpaceRow, cascade=True)
    digest = TextField(unique=True)
    made_by = refers(UserRow, null=True)
    expires_at = TextField()


class ResetRow(NumberedRow):
    """A link with which a user chooses a new password, or signs in once."""

    user = refers(UserRow, cascade=True)
    digest = TextField(unique=True)
    made_by = refers(UserRow, null=True)
    expires_at = TextField()


class AttemptRow(Row):
    """How often something that is rate-limited has been tried."""

    bucket = TextField(primary_key=True)
    tries = IntegerField()
    expires_at = TextField(index=True)


class LogRow(NumberedRow):
    """Something done to the install's set-up, as opposed to an item."""

    at = TextField(default=now)
    user = refers(UserRow, null=True)
    via = TextField(default="")
    action = TextField()
    subject = TextField(index=True)
    summary = TextField()
    snapshot = JsonField(null=True)
