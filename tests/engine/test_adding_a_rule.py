"""A rule that is added as the docs say, in one module, is in force everywhere."""

import json
import re
import sys
import textwrap
from base64 import b64encode
from dataclasses import replace
from pathlib import Path

import pytest

import webapp.schema.rules
from tests.changes.conftest import Desk
from tests.octane.defects import DEFECTS
from tests.openproject.packages import V3
from webapp.schema import registry
from webapp.schema.diff import diff
from webapp.schema.documents import read_definition
from webapp.services.background import jobs
from webapp.services.structure.schemas import numbering
from webapp.store.catalog import catalog

HI = {"key": "hi", "type": "integer"}
LO = {"key": "lo", "type": "integer"}
HELD = LO | {"not_above": "hi"}
REFUSAL = "Enter 5 or less."


@pytest.fixture(autouse=True)
def not_above(monkeypatch, tmp_path):
    page = (Path(__file__).parents[2] / "docs" / "adding-a-rule.md").read_text()
    (tmp_path / "not_above.py").write_text(textwrap.dedent(re.search("```python\n(.*?)```", page, re.S)[1]))
    monkeypatch.setattr(webapp.schema.rules, "__path__", [*webapp.schema.rules.__path__, str(tmp_path)])
    registry.rules.cache_clear()
    yield registry.rules()["not_above"]
    del sys.modules["webapp.schema.rules.not_above"]
    registry.rules.cache_clear()


def faults(answer):
    return [(each["field"], each["code"]) for each in answer["errors"]]


def test_it_holds_in_the_form(make_worktype, visitor):
    make_worktype(HELD, HI, name="Range")

    refused = visitor.submit(visitor.get("/worktypes/range/new"), "Save", {"name": "A", "values.lo": 9, "values.hi": 5})
    saved = visitor.submit(refused, "Save", {"values.lo": 4})

    assert (refused.status, REFUSAL in refused.text) == (422, True)
    assert "/items/" in saved.url


def test_it_holds_in_the_api_whichever_field_changes_and_can_read_a_built_in(api):
    orders = Desk(api, [HELD, HI | {"not_above": "@priority"}])
    [item] = orders.add({"lo": 4, "hi": 5})
    address = f"items/{item['id']}"

    assert orders.schema["fields"][0]["not_above"] == "hi"
    assert faults(api.patch(address, {"values": {"lo": 6}}, expect=422)) == [("lo", "not_above")]
    assert faults(api.patch(address, {"values": {"hi": 3}}, expect=422)) == [("lo", "not_above")]
    assert faults(api.patch(address, {"priority": 1}, expect=422)) == [("hi", "not_above")]
    assert api.patch(address, {"values": {"lo": 6, "hi": 7}})["values"] == {"lo": 6, "hi": 7}


def test_it_holds_in_the_vendors_apis(api, make_worktype):
    keys = ("lo_integer", "hi_integer")
    fields = (LO | {"key": keys[0], "not_above": keys[1]}, HI | {"key": keys[1]})
    worktype = make_worktype(*fields, name="Defect", policy="strict")
    numbers = numbering(catalog().schemas[worktype.schema.number]).fields
    op_names = [f"customField{numbers[field.id]}" for field in worktype.schema.latest.definition.fields]
    op_key = {"Authorization": f"Basic {b64encode(f'apikey:{api.token}'.encode()).decode()}"}

    def genesys(*values, **options):
        body = {"name": "A", "typeId": worktype.id, "customFields": dict(zip(keys, values, strict=True))}
        return api.post("/api/v2/taskmanagement/workitems", body, **options)

    def openproject(*values, **options):
        body = {"subject": "A", "_links": {"type": {"href": f"{V3}/types/{worktype.number}"}}}
        return api.post(
            f"{V3}/work_packages", body | dict(zip(op_names, values, strict=True)), headers=op_key, **options
        )

    def octane(*values, **options):
        return api.post(DEFECTS, {"data": [{"name": "A"} | dict(zip(keys, values, strict=True))]}, **options)

    for create, status in ((genesys, 422), (openproject, 422), (octane, 400)):
        assert REFUSAL in json.dumps(create(9, 5, expect=status)), create.__name__
        create(4, 5)
    assert api.get("items")["total"] == 3


