"""Schemas and their revisions."""

from peewee import BooleanField, IntegerField, TextField

from webapp.store.models.accounts import UserRow
from webapp.store.models.base import JsonField, NumberedRow, now, refers


class SchemaRow(NumberedRow):
    policy = TextField()
    state = TextField()
    spaces = JsonField()
    created_at = TextField(default=now)


class RevisionRow(NumberedRow):
    """Never changed once written."""

    schema = refers(SchemaRow, cascade=True)
    revision = IntegerField()
    version = IntegerField()
    document = JsonField()
    deleted = BooleanField(default=False)
    note = TextField(default="")
    author = refers(UserRow, null=True)
    created_at = TextField(default=now)

    class Meta:
        indexes = ((("schema", "revision"), True),)


class IdentityRow(NumberedRow):
    """Gives a number to a field (where `option` is empty) or to one of its options."""

    schema = refers(SchemaRow, cascade=True)
    field = TextField()
    option = TextField(default="")

    class Meta:
        indexes = ((("schema", "field", "option"), True),)
