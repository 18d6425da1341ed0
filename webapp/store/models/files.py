"""Uploaded files, their bytes, and the items that hold them."""

from peewee import BigIntegerField, BlobField, CompositeKey, IntegerField, TextField

from webapp.store.models.accounts import UserRow
from webapp.store.models.base import NumberedRow, Row, now, refers
from webapp.store.models.items import ItemRow


class FileRow(NumberedRow):
    name = TextField()
    size = BigIntegerField()
    type = TextField()
    uploaded_by = refers(UserRow, null=True)
    created_at = TextField(default=now)
    once = TextField(null=True, index=True)
    """A digest of the form that carried it and of its content, by which a second click on Save is recognised."""


class FileChunkRow(Row):
    file = refers(FileRow, cascade=True)
    position = IntegerField()
    data = BlobField()

    class Meta:
        primary_key = CompositeKey("file", "position")


class FileUseRow(Row):
    """An item's field has held the file. The row outlasts the value, as the item's history does."""

    file = refers(FileRow, cascade=True)
    item = refers(ItemRow, cascade=True, index=True)
    field = TextField()

    class Meta:
        primary_key = CompositeKey("file", "item", "field")
