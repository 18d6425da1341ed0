"""Automations, their queue and their log. A comment can come from one."""

from peewee import BigIntegerField, BooleanField, CompositeKey, Database, ForeignKeyField, Model, TextField
from playhouse.migrate import SchemaMigrator, migrate


class User(Model):
    number = BigIntegerField(primary_key=True)

    class Meta:
        table_name = "fk_user"


class Worktype(Model):
    number = BigIntegerField(primary_key=True)

    class Meta:
        table_name = "fk_worktype"


class Automation(Model):
    number = BigIntegerField(primary_key=True)
    id = TextField(unique=True)
    worktype = ForeignKeyField(Worktype, on_delete="CASCADE", index=False)
    name = TextField()
    owner = ForeignKeyField(User, index=False)
    enabled = BooleanField()
    rule = TextField()
    revision = BigIntegerField()
    created_at = TextField()
    updated_at = TextField()
    checked_at = TextField()
    told_at = TextField(null=True)
    turns = TextField()

    class Meta:
        table_name = "fk_automation"
        legacy_table_names = False


class Task(Model):
    number = BigIntegerField(primary_key=True)
    in_bulk = BooleanField()
    task = TextField()

    class Meta:
        table_name = "fk_automation_task"
        legacy_table_names = False
        indexes = ((("in_bulk", "number"), False),)


class Date(Model):
    automation = ForeignKeyField(Automation, on_delete="CASCADE", index=False)
    item = BigIntegerField()
    date = TextField()

    class Meta:
        table_name = "fk_automation_date"
        legacy_table_names = False
        primary_key = CompositeKey("automation", "item")


class Run(Model):
    automation = ForeignKeyField(Automation, on_delete="CASCADE", index=False)
    number = BigIntegerField()
    at = TextField()
    item = BigIntegerField(null=True)
    failure = TextField()

    class Meta:
        table_name = "fk_automation_run"
        legacy_table_names = False
        primary_key = CompositeKey("automation", "number")


def up(migrator: SchemaMigrator, db: Database) -> None:
    with db.bind_ctx([User, Worktype, Automation, Task, Date, Run]):
        db.create_tables([Automation, Task, Date, Run])
    migrate(migrator.add_column("fk_comment", "via", TextField(null=True)))
