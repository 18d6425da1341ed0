"""Accounts can be tied to a subject at an OpenID Connect provider."""

from peewee import BigIntegerField, CompositeKey, Database, ForeignKeyField, Model, TextField
from playhouse.migrate import SchemaMigrator


class User(Model):
    number = BigIntegerField(primary_key=True)

    class Meta:
        table_name = "fk_user"


class SignOn(Model):
    issuer = TextField()
    subject = TextField()
    user = ForeignKeyField(User, on_delete="CASCADE")

    class Meta:
        table_name = "fk_sign_on"
        legacy_table_names = False
        primary_key = CompositeKey("issuer", "subject")


def up(migrator: SchemaMigrator, db: Database) -> None:
    with db.bind_ctx([User, SignOn]):
        db.create_tables([SignOn])
