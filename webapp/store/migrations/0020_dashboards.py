"""Dashboards, and saved views of a workbin."""

from peewee import BigIntegerField, BooleanField, Database, ForeignKeyField, IntegerField, Model, TextField
from playhouse.migrate import SchemaMigrator, migrate


class User(Model):
    number = BigIntegerField(primary_key=True)

    class Meta:
        table_name = "fk_user"


class Workbin(Model):
    number = BigIntegerField(primary_key=True)

    class Meta:
        table_name = "fk_workbin"


class Dashboard(Model):
    number = BigIntegerField(primary_key=True)
    id = TextField(unique=True)
    owner = ForeignKeyField(User, on_delete="CASCADE", index=False)
    name = TextField()
    shared = BooleanField()

    class Meta:
        table_name = "fk_dashboard"
        legacy_table_names = False


class DashboardPart(Model):
    number = BigIntegerField(primary_key=True)
    id = TextField(unique=True)
    dashboard = ForeignKeyField(Dashboard, on_delete="CASCADE")
    position = IntegerField()
    display = TextField()
    view = BigIntegerField()
    space = BigIntegerField()
    name = TextField()
    is_for_all = BooleanField()

    class Meta:
        table_name = "fk_dashboard_part"
        legacy_table_names = False


def up(migrator: SchemaMigrator, db: Database) -> None:
    db.bind([Dashboard, DashboardPart])
    db.create_tables([Dashboard, DashboardPart])
    workbin = ForeignKeyField(Workbin, field=Workbin.number, null=True, on_delete="CASCADE", index=False)
    migrate(migrator.drop_not_null("fk_view", "worktype_id"), migrator.add_column("fk_view", "workbin_id", workbin))
