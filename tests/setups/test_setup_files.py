import json
import re
from io import BytesIO
from pathlib import Path

import pytest

from tests.clients import email_of
from webapp.fields.links import UUID_PATTERN
from webapp.services import starters
from webapp.services.access import spaces
from webapp.services.lists import views
from webapp.services.setups import applying


@pytest.fixture
def run(cli, cast):
    return lambda verb, setup, *options: cli("setup", verb, "-", *options, input=json.dumps(setup))


def example():
    docs = (Path(__file__).parents[2] / "docs" / "setup-files.md").read_text("utf-8")
    return json.loads(re.search("```json(.*?)```", docs, re.DOTALL)[1])


def everything(api):
    return [api.get(each)["data"] for each in ("schemas", "worktypes", "workbins", "views", "option-lists")]


def test_a_set_up_moves_whole_and_a_second_apply_changes_nothing(cli, run, admin, cast, api):
    starters.use_starter(admin, "field-service")
    worktype = starters.use_starter(admin, "request-intake")
    on = {"event": "schedule", "repeat": "weekly", "each": True}
    api.post(
        "automations", {"worktype": worktype.id, "name": "Rota", "on": on, "then": [{"assign": [cast["admin"].id]}]}
    )
    mine = {"where": [json.dumps({"any": [f"assignee:eq:{admin.id}", "due:empty"]})]}
    views.save_view(admin, worktype.default_workbin, "Mine", views.Layout.LIST, mine, shared=True)
    api.patch(f"worktypes/{worktype.id}/statuses/{worktype.default_status.id}", {"name": "Received"})
    text = cli("setup", "export").stdout
    assert (re.search(UUID_PATTERN, text), email_of("admin") in text, "left_out" in text) == (None, True, False)
    before = everything(api)
    assert "No changes" in run("apply", json.loads(text)).output

    spaces.create_space(admin, "North")
    assert "Automation “Rota” of “Request”" in run("plan", json.loads(text), "--space", "North").output
    assert everything(api) == before
    assert "Applied to “North”" in run("apply", json.loads(text), "--space", "North").output
    assert "No changes" in run("apply", json.loads(text), "--space", "North").output
    copy = cli("setup", "export", "--space", "North").stdout.replace(" (North)", "").replace('_2"', '"')
    assert json.loads(copy) == json.loads(text) | {"name": "North", "time_zone": "UTC"}


def test_a_later_file_keeps_values_through_renamings_and_asks_before_it_deletes(run, api):
    setup = example()
    setup["schemas"][0] |= {"policy": "live"}
    setup["schemas"][0]["fields"].append({"key": "cost", "type": "number"})
    run("apply", setup)
    item = api.post("items", {"worktype": api.get("worktypes")["data"][0]["id"], "name": "A", "values": {"cost": 5}})
    setup["schemas"][0]["fields"][1] = {"key": "price", "type": "number", "aliases": ["cost"]}
    setup["worktypes"][0]["statuses"][0] = {"name": "Booked", "former_names": ["Planned"]}
    setup["worktypes"][0]["views"][0]["filter"] = "status:eq:Booked"
    assert "Name: “Planned” → “Booked”" in run("apply", setup).output
    assert api.get(f"items/{item['id']}")["values"] == {"price": 5}
    del setup["schemas"][0]["fields"][1]
    refused = run("apply", setup)
    assert (refused.exit_code, "1 item would lose a value for good: #1" in refused.output) == (1, True)
    assert api.get(f"items/{item['id']}")["values"] == {"price": 5}
    assert run("apply", setup, "--purge").exit_code == 0
    assert api.get(f"items/{item['id']}")["values"] == {}


def test_the_plan_says_titles_where_the_file_has_keys(run):
    setup = example()
    setup["schemas"][0]["fields"].append({"key": "lead_id", "title": "Crew lead", "type": "user"})
    worktype = setup["worktypes"][0]
    worktype["statuses"][1] |= {"movers": {"roles": ["admin"], "fields": ["lead_id"]}, "locks": ["@due", "region"]}
    said = run("apply", setup).output
    assert "Who can move an item here: “Administrator” or the person in “Crew lead”" in said
    assert ("Locked: “Due”, “Region”" in said, "When Due comes, tell Assignee" in said) == (True, True)
    worktype["views"][0] |= {"filter": "values.region:eq:north", "sort": "-values.lead_id"}
    worktype["automations"][0]["then"] = [{"set": {"values.region": '"south"'}}]
    said += run("plan", setup).output
    assert "Filter: “Status” is “Planned” → “Region” is “North”" in said
    assert ("“Crew lead” (descending)" in said, "set Region to South." in said) == (True, True)
    assert ("lead_id" in said, "values." in said) == (False, False)


