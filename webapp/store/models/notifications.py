"""People's inboxes, what they watch, and what they chose to be told of."""

from peewee import CompositeKey, ForeignKeyField, TextField

from webapp.store.models.accounts import UserRow
from webapp.store.models.base import JsonField, NumberedRow, Row, refers
from webapp.store.models.items import ItemRow


class NotificationRow(NumberedRow):
    """It holds what a message is about, and none of an item's values. `services/inbox/notices.py` has the details."""

    id = TextField()
    """It needs no index, because it is only looked for among one person's rows."""
    user = refers(UserRow, cascade=True)
    item = refers(ItemRow, null=True, cascade=True, index=True)
    who = TextField()
    at = TextField()
    topic = TextField(null=True)
    reasons = JsonField()
    read_at = TextField(null=True)
    mail_at = TextField(null=True)
    """When it is to be mailed. It is null once the mail is queued, or if there is to be none."""

    class Meta:
        indexes = ((("user", "number"), False),)


NotificationRow.add_index(NotificationRow.index(NotificationRow.mail_at, where=NotificationRow.mail_at.is_null(False)))


class NotificationChoiceRow(Row):
    user = ForeignKeyField(UserRow, primary_key=True, on_delete="CASCADE", lazy_load=False, backref="+")
    muted = JsonField()
    unmailed = JsonField()
    mailing = TextField()


class WatchRow(Row):
    item = refers(ItemRow, cascade=True)
    user = refers(UserRow, cascade=True)

    class Meta:
        primary_key = CompositeKey("item", "user")


class ReminderRow(Row):
    """The latest reminder that a person had of an item, so that none is given twice."""

    item = refers(ItemRow, cascade=True)
    user = refers(UserRow, cascade=True)
    kind = TextField()
    due = TextField()

    class Meta:
        primary_key = CompositeKey("item", "user")
