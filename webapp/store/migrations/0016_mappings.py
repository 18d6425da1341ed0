"""A version keeps the mapping that it was published with, and a working copy the one that is being drawn up."""

from peewee import (
    BigIntegerField,
    BooleanField,
    CompositeKey,
    Database,
    ForeignKeyField,
    IntegerField,
    Model,
    TextField,
)
from playhouse.migrate import SchemaMigrator


class Schema(Model):
    number = BigIntegerField(primary_key=True)

    class Meta:
        table_name = "fk_schema"


class User(Model):
    number = BigIntegerField(primary_key=True)

    class Meta:
        table_name = "fk_user"


class VersionMapping(Model):
    schema = ForeignKeyField(Schema, on_delete="CASCADE", index=False)
    version = IntegerField()
    mapping = TextField()
    rewrites = TextField()
    undone = BooleanField()

    class Meta:
        table_name = "fk_version_mapping"
        primary_key = CompositeKey("schema", "version")


class DraftMapping(Model):
    schema = ForeignKeyField(Schema, on_delete="CASCADE", index=False)
    user = ForeignKeyField(User, on_delete="CASCADE", index=False)
    routes = TextField()

    class Meta:
        table_name = "fk_draft_mapping"
        primary_key = CompositeKey("schema", "user")


def up(migrator: SchemaMigrator, db: Database) -> None:
    db.bind([VersionMapping, DraftMapping])
    db.create_tables([VersionMapping, DraftMapping])
