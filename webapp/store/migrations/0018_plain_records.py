"""A worktype can hide built-ins, and make its items' names from a formula."""

from peewee import Database, TextField
from playhouse.migrate import SchemaMigrator, migrate


def up(migrator: SchemaMigrator, db: Database) -> None:
    columns = ("hidden_builtins", "name_formula")
    migrate(*(migrator.add_column("fk_worktype", column, TextField(null=True)) for column in columns))
