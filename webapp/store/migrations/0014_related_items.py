"""Lookups and roll-ups follow the items that they read."""

from peewee import BigIntegerField, CompositeKey, Database, ForeignKeyField, IntegerField, Model, TextField
from playhouse.migrate import SchemaMigrator


class Worktype(Model):
    number = BigIntegerField(primary_key=True)

    class Meta:
        table_name = "fk_worktype"


class RunningTotal(Model):
    item = TextField()
    field = TextField()
    worktype = ForeignKeyField(Worktype, on_delete="CASCADE")
    signature = TextField()
    total = TextField()

    class Meta:
        table_name = "fk_running_total"
        legacy_table_names = False
        primary_key = CompositeKey("item", "field")


class StaleItem(Model):
    item = BigIntegerField(primary_key=True)
    depth = IntegerField()

    class Meta:
        table_name = "fk_stale_item"


def up(migrator: SchemaMigrator, db: Database) -> None:
    db.bind([Worktype, RunningTotal, StaleItem])
    db.create_tables([RunningTotal, StaleItem])
