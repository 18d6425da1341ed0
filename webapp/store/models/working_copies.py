"""Edits to schemas that are not yet published."""

from peewee import CompositeKey, IntegerField, TextField

from webapp.store.models.accounts import UserRow
from webapp.store.models.base import JsonField, Row, now, refers
from webapp.store.models.schemas import SchemaRow


class WorkingCopyRow(Row):
    """Each person has their own, so nobody publishes somebody else's unfinished work."""

    schema = refers(SchemaRow, cascade=True)
    user = refers(UserRow, cascade=True)
    revision = IntegerField()
    """The one that the edits started from."""
    document = JsonField()
    updated_at = TextField(default=now)

    class Meta:
        primary_key = CompositeKey("schema", "user")


class EditStepRow(Row):
    """A state of a working copy that Undo or Redo leads to. The highest position of each direction is the next."""

    schema = refers(SchemaRow, cascade=True)
    user = refers(UserRow, cascade=True)
    direction = TextField()
    position = IntegerField()
    revision = IntegerField()
    document = JsonField()
    summary = TextField()

    class Meta:
        primary_key = CompositeKey("schema", "user", "direction", "position")
