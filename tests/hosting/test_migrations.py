import shutil

import pytest

from webapp.services.access.users import add_user
from webapp.services.actor import OPERATOR
from webapp.services.hosting.install import open_install
from webapp.store import migrate
from webapp.store.database import db, on_postgres, sql
from webapp.store.models import all_models
from webapp.store.models.accounts import MembershipRow, UserRow
from webapp.store.models.items import EntryRow
from webapp.store.sqlite import SqliteFile

# On SQLite this replaces the table, which must not take the rows that refer to it along.
NEXT_STEP = """
def up(migrator, db):
    migrator.migrate(migrator.drop_not_null("fk_user", "name"))
    db.execute_sql("UPDATE fk_user SET name = 'Migrated'")
"""


@pytest.fixture
def next_release(settings, tmp_path, monkeypatch):
    """An install with one user, and a way to give Fieldkeep further migrations."""
    open_install(settings)
    add_user(OPERATOR, "member@example.com", "member", name="Member")
    folder = shutil.copytree(migrate.FOLDER, tmp_path / "migrations")
    monkeypatch.setattr(migrate, "FOLDER", folder)
    return folder


def structure():
    """Every table's columns, keys and indexes, as the database itself describes them."""
    return {
        table: (
            {(each.name, each.data_type, each.null, each.primary_key) for each in db.get_columns(table)},
            set(db.get_foreign_keys(table)),
            {(each.name, each.sql, each.unique, tuple(each.columns)) for each in db.get_indexes(table)},
        )
        for table in db.get_tables()
        if table != migrate.HISTORY_TABLE and not table.startswith("fk_search")  # The text index has no model.
    }


def test_the_migrations_make_what_the_models_describe(settings, monkeypatch):
    open_install(settings)
    migrated = structure()
    monkeypatch.setattr(EntryRow._meta, "without_rowid", not on_postgres())
    for model in reversed(all_models()):
        sql(f"DROP TABLE {model._meta.table_name}")
    db.create_tables(all_models())
    assert structure() == migrated


def test_a_migration_runs_once_and_sqlite_is_backed_up_first(settings, next_release, cli):
    (next_release / "9000_next.py").write_text(NEXT_STEP)
    assert cli("check").exit_code == cli("check").exit_code == 0
    assert (UserRow.get().name, MembershipRow.select().count()) == ("Migrated", 1)
    if not on_postgres():
        assert db.pragma("foreign_keys") == 1
        [copy] = (settings.data / "backups").glob("before-9000_next-*")
        with SqliteFile(copy) as before:
            assert before.execute_sql("SELECT name FROM fk_user").fetchall() == [("Member",)]


def test_a_backup_from_an_earlier_release_is_migrated_as_it_is_restored(next_release, cli, tmp_path):
    cli("backup", tmp_path / "earlier")
    (next_release / "9000_next.py").write_text(NEXT_STEP)
    assert cli("restore", tmp_path / "earlier", "--force").exit_code == 0
    assert UserRow.get().name == "Migrated"


def test_a_migration_that_fails_leaves_the_earlier_format_whole(settings, next_release):
    (next_release / "9000_next.py").write_text(NEXT_STEP)
    (next_release / "9001_broken.py").write_text("def up(migrator, db):\n    raise InterruptedError")
    with pytest.raises(InterruptedError):
        open_install(settings)
    assert (UserRow.get().name, migrate.pending(db.obj)) == ("Member", ["9000_next", "9001_broken"])


def test_data_from_a_newer_release_is_refused_untouched(settings, next_release, cli, tmp_path):
    (step := next_release / "9000_next.py").write_text(NEXT_STEP)
    cli("backup", tmp_path / "newer")
    step.unlink()
    before = structure()
    db.close()
    files = {path: path.read_bytes() for path in settings.data.glob("*.sqlite3")}

    fresh = {"FIELDKEEP_DATA": str(tmp_path / "fresh"), "FIELDKEEP_DATABASE_URL": ""}
    for result in (cli("serve", "--port", 0), cli("check"), cli("restore", tmp_path / "newer", env=fresh)):
        assert (result.exit_code, "newer release of Fieldkeep (format 9000_next)" in result.stderr) == (1, True)
    assert structure() == before
    db.close()
    assert {path: path.read_bytes() for path in files} == files
    assert not (tmp_path / "fresh").exists()
