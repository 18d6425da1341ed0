"""Tables in files, schema files, public forms and the vendors' APIs."""

import json
from urllib.parse import urlsplit

import pytest

from tests.automations.conftest import Desk
from tests.clients import Visitor
from tests.imports.test_export import OPTIONS, VALUES
from tests.octane.defects import WORKSPACE
from tests.table_fields.test_form import cells
from webapp.services.work import public_forms

LIST = "/worktypes/work_order"
PUMP = {"part": "Pump", "qty": 2, "price": 10}


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
def test_rows_of_every_type_go_out_to_a_file_and_come_back(make_invoices, cli, tmp_path, admin, file_format):
    columns = [{"key": name, "type": name} | ({"options": OPTIONS} if "enum" in name else {}) for name in VALUES]
    invoices, path = make_invoices(*columns, {"key": "by", "type": "user"}), tmp_path / f"out.{file_format}"
    item = invoices.create(PUMP | VALUES | {"by": admin.id, "longtext": " a\nb\n"}, {"part": "=Nut", "qty": None})
    assert cli("export", "--worktype", "Work order", "--output", path).exit_code == 0

    def load():
        return json.loads(cli("import", path, "--worktype", "Work order", "--json", "--overwrite").stdout)

    assert load()["unchanged"] == 1
    invoices.write(item, [])
    assert load()["updated"] == 1
    assert invoices.item()["values"] == item["values"]


def test_an_import_names_the_row_and_cell_at_fault(invoices, cli, tmp_path):
    (path := tmp_path / "in.csv").write_text('Name,Lines\nA,"Part,Qty\nPump,2\nSeal,0"\nB,"part\nHose"\n')
    result = json.loads(cli("import", path, "--worktype", "Work order", "--json", "--skip-invalid").stdout)
    assert "Row 2, Qty: Enter 1 or more." in result["errors"][0]["message"]
    assert invoices.cells("part") == ["Hose"]


def test_the_vendors_apis_give_and_take_rows_by_key(invoices, api):
    item = invoices.create(PUMP)
    rows = item["values"]["lines"]
    package = api.get("/api/v3/work_packages/1")
    name = next(name for name, value in package.items() if value == rows)
    api.patch("/api/v3/work_packages/1", {"lockVersion": package["lockVersion"], name: [rows[0] | {"qty": 3}]})
    assert invoices.cells("amount") == [30]
    entity = f"{WORKSPACE}/work_order/1"
    api.put(entity, {"lines": [api.get(entity)["lines"][0] | {"qty": 4}]})
    assert invoices.cells("amount") == [40]


def test_lists_filter_by_export_and_count_a_column(invoices, visitor):
    invoices.create(PUMP)
    assert "Pump" in visitor.get(f"{LIST}/insight?field=lines.part").text
    assert "part,qty" in visitor.get(f"{LIST}/export?format=csv&column=values.lines.qty").source
    for wanted in ("values.lines:notempty", "values.lines.qty:gt:1"):
        assert "Job" in visitor.get(f"{LIST}?filter={wanted}&change=0.0").text


def test_a_public_form_takes_rows_but_offers_no_people(make_invoices):
    table = make_invoices({"key": "by", "type": "user"}).worktype.schema.latest.definition.by_key["lines"]
    assert public_forms.why_private(table)
    assert not public_forms.why_private(table.with_columns(table.columns[:-1]))


def test_a_public_form_shows_nothing_of_a_restricted_column(make_invoices, visitor, app):
    margin = {"key": "margin", "title": "Margin", "type": "number", "visible_to": ["admin"], "formula": "{qty} * 77.25"}
    invoices = make_invoices(margin, {"key": "by", "type": "user", "visible_to": ["admin"]})
    chosen = {"name": "Order", "field": invoices.worktype.definition(1).by_key["lines"].id}
    page = visitor.submit(visitor.get(f"{LIST}/public-form"), "Turn on the form", chosen)
    stranger = Visitor(app)
    page = stranger.get(urlsplit(page.html.find(id="link")["value"]).path)
    page = stranger.submit(page, "Update the form", {"name": "Job"} | cells(page, 0, part="Pump", qty="4"))
    assert "Margin" not in page.source
    assert "309" not in page.text
    stranger.submit(page, "Send")
    assert invoices.cells("margin") == [309]


def test_names_automations_and_status_rules_follow_a_columns_new_key(invoices, api):
    desk, worktype = Desk(api, invoices.worktype), f"worktypes/{invoices.worktype.id}"
    api.patch(worktype, {"name_formula": '"Parts: " & SUM({lines.qty})'})
    automation = desk.automate("created", {"set": {"values.rate": "SUM({lines.qty})"}}, if_="MAX({lines.qty}) > 1")
    closed = api.get(worktype)["statuses"][-1]["id"]
    api.patch(f"{worktype}/statuses/{closed}", {"checks": [{"formula": "SUM({lines.qty}) > 2"}]})
    old = desk.read(invoices.create(PUMP))

    def rename(columns):
        columns["qty"]["key"] = "count"
        columns["amount"]["formula"] = "{count} * {price}"

    invoices.publish(rename)
    new = desk.read(invoices.create({"part": "Nut", "count": 3}))
    assert [(each["name"], each["values"]["rate"]) for each in (old, new)] == [("Parts: 2", 2), ("Parts: 3", 3)]
    assert api.get(f"automations/{automation['id']}")["if"] == "MAX({lines.count}) > 1"
    assert api.patch(f"items/{old['id']}", {"values": {"lines": []}})["name"] == "Parts: 0"
    api.patch(f"items/{old['id']}", {"status": closed}, expect=422)
    api.patch(f"items/{new['id']}", {"status": closed})
