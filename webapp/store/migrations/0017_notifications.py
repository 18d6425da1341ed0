"""People have an inbox, watch items, and choose what they are told of."""

from peewee import BigIntegerField, CompositeKey, Database, ForeignKeyField, Model, TextField
from playhouse.migrate import SchemaMigrator


class User(Model):
    number = BigIntegerField(primary_key=True)

    class Meta:
        table_name = "fk_user"


class Item(Model):
    number = BigIntegerField(primary_key=True)

    class Meta:
        table_name = "fk_item"


class Notification(Model):
    number = BigIntegerField(primary_key=True)
    id = TextField()
    user = ForeignKeyField(User, on_delete="CASCADE", index=False)
    item = ForeignKeyField(Item, null=True, on_delete="CASCADE")
    who = TextField()
    at = TextField()
    topic = TextField(null=True)
    reasons = TextField()
    read_at = TextField(null=True)
    mail_at = TextField(null=True)

    class Meta:
        table_name = "fk_notification"
        legacy_table_names = False
        indexes = ((("user", "number"), False),)


Notification.add_index(Notification.index(Notification.mail_at, where=Notification.mail_at.is_null(False)))


class NotificationChoice(Model):
    user = ForeignKeyField(User, primary_key=True, on_delete="CASCADE")
    muted = TextField()
    unmailed = TextField()
    mailing = TextField()

    class Meta:
        table_name = "fk_notification_choice"
        legacy_table_names = False


class Watch(Model):
    item = ForeignKeyField(Item, on_delete="CASCADE", index=False)
    user = ForeignKeyField(User, on_delete="CASCADE", index=False)

    class Meta:
        table_name = "fk_watch"
        primary_key = CompositeKey("item", "user")


class Reminder(Model):
    item = ForeignKeyField(Item, on_delete="CASCADE", index=False)
    user = ForeignKeyField(User, on_delete="CASCADE", index=False)
    kind = TextField()
    due = TextField()

    class Meta:
        table_name = "fk_reminder"
        primary_key = CompositeKey("item", "user")


def up(migrator: SchemaMigrator, db: Database) -> None:
    tables = [Notification, NotificationChoice, Watch, Reminder]
    with db.bind_ctx([User, Item, *tables]):
        db.create_tables(tables)
