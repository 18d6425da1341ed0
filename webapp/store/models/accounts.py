"""Spaces, people, and what they may do."""

from peewee import BooleanField, CompositeKey, TextField

from webapp.store.models.base import JsonField, NumberedRow, Row, now, refers


class SpaceRow(NumberedRow):
    name = TextField()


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


class LogRow(NumberedRow):
    """Something done to the install's set-up, as opposed to an item."""

    at = TextField(default=now)
    user = refers(UserRow, null=True)
    via = TextField(default="")
    action = TextField()
    subject = TextField(index=True)
    summary = TextField()
    snapshot = JsonField(null=True)
