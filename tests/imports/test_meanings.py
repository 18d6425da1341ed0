"""Columns that mean something to every item: status, people, dates and the source's key."""

import io

import pytest

CHECK = "Continue to the dry run"
TRACKER = """Summary,Issue key,Status,Assignee,Due date,Created,Resolved,Description
Fix gate,OPS-1,Done,admin@example.com,2025-03-20,2025-03-14 09:00,2025-03-18 10:00,Hinge
Paint wall,OPS-2,To Do,Night shift,2025-04-20,2025-03-15 09:00,,Blue
"""


@pytest.fixture
def statuses(api):
    return lambda: {each["name"]: each["category"] for each in api.get("worktypes")["data"][0]["statuses"]}


@pytest.fixture
def status_of(api):
    return lambda item: next(
        s["name"] for s in api.get("worktypes")["data"][0]["statuses"] if s["id"] == item["status"]
    )


def upload(visitor, content):
    return visitor.submit(
        visitor.get("/import"), "Continue", {"file": (io.BytesIO(content.encode()), "work_order.csv")}
    )


def test_a_trackers_export_fills_the_builtins(admin, load, stored, statuses, status_of):
    result = load(TRACKER, "--builtins")
    assert "“Night shift”" in result["said"]
    gate, wall = stored()
    assert statuses() == {"To Do": "open", "Done": "closed"}
    assert (status_of(gate), gate["assignee"], gate["description"]) == ("Done", admin.id, "Hinge")
    assert (gate["due"], gate["values"]) == ("2025-03-20T00:00:00.000Z", {"issue_key": "OPS-1"})
    assert (wall["assignee"], wall["values"]["assignee_without_an_account"]) == (None, "Night shift")


def test_without_the_option_the_command_keeps_its_fields_and_warns(admin, load, stored):
    [warning] = [note for note in load(TRACKER)["warnings"] if note["code"] == "builtins"]
    assert "“Status” → Status" in warning["message"]
    assert "--builtins" in warning["message"]
    assert stored()[0]["values"]["status"] == "Done"


def test_a_later_file_updates_by_the_key(admin, load, stored, status_of):
    load(TRACKER, "--builtins")
    assert load(TRACKER)["counts"] == (0, 0, 2, 0)
    later = TRACKER.replace("To Do", "On hold") + "Oil lock,OPS-3,Done,,,2025-03-16 09:00,,\n"
    assert "lacks these statuses: “On hold”" in load(later, "--builtins")["said"]
    assert load(later, "--builtins", "--add-options")["counts"] == (1, 1, 1, 0)
    assert list(map(status_of, stored())) == ["Done", "On hold", "Done"]


def test_someone_kept_by_name_is_matched_later_and_the_match_remembered(admin, load, stored):
    load(TRACKER, "--builtins")
    assert load(TRACKER, "--person", "night shift=admin@example.com")["counts"] == (0, 1, 1, 0)
    assert (stored()[1]["assignee"], stored()[1]["values"]) == (admin.id, {"issue_key": "OPS-2"})
    assert load(TRACKER)["counts"] == (0, 0, 2, 0)


def test_an_assignment_made_here_outlives_the_same_file(admin, load, stored, api):
    load(TRACKER, "--builtins")
    api.patch(f"items/{stored()[1]['id']}", {"assignee": admin.id})
    assert load(TRACKER)["counts"] == (0, 0, 2, 0)


def test_a_worktype_that_exists_gets_a_field_for_people_without_accounts(load, orders, values):
    content = "Name,Assignee\nPump,Night shift\nValve,Unassigned\n"
    assert load(content)["counts"] == (0, 0, 0, 1)
    assert "is added to the worktype’s schema" in load(content, "--builtins")["said"]
    assert values() == {"Pump": {"assignee_without_an_account": "Night shift"}, "Valve": {}}


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Título,Estado", ["À faire", "Em andamento", "Solucionado"]),
        ("Titel,Spalte", ["Nicht begonnen", "In Arbeit", "Erledigt"]),
        ("Тема,Статус", ["Новая", "В работе", "Закрыта"]),
        ("问题名称,问题状态", ["未完成", "进行中", "已完成"]),
        ("件名,ステータス", ["未対応", "処理中", "完了"]),
    ],
)
def test_statuses_are_recognised_in_other_languages(load, statuses, values, header, cells):
    load(header + "".join(f"\nPump {n},{cell}" for n, cell in enumerate(cells)), "--builtins")
    assert statuses() == dict(zip(cells, ["open", "in_progress", "closed"], strict=True))
    assert values() == {"Pump 0": {}, "Pump 1": {}, "Pump 2": {}}


