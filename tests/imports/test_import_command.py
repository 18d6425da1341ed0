import csv
import json
from decimal import Decimal
from pathlib import Path

import pytest

from tests.conftest import POSTGRES
from webapp.cli import main
from webapp.services.actor import OPERATOR
from webapp.services.background import jobs
from webapp.services.imports import drafts, running
from webapp.services.imports.drafts import Options
from webapp.store import sqlite
from webapp.store.database import db


def test_a_file_becomes_a_worktype_with_its_items(load, api, values):
    result = load("Summary;Zip;Cost;Done;Labels;Labels\nPump;0123;1.234,5;ja;a;b, c\nValve;;2;nein;;\n")
    assert (result["exit"], result["counts"]) == (0, (2, 0, 0, 0))
    assert api.get(f"worktypes/{result['worktype']}")["name"] == "Work order"
    assert values() == {
        "Pump": {"zip": "0123", "cost": Decimal("1234.5"), "done": True, "labels": ["a", "b, c"]},
        "Valve": {"cost": 2, "done": False},
    }


def test_the_json_result_has_its_fixed_keys(cli, settings):
    run = cli("import", "-", "--worktype", "New one", "--json", input="Name\nPump\n")
    assert list(json.loads(run.stdout)) == [
        "worktype",
        "created",
        "updated",
        "unchanged",
        "rejected",
        "errors",
        "warnings",
    ]


def test_a_dry_run_makes_no_worktype(load, api):
    result = load("Name,N\nPump,1\n", "--dry-run")
    assert (result["worktype"], result["counts"]) == (None, (1, 0, 0, 0))
    assert api.get("worktypes")["data"] == api.get("schemas")["data"] == []


def test_items_with_no_title_column_are_numbered_on(load, values):
    load("N\n5\n7\n")
    load("N\n9\n")
    assert values() == {"Item 1": {"n": 5}, "Item 2": {"n": 7}, "Item 3": {"n": 9}}


def test_a_guess_can_be_overruled(load, stored, api):
    content = "Key,Text,N,State,Junk\nA-1,Pump leaks,1,Done,x\nA-2,Valve stuck,n/a,To Do,x\nA-3,Belt worn,3,To Do,x\n"
    flags = ["--type", "n=integer", "--map", "Key=name", "--map", "Text=Fault", "--map", "State=status"]
    result = load(content, *flags, "--map", "Junk=", "--skip-invalid")
    assert [(item["name"], item["values"]) for item in stored()] == [
        ("A-1", {"fault": "Pump leaks", "n": 1}),
        ("A-3", {"fault": "Belt worn", "n": 3}),
    ]
    statuses = api.get(f"worktypes/{result['worktype']}")["statuses"]
    assert [(each["name"], each["category"]) for each in statuses] == [("To Do", "open"), ("Done", "closed")]
    assert stored()[0]["status"] == statuses[1]["id"]


def test_a_second_file_follows_the_first(load, values):
    content = "Fault,Custom field (Size),Tag,Tag,Note,Note\n{} leaks,1,a,b,1,2\n"
    load(content.format("Pump"))
    assert load(content.format("Valve"))["warnings"] == []
    assert values()["Valve leaks"] == {"size": 1, "tag": ["a", "b"], "note": 1, "note_2": 2}


def test_columns_match_by_title_or_key_whatever_their_case_and_spacing(load, orders, values):
    assert load("NAME, total_cost ,OPENED,Colour\nPump,0,2024-01-31,red\nValve,1,,\n")["warnings"] == []
    assert values() == {"Pump": {"cost": 0, "opened": "2024-01-31", "colour": "r"}, "Valve": {"cost": 1}}


def test_a_mistyped_header_is_named_with_the_nearest_field(load, orders):
    assert "“Colur” matches no field and is left out. Did you mean “Colour”?" in load("Name,Colur\nPump,Red\n")["said"]


def test_a_mapping_is_remembered(load, orders, values):
    load("Name,Price\nPump,1\n", "--map", "Price=cost")
    load("Name,price\nValve,2\n")
    assert values() == {"Pump": {"cost": 1}, "Valve": {"cost": 2}}


def test_a_blank_cell_clears_and_an_absent_column_leaves_alone(load, orders, stored, values):
    load("Name,Total cost,Colour\nPump,1,Red\nValve,2,Red\n")
    pump, valve = (item["id"] for item in stored())
    assert load(f"\ufeffid,Colour\n{pump},\n{valve},Red\n")["counts"] == (0, 1, 1, 0)
    assert values() == {"Pump": {"cost": 1}, "Valve": {"cost": 2, "colour": "r"}}


