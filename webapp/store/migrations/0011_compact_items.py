"""Items are stored compactly, text keys sort naturally, and texts get an index of their own.

This changes only the tables. It asks for the backfills that visit every item, which can be interrupted.
"""

from contextlib import suppress
from string import punctuation

from peewee import Database, DatabaseError, PostgresqlDatabase
from playhouse.migrate import SchemaMigrator


def up(migrator: SchemaMigrator, db: Database) -> None:
    db.execute_sql("DROP TABLE fk_entry")
    (_on_postgres if isinstance(db, PostgresqlDatabase) else _on_sqlite)(db)
    for name in ("items", "values", "texts", "comments", "shrink"):
        db.execute_sql(
            f"INSERT INTO fk_install (name, value) SELECT 'backfill.{name}', '0' WHERE EXISTS (SELECT 1 FROM fk_item)"
        )


def _on_sqlite(db: Database) -> None:
    db.execute_sql(
        'CREATE TABLE "fk_entry" ("slot" INTEGER NOT NULL, "key" BLOB NOT NULL, "item" INTEGER NOT NULL, '
        'PRIMARY KEY ("slot", "key", "item")) WITHOUT ROWID'
    )
    # Only a space separates tokens. Each of the two levels of quoting doubles its own quotation mark.
    characters = punctuation.replace("'", "''").replace('"', '""')
    db.execute_sql(
        "CREATE VIRTUAL TABLE fk_search USING fts5(tokens, content='', contentless_delete=1, detail=none, "
        f"tokenize=\"ascii tokenchars '{characters}'\")"
    )
    db.execute_sql("CREATE VIRTUAL TABLE fk_search_tokens USING fts5vocab(fk_search, instance)")


def _on_postgres(db: Database) -> None:
    db.execute_sql(
        "CREATE TABLE fk_entry (slot BIGINT NOT NULL, key BYTEA NOT NULL, item BIGINT NOT NULL, "
        "PRIMARY KEY (slot, key, item))"
    )
    db.execute_sql(
        "CREATE TABLE fk_search (source BIGINT NOT NULL, slot BIGINT NOT NULL, texts TEXT NOT NULL, "
        "PRIMARY KEY (source, slot))"
    )
    db.execute_sql("CREATE INDEX fk_search_slot ON fk_search (slot)")
    db.execute_sql("CREATE SEQUENCE fk_item_number OWNED BY fk_item.number")
    db.execute_sql("SELECT setval('fk_item_number', last) FROM fk_counter WHERE name = 'fk_item' AND last > 0")
    # Where the extension is missing or may not be installed, the same queries read the texts of their slots.
    with suppress(DatabaseError), db.savepoint():
        db.execute_sql("CREATE EXTENSION IF NOT EXISTS pg_trgm")
        db.execute_sql("CREATE INDEX fk_search_trigrams ON fk_search USING gin (texts gin_trgm_ops)")
