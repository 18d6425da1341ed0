"""Bringing a database up to this release's format."""

from webapp.store.database import db, on_postgres, writing
from webapp.store.models import all_models
from webapp.store.models.items import EntryRow


def migrate() -> None:
    EntryRow._meta.without_rowid = not on_postgres()
    with writing():
        db.create_tables(all_models())
