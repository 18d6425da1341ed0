"""An account says how its owner writes numbers and dates."""

from peewee import Database, TextField
from playhouse.migrate import SchemaMigrator, migrate


def up(migrator: SchemaMigrator, db: Database) -> None:
    migrate(migrator.add_column("fk_user", "formats", TextField(null=True)))
