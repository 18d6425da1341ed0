"""Statuses have rules, worktypes can keep people to their own items, and renamed statuses and workbins recall names."""

from peewee import Database, TextField
from playhouse.migrate import SchemaMigrator, migrate

_COLUMNS = (
    ("fk_status", "rules"),
    ("fk_status", "former_names"),
    ("fk_workbin", "former_names"),
    ("fk_worktype", "own_items"),
    ("fk_history", "override"),
)


def up(migrator: SchemaMigrator, db: Database) -> None:
    migrate(*(migrator.add_column(table, column, TextField(null=True)) for table, column in _COLUMNS))