def test_an_export_says_so_when_its_file_would_be_refused(cli, run, visitor, monkeypatch):
    run("apply", example())
    assert cli("setup", "export").stderr == ""
    monkeypatch.setattr("webapp.services.setups.reading.MAX_PARTS", 5)
    warning = "This file cannot be applied as it is. A set-up file holds at most 5 parts"
    assert (warning in cli("setup", "export").stderr, warning in visitor.get("/setup-file").text) == (True, True)


def test_two_schemas_can_each_gain_a_field_that_the_other_reads(run, api):
    def setup(*more):
        link = {"a": "b", "b": "a"}
        fields = {own: [{"key": "other", "type": "reference", "worktypes": [link[own]]}, *more] for own in link}
        return {
            "fieldkeep_setup": 1,
            "schemas": [{"name": own, "fields": fields[own]} for own in link],
            "worktypes": [{"key": own, "name": own, "schema": own} for own in link],
        }

    run("apply", setup())
    later = setup({"key": "code", "type": "text"}, {"key": "theirs", "type": "text", "formula": "{other.code}"})
    assert "Applied" in run("apply", later).output
    assert [(each["version"], len(each["fields"])) for each in api.get("schemas")["data"]] == [(1, 3), (1, 3)]


def test_a_list_changes_a_schema_outside_the_file_only_when_asked(run, api):
    run("apply", setup := example())
    other = api.post("schemas", {"name": "Lead", "fields": [{"key": "r", "type": "enum", "option_list": "Regions"}]})
    setup["option_lists"][0]["options"].append("East")
    assert "To change “Lead” too, add --change-lists" in run("apply", setup).output
    assert run("apply", setup, "--change-lists").exit_code == 0
    assert len(api.get(f"schemas/{other['id']}")["fields"][0]["options"]) == 3


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"view": "To do"', '"view": "Todo"', "Dashboard “Visits”: There is no shared view “Todo”. Did you mean"),
        ('["assignee"]', '["nobody@example.com"]', "Automation “Remind” of “Visit”"),
        ('"closed"', '"shut"', "worktypes › “Visit” › statuses › “Done” › category"),
        ('"name": "Done"', '"name": "planned"', "“planned” is given twice"),
        ('"enum"', '"enumeration"', "Schema “Visit”, region: There is no type"),
        ("status:eq:Planned", "values.cost:eq:1", "View “To do” of “Visit”"),
        ('"fieldkeep_setup": 1', '"fieldkeep_setup": 2', "later release"),
        ('"fieldkeep_setup": 1', '"fields": []', "holds one schema"),
        ('"views": [', '"views": [' + "{}," * 1500, "at most 1,500 parts"),
    ],
    ids=lambda each: each[:20],
)
def test_a_faulty_file_names_the_place_and_changes_nothing(cli, api, old, new, message):
    refused = cli("setup", "apply", "-", input=json.dumps(example()).replace(old, new))
    assert (refused.exit_code, everything(api)) == (1, [[]] * 5)
    assert message in refused.output


def test_what_names_one_item_is_left_out_and_said_to_be(cli, run, api):
    run("apply", example())
    worktype = api.get("worktypes")["data"][0]["id"]
    model = api.post("items", {"worktype": worktype, "name": "Model"})
    rule = {"on": {"event": "schedule", "repeat": "daily"}, "then": [{"create": {"model": model["id"]}}]}
    api.post("automations", rule | {"worktype": worktype, "name": "Daily"})
    exported = cli("setup", "export")
    assert "“Daily” is left out" in exported.stderr
    assert "“Daily” is left out" in run("plan", json.loads(exported.stdout)).output


def test_the_browser_applies_only_the_plan_that_it_showed(visitor, api):
    def upload():
        page = visitor.click(visitor.get("/worktypes"), "Set-up file")
        return visitor.submit(
            page, "Show the plan", {"file": (BytesIO(json.dumps(example()).encode("utf-16")), "a.json")}
        )

    plan = upload()
    assert ("Remind" in plan.text, everything(api)) == (True, [[]] * 5)
    api.post("option-lists", {"name": "Regions", "options": ["West"]})
    again = visitor.submit(plan, "Apply the plan")
    assert ("has changed since" in again.text, "West" in again.text, api.get("worktypes")["total"]) == (True, True, 0)
    assert "The set-up is applied" in visitor.submit(again, "Apply the plan").text
    assert "Nothing to change" in upload().text
    assert json.loads(visitor.get("/setup-file/download").response.text)["dashboards"] == example()["dashboards"]


