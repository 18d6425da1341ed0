"""Columns are diffed, counted, upgraded and purged as fields are."""

import pytest

from webapp.schema.documents import read_definition
from webapp.schema.soundness import settle
from webapp.services.background import jobs
from webapp.services.hosting import integrity
from webapp.store.database import sql

PUMP, SEAL = {"part": "Pump", "qty": 2, "price": 10}, {"part": "Seal", "qty": 6, "price": 1}
KIND = {"key": "kind", "title": "Kind", "type": "enum", "options": ["new", "used"]}


@pytest.mark.parametrize(
    ("column", "others", "place", "code"),
    [
        ({"type": "table"}, [], "fields.0.columns.0.type", "not_applicable"),
        ({"type": "text", "unique": True}, [], "fields.0.columns.0.unique", "not_applicable"),
        ({"type": "number", "formula": "{a} + 1"}, [], "fields.0.columns.0.formula", "cycle"),
        ({"type": "number", "formula": "SUM({t.a})"}, [], "fields.0.columns", "cycle"),
        ({"type": "number", "formula": "{b}"}, [{"visible_to": ["admin"]}], "fields.0.columns.0.formula", "forbidden"),
        ({"type": "number", "visible_to": ["admin"]}, [{"formula": "SUM({t.a})"}], "fields.1.formula", "forbidden"),
    ],
)
def test_an_unsound_column_is_refused_at_its_place(column, others, place, code):
    table = {"key": "t", "type": "table", "columns": [{"key": "a"} | column]}
    fields = [table, *({"key": "b", "type": "number"} | each for each in others)]
    problems = settle(read_definition({"name": "x", "fields": fields}))[1]
    assert (place, code) in [(each.path, each.code) for each in problems]


def test_a_strict_schema_says_why_it_has_no_tables(api):
    table = {"key": "t_table", "type": "table", "columns": [{"key": "a", "type": "text"}]}
    answer = api.post("schemas", {"name": "x", "policy": "strict", "fields": [table]}, expect=422)
    assert "Genesys Cloud cannot express" in answer["detail"]


def test_the_preview_counts_the_items_with_a_row_that_would_not_fit(make_invoices):
    invoices = make_invoices(KIND)
    invoices.create(PUMP | {"kind": "new"}, SEAL), invoices.create(PUMP | {"kind": "used"}), invoices.create()

    def change(columns):
        columns["qty"]["max"] = 5
        columns["kind"] |= {"required": True, "options": ["new"]}
        columns["amount"]["formula"] = "{qty} * {price} * 2"
        columns["note"] = {"key": "note", "type": "text"}

    changes = invoices.preview(change)["changes"]
    assert [(each["field"], each["breaking"], each["affected"]) for each in changes] == [
        ("lines.qty", True, 1),
        ("lines.amount", True, 2),
        ("lines.kind", True, 1),
        ("lines.kind", True, 1),
        ("lines.note", False, 0),
    ]


def test_a_live_schema_renames_recalculates_and_purges_columns(make_invoices, admin):
    invoices = make_invoices({"key": "code", "type": "text"}, policy="live")
    item = invoices.create(PUMP | {"code": "secret-1"})
    invoices.write(item, [item["values"]["lines"][0] | {"code": "secret-2"}])
    invoices.publish(lambda columns: columns["qty"].update(max=1), expect=409)
    invoices.publish(lambda columns: (columns["qty"].update(key="n"), columns["amount"].update(key="sum")))
    invoices.publish(lambda columns: columns["sum"].update(formula="{n} * 100"))
    assert (invoices.cells("n"), invoices.item()["values"]["total"]) == ([2], 200)

    invoices.publish(lambda columns: columns.pop("code"), expect=409)
    invoices.publish(lambda columns: columns.pop("code"), query="?purge=true")
    stored = sql("SELECT document FROM fk_item UNION ALL SELECT old || new FROM fk_history").fetchall()
    assert "Pump" in str(stored)
    assert "secret" not in str(stored)
    assert list(integrity.check(admin)) == []


