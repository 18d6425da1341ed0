"""Worktypes can calculate values."""

from peewee import BigIntegerField, Database, ForeignKeyField, Model, TextField
from playhouse.migrate import SchemaMigrator


class Worktype(Model):
    number = BigIntegerField(primary_key=True)

    class Meta:
        table_name = "fk_worktype"


class CalculationBasis(Model):
    worktype = ForeignKeyField(Worktype, primary_key=True, on_delete="CASCADE")
    digest = TextField()

    class Meta:
        table_name = "fk_calculation_basis"


def up(migrator: SchemaMigrator, db: Database) -> None:
    db.bind([Worktype, CalculationBasis])
    db.create_tables([CalculationBasis])
