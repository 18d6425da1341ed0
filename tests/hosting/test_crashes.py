"""The real server, under concurrent writers and SIGKILL."""

import io
import itertools
import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from http.client import HTTPException

import pytest

from tests.clients import PASSWORD, Api, Visitor, email_of
from tests.servers import Server, eventually
from webapp.services.imports import drafts, running
from webapp.store.database import sql
from webapp.store.models.jobs import JobRow

ROWS = 2500
SERIAL = {"key": "serial", "title": "Serial", "type": "integer"}
DIES_IN_A_JOB = """
import contextlib, os, signal
from webapp.services.background import jobs

@contextlib.contextmanager
def dying(run, space=None, step=jobs.Run.step):
    with step(run, space):
        is_under_way = jobs.JobRow.get_by_id(run.job.number).done > 0
        yield
        if is_under_way:
            os.killpg(0, signal.SIGKILL)

jobs.Run.step = dying
"""


def numbered(prefix, how_many):
    return [{"key": f"{prefix}{number}", "type": "integer"} for number in range(how_many)]


def all_items(api, worktype):
    found = [page := api.get("items", worktype=worktype.id, limit=500)]
    while page["next"]:
        found.append(page := api.get("items", worktype=worktype.id, limit=500, after=page["next"]))
    return [item for page in found for item in page["data"]]


def start_import(actor, worktype, rows):
    content = "Name,Serial\n" + "".join(f"Row {number},{number}\n" for number in range(rows))
    draft = drafts.upload(actor, "rows.csv", io.BytesIO(content.encode()), drafts.Options(worktype.number))
    running.begin_reading(actor, draft.id)
    running.begin_checking(actor, draft.id)
    return running.start(actor, draft.id, skip_invalid=False, just_checked=True).id


class Traffic:
    """Saves and publishes without a pause until the server dies, and remembers what was acknowledged."""

    def __init__(self, worktype, schema):
        self.worktype, self.schema = worktype, schema
        self.serials = itertools.count(1)
        self.created, self.updated, self.published = {}, set(), []

    def save(self, api):
        serial = next(self.serials)
        values = {"a0": serial, "a1": serial}
        item = api.post("items", {"worktype": self.worktype.id, "name": str(serial), "values": values})
        self.created[item["id"]] = serial
        api.patch(f"items/{item['id']}", {"values": {"a0": -serial, "a1": -serial}})
        self.updated.add(item["id"])

    def publish(self, api):
        schema = api.get(f"schemas/{self.schema.id}")
        number = schema["revision"]
        api.put(f"schemas/{self.schema.id}", schema | {"fields": numbered(f"r{number}_", 3), "name": f"R{number}"})
        self.published.append(number + 1)

    def until_killed(self, action, api):
        with suppress(OSError, HTTPException):
            for _ in range(5000):
                action(api)


def test_sigkill_again_and_again_loses_nothing_and_doubles_nothing(serve, admin, api, make_worktype, cli):
    saved, imported = make_worktype(*numbered("a", 2), name="Saved"), make_worktype(SERIAL, name="Imported")
    published = make_worktype(name="Published")
    traffic = Traffic(saved, published.schema)
    kills_during = []

    def job(job_id):
        return JobRow.get(JobRow.id == job_id)

    def run_until(condition, prelude=""):
        JobRow.update(lease_ends=0).execute()  # Spares the wait for a dead process's lease to end.
        server = serve(prelude=prelude)
        with ThreadPoolExecutor(3) as pool:
            actions = (traffic.save, traffic.save, traffic.publish)
            clients = [pool.submit(traffic.until_killed, each, Api(server, api.token)) for each in actions]
            try:
                eventually(lambda: condition(server))
            finally:
                server.kill()
        for client in clients:
            client.result()

    def kill_in_the_midst_of(job_id):
        run_until(Server.has_died, DIES_IN_A_JOB)
        kills_during.append((job(job_id).state, 0 < job(job_id).done < ROWS))
        acknowledged = len(traffic.updated), len(traffic.published)
        run_until(
            lambda server: (
                job(job_id).state != "running"
                and len(traffic.updated) > acknowledged[0] + 3
                and len(traffic.published) > acknowledged[1] + 1
            )
        )
        assert (job(job_id).state, job(job_id).done) == ("succeeded", ROWS)

    kill_in_the_midst_of(start_import(admin, imported, ROWS))
    schema = api.get(f"schemas/{imported.schema.id}")
    api.put(f"schemas/{schema['id']}", schema | {"fields": [SERIAL | {"required": True}]})
    kill_in_the_midst_of(api.post(f"schemas/{schema['id']}/upgrades", {"from": 1, "to": 2})["id"])

    assert kills_during == [("running", True)] * 2
    rows = [(item["values"]["serial"], item["version"], item["revision"]) for item in all_items(api, imported)]
    assert sorted(rows) == [(serial, 2, 2) for serial in range(ROWS)]

    found = {item["id"]: item for item in all_items(api, saved)}
    assert len({item["name"] for item in found.values()}) == len(found)
    assert all(found[item_id]["name"] == str(serial) for item_id, serial in traffic.created.items())
    assert all(found[item_id]["revision"] == 2 for item_id in traffic.updated)
    for item in found.values():
        value = int(item["name"]) * (1 if item["revision"] == 1 else -1)
        assert item["values"] == {"a0": value, "a1": value}

    latest = api.get(f"schemas/{traffic.schema.id}")
    assert latest["revision"] >= max(traffic.published)
    assert latest["name"] == f"R{latest['revision'] - 1}"
    api.post("items", {"worktype": published.id, "name": "After", "values": {latest["fields"][0]["key"]: 1}})
    assert cli("check").output == "No damage found.\n"


