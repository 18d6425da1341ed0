"""A space has a time zone, which starts as its first administrator's, and worktypes can calculate values."""

from peewee import BigIntegerField, Database, ForeignKeyField, Model, TextField
from playhouse.migrate import SchemaMigrator, migrate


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
    migrate(migrator.add_column("fk_space", "time_zone", TextField(null=True)))
    db.execute_sql(
        "UPDATE fk_space SET time_zone = (SELECT time_zone FROM fk_user WHERE is_admin ORDER BY number LIMIT 1)"
    )
