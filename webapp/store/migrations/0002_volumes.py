"""The value index is kept in volumes of 131,072 items."""

from peewee import Database
from playhouse.migrate import SchemaMigrator


def up(migrator: SchemaMigrator, db: Database) -> None:
    db.execute_sql("UPDATE fk_entry SET slot = slot + item / 131072 * 4294967296 WHERE item >= 131072")
