"""Lists of options that several schemas share."""

from peewee import IntegerField, TextField

from webapp.store.models.base import JsonField, NumberedRow, now


class OptionListRow(NumberedRow):
    name = TextField()
    options = JsonField()
    revision = IntegerField(default=1)
    updated_at = TextField(default=now)
