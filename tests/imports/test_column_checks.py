"""The short cut that reads a batch column by column must give what reading it row by row gives."""

import csv
import io
import random

import pytest

from webapp.services.imports import running
from webapp.services.imports.column_checks import Screen
from webapp.services.work import items
from webapp.services.work.writer import ItemInput, Writer

OPTIONS = {"options": [{"key": "r", "title": "Red"}, {"key": "b", "title": "Blue"}, {"key": "x", "disabled": True}]}
# By key: the rules, some good cells, and a bad one.
COLUMNS = {
    "text": ({"type": "text", "max_length": 600}, ["Pump", "pump", "é" * 590, ""], "x" * 601),
    "code": ({"type": "identifier", "required": True, "pattern": "^[A-Z]"}, ["A1", "B2"], ""),
    "count": ({"type": "integer", "max": 50, "default": 5}, ["0", "17", "050", ""], "51"),
    "cost": ({"type": "number"}, ["1.50", "-2", "3", ""], "much"),
    "done": ({"type": "checkbox", "audited": False}, ["yes", "No", "1", ""], "perhaps"),
    "colour": ({"type": "enum", **OPTIONS}, ["Red", "b", "blue", ""], "x"),
    "colours": ({"type": "multienum", **OPTIONS}, ["Red, Blue", "r", ""], "Red, Red"),
    "day": ({"type": "date"}, ["2024-02-29", "3 May 2023", ""], "2023-02-29"),
    "at": ({"type": "datetime"}, ["2024-01-01 09:00+02:00", ""], "soon"),
    "owner": ({"type": "user"}, ["member@example.com", "admin@example.com", ""], "outsider@example.com"),
    "part": ({"type": "reference", "multiple": True}, ["#1", ""], "#999999"),
    "settings": ({"type": "object"}, ['{"a": [1.0, true]}', ""], "{"),
}
BUILTINS = {"Name": (["Pump", "Valve"], " "), "Status": (["Open", "closed"], "Lost"), "Priority": (["1", ""], "1.5")}
CELLS = BUILTINS | {key: (good, bad) for key, (_, good, bad) in COLUMNS.items()}


def table(headers):
    """Good rows, among which each column has its bad cell once, at every place in a batch of four."""
    chance, text = random.Random(1), io.StringIO()
    rows = [{header: chance.choice(CELLS[header][0]) for header in headers} for _ in range(9 * len(headers))]
    for place, header in enumerate(headers):
        rows[9 * place][header] = CELLS[header][1]
    writer = csv.DictWriter(text, headers)
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


@pytest.mark.parametrize("headers", [list(CELLS), ["code", "cost"]], ids=["every column", "no names"])
def test_the_short_cut_changes_nothing(load, cli, api, admin, make_worktype, monkeypatch, headers):
    monkeypatch.setattr(running, "_STEP_ROWS", 4)
    items.create_item(admin, make_worktype(name="Part").number, ItemInput({"name": "Seal"}))
    fields = [{"key": key} | rules for key, (rules, _, _) in COLUMNS.items()]
    shortened, create_like = [], Writer.create_like
    monkeypatch.setattr(Writer, "create_like", lambda *given: shortened.append(1) or create_like(*given))

    def outcome(name):
        worktype = make_worktype(*fields, {"key": "site", "type": "text", "default": "Leeds"}, name=name)
        result = load(table(headers), "--skip-invalid", "--decimal", "point", worktype=name)
        stored = [
            (
                (item["name"], worktype.statuses[item["status"]].name, item["priority"], item["values"]),
                [change["path"] for change in api.get(f"items/{item['id']}/history")["data"][0]["changes"]],
            )
            for item in api.get("items", worktype=worktype.id, sort="number", limit=500)["data"]
        ]
        return result["counts"], result["errors"], stored

    short = outcome("Short")
    assert short[0] == (8 * len(headers), 0, 0, len(headers))
    assert shortened
    monkeypatch.setattr(Screen, "_read", lambda *given: None)
    assert outcome("Long") == short
    assert cli("check").exit_code == 0
