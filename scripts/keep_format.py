"""Keep a small data set in today's format under tests/formats/, with what the API says of it.

Run `python -m scripts.keep_format` after adding a migration. Every later release must open them all and say the same,
so --force, which replaces today's, is only for a format that has not been released.
"""

import io
import sys
import tempfile
from decimal import Decimal
from pathlib import Path

from apsw.shell import Shell

from tests.clients import PASSWORD, Api, email_of
from webapp import exactjson
from webapp.app import create_app
from webapp.services.access import tokens, users
from webapp.services.actor import OPERATOR, load_actor
from webapp.services.automations import queue as automation_queue
from webapp.services.background import jobs
from webapp.services.design import working_copies
from webapp.services.hosting import housekeeping
from webapp.services.imports import drafts, running
from webapp.services.lists import dashboards, views
from webapp.services.outgoing import webhooks
from webapp.services.outgoing.queueing import Topic
from webapp.services.work import public_forms
from webapp.settings import Settings
from webapp.store import migrate
from webapp.store.database import db, sql

ROOT = Path(__file__).resolve().parents[1]
VALUES = {
    "text": "Größe ✓ 'quoted'",
    "longtext": "Longer than a key of the index.\n" * 17,
    "richtext": "**Bold**",
    "identifier": "Ab-0123",
    "email": "support@example.com",
    "url": "https://example.com/",
    "integer": -(2**53 - 1),
    "number": Decimal("123456789123456.12345"),
    "checkbox": False,
    "enum": "a",
    "multienum": ["a", "b, c"],
    "tag": ["One", "two"],
    "date": "2025-01-01",
    "time": "14:30:00",
    "datetime": "2025-03-31T14:30:00.000Z",
    "daterange": {"start": "2025-03-31T14:30:00.000Z", "end": "2025-04-01T00:00:00.000Z"},
    "object": {"nested": [Decimal("0.10"), None]},
}
OPTIONS = [{"key": "a", "title": "A", "colour": "red"}, {"key": "b, c", "title": "B and C"}]
RULES = {
    "enum": {"options": OPTIONS},
    "multienum": {"options": OPTIONS},
    "identifier": {"unique": True, "pattern": "^[A-Z]"},
    "number": {"min": 0, "visible_to": ["admin"]},
    "date": {"when": [{"field": "enum", "is": ["a"], "then": {"visible": True, "required": True}}]},
}


def add_worktype(api, name, policy, fields):
    schema = api.post("schemas", {"name": name, "policy": policy, "fields": fields})
    return schema, api.post("worktypes", {"name": name, "schema": schema["id"]})["id"]


def add_items(api, admin):
    """Every policy and field type, two versions, an upgrade, an import, a comment and the trash."""
    _, strict = add_worktype(api, "Strict", "strict", [{"key": "note_text", "type": "text"}])
    first = api.post("items", {"worktype": strict, "name": "First", "values": {"note_text": "Kept"}})
    api.delete(f"items/{api.post('items', {'worktype': strict, 'name': 'Trashed'})['id']}")

    _, live = add_worktype(api, "Live", "live", [{"key": "cost", "title": "Cost", "type": "number"}])
    options = drafts.Options(api.get(f"worktypes/{live}")["number"])
    draft = drafts.upload(admin, "costs.csv", io.BytesIO(b"Name,Cost\nPump,0.10\nValve,unknown\n"), options)
    running.begin_reading(admin, draft.id)
    running.start(admin, draft.id, skip_invalid=True)
    jobs.run_pending()

    file = api.post("files", data={"file": (io.BytesIO(b'"The content"'), "note.txt")})
    values = VALUES | {"user": admin.id, "reference": first["id"], "attachment": [file]}
    fields = [{"key": kind, "type": kind, **RULES.get(kind, {})} for kind in values]
    schema, versioned = add_worktype(api, "Versioned", "versioned", fields)
    full = api.post("items", {"worktype": versioned, "name": "Full", "values": values, "assignee": admin.id})
    api.patch(f"items/{full['id']}", {"status": "Closed", "values": {"text": "Größe ✓ 'changed'"}})
    api.post(f"items/{full['id']}/comments", {"text": "A *comment*"})
    api.post("items", {"worktype": versioned, "name": "Stays on version 1"})
    path = f"schemas/{schema['id']}"
    schema = api.put(path, schema | {"fields": [*schema["fields"], {"key": "new", "type": "text", "required": True}]})
    api.post(f"{path}/upgrades", {"from": 1, "to": 2, "items": [full["id"]], "mapping": {"new": {"fill": "Filled"}}})
    jobs.run_pending()

    views.save_view(admin, versioned, "Only A", views.Layout.LIST, {"filter": ["values.enum:eq:a"]}, shared=True)
    working_copies.put_document(admin, schema["id"], schema | {"description": "Not yet published"})
    public_forms.publish_form(admin, live, "Ask for a part", "", ["values.cost"])
    return [f"files/{file['id']}", f"items?worktype={versioned}&filter=values.enum:eq:a&sort=-values.number"]


