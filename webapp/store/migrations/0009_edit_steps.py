"""A working copy keeps its earlier states, for Undo and Redo."""

from peewee import BigIntegerField, CompositeKey, Database, ForeignKeyField, IntegerField, Model, TextField
from playhouse.migrate import SchemaMigrator


class Schema(Model):
    number = BigIntegerField(primary_key=True)

    class Meta:
        table_name = "fk_schema"


class User(Model):
    number = BigIntegerField(primary_key=True)

    class Meta:
        table_name = "fk_user"


class EditStep(Model):
    schema = ForeignKeyField(Schema, on_delete="CASCADE", index=False)
    user = ForeignKeyField(User, on_delete="CASCADE", index=False)
    direction = TextField()
    position = IntegerField()
    revision = IntegerField()
    document = TextField()
    summary = TextField()

    class Meta:
        table_name = "fk_edit_step"
        primary_key = CompositeKey("schema", "user", "direction", "position")


def up(migrator: SchemaMigrator, db: Database) -> None:
    db.bind([EditStep])
    db.create_tables([EditStep])