def test_rows_with_ids_that_cannot_be_updated_are_rejected(load, orders, stored, api):
    load("Name\nPump\nValve\n")
    pump, valve = (item["id"] for item in stored())
    api.delete(f"items/{valve}")
    result = load(f"ID,Name\n{pump},A\n{pump},B\n{valve},C\n{orders.id},D\n,E\n", "--skip-invalid")
    assert [(each["row"], each["code"]) for each in result["errors"]] == [
        (3, "twice"),
        (4, "trashed"),
        (5, "unknown_item"),
    ]
    assert [item["name"] for item in stored()] == ["A", "E"]


def test_a_unique_field_finds_the_item_to_update(load, make_worktype, values):
    make_worktype({"key": "serial", "type": "text", "unique": True})
    load("Name,Serial\nPump,A1\n")
    assert load("Name,Serial\nPump 2,A1\nValve,B2\nBelt,b2\n", "--skip-invalid")["counts"] == (1, 1, 0, 1)
    assert values() == {"Pump 2": {"serial": "A1"}, "Valve": {"serial": "B2"}}
    assert load("Name,Serial\nPump 3,A1\n", "--match-on", "none")["errors"][0]["code"] == "unique"


def test_a_bad_row_stops_the_import_with_the_error_of_the_dry_run(load, orders, values):
    content = "Name,Total cost,Opened on\nPump,1,\nValve,-1,soon\n"
    dry, real = load(content, "--dry-run"), load(content)
    assert dry == real
    assert (real["exit"], real["counts"], values()) == (1, (0, 0, 0, 1), {})
    assert {(each["row"], each["column"], each["code"]) for each in real["errors"]} == {
        (3, "Total cost", "min"),
        (3, "Opened on", "format"),
    }


@pytest.mark.parametrize("bad", ["Late,-1", ",1", "Late,1,stray"])
def test_a_bad_row_far_down_a_file_is_found_before_anything_is_written(load, orders, values, monkeypatch, bad):
    monkeypatch.setattr(running, "_STEP_ROWS", 3)
    result = load("Name,Total cost\n" + "Pump,1\n" * 10 + f"{bad}\n" + "Pump,1\n" * 4)
    assert ([each["row"] for each in result["errors"]], values()) == ([12], {})


def test_skipped_rows_can_be_saved_corrected_and_imported(load, orders, values, tmp_path):
    rejected = tmp_path / "rejected.csv"
    result = load("Name,Total cost\nPump,1\n=Valve,-1\n", "--skip-invalid", "--rejected", rejected)
    assert (result["exit"], result["counts"]) == (0, (1, 0, 0, 1))
    text = rejected.read_text("utf-8-sig")
    assert list(csv.reader(text.splitlines()))[1][2].startswith("Row 3. Total cost: ")
    load(text.replace("-1", "2"))
    assert values() == {"Pump": {"cost": 1}, "=Valve": {"cost": 2}}


def test_missing_options_are_offered_and_added_only_for_real(load, orders, api, values):
    def options():
        return [option["title"] for option in api.get(f"schemas/{orders.schema.id}")["fields"][1]["options"]]

    content = "Name,Colour\nPump,Blue\nValve,RED\n"
    assert "--add-options" in load(content)["errors"][0]["message"]
    assert (load(content, "--add-options", "--dry-run")["counts"], options()) == ((2, 0, 0, 0), ["Red"])
    load(content, "--add-options")
    assert (options(), values()) == (["Red", "Blue"], {"Pump": {"colour": "Blue"}, "Valve": {"colour": "r"}})


@pytest.mark.parametrize(
    ("header", "cell", "flag", "answer", "value"),
    [
        ("opened", "01/02/2024", "--date-order", "day-first", "2024-02-01"),
        ("cost", "1.234", "--decimal", "comma", 1234),
    ],
)
def test_a_doubt_refuses_a_typed_field_and_keeps_a_new_one_text(
    load, orders, values, header, cell, flag, answer, value
):
    refused = load(f"Name,{header}\nPump,{cell}\n", "--skip-invalid")
    assert (refused["exit"], flag in refused["errors"][0]["message"]) == (1, True)
    load(f"Name,{header}\nPump,{cell}\n", flag, answer)
    assert flag in load(f"Name,{header}\nValve,{cell}\n", worktype="Other")["warnings"][0]["message"]
    assert values() == {"Pump": {header: value}, "Valve": {header: cell}}


