"""Every kind of email, and the function that writes it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class MailKind:
    title: str
    """What the log calls it."""
    writer: str
    """`module:function`, from a `Mail` to a `Letter`, or to None if there is no longer anything to say.

    It is named, not imported, because the services that write letters also queue them. It runs outside any
    transaction, and again for each try.
    """


# The keys are stored with the messages, so they cannot be renamed without a migration.
MAIL_KINDS = {
    "test": MailKind("Test", "webapp.services.mail.log:test_letter"),
    "invitation": MailKind("Invitation", "webapp.services.access.invitations:invitation_letter"),
    "password_reset": MailKind("Password reset", "webapp.services.access.passwords:reset_letter"),
    "notifications": MailKind("Notifications", "webapp.services.inbox.mailing:notifications_letter"),
}
