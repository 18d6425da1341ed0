"""An import keeps what is needed to recognise it when it is started a second time, and what its dry run found."""

from peewee import BooleanField, Database, TextField
from playhouse.migrate import SchemaMigrator, migrate


def up(migrator: SchemaMigrator, db: Database) -> None:
    migrate(
        migrator.add_column("fk_import", "digest", TextField(null=True)),
        migrator.add_column("fk_import", "flags", TextField(null=True)),
        migrator.add_column("fk_import", "is_awaited", BooleanField(null=True)),
        migrator.add_column("fk_import", "findings", TextField(null=True)),
    )