def test_times_with_no_zone_are_read_in_the_given_one(load, values, admin):
    assert "read as Asia/Tokyo" in load("Name,At\nPump,2024-01-01 09:00\n", "--time-zone", "Asia/Tokyo")["said"]
    assert values() == {"Pump": {"at": "2024-01-01T00:00:00.000Z"}}


@pytest.mark.parametrize(
    ("content", "flags", "cause"),
    [
        (b"%PDF-1.4", [], "“orders.csv” is a PDF document"),
        ("Name\nx\n", ["--encoding", "rot13"], "is not an encoding"),
        ("Name\nx\n", ["--map", "Nmae=cost"], "Did you mean “Name”?"),
        ("Name\nx\n", ["--type", "Name=text"], "types are set"),
        ("Name\nx\n", ["--match-on", "cost"], "unique field"),
        ("A,B\n1,2\n", [], "No column matches"),
    ],
)
def test_what_cannot_be_imported_is_refused_by_name(load, orders, content, flags, cause):
    result = load(content, *flags)
    assert result["exit"] == 1
    assert cause in result["said"]


@pytest.mark.settings(max_import_mb=1)
def test_a_file_past_the_size_limit_is_refused(load):
    assert "“orders.csv” is larger than the limit of 1 MB" in load("Name\n" + " " * 1_100_000)["said"]


def test_the_plain_report_names_rows_and_columns(cli, orders):
    run = cli("import", "-", "--worktype", "work_order", "--skip-invalid", input="Name,cost\nPump,1\nValve,x\n")
    assert run.stdout == "1 created, 0 updated, 0 unchanged, 1 rejected.\n"
    assert "Row 3, “cost”: “x” is not a number" in run.stderr


class Killed(BaseException):
    pass


@pytest.fixture
def queued(admin, tmp_path, monkeypatch):
    """The job that imports ten rows into a new worktype, three at a step."""
    monkeypatch.setattr(running, "_STEP_ROWS", 3)
    (tmp_path / "ten.csv").write_text("N\n" + "".join(f"{n}\n" for n in range(10)))
    with (tmp_path / "ten.csv").open("rb") as file:
        draft = drafts.upload(OPERATOR, "ten.csv", file, Options(name="Ten"))
    running.begin_reading(OPERATOR, draft.id)
    return running.start(OPERATOR, draft.id, skip_invalid=False)


def test_an_import_that_is_killed_goes_on_and_does_nothing_twice(queued, values, monkeypatch):
    monkeypatch.setattr(jobs, "LEASE_SECONDS", 0.05)

    def kill(job):
        if job.result.get("created") == 6:
            raise Killed

    with pytest.raises(Killed):
        jobs.run_pending(queued, kill)
    while jobs.get_job(OPERATOR, queued.id).state == "running":
        jobs.run_pending()
    assert values() == {f"Item {n + 1}": {"n": n} for n in range(10)}


def test_a_cancelled_import_stops_and_can_be_undone(queued, values, api):
    jobs.run_pending(queued, lambda job: job.result.get("created") and jobs.cancel_job(OPERATOR, job.id))
    assert len(values()) == 3
    api.post(f"jobs/{queued.id}/undo")
    jobs.run_pending()
    assert values() == {}


@pytest.mark.parametrize("name", ["import", "export"])
def test_every_option_is_documented(name):
    manual = (Path(__file__).parents[2] / "docs" / "import.md").read_text()
    options = [flag for parameter in main.commands[name].params for flag in parameter.opts if flag.startswith("--")]
    assert options
    assert [flag for flag in options if f"`{flag}" not in manual] == []


@pytest.mark.skipif(bool(POSTGRES), reason="concerns only SQLite")
def test_an_import_keeps_the_log_short_and_each_step_durable(queued, monkeypatch):
    monkeypatch.setattr(running, "_STEP_ROWS", 1)
    monkeypatch.setattr(sqlite, "LOG_LIMIT", 100_000)
    db.pragma("synchronous", "full")
    log, seen = Path(f"{db.database}-wal"), []
    jobs.run_pending(queued, lambda job: seen.append((log.stat().st_size, db.pragma("synchronous"))))
    assert len(seen) >= 10
    assert max(size for size, _ in seen) <= 100_000
    assert {synchronous for _, synchronous in seen} == {2}
