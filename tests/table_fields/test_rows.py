"""Writing, reading, finding and merging rows through the API."""

from io import BytesIO

import pytest
from jsonschema import Draft202012Validator

from webapp.schema.json_schema import json_schema

PUMP, SEAL, HOSE = ({"part": part, "qty": qty, "price": 10} for part, qty in (("Pump", 2), ("Seal", 6), ("Hose", 3)))
COST = {"key": "cost", "title": "Cost", "type": "number", "visible_to": ["admin"]}


def faults(answer):
    return [(each["path"], each["code"]) for each in answer["errors"]]


def test_rows_get_ids_defaults_and_calculations(invoices, api):
    item = invoices.create(PUMP, PUMP, {"part": "Nut", "price": 5})
    assert len(set(invoices.cells("@id"))) == 3
    assert (invoices.cells("amount"), item["values"]["total"]) == ([20, 20, 5], 45)
    assert api.patch(invoices.path(), item)["revision"] == 1
    assert api.patch(invoices.path(), {"values": {"rate": 2}})["values"]["total"] == 90


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([PUMP, SEAL, {"qty": 2}], [("values.lines.2.part", "required")]),
        ([PUMP | {"qty": 0}, SEAL | {"price": "x"}], [("values.lines.0.qty", "min"), ("values.lines.1.price", "type")]),
        ([PUMP | {"amount": 1}], [("values.lines.0.amount", "readonly")]),
        ([PUMP | {"rate": 1}], [("values.lines.0.rate", "unknown")]),
        ([PUMP | {"@id": "a"}, SEAL | {"@id": "a"}], [("values.lines.1.@id", "duplicate")]),
        ([PUMP | {"@id": 7}], [("values.lines.0.@id", "format")]),
        ([PUMP, 3], [("values.lines", "type")]),
        ([PUMP] * 501, [("values.lines", "max_items")]),
    ],
)
def test_only_what_is_wrong_is_flagged(invoices, rows, expected):
    assert faults(invoices.create(*rows, expect=422)) == expected


def test_a_row_has_conditions_and_checks_that_read_the_item(make_invoices, api):
    reason = {
        "key": "why",
        "type": "text",
        "when": [{"formula": "{qty} > 5", "then": {"visible": True, "required": True}}],
    }
    share = {"key": "paid", "type": "number", "checks": [{"formula": "{paid} <= {total}", "message": "Too much."}]}
    invoices = make_invoices(reason, share, table={"min_items": 2})
    assert faults(invoices.create(PUMP, SEAL, expect=422)) == [("values.lines.1.why", "required")]
    assert faults(invoices.create(PUMP, expect=422)) == [("values.lines", "min_items")]
    invoices.create(PUMP | {"paid": 80}, SEAL | {"why": "Worn"})
    assert faults(api.patch(invoices.path(), {"values": {"rate": 0}}, expect=422)) == [("values.lines.0.paid", "check")]


def test_a_failed_cell_is_empty_and_the_item_says_why(make_invoices, api):
    item = make_invoices({"key": "per", "title": "Per", "type": "number", "formula": "1 / {price}"}).create(
        PUMP, SEAL | {"price": 0}
    )
    assert item["calculation_errors"]["lines"].startswith("Row 2, Per: ")
    assert api.get("items")["data"][0]["calculation_errors"] == item["calculation_errors"]


def test_filters_and_search_look_inside_rows(invoices):
    invoices.create(PUMP, SEAL), invoices.create(HOSE), invoices.create()
    assert invoices.found("values.lines.qty:gt:5") == [1]
    assert invoices.found("values.lines.amount:eq:30") == [2]
    assert invoices.found("values.lines:empty") == [3]
    assert invoices.found(q="hose") == [2]


def test_changes_to_different_rows_and_cells_all_survive(invoices):
    item = invoices.create(PUMP, SEAL, HOSE)
    pump, seal, hose = item["values"]["lines"]
    invoices.write(item, [pump | {"qty": 9}, seal, {"part": "Theirs"}])
    merged = invoices.write(item, [seal | {"qty": 7}, pump | {"price": 1}, hose, {"part": "Mine"}])
    assert [(row["part"], row["qty"]) for row in invoices.rows()] == [
        ("Seal", 7),
        ("Theirs", 1),
        ("Pump", 9),
        ("Mine", 1),
    ]
    assert merged["values"]["total"] == 79


