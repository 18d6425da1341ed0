"""An item records since when it has had its status, and when it was closed. A backfill reads both from its history."""

from peewee import Database
from playhouse.migrate import SchemaMigrator


def up(migrator: SchemaMigrator, db: Database) -> None:
    db.execute_sql("ALTER TABLE fk_item ADD COLUMN status_since TEXT")
    db.execute_sql("ALTER TABLE fk_item ADD COLUMN closed_at TEXT")
    db.execute_sql(
        "INSERT INTO fk_install (name, value) SELECT 'backfill.status_times', '0' WHERE EXISTS (SELECT 1 FROM fk_item)"
    )
