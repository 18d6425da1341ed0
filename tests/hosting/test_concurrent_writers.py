"""Writers that overlap: one commit for several on SQLite, and a turn for each space on PostgreSQL."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from io import BytesIO

import pytest
from peewee import OperationalError

from tests.clients import Api, Visitor, email_of
from tests.servers import PATIENCE, eventually
from webapp.errors import Invalid
from webapp.schema.envelope import read_envelope
from webapp.services import events
from webapp.services.background import jobs
from webapp.services.design import publishing
from webapp.services.imports import drafts, running
from webapp.services.outgoing import webhooks
from webapp.services.structure import worktypes
from webapp.services.work import items, public_forms, read_modify_write
from webapp.services.work.writer import ItemInput
from webapp.store import group_commit
from webapp.store.catalog import catalog, changing_setup
from webapp.store.database import db, sql, writing
from webapp.store.locks import Lock
from webapp.store.sqlite import SqliteFile

SERIAL = {"key": "serial", "type": "integer", "unique": True}


@contextmanager
def held_open(work, space=None):
    """Another thread does some work in a transaction, and commits only when the block ends."""
    worked, released = threading.Event(), threading.Event()

    def hold():
        with writing(space):
            work()
            worked.set()
            released.wait(PATIENCE)
        db.close()

    with ThreadPoolExecutor(1) as thread:
        holding = thread.submit(hold)
        try:
            eventually(lambda: worked.is_set() or holding.done())
            yield
        finally:
            released.set()
    holding.result()


@pytest.fixture
def save_together(on_sqlite, admin, make_worktype):
    """Creates items from threads that all arrive, in order, while the database is busy."""
    worktype = make_worktype(SERIAL)

    def create(serial):
        item = items.create_item(admin, worktype.number, ItemInput({"name": "Pump"}, {"serial": serial}))
        # This thread's own connection finds the item only if it has been committed.
        return sql("SELECT count(*) FROM fk_item WHERE id = ?", [item.id]).fetchall()[0][0] and item.values["serial"]

    def save(*serials):
        with ThreadPoolExecutor(len(serials)) as threads, held_open(lambda: None):
            saves = []
            for serial in serials:
                saves.append(threads.submit(create, serial))
                eventually(lambda: len(group_commit._line) == len(saves))
        return [type(each.exception()) if each.exception() else each.result() for each in saves]

    return save


def test_saves_that_wait_together_share_a_commit_and_a_refusal_spoils_no_other(save_together, monkeypatch, cli):
    monkeypatch.setattr(group_commit, "LARGEST_GROUP", 4)
    commits, commit = [], SqliteFile.commit
    monkeypatch.setattr(SqliteFile, "commit", lambda self: commits.append(self) or commit(self))
    assert save_together(1, 2, 1, 3, 4, 5) == [1, 2, Invalid, 3, 4, 5]
    assert len(commits) == 3  # The holder's, and those of two groups.
    assert cli("check").exit_code == 0


def test_a_commit_that_fails_fails_every_save_of_its_group(save_together, monkeypatch):
    commit = SqliteFile.commit

    def failing(self):
        if sql("SELECT 1 FROM fk_item").fetchall():
            raise OperationalError("disk I/O error")
        commit(self)

    with monkeypatch.context() as patch:
        patch.setattr(SqliteFile, "commit", failing)
        assert save_together(1, 1, 2) == [OperationalError] * 3
    assert save_together(1, 2) == [1, 2]


@pytest.fixture
def two_spaces(on_postgres, cast):
    """A worktype in each space, both with one live schema."""
    admin = cast["admin"]
    spaces = [space.id for space in catalog().spaces.values()]
    document = {
        "name": "Pumps",
        "policy": "live",
        "spaces": spaces,
        "fields": [SERIAL, {"key": "size", "type": "integer"}],
    }
    schema = publishing.create_schema(admin, read_envelope(document))
    return [worktypes.create_worktype(admin, name="Pumps", schema=schema.id, space=space) for space in spaces]


def new(worktype, **values):
    return {"worktype": worktype.id, "name": "Pump", "values": values}


def waiting_for_locks():
    return sql("SELECT count(*) FROM pg_locks WHERE NOT granted AND locktype = 'advisory'").fetchall()[0][0]


def told_items(after=0):
    return [(event.number, number) for event in events._events_after(after) for number, _ in event.change.items]


def test_two_servers_write_in_different_spaces_at_once_and_every_rule_holds(two_spaces, admin, api, serve, cli):
    here, there = two_spaces
    # After a few seconds a change to the whole install stops giving way, and the other space would wait behind it.
    polite = "from webapp.store import database; database._POLITE_SECONDS = 60"
    servers = [server.wait_until_ready() for server in [serve(wait=False, prelude=polite) for _ in range(2)]]
    one, other = (Api(server, api.token) for server in servers)

    def slow_save():
        items.create_item(admin, here.number, ItemInput({"name": "Slow"}, {"serial": 1}))

    with ThreadPoolExecutor(8) as threads:
        with held_open(slow_save, here.space.number):
            twin = threads.submit(one.post, "items", new(here, serial=1), expect=422)
            eventually(waiting_for_locks)
            of_the_install = threads.submit(one.post, "workbins", {"name": "Yard"})
            assert [server.post("items", new(there, serial=n))["number"] for n, server in enumerate([one, other])] == [
                2,
                3,
            ]
            assert not twin.done()
            assert not of_the_install.done()
        assert twin.result()["errors"][0]["code"] == "unique"
        assert of_the_install.result()["name"] == "Yard"
        assert [number for _, number in told_items()][-1:] == [1]  # Its number came first, and its commit last.

        def attempt(turn):
            """Both servers try each serial in each space. Late in the race, a size breaks the coming maximum."""
            body = new(two_spaces[turn // 2 % 2], serial=10 + turn // 4, size=1 if turn < 60 else 9)
            answer = Api(servers[turn % 2], api.token).client.post("/api/v1/items", json=body, headers=signed)
            return answer.status_code

        def publish():
            schema = other.get(f"schemas/{here.schema.id}")
            schema["fields"][1]["max"] = 5
            return other.client.put(f"/api/v1/schemas/{schema['id']}", json=schema, headers=signed).status_code

        signed, followed = {"Authorization": f"Bearer {api.token}"}, told_items()
        saves = [threads.submit(attempt, turn) for turn in range(54)]
        published = threads.submit(publish)
        saves += [threads.submit(attempt, turn) for turn in range(54, 120)]
        while not all(each.done() for each in saves):
            followed += told_items(followed[-1][0])
        followed += told_items(followed[-1][0])

    saved = api.get("items", limit=500)["data"]
    statuses = [each.result() for each in saves]
    assert set(statuses) == {201, 422}
    assert (
        len({(item["worktype"], item["values"]["serial"]) for item in saved}) == len(saved) == 3 + statuses.count(201)
    )
    too_large = [item for item in saved if item["values"].get("size", 0) > 5]
    assert (published.result(), bool(too_large)) in {(200, False), (409, True)}
    # A reader that only ever moved forwards has missed no event.
    assert sorted(number for _, number in followed) == sorted(item["number"] for item in saved)
    assert cli("check").exit_code == 0


def ended(api, job):
    eventually(lambda: api.get(f"jobs/{job['id']}")["state"] not in ("queued", "running"))
    return api.get(f"jobs/{job['id']}")


def rows_in(table):
    return sql(f"SELECT count(*) FROM {table}").fetchall()[0][0]


@pytest.mark.settings(webhooks_allow_private=True)
def test_a_writer_held_open_in_one_space_delays_no_save_or_background_work_in_another(
    on_postgres, admin, api, serve, receiver, cli
):
    fields = [{"key": "size", "type": "integer"}, {"key": "photo", "type": "attachment"}]
    spaces = [space.id for space in catalog().spaces.values()]
    schema = api.post("schemas", {"name": "Pumps", "policy": "versioned", "spaces": spaces, "fields": fields})
    # The cast's members are in the first space.
    free, held = (worktypes.create_worktype(admin, name="Pumps", schema=schema["id"], space=each) for each in spaces)
    for worktype in (free, held):
        api.post("items", new(worktype, size=1))
    schema["fields"][0]["max"] = 5
    api.put(f"schemas/{schema['id']}", schema)
    then = [{"comment": "Seen"}, {"notify": [admin.id], "message": "New"}]
    api.post("automations", {"worktype": free.id, "name": "Greet", "on": {"event": "created"}, "then": then})
    webhooks.create_webhook(admin, webhooks.WebhookInput("All", receiver.url, ["item.created"], free.number))
    form = public_forms.publish_form(admin, free.number, "Report", "", [])
    member = sql("SELECT id FROM fk_user WHERE email = ?", [email_of("member")]).fetchall()[0][0]
    # Anything that asked for the whole install would now get in line at once, and every save would wait behind it.
    impolite = "from webapp.store import database; database._POLITE_SECONDS = 0"
    servers = [server.wait_until_ready() for server in [serve(wait=False, prelude=impolite) for _ in range(2)]]
    one, other = (Api(server, api.token) for server in servers)
    upgrades = f"schemas/{schema['id']}/upgrades"

    def upgrade(**scope):
        return other.post(upgrades, {"from": 1, "to": 2, **scope})

    with held_open(lambda: items.create_item(admin, held.number, ItemInput({"name": "Slow"})), held.space.number):
        of_one_space = ended(one, upgrade(worktype=free.id))
        assert ended(other, one.post(f"jobs/{of_one_space['id']}/undo"))["result"]["undone"] == 1
        of_both = upgrade()
        eventually(waiting_for_locks)

        visitor = Visitor(servers[0])
        assert visitor.sign_in(email_of("member")).status in (302, 303)
        photo = other.call("POST", "files", data={"file": (BytesIO(b"photo"), "pump.txt")})
        for each in (one, other):
            each.post("items", new(free, size=2, photo=[photo["id"]]) | {"assignee": member})
        public_forms.submit(form, form.visitor(), ItemInput({"name": "Leak"}), "once", "192.0.2.1")
        eventually(lambda: rows_in("fk_delivery WHERE state = 'delivered'") == 3 and rows_in("fk_sent_key"))
        eventually(lambda: rows_in("fk_notification") == 3 + 2)
        assert one.get(f"jobs/{of_both['id']}")["done"] == 0

    assert ended(one, of_both)["result"]["moved"] == 2
    assert (rows_in("fk_comment"), rows_in("fk_notification"), len(receiver.received)) == (3, 5, 3)
    assert cli("check").exit_code == 0


def test_an_import_waits_for_the_space_that_an_earlier_version_points_to(two_spaces, admin, api):
    here, there = two_spaces
    maker = {"key": "maker", "type": "reference", "worktypes": [there.id]}
    schema = api.post("schemas", {"name": "Orders", "policy": "versioned", "fields": [SERIAL, maker]})
    orders = worktypes.create_worktype(admin, name="Orders", schema=schema["id"])
    order = api.post("items", new(orders, serial=1))
    schema["fields"][1]["worktypes"] = [here.id]
    api.put(f"schemas/{schema['id']}", schema)
    api.patch(f"worktypes/{orders.id}", {"version": 2})
    options = drafts.Options(orders.number, create_related=True)
    draft = drafts.upload(admin, "orders.csv", BytesIO(b"serial,maker\n1,Acme\n"), options)
    running.begin_reading(admin, draft.id)
    job = running.start(admin, draft.id, skip_invalid=False)
    made, set_up = [], threading.Event()

    def add_maker():
        made.append(items.create_item(admin, there.number, ItemInput({"name": "Acme"})).id)

    def pause_once_set_up(stepped):
        """Setting up needs the whole install, so the other writer begins after it."""
        if stepped.cursor:
            set_up.set()
            eventually(lambda: made)

    def run_import():
        jobs.run_pending(job, pause_once_set_up)
        db.close()

    with ThreadPoolExecutor(1) as thread:
        importing = thread.submit(run_import)
        eventually(set_up.is_set)
        with held_open(add_maker, there.space.number):
            eventually(waiting_for_locks)
    importing.result()
    assert [api.get(f"items/{order['id']}")["values"]["maker"]] == made


def test_a_transaction_may_not_write_more_than_it_holds(admin, make_worktype):
    worktype = make_worktype(SERIAL)
    with pytest.raises(RuntimeError, match="whole install"), writing(worktype.space.number), changing_setup():
        pass
    with pytest.raises(RuntimeError, match="may not write items"), writing(Lock.INBOX):
        items.create_item(admin, worktype.number, ItemInput({"name": "Pump"}))

    def changing(worktype):
        with changing_setup():
            return ItemInput({"name": "Pump"})

    with pytest.raises(RuntimeError, match="whole install"):
        read_modify_write.create_from(admin, worktype.number, changing)
