"""Uploaded files."""

from peewee import BigIntegerField, TextField

from webapp.store.models.accounts import UserRow
from webapp.store.models.base import NumberedRow, now, refers


class FileRow(NumberedRow):
    name = TextField()
    size = BigIntegerField()
    type = TextField()
    uploaded_by = refers(UserRow, null=True)
    created_at = TextField(default=now)