def test_a_status_check_follows_a_column_to_its_new_key(make_invoices, api):
    invoices = make_invoices(policy="live")
    path, status = f"worktypes/{invoices.worktype.id}", invoices.worktype.default_status.id
    api.patch(f"{path}/statuses/{status}", {"checks": [{"formula": "SUM({lines.qty}) < 5", "message": "Too many."}]})
    invoices.publish(lambda columns: columns["qty"].update(key="n"))
    invoices.create({"part": "Pump", "n": 4})
    assert invoices.create({"part": "Pump", "n": 5}, expect=422)["detail"] == "Too many."
    assert "SUM({lines.n})" in str(api.get(path))


def test_a_live_change_of_unit_converts_cells(make_invoices, api):
    invoices = make_invoices({"key": "weight", "type": "number", "unit": "kg"}, policy="live")
    invoices.create(PUMP | {"weight": 2}, SEAL)
    document, path = invoices.changed(lambda c: c["weight"].update(unit="g")), f"schemas/{invoices.worktype.schema.id}"
    api.put(path, document, expect=409)
    api.put(path, document | {"units": {"lines.weight": "convert"}})
    assert invoices.cells("weight") == [2000, None]


def test_an_upgrade_maps_columns(make_invoices, visitor):
    invoices = make_invoices(KIND)
    invoices.create(PUMP | {"kind": "used"}, SEAL)
    ids = invoices.cells("@id")

    def change(columns):
        columns["kind"]["options"] = ["new", "old"]
        columns["qty"]["type"] = "number"
        columns["site"] = {"key": "site", "type": "text", "required": True}

    invoices.publish(change)
    page = visitor.get(f"/schemas/{invoices.worktype.schema.number}/upgrade?from=1")
    swap = page.html.select_one('[name^="option.lines.kind"]')["name"]
    page = visitor.submit(page, "Continue to the dry run", {swap: "option:old", "fill.lines.site": "Dover"})
    jobs.run_pending()
    visitor.submit(visitor.get(page.url), "Upgrade")
    jobs.run_pending()
    assert invoices.item()["version"] == 2
    assert (invoices.cells("@id"), invoices.cells("kind"), invoices.cells("site")) == (
        ids,
        ["old", None],
        ["Dover"] * 2,
    )


def test_the_editor_edits_columns_as_it_does_fields(make_worktype, visitor, api):
    schema = make_worktype({"key": "note", "type": "text"}).schema
    page = visitor.submit(visitor.get(f"/schemas/{schema.number}"), "Add Table")
    page = visitor.submit(page, "Edit the columns", {"title": "Parts"})
    page = visitor.submit(visitor.submit(page, "Add Whole number"), "Done", {"title": "Qty", "min": "5", "max": "1"})
    assert "is above the maximum" in page.html.select_one("#value-min-error").text
    page = visitor.submit(page, "Done", {"max": "9"})
    page = visitor.submit(visitor.submit(page, "Move Qty up"), "All fields")
    assert "Table · Qty and Description" in page.text
    visitor.submit(visitor.submit(page, "Review and publish"), "Publish")
    columns = api.get(f"schemas/{schema.id}")["fields"][1]["columns"]
    assert [(each["key"], each.get("max")) for each in columns] == [("qty", 9), ("description", None)]


def test_the_review_undoes_the_changes_to_one_column(invoices, visitor):
    editor = f"/schemas/{invoices.worktype.schema.number}"
    for key in ("qty", "price"):
        visitor.submit(visitor.get(f"{editor}?table=lines&field={key}"), "Done", {"max": "9"})
    page = visitor.submit(visitor.get(f"{editor}/review"), "Undo these changes")
    assert ("Lines › Qty” gets" in page.text, "Lines › Price” gets" in page.text) == (False, True)