def test_changes_to_one_cell_or_to_a_removed_row_conflict(invoices):
    item = invoices.create(PUMP, SEAL)
    pump, seal = item["values"]["lines"]
    invoices.write(item, [pump | {"qty": 9}])
    assert faults(invoices.write(item, [pump | {"qty": 8}, seal], expect=409)) == [("values.lines.0.qty", "conflict")]
    assert faults(invoices.write(item, [pump, seal | {"qty": 1}], expect=409)) == [("values.lines.1", "conflict")]
    assert faults(invoices.write(item, [seal], expect=409)) == [("values.lines.0", "conflict")]


def test_a_restricted_column_is_kept_and_never_shown(make_invoices, api_as, visit_as):
    invoices, member = make_invoices(COST), api_as("member")
    item = invoices.create(PUMP | {"cost": 4711})
    invoices.write(item, [item["values"]["lines"][0] | {"cost": 4712}])
    seen = member.get(invoices.path())
    invoices.write(seen, [seen["values"]["lines"][0] | {"qty": 3}], api=member)
    assert invoices.cells("cost") == [4712]
    assert faults(invoices.create(PUMP | {"cost": 1}, api=member, expect=422)) == [("values.lines.0.cost", "unknown")]
    invoices.found("values.lines.cost:gt:1", api=member, expect=400)
    visitor = visit_as("member")
    pages = [visitor.get(f"/items/1{end}").text for end in ("", "/edit", "/print")]
    answers = [
        str(member.get(path))
        for path in (invoices.path(), f"{invoices.path()}/history", f"schemas/{invoices.worktype.schema.id}")
    ]
    assert not [each for each in (*pages, *answers) if "Cost" in each or "'cost'" in each]
    assert "4712" not in visit_as("admin").get("/items/1/print").text


def test_cells_hold_files_people_and_related_items(make_invoices, api, api_as, visitor, admin):
    photo = {"key": "photo", "type": "attachment", "visible_to": ["admin"]}
    invoices = make_invoices(
        photo, {"key": "by", "type": "user"}, {"key": "asset", "title": "Asset", "type": "reference"}
    )
    file = api.call("POST", "files", data={"file": (BytesIO(b"x"), "a.txt")})
    asset = invoices.create()
    invoices.create(PUMP | {"photo": [file["id"]], "by": admin.id, "asset": asset["id"]})
    assert invoices.cells("photo", 2)[0][0]["name"] == "a.txt"
    assert invoices.found("values.lines.by:eq:me") == [2]
    assert "Lines › Asset" in visitor.get("/items/1").text
    api_as("member").get(f"files/{file['id']}", expect=404)
    assert faults(invoices.create(PUMP | {"asset": admin.id}, expect=422)) == [("values.lines.0.asset", "link")]


def test_the_exported_json_schema_describes_rows(invoices):
    validator = Draft202012Validator(json_schema(invoices.worktype.schema.latest.definition))
    assert validator.is_valid(invoices.create(PUMP)["values"])
    assert not any(validator.is_valid({"lines": [row]}) for row in ({"qty": 1}, PUMP | {"qty": 0}, PUMP | {"x": 1}))


def test_the_formulas_of_many_columns_share_one_limit_of_work(make_invoices, api):
    roots = ({"key": f"root{at}", "type": "number", "formula": f"{{qty}} ^ 0.5 + {at}"} for at in range(24))
    item = make_invoices(*roots).create(*[{"part": "Nut", "qty": 1, "price": 2}] * 150)
    assert "too many steps" in item["calculation_errors"]["lines"]
    assert "Read the item by itself" in api.get("items")["data"][0]["calculation_errors"]["lines"]
    assert api.get(f"items/{item['id']}")["calculation_errors"] == item["calculation_errors"]
    assert (item["values"]["lines"][0]["root0"], item["values"]["total"]) == (1, 300)
