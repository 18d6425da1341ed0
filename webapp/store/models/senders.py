"""The keys that API tokens have sent."""

from peewee import CompositeKey, TextField

from webapp.store.models.accounts import TokenRow
from webapp.store.models.base import Row, refers
from webapp.store.models.schemas import SchemaRow


class SentKeyRow(Row):
    """When a token last sent one key of a field (where `option` is empty) or of an option (where `key` is)."""

    schema = refers(SchemaRow, cascade=True)
    field = TextField()
    key = TextField()
    option = TextField()
    token = refers(TokenRow, cascade=True)
    at = TextField()

    class Meta:
        primary_key = CompositeKey("schema", "field", "key", "option", "token")
