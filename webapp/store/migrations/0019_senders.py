"""Shared option lists, and the keys that API tokens have sent."""

from peewee import BigIntegerField, CompositeKey, Database, ForeignKeyField, IntegerField, Model, TextField
from playhouse.migrate import SchemaMigrator


class Schema(Model):
    number = BigIntegerField(primary_key=True)

    class Meta:
        table_name = "fk_schema"


class Token(Model):
    number = BigIntegerField(primary_key=True)

    class Meta:
        table_name = "fk_token"


class SentKey(Model):
    schema = ForeignKeyField(Schema, on_delete="CASCADE", index=False)
    field = TextField()
    key = TextField()
    option = TextField()
    token = ForeignKeyField(Token, on_delete="CASCADE", index=False)
    at = TextField()

    class Meta:
        table_name = "fk_sent_key"
        primary_key = CompositeKey("schema", "field", "key", "option", "token")


class OptionList(Model):
    number = BigIntegerField(primary_key=True)
    id = TextField(unique=True)
    name = TextField()
    options = TextField()
    revision = IntegerField()
    updated_at = TextField()

    class Meta:
        table_name = "fk_option_list"
        legacy_table_names = False


def up(migrator: SchemaMigrator, db: Database) -> None:
    db.bind([SentKey, OptionList])
    db.create_tables([SentKey, OptionList])
