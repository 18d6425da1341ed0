"""Which SQLite opens the file, and how long its write-ahead log gets."""

import os
import subprocess
import sys
import threading
from itertools import cycle
from pathlib import Path

import apsw
import pytest

from tests.servers import PATIENCE, ROOT, environment_of
from webapp.services.work import items
from webapp.services.work.writer import ItemInput
from webapp.store import sqlite
from webapp.store.database import db, reading, sql

pytestmark = pytest.mark.usefixtures("on_sqlite")

# Python raises this audit event whenever its own SQLite opens a file, whichever library asked it to.
WATCHED_COMMANDS = """
import sys
sys.addaudithook(lambda event, arguments: event == "sqlite3.connect" and print("second library:", arguments[0]))
from webapp.cli import main
for command in sys.argv[1:]:
    main(command.split(), standalone_mode=False)
__import__("sqlite3").connect(":memory:")
"""


@pytest.mark.parametrize("version", ["3.40.1", "3.51.2"])
def test_a_sqlite_that_can_corrupt_a_database_is_refused(cli, settings, monkeypatch, version):
    monkeypatch.setattr(apsw, "sqlite_lib_version", lambda: version)
    refusal = cli("check")
    assert (refusal.exit_code, f"SQLite {version}, which has a bug" in refusal.stderr) == (1, True)
    assert not any(path.stat().st_size for path in settings.data.glob("*"))


def test_no_command_opens_a_file_through_a_second_sqlite(settings, make_worktype, tmp_path):
    make_worktype(name="Pumps")
    (tmp_path / "rows.csv").write_text("Name\nPump\n")
    commands = ["import rows.csv --worktype Pumps", "backup copy", "restore copy --force", "check --rebuild"]
    environment = os.environ | environment_of(settings) | {"PYTHONPATH": str(ROOT)}
    output = subprocess.check_output(
        [sys.executable, "-c", WATCHED_COMMANDS, *commands], cwd=tmp_path, env=environment, text=True
    )
    assert "No damage found." in output
    assert [line for line in output.splitlines() if "second library" in line] == ["second library: :memory:"]


@pytest.fixture
def overlapping_readers(cast):
    """Two connections take turns, and each begins to read before the other has finished."""
    done = threading.Event()

    def read():
        connections = [apsw.Connection(db.database) for _ in range(2)]
        for next_one, last_one in cycle([connections, connections[::-1]]):
            next_one.execute("BEGIN; SELECT count(*) FROM fk_item").fetchall()
            if last_one.in_transaction:
                last_one.execute("COMMIT")
            if done.wait(0.01):
                break
        for connection in connections:
            connection.close()

    (reader := threading.Thread(target=read)).start()
    yield
    done.set()
    reader.join()


def test_the_log_stays_bounded_under_readers_that_always_overlap(
    admin, make_worktype, overlapping_readers, monkeypatch
):
    monkeypatch.setattr(sqlite, "LOG_LIMIT", limit := 1_000_000)
    monkeypatch.setattr(sqlite, "_READERS_WAIT_SECONDS", PATIENCE)
    worktype, log, sizes = make_worktype(), Path(f"{db.database}-wal"), []
    for turn in range(150):
        items.create_item(admin, worktype.number, ItemInput({"name": "Pump", "description": f"{turn} " * 9000}))
        sizes.append(log.stat().st_size)
    assert max(sizes) <= limit
    with reading():
        assert sql("SELECT sum(length(document)) FROM fk_item").fetchall()[0][0] > 4 * limit