def add_process(api, admin):
    """Formulas, a table, a roll-up, a shared list, an alias, status rules, an automation, a message and a dashboard."""
    trades = api.post("option-lists", {"name": "Trades", "options": [{"key": "gas", "title": "Gas"}]})
    customer_schema, customers = add_worktype(api, "Customer", "live", [{"key": "phone", "type": "text"}])
    api.patch(f"worktypes/{customers}", {"hidden_builtins": ["due"]})
    columns = [{"key": "qty", "type": "integer"}, {"key": "amount", "type": "number", "formula": "{qty} * 2.5"}]
    fields = [
        {"key": "customer", "type": "reference", "worktypes": [customers]},
        {"key": "phone", "type": "text", "formula": "{customer.phone}"},
        {"key": "trade", "type": "enum", "option_list": trades["id"], "aliases": ["craft"]},
        {"key": "lines", "type": "table", "columns": columns},
        {"key": "total", "type": "number", "formula": "SUM({lines.amount})", "checks": [{"formula": "{total} < 99"}]},
    ]
    _, visits = add_worktype(api, "Visit", "versioned", fields)
    rollup = {"worktype": visits, "via": "customer", "function": "sum", "of": "total"}
    spent = {"key": "spent", "type": "number", "rollup": rollup}
    api.put(f"schemas/{customer_schema['id']}", customer_schema | {"fields": [*customer_schema["fields"], spent]})
    closed = api.patch(f"worktypes/{visits}", {"own_items": {"roles": ["member"]}})["statuses"][-1]
    api.patch(f"worktypes/{visits}/statuses/{closed['id']}", {"requires": ["trade"], "locks": "all"})
    actions = [{"set": {"priority": "COUNT({lines.qty})"}}, {"notify": ["assignee"], "message": "New: {@name}"}]
    api.post("automations", {"worktype": visits, "name": "Greet", "on": {"event": "created"}, "then": actions})

    customer = api.post("items", {"worktype": customers, "name": "Depot", "values": {"phone": "0100"}})
    values = {"customer": customer["id"], "craft": "gas", "lines": [{"qty": 2}, {"qty": 1}]}
    api.post("items", {"worktype": visits, "name": "Service", "assignee": admin.id, "values": values})
    automation_queue.work()
    housekeeping.tell_people()
    large = {"name": "Large", "shared": True, "arguments": {"filter": ["values.total:gt:5"]}}
    view = api.post("views", {"worktype": visits, **large})
    dashboards.create_dashboard(admin, "Overview", [(view["id"], dashboards.Display.NUMBER)], shared=True)
    return ["option-lists", "automations", "notifications", "views", f"views/{view['id']}/items"]


def fill(app):
    """Returns what the API answers, by address."""
    users.add_user(OPERATOR, email_of("member"), "member", PASSWORD, "Member")
    user = users.add_user(OPERATOR, email_of("admin"), "admin", PASSWORD, "Administrator")
    api, admin = Api(app, tokens.create_token(OPERATOR, user)), load_actor(user.number)
    hook = webhooks.WebhookInput("Never sent", "https://receiver.invalid/", [Topic.ITEM_TRASHED])
    webhook = webhooks.create_webhook(admin, hook)
    paths = [*add_items(api, admin), *add_process(api, admin), "schemas", "worktypes", "workbins", "jobs"]
    webhooks.set_active(admin, webhook.number, False)
    for (item,) in sql("SELECT id FROM fk_item WHERE trashed_at IS NULL ORDER BY number").fetchall():
        paths += [f"items/{item}", f"items/{item}/history", f"items/{item}/comments"]
    return {path: api.get(path) for path in paths}


def main():
    target = ROOT / "tests" / "formats" / f"{max(migrate.FOLDER.glob('[0-9]*.py')).stem}.sql"
    if target.exists() and "--force" not in sys.argv:
        sys.exit(f"{target.name} exists. Add --force only if its format has not been released.")
    with tempfile.TemporaryDirectory() as folder:
        answers = fill(create_app(Settings(data=Path(folder))))
        sql("UPDATE fk_install SET value = 'not a secret' WHERE name = 'secret'")
        sql("UPDATE fk_webhook SET secret = 'whsec_AAAA'")
        sql("UPDATE fk_public_form SET secret = 'sample'")
        target.parent.mkdir(exist_ok=True)
        dump = io.StringIO()
        Shell(stdout=dump, db=db.connection()).process_command(".dump")
        # The comments at the top name the machine and its user. The pragma lets the dump bring its full-text tables.
        target.write_text(dump.getvalue()[dump.getvalue().index("PRAGMA writable_schema") :], encoding="utf-8")
        db.close()
    lines = (f"{exactjson.dumps({'get': path, 'answer': answer})}\n" for path, answer in answers.items())
    target.with_suffix(".jsonl").write_text("".join(lines), encoding="utf-8")


if __name__ == "__main__":
    main()
