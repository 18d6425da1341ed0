import socket
import threading
from contextlib import suppress
from dataclasses import replace
from urllib.parse import urlsplit

import pytest

from tests.clients import Visitor, email_of
from webapp.services.hosting.install import open_install
from webapp.store import database
from webapp.store.database import db, on_postgres, sql, writing


class Relay:
    """Stands between the app and the tests' PostgreSQL, so that it can go away without being stopped."""

    def __init__(self, url):
        self.database = urlsplit(url)
        self.listener = socket.create_server(("127.0.0.1", 0))
        user = self.database.netloc.rpartition("@")[0]
        self.url = self.database._replace(netloc=f"{user}@127.0.0.1:{self.listener.getsockname()[1]}").geturl()
        self.up, self.cut_at, self.ends = True, None, []
        threading.Thread(target=self._accept, daemon=True).start()

    def cut(self):
        for end in list(self.ends):  # A copy: the app may reconnect before the loop is over.
            with suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)

    def _accept(self):
        with suppress(OSError):
            while near := self.listener.accept()[0]:
                if not self.up:
                    near.close()
                    continue
                far = socket.create_connection((self.database.hostname, self.database.port or 5432))
                self.ends += [near, far]
                for ends in ((near, far), (far, near)):
                    threading.Thread(target=self._pass_on, args=ends, daemon=True).start()

    def _pass_on(self, source, target):
        with suppress(OSError):
            while data := source.recv(65536):
                if self.cut_at and self.cut_at in data:
                    self.cut_at = None
                    self.cut()
                target.sendall(data)


@pytest.fixture
def relay(on_postgres, settings, app):
    relay = Relay(settings.database_url)
    open_install(replace(settings, database_url=f"{relay.url}?sslmode=disable"))
    yield relay
    relay.cut()
    for end in (relay.listener, *relay.ends):
        end.close()


def test_without_its_database_every_door_says_503_and_then_recovers(api, visitor, relay, cli):
    relay.up = False
    relay.cut()
    assert api.get("worktypes", expect=503)["errors"][0]["code"] == "database_lost"
    assert api.get("/healthz", expect=503)["status"] == "unavailable"
    page = visitor.get("/")
    assert (page.status, page.response.mimetype, page.response.headers["Retry-After"]) == (503, "text/html", "5")
    assert "The database cannot be reached" in page.text
    assert "The database cannot be reached" in cli("check", env={"FIELDKEEP_DATABASE_URL": relay.url}).stderr

    relay.up = True
    assert api.get("/healthz") == {"status": "ok"}
    assert visitor.get("/").status == 200


def test_a_connection_lost_in_a_save_saves_nothing_and_one_lost_between_requests_costs_none(api, make_worktype, relay):
    item = {"worktype": make_worktype().id, "name": "Pump"}
    relay.cut_at = b"INSERT INTO fk_history"
    api.post("items", item, expect=503)
    assert api.get("items", worktype=item["worktype"])["total"] == 0
    relay.cut()
    api.post("items", item)
    assert api.get("items", worktype=item["worktype"])["total"] == 1


@pytest.fixture
def fill_disk(cast):
    """SQLite is held to its present size. PostgreSQL is made to raise what it raises on a full disk."""

    def fill():
        if not on_postgres():
            db.pragma("max_page_count", db.pragma("page_count"))
            return
        sql("CREATE FUNCTION no_space() RETURNS trigger AS 'BEGIN RAISE disk_full; END' LANGUAGE plpgsql")
        sql("CREATE TRIGGER no_space BEFORE INSERT ON fk_history EXECUTE FUNCTION no_space()")

    def free():
        sql("DROP FUNCTION IF EXISTS no_space CASCADE" if on_postgres() else "PRAGMA max_page_count = 1000000")

    yield fill, free
    free()


def test_a_full_disk_is_named_saves_nothing_and_leaves_reading_alone(api, make_worktype, fill_disk, cli):
    fill, free = fill_disk
    item = {"worktype": make_worktype({"key": "note", "type": "text"}).id, "name": "A", "values": {"note": "x" * 9000}}
    api.post("items", item)
    fill()
    assert "disk is full" in api.post("items", item, expect=503)["detail"]
    assert api.get("items", worktype=item["worktype"])["total"] == 1
    free()
    api.post("items", item)
    assert api.get("items", worktype=item["worktype"])["total"] == 2
    assert cli("check").exit_code == 0


def test_while_nothing_can_be_written_those_signed_in_read_on_and_signing_in_says_why_not(app, api, visitor):
    newcomer = Visitor(app)
    sql("SET default_transaction_read_only = on" if on_postgres() else "PRAGMA query_only = 1")
    assert (visitor.get("/").status, api.get("worktypes")["data"]) == (200, [])
    refusal = newcomer.sign_in(email_of("member"))
    assert (refusal.status, "cannot write to its disk" in refusal.text) == (503, True)
    sql("SET default_transaction_read_only = off" if on_postgres() else "PRAGMA query_only = 0")
    assert newcomer.sign_in(email_of("member")).status in (302, 303)


def test_a_writer_that_cannot_get_its_turn_is_told_so(api, monkeypatch):
    monkeypatch.setattr(database, "PATIENCE_SECONDS", 0.05)
    holding, finished = threading.Event(), threading.Event()

    def hold():
        with writing():
            holding.set()
            finished.wait(60)
        db.close()

    (holder := threading.Thread(target=hold)).start()
    holding.wait()
    try:
        assert api.post("workbins", {"name": "Inbox"}, expect=503)["errors"][0]["code"] == "database_busy"
    finally:
        finished.set()
        holder.join()
    api.post("workbins", {"name": "Inbox"})
