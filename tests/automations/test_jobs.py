"""Imports, upgrades and undos set off automations only when asked, and say so."""

import json
from dataclasses import replace
from io import BytesIO

import pytest

from webapp.services.background import jobs
from webapp.services.design import working_copies

pytestmark = pytest.mark.parametrize("asked", [False, True])
COMMENT = {"comment": "Seen"}


def test_an_import_from_the_command_line(desk, cli, tmp_path, asked):
    made = desk.automate("created", COMMENT)
    (tmp_path / "rows.csv").write_text("Name\nOne\nTwo\n")
    result = cli("import", tmp_path / "rows.csv", "--worktype", "Request", *["--automate"] * asked)
    assert (result.exit_code, "No automation ran" in result.output) == (0, not asked)
    assert len(desk.runs(made)) == 2 * asked


def test_an_import_in_the_browser_and_its_undo(desk, visitor, asked):
    item = desk.add("One")
    made, ticked = desk.automate("changed", {"set": {"priority": '""'}}), {"automate": "y"} if asked else {}
    file = {"file": (BytesIO(f"ID,Count\n{item['id']},5\n".encode()), "rows.csv")}
    page = visitor.submit(visitor.get(f"/import?worktype={desk.worktype.key}"), "Continue", file)
    page = visitor.submit(page, "dry run")
    assert page.html.find("input", attrs={"name": "automate"})["form"] == "run"
    page = visitor.submit(page, "Import 1 row", ticked)
    assert ("set off no automations" in page.text, len(desk.runs(made))) == (not asked, asked)
    page = visitor.submit(page, "Undo it", ticked)
    assert ("set off no automations" in page.text, len(desk.runs(made))) == (not asked, 2 * asked)


def test_an_upgrade_and_its_undo_through_the_api(desk, api, asked):
    desk.add()
    made = desk.automate("changed", {"set": {"priority": '""'}})
    schema = api.get(f"schemas/{desk.worktype.schema.id}")
    schema["fields"].append({"key": "zone", "type": "text", "required": True})
    upgrade = {"mapping": {"zone": {"fill": "North"}}, "automate": asked}
    job = api.put(f"schemas/{schema['id']}", schema | {"upgrade": upgrade})["job"]
    jobs.run_pending()
    api.post(f"jobs/{job['id']}/undo", {"automate": asked})
    jobs.run_pending()
    api.post(f"schemas/{schema['id']}/upgrades", upgrade | {"from": 1, "to": 2})
    jobs.run_pending()
    assert len(desk.runs(made)) == 3 * asked


def test_an_upgrade_in_the_browser(desk, api, visitor, asked):
    desk.add()
    made = desk.automate("changed", COMMENT)
    schema = api.get(f"schemas/{desk.worktype.schema.id}")
    schema["fields"].append({"key": "zone", "type": "text", "required": True})
    api.put(f"schemas/{schema['id']}", schema)
    tried = {"from": 1, "to": 2, "mapping": {"zone": {"fill": "North"}}, "dry_run": True}
    job = api.post(f"schemas/{schema['id']}/upgrades", tried)
    jobs.run_pending()
    page = visitor.get(f"/jobs/{job['id']}")
    if asked:
        page.html.find("input", attrs={"name": "automate"})["checked"] = ""
    page = visitor.submit(page, "Upgrade 1 item")
    assert ("set off no automations" in page.text, len(desk.runs(made))) == (not asked, asked)


ZONE = {"key": "zone", "type": "text", "required": True, "default": "North"}


def test_an_upgrade_from_the_command_line(desk, api, cli, tmp_path, asked):
    item, made = desk.add(), desk.automate("changed", COMMENT)
    schema = api.get(f"schemas/{desk.worktype.schema.id}")
    schema |= {"fields": [*schema["fields"], ZONE], "upgrade": {"mapping": {"zone": {"fill": "North"}}}}
    (tmp_path / "schema.json").write_text(json.dumps(schema))
    result = cli("schema", "apply", tmp_path / "schema.json", *["--automate"] * asked)
    assert (result.exit_code, "No automation ran" in result.output) == (0, not asked), result.output
    assert (desk.read(item)["version"], len(desk.runs(made))) == (2, asked)


def test_a_publish_that_upgrades_in_the_browser(desk, admin, visitor, asked):
    item, made = desk.add(values={"count": 1}), desk.automate("changed", COMMENT)
    schema = desk.worktype.schema
    working_copies.edit(admin, schema.id, lambda copy: replace(copy.definition, fields=copy.definition.fields[:2]))
    review = visitor.get(f"/schemas/{schema.number}/review")
    visitor.submit(review, "Publish and upgrade", {"automate": "y"} if asked else {})
    assert review.html.select("form input[name=automate]")
    assert (desk.read(item)["version"], len(desk.runs(made))) == (2, asked)


def test_an_upgrade_of_one_item_in_the_browser(desk, api, visitor, asked):
    item, made = desk.add(), desk.automate("changed", COMMENT)
    schema = api.get(f"schemas/{desk.worktype.schema.id}")
    api.put(f"schemas/{schema['id']}", schema | {"fields": [*schema["fields"], ZONE]})
    form = visitor.get(visitor.get("/items/1").html.select_one("a[href*='/upgrade']")["href"])
    visitor.submit(form, "Upgrade it", {"automate": "y"} if asked else {})
    assert form.html.select("form input[name=automate]")
    assert (desk.read(item)["version"], len(desk.runs(made))) == (2, asked)
