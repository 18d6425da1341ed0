"""Fieldkeep's own export, imported again."""

import io

import pytest

CHECK = "Continue to the dry run"


@pytest.fixture
def exported(load, orders, cli):
    load("Name,cost\nPump,1\nValve,2\n")
    return lambda *flags: cli("export", "--worktype", "Work order", "--sort", "number", *flags).stdout


def upload(visitor, text):
    return visitor.submit(visitor.get("/import"), "Continue", {"file": (io.BytesIO(text.encode()), "copy.csv")})


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "jsonl"])
def test_a_colleagues_later_edit_is_not_reverted(exported, load, api, stored, values, tmp_path, suffix):
    path = tmp_path / f"out.{suffix}"
    exported("--output", path, "--format", suffix, "--time-zone", "Asia/Tokyo")
    api.patch(f"items/{stored()[0]['id']}", {"values": {"cost": 9}})
    result = load(path)
    assert (result["exit"], result["counts"], values()["Pump"]) == (0, (0, 0, 2, 0), {"cost": 9})
    assert "is older than the last change to #1, “Pump”" in result["said"]
    assert (load(path, "--overwrite")["counts"], values()["Pump"]) == ((0, 1, 1, 0), {"cost": 1})
    assert "changed_since_export" not in {note["code"] for note in load(path)["warnings"]}


def test_a_dry_run_lists_the_values_that_will_change(exported, load, cli):
    text = exported().replace("Valve,Open,2", "Tap,Open,")
    assert sorted(load(text, "--dry-run")["changes"], key=lambda change: change["field"]) == [
        {"row": 3, "item": 2, "field": "Name", "old": "Valve", "new": "Tap"},
        {"row": 3, "item": 2, "field": "Total cost", "old": "2", "new": ""},
    ]
    report = cli("import", "-", "--worktype", "Work order", "--dry-run", input=text).stdout
    assert "Row 3, #2, “Name”: “Valve” → “Tap”" in report


def test_a_file_of_ids_with_no_time_is_warned_about(exported, load, stored):
    assert load(f"ID,Name\n{stored()[0]['id']},Tap\n")["warnings"][0]["code"] == "no_export_time"


def test_a_copied_row_is_told_to_empty_its_id(exported, load):
    text = exported()
    assert "empty its ID to add it" in load(text + text.splitlines()[1])["errors"][0]["message"]


def test_an_export_goes_to_its_own_worktype_and_asks_about_stale_rows(exported, visitor, api, stored, values):
    text = exported().replace("Valve,Open,2", "Valve,Open,5")
    api.patch(f"items/{stored()[0]['id']}", {"values": {"cost": 9}})
    page = upload(visitor, text)
    assert "was exported from Work order" in page.text
    page = visitor.submit(page, CHECK)
    assert ("Row 2: #1 Pump" in page.text.replace(" :", ":"), "1 value will change" in page.text) == (True, True)
    page = visitor.submit(page, "Overwrite with the file")
    assert "2 values will change" in page.text
    page = visitor.submit(visitor.submit(page, "Leave these items"), "Import 2 rows")
    assert "was left as it is" in page.text
    assert values() == {"Pump": {"cost": 9}, "Valve": {"cost": 5}}


def test_an_export_can_still_become_a_new_worktype(exported, visitor, load):
    assert "Name of the new worktype" in visitor.submit(upload(visitor, exported()), "Make a new worktype").text
    assert "was exported from “Work order”" in load(exported(), "--dry-run", worktype="Other")["said"]


def test_a_dry_run_says_what_else_would_be_cleared(make_worktype, load, visitor, stored, values):
    make_worktype(
        {"key": "kind", "type": "enum", "options": ["car", "bike"]},
        {
            "key": "plate",
            "title": "Plate",
            "type": "text",
            "when": [{"field": "kind", "is": ["car"], "then": {"visible": True}}],
        },
    )
    load("Name,kind,plate\nA,car,X1\nB,car,X2\nC,car,\n")
    text = "ID,kind\n" + "".join(f"{item['id']},bike\n" for item in stored())
    assert "“Plate” will be cleared on 2 items." in load(text, "--dry-run")["said"]
    page = visitor.submit(upload(visitor, text), CHECK)
    assert ("“Plate” will be cleared on 2 items." in page.text, "Every row fits" in page.text) == (True, False)
    visitor.submit(page, "Import 3 rows")
    assert list(values().values()) == [{"kind": "bike"}] * 3
