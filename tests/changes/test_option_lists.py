"""One list of options for many schemas."""

import json

import pytest


def region(shared, **rules):
    return {"key": "region", "title": "Region", "type": "enum", "option_list": shared["id"], **rules}


def keys(document):
    return [option["key"] for option in document["options"]]


def state(*desks):
    return [(each.schema["version"], keys(each.schema["fields"][0])) for each in desks]


@pytest.fixture
def regions(api):
    return api.post("option-lists", {"name": "Regions", "options": ["north", "south", "west"]})


def test_a_change_reaches_each_schema_by_its_policy_or_none(api, desk, regions):
    orders, visits = desk(region(regions)), desk(region(regions), name="Visit", policy="live")
    address, smaller = f"option-lists/{regions['id']}", {"name": "Regions", "options": ["north", "south"]}
    [held] = visits.add({"region": "west"})
    preview = api.post(f"{address}/preview", smaller)
    assert {each["name"]: each["outcome"] for each in preview["schemas"]} == {
        "Work order": "new_version",
        "Visit": "refused",
    }
    assert "Visit: " in str(api.put(address, smaller, expect=409))
    assert state(orders, visits) == [(1, keys(api.get(address)))] * 2 == [(1, ["north", "south", "west"])] * 2

    api.patch(f"items/{held['id']}", {"values": {"region": "north"}})
    api.put(address, smaller | {"revision": 1})
    assert state(orders, visits) == [(2, ["north", "south"]), (1, ["north", "south"])]
    assert keys(api.get(f"schemas/{orders.id}/versions/1")["fields"][0]) == ["north", "south", "west"]
    api.put(address, smaller | {"revision": 1}, expect=409)
    api.delete(address, expect=409)


def test_a_merge_moves_items_defaults_and_conditions_and_leaves_an_alias(api, desk, regions):
    note = {"key": "note", "type": "text", "when": [{"field": "region", "is": ["west"], "then": {"visible": True}}]}
    coastal = {"key": "coastal", "type": "checkbox", "formula": '{region} = "west"'}
    orders = desk(region(regions, default="west"), note, coastal)
    items = orders.add({"region": "west"})
    merge = {"options": ["north", "south"], "upgrade": {"mapping": {"west": "south"}}}
    orders.finish(api.put(f"option-lists/{regions['id']}", merge)["published"][0]["job"])
    assert orders.read(items + orders.add({"region": "west"})) == [(2, {"region": "south", "coastal": True})] * 2
    choice, note, _ = orders.schema["fields"]
    assert (choice["default"], note["when"][0]["is"]) == ("south", ["south"])


def test_what_a_field_cannot_do_with_a_list(api, desk, regions):
    strict = {"name": "Strict", "policy": "strict", "fields": [region(regions, key="region_enum")]}
    assert "Genesys Cloud cannot express" in str(api.post("schemas", strict, expect=422))
    orders = desk(region(regions))
    assert "come from the shared list “Regions”" in str(orders.publish(expect=422, region={"options": ["east"]}))
    assert "no shared option list" in str(orders.publish(expect=422, region={"option_list": "Regoins"}))
    orders.publish(region={"option_list": None, "options": ["north", "south", "west", "east"]})
    api.delete(f"option-lists/{regions['id']}")


def test_a_list_travels_in_a_schema_file(api, cli, desk, tmp_path):
    file = tmp_path / "trip.json"

    def apply(*options, flags=()):
        field = {"key": "to", "type": "enum", "option_list": "Cities", "options": options}
        file.write_text(json.dumps({"name": "Trip", "fields": [field]}))
        return cli("schema", "apply", str(file), *flags).output

    assert "Creates the shared option list “Cities”." in apply("Oslo")
    [cities] = api.get("option-lists")["data"]
    orders = desk(region(cities))
    assert "--change-lists" in apply("Oslo", "Rome")
    assert state(orders) == [(1, ["Oslo"])]
    assert "Work order" in apply("Oslo", "Rome", flags=["--change-lists"])
    assert state(orders) == [(1, ["Oslo", "Rome"])]
    file.write_text(cli("schema", "export", "Trip").stdout)
    assert json.loads(file.read_text())["fields"][0]["option_list"] == "Cities"
    again = cli("schema", "apply", str(file))
    assert (again.exit_code, "Applied" in again.output) == (0, False)


