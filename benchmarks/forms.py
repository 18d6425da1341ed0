"""Times the item form and its pickers: `python -m benchmarks.forms [CANDIDATES]`.

Requests go through the whole application in this process, on SQLite. The figures are medians of CPU time, which other
work on the machine disturbs less than it does the clock.
"""

import random
import re
import statistics
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from flask.testing import FlaskClient
from werkzeug.test import encode_multipart

from webapp.app import create_app
from webapp.fields import TYPES
from webapp.schema.envelope import read_envelope
from webapp.services.access import users
from webapp.services.actor import OPERATOR
from webapp.services.design import publishing
from webapp.services.structure import worktypes
from webapp.services.work.writer import ItemInput, Writer
from webapp.settings import Settings
from webapp.store.database import sql_many, writing
from webapp.store.entities import Worktype
from webapp.store.models.accounts import UserRow
from webapp.store.models.base import new_id, now

WORDS = ("pump", "valve", "boiler", "lift", "north", "south", "leak", "noise", "annual", "urgent", "cable", "roof")
ACCOUNT = {"email": "lead@example.com", "password": "a benchmark's password"}
BATCH = 1000
ROUNDS = 41


def worktype_with_every_type() -> Worktype:
    options = [{"key": word, "title": word.title()} for word in WORDS[:6]]
    fields = [
        {"key": name, "type": name} | ({"options": options} if "options" in each.rules else {})
        for name, each in TYPES.items()
        if "columns" not in each.rules
    ]
    schema = publishing.create_schema(OPERATOR, read_envelope({"name": "Orders", "fields": fields}))
    return worktypes.create_worktype(OPERATOR, name="Orders", schema=schema.id)


def load(worktype: Worktype, candidates: int) -> None:
    chance = random.Random(1)
    for start in range(0, candidates, BATCH):
        names = [f"{' '.join(chance.sample(WORDS, 3))} {start + n}" for n in range(BATCH)]
        with writing():
            writer = Writer(OPERATOR, worktype)
            writer.save([writer.create(ItemInput({"name": name}, {"tag": name.split()})) for name in names])
            people = list(zip(UserRow.take_numbers(BATCH), names, strict=True))
            sql_many(
                "INSERT INTO fk_user (number, id, email, name, password_hash, time_zone, is_admin, created_at) "
                "VALUES (?, ?, ?, ?, '', 'UTC', FALSE, ?)",
                [(number, new_id(), f"{number}@example.com", name, now()) for number, name in people],
            )
            sql_many(
                "INSERT INTO fk_membership (user_id, space_id, role) VALUES (?, ?, 'member')",
                [(number, worktype.space.number) for number, _ in people],
            )


def report(client: FlaskClient, title: str, url: str, **options: Any) -> None:
    times = []
    for _ in range(ROUNDS):
        started = time.process_time()
        response = client.open(url, **options)
        times.append(time.process_time() - started)
        assert response.status_code == 200, response.status
    print(f"{title:40}{statistics.median(times) * 1000:6.1f} ms")


def main(candidates: int) -> None:
    with TemporaryDirectory() as folder:
        app = create_app(Settings(data=Path(folder)))
        users.add_user(OPERATOR, role="admin", **ACCOUNT)
        load(worktype_with_every_type(), candidates)
        client = app.test_client()

        def token(url: str) -> dict[str, str]:
            return {"csrf_token": re.findall('name="csrf_token" value="(.+?)"', client.get(url).text)[0]}

        client.post("/sign-in", data=ACCOUNT | token("/sign-in"))
        form = "/worktypes/orders/new"
        report(client, f"form of {len(TYPES) - 1} fields", form)
        hidden = dict(re.findall('type="hidden" name="(.+?)" value="(.*?)"', client.get(form).text))
        typed = {name.removesuffix(".was"): "" for name in hidden if name.endswith(".was")} | {"values.number": "x"}
        boundary, body = encode_multipart(hidden | typed | {"intent": "check", "left": "values.number"})
        encoding = f"multipart/form-data; boundary={boundary}"
        report(client, "check of a field", form, method="POST", data=body, content_type=encoding)
        report(client, "page of an item", "/items/1")
        for kind in ("items", "people/1", "tags/orders/tag"):
            for words in ("", "p", "pump leak", "nothing has this"):
                report(client, f"{kind.partition('/')[0]} for “{words}”", f"/suggestions/{kind}?q={words}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 100_000)