def test_a_header_alone_does_not_make_a_builtin(load, api):
    load("No.,Name,State,Due,ID\n1,Pump,Ohio,soon,7\n2,Valve,Texas,later,7\n", "--builtins")
    fields = api.get("schemas")["data"][0]["fields"]
    assert [(field["key"], field.get("unique", False)) for field in fields] == [
        (key, False) for key in ("no", "state", "due", "id")
    ]


def test_a_closing_date_closes_an_item_in_a_file_with_no_status(load, stored, status_of):
    load("Name,Completed At\nPump,2024-02-01\nValve,\n", "--builtins")
    assert list(map(status_of, stored())) == ["Closed", "Open"]


def test_a_closing_date_of_an_open_item_is_said_to_be_left_out(load):
    assert "1 row has a closing date" in load("Name,Status,Closed\nPump,Open,2024-02-01\n", "--builtins")["said"]


def test_a_category_can_be_given(load, statuses):
    assert "--status NAME=CATEGORY" in load("Name,Status\nPump,Shipped\n", "--builtins", "--dry-run")["said"]
    load("Name,Status\nPump,Shipped\n", "--builtins", "--status", "shipped=closed")
    assert statuses() == {"Open": "open", "Shipped": "closed"}


def test_an_odd_cell_does_not_disqualify_the_title_column(load, values):
    long = "x" * 1200
    said = load(f'Name,Notes\n"Leaking pump\nin cellar",Worn seal\n{long},Loose hinge\nDoor,Stuck\n')["said"]
    assert ("are joined" in said, "is shortened" in said) == (True, True)
    assert values() == {
        "Leaking pump in cellar": {"notes": "Worn seal"},
        "x" * 999 + "…": {"notes": "Loose hinge", "name_in_full": long},
        "Door": {"notes": "Stuck"},
    }


def test_a_chinese_file_is_named_by_its_title_column_and_gets_readable_keys(load, values):
    load("问题编号,问题名称\nwt-a,水泵漏水\n")
    assert values() == {"水泵漏水": {"wen_ti_bian_hao": "wt-a"}}


def test_the_browser_proposes_the_builtins_and_takes_corrections(visitor, admin, stored, statuses):
    page = upload(visitor, TRACKER)
    proposed = [option["value"] for option in page.html.select("[name^=target-] option[selected]")]
    assert proposed == ["name", "key", "status", "assignee", "due", "created_at", "closed_at", "description"]
    refused = visitor.submit(page, CHECK, {"person:Night shift": "nobody@example.com"})
    assert (refused.status, "has the account “nobody@example.com”" in refused.text) == (422, True)
    corrections = {"category:To Do": "waiting", "person:Night shift": "admin@example.com", "target-4": "date"}
    visitor.submit(visitor.submit(refused, CHECK, corrections), "Import 2 rows")
    wall = stored()[1]
    assert (wall["assignee"], wall["values"]) == (admin.id, {"issue_key": "OPS-2", "due_date": "2025-04-20"})
    assert statuses() == {"To Do": "waiting", "Done": "closed"}


def test_another_systems_uuids_are_a_key_and_do_not_make_the_file_an_export(load, stored):
    line = '{{"id": "00000000-0000-4000-8000-00000000000{0}", "name": "Pump {0}", "created_at": "2020-01-0{0}"}}\n'
    load(line.format(1) + line.format(2), "--builtins")
    assert load(line.format(2) + line.format(3))["counts"] == (1, 0, 1, 0)
    assert stored()[2]["created_at"] == "2020-01-03T00:00:00.000Z"