def test_it_holds_in_fieldaware(api):
    token = {"headers": {"Authorization": f"Token {api.token}"}}
    for key in ("lo", "hi"):
        api.post("/settings/customfields/", {"key": key, "name": key, "type": "Number", "entityClass": "Job"}, **token)
    [schema] = api.get("schemas")["data"]
    schema["fields"][0]["not_above"] = "hi"
    api.put(f"schemas/{schema['id']}", schema)

    refused = api.post("/job/", {"customFields": {"lo": 9, "hi": 5}}, expect=422, **token)

    assert REFUSAL in refused["error"]["message"]


def test_it_holds_in_a_large_import(make_worktype, cli, tmp_path, api):
    make_worktype(HELD, HI)
    rows = "".join(f"Row {n},{9 if n >= 500 else 1},5\n" for n in range(1000))
    (tmp_path / "rows.csv").write_text(f"Name,lo,hi\n{rows}")

    result = json.loads(
        cli("import", tmp_path / "rows.csv", "--worktype", "Work order", "--json", "--skip-invalid").stdout
    )

    assert (result["created"], result["rejected"]) == (500, 500)
    assert api.get("items", filter="values.lo:eq:9")["total"] == 0


def test_it_holds_in_a_bulk_edit(api, visitor):
    orders = Desk(api, [HELD, HI])
    items = orders.add({"lo": 1, "hi": 5}, {"lo": 1, "hi": 50})
    chosen = {"item": [item["number"] for item in items]}
    form = visitor.submit(visitor.get(f"/worktypes/{orders.worktype['key']}"), "Edit", chosen)

    visitor.submit(form, "Change 2 items", {"change": "values.lo", "values.lo": 9})
    jobs.run_pending()

    assert [values["lo"] for _, values in orders.read(items)] == [1, 9]


def test_it_is_in_the_diff_and_the_impact_count_and_holds_in_an_upgrade(api):
    orders = Desk(api, [LO, HI])
    items = orders.add({"lo": 9, "hi": 5}, {"lo": 1, "hi": 5}, {"lo": 9})

    [change] = api.post(f"schemas/{orders.id}/preview", orders.changed(lo=HELD))["changes"]
    orders.publish(lo=HELD)
    orders.upgrade()

    assert (change["rule"], change["kind"], change["breaking"], change["affected"]) == (
        "not_above",
        "rule_added",
        True,
        1,
    )
    assert [version for version, _ in orders.read(items)] == [1, 2, 2]


def test_a_live_schema_refuses_it_while_an_item_breaks_it(api):
    orders = Desk(api, [LO, HI], policy="live")
    orders.add({"lo": 9, "hi": 5})

    assert faults(orders.publish(lo=HELD, expect=409)) == [("lo", "conflicts_with_items")]


@pytest.mark.parametrize(
    ("other", "said"),
    [
        (HI | {"key": "high"}, "not in the schema"),
        (HI | {"type": "text"}, "is not a number"),
        (HI | {"visible_to": ["admin"]}, "would give away"),
    ],
)
def test_an_unsound_setting_is_refused(api, other, said):
    [error] = api.post("schemas", {"name": "Range", "fields": [HELD, other]}, expect=422)["errors"]

    assert (error["path"], said in error["message"]) == ("fields.0.not_above", True)


def test_the_editor_keeps_it_and_follows_a_new_key(api, visitor):
    orders = Desk(api, [HELD, HI])
    editor = f"/schemas/{next(iter(catalog().schemas))}"

    visitor.submit(visitor.get(f"{editor}?field=lo"), "Done", {"title": "Low"})
    visitor.submit(visitor.get(f"{editor}?field=hi"), "Done", {"key": "top"})
    visitor.submit(visitor.get(f"{editor}/review"), "Publish")

    assert [(each["title"], each.get("not_above")) for each in orders.schema["fields"]] == [
        ("Low", "top"),
        ("hi", None),
    ]


def test_a_difference_that_no_rule_claims_is_an_error(not_above, monkeypatch):
    old = read_definition({"name": "Range", "fields": [LO, HI]})

    def changed(**settings):
        return replace(old, fields=(replace(old.fields[0], settings=settings), old.fields[1]))

    with pytest.raises(registry.UnclaimedError, match="No rule claims"):
        diff(old, changed(stray=1))
    monkeypatch.setattr(not_above, "changes", lambda pair: iter(()))
    with pytest.raises(registry.UnclaimedError, match="reports no change"):
        diff(old, changed(not_above="hi"))
