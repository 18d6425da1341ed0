"""Tables in files, schema files, public forms and the vendors' APIs."""

import json

import pytest

from tests.imports.test_export import OPTIONS, VALUES
from tests.octane.defects import WORKSPACE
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
