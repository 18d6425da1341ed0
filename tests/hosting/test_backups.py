import io
import random
import threading
from contextlib import closing
from decimal import Decimal

import apsw
import pytest

from tests.clients import Api
from webapp.app import create_app
from webapp.services.work import items
from webapp.services.work.writer import ItemInput
from webapp.settings import Settings
from webapp.store import snapshot
from webapp.store.database import SQLITE_FILE, db, on_postgres, sql
from webapp.store.index import repair
from webapp.store.models import all_models

CONTENT = random.Random(1).randbytes(300_000)
FIELDS = (
    {"key": "cost", "type": "number"},
    {"key": "note", "type": "longtext"},
    {"key": "photos", "type": "attachment"},
)


@pytest.fixture
def stock(api, make_worktype):
    """Three items with awkward values and a file; the last is in the trash."""
    worktype = make_worktype(*FIELDS)
    file = api.post("files", data={"file": (io.BytesIO(CONTENT), "pump.bin")})
    values = {"cost": Decimal("123456789123456.12345"), "note": "\\N\t'✓'\n" * 200, "photos": [file]}
    made = [api.post("items", {"worktype": worktype.id, "name": name, "values": values}) for name in "ABC"]
    api.delete(f"items/{made[-1]['id']}")
    return made


@pytest.fixture
def backup(stock, cli, tmp_path):
    path = tmp_path / "all of it.backup"
    assert "Backed up 3 items, 1 schema, 1 worktype, 1 file and 5 users" in cli("backup", path).output
    return path


def elsewhere(folder):
    return {"FIELDKEEP_DATA": str(folder), "FIELDKEEP_DATABASE_URL": ""}


def every_row():
    """But for what a restore adds: a line in the log, and a new generation."""
    added = ("fk_log", "fk_counter", "fk_install")
    return {
        model: sorted(map(repr, model.select().tuples())) if model._meta.table_name not in added else None
        for model in all_models()
    }


def test_a_backup_brings_everything_back_on_sqlite_and_from_there_on_this_database(api, stock, backup, cli, tmp_path):
    before, other = every_row(), tmp_path / "other"
    assert backup.stat().st_mode & 0o077 == 0
    api.delete(f"items/{stock[0]['id']}")

    assert "Restored 3 items" in cli("restore", backup, env=elsewhere(other)).output
    there = Api(create_app(Settings(data=other)), api.token)
    assert there.get(f"items/{stock[0]['id']}") == stock[0]
    assert cli("backup", backup, "--force", env=elsewhere(other)).exit_code == 0

    assert cli("restore", backup, "--force").exit_code == 0
    assert every_row() == before
    file = stock[0]["values"]["photos"][0]
    assert (
        api.client.get(f"/api/v1/files/{file['id']}", headers={"Authorization": f"Bearer {api.token}"}).data == CONTENT
    )
    assert api.post("items", {"worktype": stock[0]["worktype"], "name": "D"})["number"] == 4
    assert cli("check").output == "No damage found.\n"


@pytest.mark.usefixtures("on_sqlite")
def test_a_backup_of_sqlite_neither_waits_for_a_writer_nor_holds_its_half_done_work(stock, cli, tmp_path):
    with closing(apsw.Connection(db.database)) as writer:
        writer.execute("BEGIN; DELETE FROM fk_entry")
        assert cli("backup", tmp_path / "copy").exit_code == 0
    assert_three_sound_items(cli, tmp_path / "copy")


@pytest.mark.usefixtures("on_postgres")
def test_a_backup_of_postgres_is_one_state_whatever_is_saved_between_its_tables(
    admin, stock, cli, tmp_path, monkeypatch
):
    def write():
        items.create_item(admin, stock[0]["worktype"], ItemInput({"name": "Meanwhile"}))
        db.close()

    def then_write(*arguments, read=snapshot._read):
        yield from read(*arguments)
        (writer := threading.Thread(target=write)).start()
        writer.join()

    with monkeypatch.context() as patch:
        patch.setattr(snapshot, "_read", then_write)
        assert cli("backup", tmp_path / "copy").exit_code == 0
    assert_three_sound_items(cli, tmp_path / "copy")


