"""A worktype can have several public forms, each with closing words, and going a section at a time or not."""

from peewee import BooleanField, Database, TextField
from playhouse.migrate import SchemaMigrator, migrate


def up(migrator: SchemaMigrator, db: Database) -> None:
    migrate(
        migrator.drop_index("fk_public_form", "fk_public_form_worktype_id"),
        migrator.add_index("fk_public_form", ("worktype_id",)),
        migrator.add_column("fk_public_form", "closing", TextField(null=True)),
        migrator.add_column("fk_public_form", "in_steps", BooleanField(null=True)),
    )
