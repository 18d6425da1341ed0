"""The first format."""

from peewee import Database, SchemaManager, SqliteDatabase
from playhouse.migrate import SchemaMigrator

from webapp.store.models import all_models
from webapp.store.models.items import EntryRow


def up(migrator: SchemaMigrator, db: Database) -> None:
    EntryRow._meta.without_rowid = isinstance(db, SqliteDatabase)
    for model in all_models():
        SchemaManager(model, db).create_all()