def test_roles_and_people_travel_by_key_and_by_email(cli, run):
    setup = example() | {"roles": [{"key": "office", "name": "Back office", "permissions": ["item.view"]}]}
    rollup = {"worktype": "visit", "via": "after", "function": "count", "filter": [f"assignee:eq:{email_of('member')}"]}
    setup["schemas"][0]["fields"] += [
        {"key": "after", "type": "reference", "worktypes": ["visit"]},
        {"key": "later", "type": "integer", "rollup": rollup, "visible_to": ["office"]},
    ]
    assert "Role “Back office”" in run("apply", setup).output
    exported = json.loads(cli("setup", "export").stdout)
    assert (exported["roles"], exported["schemas"][0]["fields"][2]["rollup"]) == (setup["roles"], rollup)
    assert "No changes" in run("apply", exported).output


def test_what_only_earlier_versions_have_is_left_out_of_an_export_and_stays_at_home(cli, run, admin, api):
    setup = example()
    setup["schemas"][0]["fields"].append({"key": "driver", "type": "user"})
    visit = setup["worktypes"][0] | {"own_items": {"roles": ["member"], "fields": ["driver"]}}
    visit["statuses"][1] |= {"locks": ["region", "driver"], "checks": [{"formula": '{region} = "north"'}]}
    visit["views"] = [{"name": "To do", "filter": "values.region:eq:North"}, {"name": "All", "column": "values.driver"}]
    visit["automations"][0]["then"] = [{"notify": ["values.driver"]}]
    run("apply", setup | {"worktypes": [visit]})
    api.put(f"option-lists/{api.get('option-lists')['data'][0]['id']}", {"options": ["South"]})
    schema = api.get("schemas")["data"][0]
    api.put(f"schemas/{schema['id']}", schema | {"fields": schema["fields"][:1]})

    exported = json.loads(cli("setup", "export").stdout)
    assert [each["name"] for each in exported["worktypes"][0]["views"]] == ["All"]
    assert len(exported["left_out"]) == 4
    assert "No changes" in run("apply", exported).output
    spaces.create_space(admin, "North")
    assert "Applied to “North”" in run("apply", exported, "--space", "North").output


def test_what_a_new_type_has_broken_is_left_out_too(cli, run, admin, api):
    setup = example()
    setup["schemas"][0]["fields"].append({"key": "day", "type": "date"})
    visit = setup["worktypes"][0]
    visit["statuses"][1]["checks"] = [{"formula": "{day} < TODAY()"}]
    visit["views"] += [{"name": "Days", "layout": "calendar", "by": "values.day"}]
    visit["views"] += [{"name": "Mine", "filter": "assignee:eq:me"}]
    visit["automations"][0]["if"] = "{day} < TODAY()"
    run("apply", setup)
    schema = api.get("schemas")["data"][0]
    schema["fields"][1]["type"] = "checkbox"
    api.put(f"schemas/{schema['id']}", schema)

    exported = json.loads(cli("setup", "export").stdout)
    assert [each["name"] for each in exported["worktypes"][0]["views"]] == ["Mine", "To do"]
    spaces.create_space(admin, "North")
    assert "Applied to “North”" in run("apply", exported, "--space", "North").output


def test_a_private_view_follows_an_option_that_a_file_merges(run, api):
    setup = example()
    run("apply", setup)
    body = {"worktype": api.get("worktypes")["data"][0]["id"], "name": "Mine"}
    view = api.post("views", body | {"arguments": {"filter": "values.region:eq:North"}})
    setup["option_lists"][0]["options"] = [{"key": "South", "aliases": ["North"]}]
    run("apply", setup)
    assert api.get(f"views/{view['id']}")["arguments"] == {"filter": ["values.region:eq:South"]}


def test_the_command_applies_no_other_plan_than_it_printed(run, api, monkeypatch):
    def planned_and_overtaken(*arguments, plan=applying.plan_setup):
        planned = plan(*arguments)
        api.post("workbins", {"name": "Yard", "description": "A colleague's"})
        return planned

    monkeypatch.setattr(applying, "plan_setup", planned_and_overtaken)
    refused = run("apply", example() | {"workbins": [*example().get("workbins", []), {"name": "Yard"}]})
    assert (refused.exit_code, "has changed since this plan was made" in refused.output) == (1, True)
    assert [each["description"] for each in api.get("workbins")["data"] if each["name"] == "Yard"] == ["A colleague's"]