def test_sixteen_writers_lose_nothing(serve, api, make_worktype, cli):
    worktype = make_worktype(*numbered("w", 16), SERIAL | {"unique": True})
    shared = api.post("items", {"worktype": worktype.id, "name": "Shared"})["id"]
    server = serve("--workers", 2)

    def write(writer):
        client, headers, statuses = server.test_client(), {"Authorization": f"Bearer {api.token}"}, []
        for turn in range(1, 7):
            contested = {"worktype": worktype.id, "name": "Contested", "values": {"serial": turn}}
            statuses.append(client.post("/api/v1/items", json=contested, headers=headers).status_code)
            Api(server, api.token).patch(f"items/{shared}", {"values": {f"w{writer}": turn}})
        return statuses

    with ThreadPoolExecutor(16) as pool:
        by_writer = list(pool.map(write, range(16)))

    assert [sorted(turn) for turn in zip(*by_writer, strict=True)] == [[201] + [422] * 15] * 6
    item = api.get(f"items/{shared}")
    assert (item["values"], item["revision"]) == ({f"w{writer}": 6 for writer in range(16)}, 1 + 16 * 6)
    assert "locked" not in server.output
    assert cli("check").exit_code == 0


@pytest.mark.settings(webhooks_allow_private=True)
def test_two_servers_start_together_and_share_everything(serve, settings, cli, receiver, tmp_path):
    # On PostgreSQL they have nothing in common but the database.
    apart = replace(settings, data=tmp_path / "second") if settings.database_url else settings
    servers = [serve(wait=False), serve(wait=False, settings=apart)]
    first, second = (server.wait_until_ready() for server in servers)
    assert len({re.search(r"/first-run/\S+", server.output)[0] for server in servers}) == 1

    cli("user", "add", email_of("admin"), "--role", "admin", "--password-stdin", input=PASSWORD)
    token = cli("token", "create", email_of("admin")).stdout.strip()
    one, other = Api(first, token), Api(second, token)
    visitor = Visitor(first)
    visitor.sign_in(email_of("admin"))
    form = visitor.get("/settings/webhooks/new")
    visitor.client.application = second.test_client().application
    hook = {"name": "Upgrades", "url": receiver.url, "events": ["item.updated"]}
    assert "The webhook is created" in visitor.submit(form, "Create webhook", hook).text

    schema = one.post("schemas", {"name": "Order", "fields": [{"key": "files", "type": "attachment"}]})
    worktype = other.post("worktypes", {"name": "Order", "schema": schema["id"]})
    file = one.post("files", data={"file": (io.BytesIO(b'"content"'), "a.txt")})
    made = [
        other.post("items", {"worktype": worktype["id"], "name": "A", "values": {"files": [file]}}) for _ in "123456"
    ]
    assert other.get(f"files/{file['id']}") == "content"
    one.put(f"schemas/{schema['id']}", schema | {"fields": [*schema["fields"], SERIAL | {"required": True}]})
    other.post("items", {"worktype": worktype["id"], "name": "No serial"}, expect=422)

    upgrade = {"from": 1, "to": 2, "mapping": {"serial": {"fill": 1}}}
    jobs = [one.post(f"schemas/{schema['id']}/upgrades", upgrade | {"items": [item["id"]]}) for item in made]
    eventually(lambda: all(other.get(f"jobs/{job['id']}")["state"] == "succeeded" for job in jobs))
    eventually(lambda: sql("SELECT count(*) FROM fk_delivery WHERE state = 'delivered'").fetchall()[0][0] == 6)
    assert [one.get(f"items/{item['id']}")["revision"] for item in made] == [2] * 6
    assert sorted(each.json["data"]["number"] for each in receiver.received) == [item["number"] for item in made]
    assert not any("ERROR" in server.output for server in servers)
