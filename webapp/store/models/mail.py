"""Email that has been or will be sent."""

from peewee import IntegerField, TextField

from webapp.store.models.accounts import InvitationRow, UserRow
from webapp.store.models.base import JsonField, NumberedRow, Row, now, refers


class MailRow(NumberedRow):
    """It holds what the message is about, and never its text."""

    kind = TextField()
    arguments = JsonField()
    user = refers(UserRow, null=True)
    address = TextField()
    """For a user, their email as it was at the latest try."""
    state = TextField()
    due_at = TextField()
    """When to try it, or while it is being sent, when the sender's lease ends."""
    tries = IntegerField(default=0)
    refusals = IntegerField(default=0)
    """The tries that failed for a reason of this message's own, as opposed to the mail server's."""
    note = TextField(default="")
    """Why the latest try failed."""
    created_at = TextField(default=now)

    class Meta:
        indexes = ((("state", "due_at"), False),)


class MailedLinkRow(Row):
    """A further link to an invitation. No secret is stored, so the one in an email is made at the moment of sending."""

    digest = TextField(primary_key=True)
    invitation = refers(InvitationRow, cascade=True, index=True)
