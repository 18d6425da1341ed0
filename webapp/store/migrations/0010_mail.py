"""A queue of email. An invitation can have further links, which were mailed."""

from peewee import BigIntegerField, Database, ForeignKeyField, IntegerField, Model, TextField
from playhouse.migrate import SchemaMigrator


class User(Model):
    number = BigIntegerField(primary_key=True)

    class Meta:
        table_name = "fk_user"


class Mail(Model):
    number = BigIntegerField(primary_key=True)
    id = TextField(unique=True)
    kind = TextField()
    arguments = TextField()
    user = ForeignKeyField(User, null=True, index=False)
    address = TextField()
    state = TextField()
    due_at = TextField()
    tries = IntegerField()
    refusals = IntegerField()
    note = TextField()
    created_at = TextField()

    class Meta:
        table_name = "fk_mail"
        legacy_table_names = False
        indexes = ((("state", "due_at"), False),)


class Invitation(Model):
    number = BigIntegerField(primary_key=True)

    class Meta:
        table_name = "fk_invitation"


class MailedLink(Model):
    digest = TextField(primary_key=True)
    invitation = ForeignKeyField(Invitation, on_delete="CASCADE")

    class Meta:
        table_name = "fk_mailed_link"
        legacy_table_names = False


def up(migrator: SchemaMigrator, db: Database) -> None:
    with db.bind_ctx([User, Invitation, Mail, MailedLink]):
        db.create_tables([Mail, MailedLink])
