"""Bringing the items of a released format up to date, in batches that survive a kill."""

import os
import signal
import subprocess
import sys
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import apsw
import pytest
from peewee import PostgresqlDatabase
from playhouse.migrations import Runner

from tests.clients import Api, email_of
from tests.hosting.test_formats import KEPT, as_far_as
from tests.servers import ROOT, environment_of
from webapp import exactjson
from webapp.app import create_app
from webapp.services.access import tokens, users
from webapp.services.actor import OPERATOR
from webapp.store import migrate
from webapp.store.database import SQLITE_FILE, db, sql

RELEASED = KEPT[:2]

# Runs `fieldkeep check` an item at a time, and kills it in the midst of one backfill's third transaction.
KILLED_IN = """
import dataclasses, os, signal, sys
from webapp.cli import main
from webapp.store import backfills

def dying(backfill, batches):
    def fill(numbers):
        backfill.fill(numbers)
        batches.append(numbers)
        if len(batches) == 3:
            os.kill(os.getpid(), signal.SIGKILL)
    return dataclasses.replace(backfill, fill=fill) if backfill.name == sys.argv[1] else backfill

backfills.BATCH, backfills.REPORT_SECONDS = 1, 0
backfills._BACKFILLS = [dying(each, []) for each in backfills._BACKFILLS]
main(["check"])
"""


def install(dump: Path, settings):
    """Puts the data set into the test's database as its own release would have stored it there."""
    settings.data.mkdir()
    with closing(apsw.Connection(":memory:" if settings.database_url else str(settings.data / SQLITE_FILE))) as kept:
        kept.execute(dump.read_text(encoding="utf-8")).fetchall()
        if settings.database_url:
            copy_to_postgres(kept, dump.stem, settings.database_url)


def copy_to_postgres(kept, last_step, url):
    with closing(PostgresqlDatabase(url, prefer_psycopg3=True)) as database:
        Runner(database, str(migrate.FOLDER), migrate.HISTORY_TABLE).up(last_step)
        database.execute_sql("SET session_replication_role = replica")  # Lets the tables be filled in any order.
        for table in set(database.get_tables()) - {migrate.HISTORY_TABLE}:
            columns = ", ".join(f'"{each.name}"' for each in database.get_columns(table))
            with database.cursor().copy(f"COPY {table} ({columns}) FROM STDIN") as copy:
                for row in kept.execute(f"SELECT {columns} FROM {table}"):
                    copy.write_row(row)


def assert_reads_the_same(dump, settings, cli):
    assert cli("check").output == "No damage found.\n"
    api = Api(create_app(settings), cli("token", "create", email_of("admin")).stdout.strip())
    for kept in map(exactjson.loads, dump.with_suffix(".jsonl").read_bytes().splitlines()):
        assert as_far_as(kept["answer"], api.get(kept["get"])) == kept["answer"], kept["get"]
    assert [item["name"] for item in api.get("items", q="grosse comment")["data"]] == ["Full"]
    assert not sql("SELECT name FROM fk_install WHERE name LIKE ?", ["backfill.%"]).fetchall()
    return api


@pytest.mark.parametrize("dump", RELEASED, ids=lambda dump: dump.stem)
def test_a_released_format_is_converted_where_it_lies(dump, settings, cli):
    install(dump, settings)
    api = assert_reads_the_same(dump, settings, cli)
    field_ids = [field["id"] for schema in api.get("schemas")["data"] for field in schema["fields"]]
    documents = "".join(text for (text,) in sql("SELECT document FROM fk_item").fetchall())
    assert [each for each in field_ids if each in documents] == []
    assert "Longer than a key" in documents
    assert "Longer than a key" not in str(sql("SELECT new FROM fk_history").fetchall())


def test_a_conversion_shows_its_progress_and_goes_on_after_each_kill(settings, cli):
    install(RELEASED[-1], settings)
    shown = []
    for backfill in ("items", "values", "texts"):
        command, environment = [sys.executable, "-c", KILLED_IN, backfill], os.environ | environment_of(settings)
        killed = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
        assert killed.returncode == -signal.SIGKILL, killed.stderr
        shown += killed.stderr.splitlines()
    assert "Bringing the data up to date. Compacting items: 100%" in shown
    assert len(shown) == len(set(shown))  # No batch that was committed is done again.
    assert_reads_the_same(RELEASED[-1], settings, cli)


def test_a_damaged_item_does_not_keep_the_others_from_being_converted(on_sqlite, settings, cli):
    install(RELEASED[-1], settings)
    with closing(apsw.Connection(str(settings.data / SQLITE_FILE))) as database:
        database.execute("UPDATE fk_item SET document = '{' WHERE number = 1")
    assert cli("check").stdout == "The stored values cannot be read for 1 item: #1.\n"


def test_history_keeps_what_an_item_was_created_with_however_it_changes(api, make_worktype):
    fields = [{"key": key, "type": "text"} for key in ("kept", "changed", "cleared", "filled")]
    worktype = make_worktype(*fields, {"key": "secret", "type": "text", "audited": False})
    first = {"kept": "a", "changed": "b", "cleared": "c"}
    item = api.post("items", {"worktype": worktype.id, "name": "A", "values": first | {"secret": "hush"}})
    path = f"items/{item['id']}"
    created = api.get(f"{path}/history")["data"][0]
    assert {each["field"]: each["after"] for each in created["changes"] if each["path"] != each["field"]} == first
    api.patch(path, {"values": {"changed": "x", "cleared": None, "filled": "y", "secret": "z"}})
    api.patch(path, {"name": "B", "values": {"changed": "w", "cleared": "v"}})
    assert api.get(f"{path}/history")["data"][0] == created
    assert "hush" not in str(sql("SELECT old, new FROM fk_history").fetchall())


def test_search_works_where_the_extension_may_not_be_installed(on_postgres, settings, cli):
    role = f"fieldkeep_guest_{os.getpid()}"
    guest = replace(settings, database_url=f"{settings.database_url}?options=-c%20role%3D{role}")
    with closing(PostgresqlDatabase(settings.database_url, prefer_psycopg3=True)) as owner:
        owner.execute_sql(f"CREATE ROLE {role}; GRANT ALL ON SCHEMA public TO {role}")
        try:
            app = create_app(guest)
            assert not sql("SELECT 1 FROM pg_extension WHERE extname = 'pg_trgm'").fetchall()
            api = Api(app, tokens.create_token(OPERATOR, users.add_user(OPERATOR, email_of("admin"), "admin")))
            api.post("items", {"worktype": api.post("worktypes", {"name": "Pumps"})["id"], "name": "Peña"})
            assert [api.get("items", q=word)["total"] for word in ("ena", "pump")] == [1, 0]
        finally:
            db.close()
            owner.execute_sql(f"DROP OWNED BY {role}; DROP ROLE {role}")