def assert_three_sound_items(cli, backup):
    other = elsewhere(backup.with_name("other"))
    assert "Restored 3 items" in cli("restore", backup, env=other).output
    assert cli("check", env=other).exit_code == 0


def test_nothing_is_overwritten_unasked(api, stock, backup, cli):
    api.post("items", {"worktype": stock[0]["worktype"], "name": "Later"})
    before, written = every_row(), backup.read_bytes()

    assert "already holds 4 items" in cli("restore", backup).stderr
    assert "already exists" in cli("backup", backup).stderr
    assert "There is no folder" in cli("backup", backup.parent / "missing" / "copy").stderr
    assert (every_row(), backup.read_bytes()) == (before, written)


def test_a_file_that_is_no_sound_backup_changes_nothing(backup, cli):
    before, whole = every_row(), backup.read_bytes()
    for content in (b"", b"name,cost\nPump,5\n", whole[: len(whole) // 2]):
        backup.write_bytes(content)
        result = cli("restore", backup, "--force")
        assert (result.exit_code, "is damaged, or is not a Fieldkeep backup" in result.stderr) == (1, True)
    assert every_row() == before


def test_a_mistyped_data_folder_does_not_replace_a_backup_or_pass_as_sound_unremarked(backup, cli, tmp_path):
    whole, mistyped = backup.read_bytes(), elsewhere(tmp_path / "dtaa")
    refusal = cli("backup", backup, "--force", env=mistyped)
    assert (refusal.exit_code, "This install is empty" in refusal.stderr, backup.read_bytes()) == (1, True, whole)
    assert "This install is empty" in cli("check", env=mistyped).stderr


@pytest.mark.usefixtures("on_sqlite")
def test_what_a_restore_replaces_is_kept_even_if_it_is_damaged(settings, backup, cli):
    live = settings.data / SQLITE_FILE
    assert "is the database itself" in cli("backup", live, "--force").stderr
    assert "before-restore" in cli("restore", backup, "--force").output
    db.close()
    live.write_bytes(b"noise" * 1000)

    assert "The database is damaged" in cli("check").stderr
    assert "add --force" in cli("restore", backup).stderr
    assert cli("restore", backup, "--force").exit_code == 0
    replaced, damaged = sorted((settings.data / "backups").iterdir())
    assert damaged.read_bytes() == b"noise" * 1000
    assert "Restored 3 items" in cli("restore", replaced, "--force").output


@pytest.mark.parametrize(
    ("damage", "finding"),
    [
        ("DELETE FROM fk_entry WHERE item = 2", "The value index is wrong for 1 item: #2."),
        ("UPDATE fk_entry SET item = 3 WHERE item = 1", "The value index is wrong for 2 items: #1 and #3."),
        ("UPDATE fk_entry SET item = 99 WHERE item = 2", "The value index is wrong for 2 items: #2 and #99."),
        ("DELETE FROM fk_search WHERE {source} = 2", "The text index is wrong for 1 item: #2."),
        ("UPDATE fk_tally SET items = 7", "The count of items in “Work order” is wrong."),
        ("DELETE FROM fk_counter WHERE name = 'fk_item'", "would hand out a number that is taken"),
    ],
)
def test_check_finds_a_damaged_index_and_rebuilds_it(stock, cli, monkeypatch, damage, finding):
    monkeypatch.setattr(repair, "BATCH", 2)
    before = every_row()
    sql(damage.format(source="source" if on_postgres() else "rowid"))
    result = cli("check")
    assert (result.exit_code, finding in result.output, "--rebuild" in result.stderr) == (1, True, True)
    assert cli("check", "--rebuild").exit_code == 0
    assert every_row() == before


@pytest.mark.parametrize(
    ("damage", "finding"),
    [
        ("UPDATE fk_item SET document = '{' WHERE number = 1", "cannot be read for 1 item: #1."),
        ("DELETE FROM fk_history WHERE revision = 2", "does not end with the last change for 1 item: #3."),
        ("DELETE FROM fk_file_chunk WHERE position = 1", "missing from 1 file: “pump.bin”."),
    ],
)
def test_check_says_when_only_a_backup_can_help(stock, cli, damage, finding):
    sql(damage)
    result = cli("check", "--rebuild")
    assert (result.exit_code, finding in result.output, "Restore a backup" in result.stderr) == (1, True, True)