def test_a_list_is_made_from_a_field_edited_and_published_on_its_pages(api, desk, visit_as):
    orders = desk({"key": "region", "title": "Region", "type": "enum", "options": ["north", "west"]})
    items, admin = orders.add({"region": "west"}), visit_as("admin")
    page = admin.click(admin.get("/schemas/1?field=region"), "Share these options with other schemas")
    admin.submit(page, "Create list", {"name": "Regions"})
    assert "Edit “Regions”" in admin.get("/schemas/1?field=region").text
    admin.submit(admin.get("/schemas/1/review"), "Publish changes")

    page = admin.submit(admin.get("/option-lists/1"), "Remove the option west", {"paste": "East"})
    page = admin.submit(page, "Review changes", {"heir": "east"})
    assert "Creates version 2" in page.text
    assert "1 item holds it." in page.text
    admin.submit(page, "Publish changes")
    orders.finish(api.get("jobs")["data"][0])
    assert orders.read(items) == [(2, {"region": "east"})]


def test_after_an_undo_a_merged_option_is_put_back_in_the_list(api, desk, regions, visitor):
    orders = desk(region(regions))
    items = orders.add({"region": "west"})
    merge = {"options": ["north", "south"], "upgrade": {"mapping": {"west": "south"}}}
    job = api.put(f"option-lists/{regions['id']}", merge)["published"][0]["job"]
    orders.finish(job)
    undone = visitor.submit(visitor.get(f"/jobs/{job['id']}"), "Undo")
    assert "Go back to the earlier fields" not in undone.text
    assert "are back in the form, at the end: west" in visitor.post("/schemas/1/versions/1/restore").text

    visitor.submit(visitor.submit(visitor.click(undone, "Put them back"), "Review changes"), "Publish changes")
    assert [values for _, values in orders.read(items + orders.add({"region": "west"}))] == [{"region": "west"}] * 2
    assert api.get("items", filter="values.region:eq:south")["total"] == 0
    assert api.get("items", filter="values.region:eq:west")["total"] == 2
    visitor.submit(visitor.get(f"/schemas/1/upgrade?item={items[0]['number']}"), "Upgrade it")
    assert orders.read(items) == [(2, {"region": "west"})]


def test_an_option_that_comes_back_is_no_longer_merged_for_the_items_left_behind(api, desk, regions, visitor):
    orders, address = desk(region(regions)), f"option-lists/{regions['id']}"
    items = orders.add({"region": "west"})
    merged = api.put(address, {"options": ["north", "south"], "upgrade": {"mapping": {"west": "south"}}})
    api.post(f"jobs/{merged['published'][0]['job']['id']}/cancel")
    api.put(address, {"options": ["north", "south", "west"]})
    assert [api.get("items", filter=f"values.region:eq:{key}")["total"] for key in ("south", "west")] == [0, 1]
    visitor.submit(visitor.get(f"/schemas/1/upgrade?item={items[0]['number']}"), "Upgrade it")
    assert orders.read(items) == [(2, {"region": "west"})]


def test_the_upgrade_page_shows_the_replacing_of_an_option_that_stays(api, desk, regions, visitor):
    orders = desk(region(regions))
    items = orders.add({"region": "west"})
    sent = orders.changed(region={"required": True}) | {
        "upgrade": {"mapping": {"region": {"options": {"west": "south"}}}}
    }
    api.post(f"jobs/{api.put(f'schemas/{orders.id}', sent)['job']['id']}/cancel")
    page = visitor.get(f"/schemas/1/upgrade?item={items[0]['number']}")
    menu = page.html.select_one("select[aria-label='west becomes']")
    assert menu.select_one("[selected]").text == "south"
    visitor.submit(page, "Upgrade it", {menu["name"]: ""})
    assert orders.read(items) == [(2, {"region": "west"})]
