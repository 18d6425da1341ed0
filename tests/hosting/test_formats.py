"""Data as each release stored it. `scripts/keep_format.py` makes these files, which must never change afterwards."""

from contextlib import closing
from pathlib import Path

import apsw
import pytest

from tests.clients import Api, Visitor, email_of
from webapp import exactjson
from webapp.app import create_app
from webapp.store import migrate
from webapp.store.database import SQLITE_FILE

KEPT = sorted((Path(__file__).parents[1] / "formats").glob("*.sql"))


def as_far_as(known, answer):
    """The answer without whatever later releases have added to it."""
    if isinstance(known, dict) and isinstance(answer, dict):
        return {name: as_far_as(known[name], value) for name, value in answer.items() if name in known}
    if isinstance(known, list) and isinstance(answer, list) and len(known) == len(answer):
        return list(map(as_far_as, known, answer))
    return answer


def test_every_format_has_its_data_set():
    """A format is named after its last migration. The steps between two formats are taken in one transaction."""
    steps, kept = sorted(each.stem for each in migrate.FOLDER.glob("[0-9]*.py")), [each.stem for each in KEPT]
    assert kept[:2] == steps[:2]
    assert kept[-1] == steps[-1]
    assert set(kept) <= set(steps)


@pytest.mark.parametrize("dump", KEPT, ids=lambda dump: dump.stem)
def test_data_in_a_released_format_opens_reads_the_same_and_can_be_changed(settings, cli, dump):
    settings.data.mkdir()
    with closing(apsw.Connection(str(settings.data / SQLITE_FILE))) as database:
        database.execute(dump.read_text(encoding="utf-8")).fetchall()
    if settings.database_url:
        assert cli("restore", settings.data / SQLITE_FILE).exit_code == 0
    assert cli("check").output == "No damage found.\n"

    token = cli("token", "create", email_of("admin")).stdout.strip()
    app = create_app(settings)
    api, visitor = Api(app, token), Visitor(app)
    for kept in map(exactjson.loads, dump.with_suffix(".jsonl").read_bytes().splitlines()):
        assert as_far_as(kept["answer"], api.get(kept["get"])) == kept["answer"], kept["get"]

    visitor.sign_in(email_of("admin"))
    assert "Full" in visitor.click(visitor.get("/"), "Only A").text
    assert "unpublished change" in visitor.get("/schemas/3").text

    [full] = api.get("items", q="Full")["data"]
    twin = {"worktype": full["worktype"], "name": "Twin", "values": full["values"]}
    assert [each["code"] for each in api.post("items", twin, expect=422)["errors"]] == ["unique"]
    api.patch(f"items/{full['id']}", {"values": {"identifier": None}})
    assert api.post("items", twin)["values"] == full["values"]
    assert cli("check").exit_code == 0
