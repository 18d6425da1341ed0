"""A change of unit never changes what a value means unless somebody chooses that."""

import json
import re
from decimal import Decimal

import pytest

from tests.editor.designer import Designer

WEIGHT = {"key": "weight", "title": "Weight", "type": "number", "unit": "kg"}


def weights(orders, items):
    return [values.get("weight") for _, values in orders.read(items)]


@pytest.mark.parametrize(
    ("before", "after", "choice", "expected"),
    [
        ("kg", "g", "convert", 5000),
        ("kg", "g", "relabel", 5),
        ("Pounds", "kg", "convert", Decimal("2.26796185")),
        ("°C", "°F", "convert", 41),
        ("boxes", "pieces", 12, 60),
        ("kg", "lb", "convert", None),
        ("kg", "g", None, None),
    ],
)
def test_an_upgrade_converts_exactly_or_relabels_or_leaves_the_item(desk, before, after, choice, expected):
    orders = desk(WEIGHT | {"unit": before})
    items = orders.add({"weight": 5}, {})
    assert orders.affected(weight={"unit": after}) == {"unit": 1}
    orders.publish(weight={"unit": after})

    orders.upgrade(mapping={"weight": {"unit": choice}} if choice else {})

    assert orders.read(items) == [(2, {"weight": expected}) if expected else (1, {"weight": 5}), (2, {})]


@pytest.mark.parametrize("choice", ["convert", "halve", 0, Decimal("1E+400")])
def test_a_choice_that_cannot_be_followed_is_refused(desk, choice):
    orders = desk(WEIGHT)
    orders.publish(weight={"unit": "m"})

    [error] = orders.start_upgrade(mapping={"weight": {"unit": choice}}, expect=422)["errors"]

    assert error["path"] == "mapping.weight.unit"


def test_a_live_schema_converts_every_item_with_its_limits_or_none(desk, api):
    orders = desk(WEIGHT | {"min": 1, "unique": True}, policy="live")
    items = orders.add({"weight": 1}, {"weight": 1000}, {"weight": 2}, {})
    api.delete(f"items/{items[2]['id']}")
    address, grams = f"schemas/{orders.id}", orders.changed(weight={"unit": "g", "min": 1000})

    assert api.put(address, grams, expect=409)["errors"][0]["code"] == "unit_unconfirmed"
    assert (
        "#1: Enter 1000 g or more" in api.put(address, grams | {"units": {"weight": "relabel"}}, expect=409)["detail"]
    )
    assert orders.schema["fields"][0]["unit"] == "kg"
    api.put(address, grams | {"units": {"weight": "convert"}})

    api.post(f"items/{items[2]['id']}/restore")
    assert weights(orders, items) == [1000, 1_000_000, 2000, None]
    assert api.get("items", filter="values.weight:eq:1000")["total"] == 1


@pytest.mark.parametrize("policy", ["versioned", "live"])
def test_the_pages_count_the_values_and_insist_on_a_choice(desk, api, visitor, policy):
    orders = desk(WEIGHT, policy=policy)
    items = orders.add({"weight": 5}, {})
    editor = Designer(visitor, api, orders.schema)
    editor.change("weight", unit="g")
    assert "1 item holds a value in the old unit" in editor.go("/review").text
    button = "Publish"
    if policy == "versioned":
        editor.press("Publish")
        editor.go(f"/upgrade?item={items[0]['number']}")
        button = "Upgrade it"

    assert "1 kg becomes 1000 g" in editor.page.text
    assert "Choose whether to convert or to relabel" in editor.press(button).text
    assert "how many g make 1 kg" in editor.press(button, **{"units.weight": "multiply"}).text
    editor.press(button, **{"units.weight.factor": "1000"})

    assert weights(orders, items) == [5000, None]


def test_a_live_schema_refuses_a_long_conversion_but_relabels_any_number(desk, api, monkeypatch):
    monkeypatch.setattr("webapp.services.design.rewrite_limits.MAX_ITEMS", 2)
    orders = desk(WEIGHT, policy="live")
    items, address = orders.add({"weight": 1}, {"weight": 2}, {}, {}), f"schemas/{orders.id}"
    api.put(address, orders.changed(weight={"unit": "g"}) | {"units": {"weight": "convert"}})
    api.delete(f"items/{orders.add({'weight': 3})[0]['id']}")

    milligrams = orders.changed(weight={"unit": "mg"})
    (refusal,) = api.put(address, milligrams | {"units": {"weight": "convert"}}, expect=409)["errors"]
    assert (refusal["code"], "add a field in mg" in refusal["message"]) == ("too_many_to_convert", True)
    api.put(address, milligrams | {"units": {"weight": "relabel"}})
    assert weights(orders, items) == [1000, 2000, None, None]


