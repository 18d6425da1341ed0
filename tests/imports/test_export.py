import csv
import io
import json
from decimal import Decimal

import openpyxl
import pytest

OPTIONS = [{"key": "sj", "title": "Smith, John"}, {"key": "q", "title": 'The "other"'}]
VALUES = {
    "text": "=1+1",
    "identifier": " 0123 ",
    "longtext": "  indented\r\n- a list\n",
    "richtext": "'=quoted",
    "integer": -42,
    "number": Decimal("1.234"),
    "checkbox": False,
    "enum": "q",
    "multienum": ["sj", "q"],
    "tag": ["a, b", "-c"],
    "date": "2025-01-01",
    "time": "00:00:00",
    "datetime": "2024-10-27T01:30:00.000Z",
    "daterange": {"start": "2025-01-01T00:00:00.000Z", "end": "2025-01-02T00:00:00.000Z"},
    "email": "a@example.com",
    "url": "https://example.com/?a=1,2",
    "object": {"a": [1, "two"]},
}


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text.removeprefix("\ufeff"))))


@pytest.fixture
def everything(make_worktype, api, admin):
    """A worktype with a field of each type, some with a built-in's title, and a full and an empty item."""
    titles = {"text": "Name", "enum": "Status", "integer": "ID", "number": "Name"}
    fields = [
        {"key": name, "type": name, "title": titles.get(name, name)} | ({"options": OPTIONS} if "enum" in name else {})
        for name in (*VALUES, "user", "reference")
    ]
    worktype = make_worktype(*fields)
    empty = api.post("items", {"worktype": worktype.id, "name": "Total"})
    links = {"user": admin.id, "reference": empty["id"]}
    builtins = {"assignee": admin.id, "priority": 0, "due": "2025-06-01T10:00:00Z", "description": "@all"}
    api.post("items", {"worktype": worktype.id, "name": "+Full", "values": VALUES | links, **builtins})
    return worktype


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "jsonl"])
def test_an_export_imported_unedited_changes_nothing(cli, load, everything, stored, tmp_path, suffix):
    before, path = stored(), tmp_path / f"out.{suffix}"
    cli("export", "--worktype", "Work order", "--output", path, "--format", suffix, "--time-zone", "Europe/Berlin")
    result = load(path)
    assert (result["counts"], result["errors"], stored()) == ((0, 0, 2, 0), [], before)
    assert {note["code"] for note in result["warnings"]} <= {"zone"}


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_an_export_restores_the_values_that_it_holds(cli, load, everything, stored, api, tmp_path, suffix):
    full, path = stored()[1], tmp_path / f"out.{suffix}"
    cli("export", "--worktype", "Work order", "--output", path, "--format", suffix, "--time-zone", "Europe/Berlin")
    api.patch(f"items/{full['id']}", {"name": "Emptied", "due": None, "values": dict.fromkeys(full["values"])})
    assert load(path, "--overwrite")["counts"] == (0, 1, 1, 0)
    trimmed = {"identifier": "0123", "longtext": "indented\n- a list"}
    assert [stored()[1][part] for part in ("name", "due", "values")] == ["+Full", full["due"], full["values"] | trimmed]


def test_an_export_spans_versions_and_still_changes_nothing(cli, load, make_worktype, api, values):
    worktype = make_worktype({"key": "when", "type": "text"}, {"key": "old", "title": "Part", "type": "text"})
    api.post("items", {"worktype": worktype.id, "name": "One", "values": {"when": "01/02/2024", "old": "belt"}})
    schema = api.get(f"schemas/{worktype.schema.id}")
    schema["fields"] = [schema["fields"][0] | {"type": "date"}, {"key": "new", "title": "Part", "type": "integer"}]
    api.put(f"schemas/{schema['id']}", schema)
    api.post("items", {"worktype": worktype.id, "name": "Two", "values": {"when": "2024-03-04", "new": 5}})
    text = cli("export", "--worktype", "Work order").stdout
    assert [(row["Version"], row["Part"], row["Part (old)"]) for row in rows_of(text)] == [
        ("1", "", "belt"),
        ("2", "5", ""),
    ]
    assert load(text)["counts"] == (0, 0, 2, 0)
    assert load(text.replace(",,belt,", ",7,belt,"))["errors"][0]["code"] == "not_in_version"


def test_json_lines_are_the_apis_items(cli, everything, stored):
    lines = cli("export", "--worktype", "Work order", "--format", "jsonl").stdout.splitlines()
    assert [json.loads(line, parse_float=Decimal) for line in lines] == stored()


def test_the_download_is_the_list_as_filtered_sorted_and_shown(visitor, load, orders):
    load("Name,cost\nA,5\nB,1\nC,9\n")
    address = "/worktypes/work_order/export?filter=values.cost:gt:2&sort=-values.cost&column=values.cost"
    response = visitor.client.get(address)
    assert response.headers["Content-Disposition"] == "attachment; filename=work_order.csv"
    assert [list(row.values())[1:] for row in rows_of(response.text)] == [["C", "9"], ["A", "5"]]
    sheet = openpyxl.load_workbook(io.BytesIO(visitor.client.get(address + "&format=xlsx").data)).active
    assert [cell.value for cell in sheet["C"]] == ["Total cost", 9, 5]


@pytest.mark.parametrize("query", ["format=pdf", "filter=values.nope:eq:1", "column=values.nope"])
def test_a_bad_export_address_is_refused_before_the_download(visitor, orders, query):
    assert visitor.get(f"/worktypes/work_order/export?{query}").status == 400


@pytest.mark.parametrize("file_format", ["csv", "jsonl"])
def test_an_export_holds_only_what_the_role_may_see(visit_as, make_worktype, load, file_format):
    make_worktype({"key": "salary", "type": "integer", "visible_to": ["admin"]})
    load("Name,Salary\nPump,987654321\n")
    address = f"/worktypes/work_order/export?format={file_format}"
    text = visit_as("viewer").client.get(address).text.lower()
    assert ("pump" in text, "salary" in text, "987654321" in text) == (True, False, False)
    assert visit_as("outsider").get(address).status == 404
