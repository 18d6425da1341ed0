"""What people say about an item."""

from peewee import TextField

from webapp.store.models.accounts import UserRow
from webapp.store.models.base import NumberedRow, now, refers
from webapp.store.models.items import ItemRow


class CommentRow(NumberedRow):
    item = refers(ItemRow, cascade=True, index=True)
    user = refers(UserRow, null=True)
    text = TextField()
    created_at = TextField(default=now)
    edited_at = TextField(null=True)
    once = TextField(null=True)
    """Names the form that made it, by which a second click is recognised."""
    via = TextField(null=True)
    """The automation that wrote it, which is shown in place of its owner."""
