"""Changes leave events, which webhooks and others read."""

from peewee import BigIntegerField, Database, Model, TextField
from playhouse.migrate import SchemaMigrator


class Event(Model):
    number = BigIntegerField(primary_key=True)
    at = TextField()
    user_id = TextField(null=True)
    who = TextField()
    source = TextField()
    chain = TextField(null=True)
    job = BigIntegerField(null=True)
    kind = TextField()
    worktype = BigIntegerField(null=True)
    items = TextField(null=True)
    changed = TextField(null=True)
    subject = TextField(null=True)
    snapshots = TextField(null=True)

    class Meta:
        table_name = "fk_event"


def up(migrator: SchemaMigrator, db: Database) -> None:
    db.bind([Event])
    db.create_tables([Event])
