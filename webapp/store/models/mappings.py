"""Mappings from one version of a schema to the next: those that were published, and those still being drawn up."""

from peewee import BooleanField, CompositeKey, IntegerField

from webapp.store.models.accounts import UserRow
from webapp.store.models.base import JsonField, Row, refers
from webapp.store.models.schemas import SchemaRow


class VersionMappingRow(Row):
    """How values get into a version from the one before it."""

    schema = refers(SchemaRow, cascade=True)
    version = IntegerField()
    mapping = JsonField()
    rewrites = JsonField()
    """The dependents that the publish rewrote, each with its setting before and after."""
    undone = BooleanField(default=False)

    class Meta:
        primary_key = CompositeKey("schema", "version")


class DraftMappingRow(Row):
    """The mapping that goes with one person's working copy."""

    schema = refers(SchemaRow, cascade=True)
    user = refers(UserRow, cascade=True)
    routes = JsonField()
    """By the id of the later field, since its key can still change."""

    class Meta:
        primary_key = CompositeKey("schema", "user")
