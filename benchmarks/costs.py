"""Input whose cost a user controls, and what grows with use: each at one size and at ten times that size.

Run `python -m benchmarks.costs`. It prints the table of docs/performance.md. Times are processor time, in this process.
"""

import gc
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any

import click

from webapp import settings
from webapp.app import create_app
from webapp.errors import Unfit
from webapp.fields import guarded_schema, patterns
from webapp.fields.richtext import render_markdown
from webapp.schema.envelope import read_envelope
from webapp.services.access import sign_ins, users
from webapp.services.actor import OPERATOR
from webapp.services.design import publishing
from webapp.services.hosting import install
from webapp.services.outgoing import purging, queueing, webhooks
from webapp.services.structure import workbins, worktypes
from webapp.services.work import items
from webapp.services.work.item_input import ItemInput
from webapp.settings import MEGABYTE, Settings
from webapp.store.catalog import catalog
from webapp.store.database import db, writing
from webapp.store.entities import Worktype
from webapp.store.models.base import now

MEMORY_CAP = 1024 * MEGABYTE
ROUNDS = 3
Work = Callable[[], object]
_serial = count()
"""Makes each input differ from the last, so that no cache answers for it."""


@dataclass(frozen=True)
class Case:
    title: str
    size: int
    """The larger of the two."""
    prepare: Callable[[int], Work]


def _markdown(unit: str, start: Callable[[int], str] = lambda size: "") -> Callable[[int], Work]:
    return lambda size: lambda: render_markdown(f"{next(_serial)}\n\n{start(size)}{unit * size}"[:size])


def _object(schema: dict[str, Any], entry: Any) -> Callable[[int], Work]:
    def check(size: int) -> None:
        with suppress(Unfit):
            guarded_schema.check_value(schema | {"title": str(next(_serial))}, [entry] * size)

    return lambda size: lambda: check(size)


def _pattern(size: int) -> Work:
    return lambda: patterns.matches("(.?){1000}(.?){1000}c", "ab" * (size // 2) + str(next(_serial)))


def _worktype() -> Worktype:
    fields = [{"key": f"f{number}", "type": "text"} for number in range(20)]
    schema = publishing.create_schema(OPERATOR, read_envelope({"name": f"S{next(_serial)}", "fields": fields}))
    return worktypes.create_worktype(OPERATOR, name=schema.name, schema=schema.id)


def _page(path: str) -> Work:
    client = create_app(settings.current()).test_client()
    with client.session_transaction() as session, writing():
        admin = users.add_user(OPERATOR, f"admin{next(_serial)}@example.com", "admin")
        session["_user_id"] = sign_ins.start(admin, sign_ins.Device())

    def get() -> None:
        if (status := client.get(path).status_code) != 200:
            raise SystemExit(f"{path} answered {status}.")

    return get


def _history(size: int) -> Work:
    with writing():
        number = items.create_item(OPERATOR, _worktype().number, ItemInput({"name": "Pump"})).number
        for edit in range(size):
            items.update_item(OPERATOR, number, ItemInput({}, {"f1": str(edit)}))
    return _page(f"/items/{number}")


def _people(size: int) -> Work:
    with writing():
        for _ in range(size):
            users.enrol(f"p{next(_serial)}@example.com", "Member", "", "UTC", "member", catalog().first_space)
    return _page("/settings/spaces/1")


def _versions(size: int) -> Work:
    for _ in range(size // 50):
        worktype = _worktype()
        for version in range(49):
            schema = catalog().worktypes[worktype.number].schema
            assert schema
            sent = publishing.as_it_stands(schema)
            sent.document["fields"][0]["max_length"] = 100 - version
            publishing.publish(OPERATOR, schema.number, sent)

    def change_and_look() -> None:
        workbins.create_workbin(OPERATOR, f"Bin {next(_serial)}")
        for each in catalog().worktypes.values():
            if not each.columns:
                raise SystemExit("A worktype has no columns.")

    return change_and_look


def _deliveries(size: int) -> Work:
    """Nothing sends them: no background work runs here."""
    schema = _worktype().schema
    assert schema
    hook = webhooks.WebhookInput("Receiver", "http://127.0.0.1/", [queueing.Topic.ITEM_CREATED])
    content = {"data": {"values": {"f0": "Some text"}}}
    with writing():
        notice = queueing.Notice("item.created", "#1", now(), None, "", content, schema.number)
        queueing.queue(webhooks.create_webhook(OPERATOR, hook), [notice] * size)
    return writing()(lambda: purging.fields_purged(OPERATOR, schema, list(schema.known_fields)[:1]))


_DOUBLING: dict[str, Any] = {f"d{n}": {"allOf": [{"$ref": f"#/$defs/d{n + 1}"}] * 2} for n in range(40)} | {"d40": {}}
CASES = (
    Case("Markdown: characters of prose", 100_000, _markdown("The *pump* in bay 4 leaks, see [the log](/x).\n\n")),
    Case(
        "Markdown: of padded tables", 100_000, _markdown("|a" * 250 + "|\n" + "|-" * 250 + "|\n" + "a\n" * 260 + "\n")
    ),
    Case("Markdown: of one long link, repeated", 100_000, _markdown("[a] ", lambda n: f"[a]: /{'y' * (n // 2)}\n\n")),
    Case("Markdown: of open brackets", 100_000, _markdown("[a\n")),
    Case("Markdown: of nested emphasis", 100_000, _markdown(" a*", lambda n: "*a " * (n // 6))),
    Case("Markdown: of nested quotes", 100_000, _markdown("b\n", lambda n: ">" * 19)),
    Case(
        "Object: entries, each one of 250 `const`s",
        5000,
        _object({"items": {"oneOf": [{"const": n} for n in range(250)]}}, 249),
    ),
    Case(
        "Object: entries, refused by a schema that doubles 40 times",
        5000,
        _object({"items": {"$ref": "#/$defs/d0"}, "$defs": _DOUBLING}, 1),
    ),
    Case("Pattern: characters, against 22,000 instructions", 20_000, _pattern),
    Case("An item's page: edits", 5000, _history),
    Case("A space's page: people", 2000, _people),
    Case("A change of set-up and the reload after it: versions", 1500, _versions),
    Case("A purge, inside the publish: deliveries", 20_000, _deliveries),
)


def _milliseconds(case: Case, size: int) -> float:
    """The least of a few rounds, on a new install."""
    with tempfile.TemporaryDirectory(prefix="fieldkeep-costs-") as folder:
        install.open_install(Settings(data=Path(folder), webhooks_allow_private=True))
        work, times = case.prepare(size), []
        for _ in range(ROUNDS):
            started = time.process_time()
            work()
            times.append(time.process_time() - started)
        db.close()
    return 1000 * min(times)


@click.command()
def main() -> None:
    """Time costly input and growth at two sizes, within 1 GB of memory."""
    gc.set_threshold(20_000)  # As the server does.
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_CAP, MEMORY_CAP))
    click.echo("| What | Size | A tenth of it, ms | All of it, ms | Ratio |\n|---|--:|--:|--:|--:|")
    for case in CASES:
        small, large = _milliseconds(case, case.size // 10), _milliseconds(case, case.size)
        click.echo(f"| {case.title} | {case.size:,} | {small:,.1f} | {large:,.1f} | {large / small:.1f} |")


if __name__ == "__main__":
    main()