def test_a_live_merge_of_options_has_the_limit_of_a_conversion(desk, api, monkeypatch):
    monkeypatch.setattr("webapp.services.design.rewrite_limits.MAX_ITEMS", 1)
    options = [{"key": "a", "title": "A"}, {"key": "b", "title": "B"}]
    orders = desk({"key": "kind", "type": "enum", "options": options}, policy="live")
    items = orders.add({"kind": "a"}, {"kind": "a"})
    api.delete(f"items/{orders.add({'kind': 'b'})[0]['id']}")
    merge = orders.changed(kind={"options": options[1:]}) | {"upgrade": {"mapping": {"kind": {"options": {"a": "b"}}}}}

    assert api.put(f"schemas/{orders.id}", merge, expect=409)["errors"][0]["code"] == "too_many_to_merge"
    api.patch(f"items/{items[0]['id']}", {"values": {"kind": "b"}})
    api.put(f"schemas/{orders.id}", merge)
    assert [values for _, values in orders.read(items)] == [{"kind": "b"}] * 2


def test_history_keeps_each_value_in_the_unit_of_its_time(desk, api, visitor):
    orders = desk(WEIGHT, policy="live")
    kept, cleared = orders.add({"weight": 5}, {"weight": 7})
    api.patch(f"items/{kept['id']}", {"values": {"weight": 6}})
    api.patch(f"items/{cleared['id']}", {"values": {"weight": None}})
    api.put(f"schemas/{orders.id}", orders.changed(weight={"unit": "g"}) | {"units": {"weight": "convert"}})

    shown = re.findall(r"[\d,]+ k?g\b", visitor.get("/items/1").text)
    assert sorted(set(shown)) == ["5 kg", "6 kg", "6000 g"]
    assert "no longer the field that it was" in visitor.submit(visitor.get("/items/2"), "Revert").text
    assert weights(orders, [cleared]) == [None]


@pytest.fixture
def two_units(desk):
    """An item in kilograms and one in grams, in a field and in a table's column."""
    parts = {"key": "parts", "title": "Parts", "type": "table", "columns": [WEIGHT]}
    orders = desk(WEIGHT, parts)
    items = orders.add({"weight": Decimal("1.250"), "parts": [{"weight": 2}]})
    [column] = orders.schema["fields"][1]["columns"]
    orders.publish(weight={"unit": "g"}, parts={"columns": [column | {"unit": "g"}]})
    return orders, items + orders.add({"weight": 300, "parts": [{"weight": 40}]})


@pytest.mark.parametrize("kind", ["csv", "xlsx", "jsonl"])
def test_an_export_of_two_units_comes_back_unchanged(two_units, cli, tmp_path, kind):
    file = tmp_path / f"orders.{kind}"
    cli("export", "--worktype", "Work order", "--output", file)
    result = json.loads(cli("import", file, "--worktype", "Work order", "--json").stdout)
    assert (result["unchanged"], result["errors"], result["warnings"]) == (2, [], [])


def test_an_export_says_its_units_and_an_import_never_takes_one_for_another(two_units, cli, tmp_path):
    (orders, items), file = two_units, tmp_path / "orders.csv"
    exported = cli("export", "--worktype", "Work order").stdout
    assert all(each in exported for each in (",Weight (g),", ",1.250 kg,", ",300,", "\n2 kg,", "\n40 g,"))

    def imported(old, new):
        file.write_text(exported.replace(old, new))
        return cli("import", file, "--worktype", "Work order").output

    assert "Write the amount in kg with “kg” after it" in imported("1.250 kg", "1300")
    assert "“1300 g” is in g" in imported("1.250 kg", "1300 g")
    assert "“1.250 kg” is in kg" in imported(items[0]["id"], "")
    assert "“3 kg” is in kg" in imported("\n40 g", "\n3 kg")
    exported = exported.replace("\n2 kg", "\n3 kg").replace(",300,", ",350,")
    imported("1.250 kg", "1.300 kg")
    assert weights(orders, items) == [Decimal("1.3"), 350]
    assert [values["parts"][0]["weight"] for _, values in orders.read(items)] == [3, 40]
