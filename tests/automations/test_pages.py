"""Writing an automation from menus."""

from playwright.sync_api import expect

from webapp.services.automations import queue


def test_an_automation_is_written_as_a_sentence_rehearsed_and_turned_on(desk, api, browse):
    api.post("workbins", {"name": "Roads"})
    desk.add("Fallen tree", {"urgency": "high"})
    page = browse("designer")
    page.goto(f"/worktypes/{desk.worktype.key}/automations")
    page.get_by_role("link", name="New automation").click()
    page.get_by_label("Name", exact=True).fill("Urgent first")
    page.get_by_label("What to compare").select_option(label="Urgency")
    page.get_by_label("Which value").select_option(label="High")
    page.get_by_label("Field to set").select_option(label="Due")
    page.get_by_label("Value of Due").select_option(label="hours from now")
    page.get_by_label("How many").fill("4")
    page.get_by_role("button", name="Set another field").click()
    page.get_by_label("Field to set").nth(1).select_option(label="Workbin")
    page.get_by_label("Value of Workbin").select_option(label="Roads")
    page.get_by_role("button", name="Save and rehearse").click()

    sentence = "When an item is created, if Urgency is High, set Due to 4 hours from now and put it in Roads."
    expect(page.get_by_text(sentence)).to_be_visible()
    expect(page.get_by_role("row", name="Fallen tree")).to_contain_text("Set Workbin to “Roads”")
    page.get_by_role("button", name="Turn on").click()
    expect(page.get_by_text("It has not run yet")).to_be_visible()


def test_saving_the_form_untouched_changes_no_automation(desk, visitor, api, cast, make_worktype):
    model, people = desk.add(), [cast["viewer"].id, cast["member"].id]
    visits = make_worktype({"key": "request", "type": "reference"}, {"key": "n", "type": "number"}, name="Visit")
    status = list(desk.worktype.statuses.values())[1].name
    values = {"status": f'"{status}"', "values.count": "{count} + 1", "name": '"A ""b"""', "assignee": f'"{people[0]}"'}
    linked = {"worktype": visits.id, "set": {"name": "{@name}", "values.n": "{count} * 2"}, "link": "values.request"}
    made = [
        desk.automate({"event": "changed", "fields": ["values.team"]}, {"set": values}, if_="LEN({@name}) > 3"),
        desk.automate({"event": "entered", "status": status}, {"assign": people}, if_=f'{{@status}} = "{status}"'),
        desk.automate({"event": "date", "field": "values.visit", "offset": -2, "at": "07:30"}, {"create": linked}),
        desk.automate({"event": "date", "field": "due"}, {"notify": ["assignee", people[0]], "message": "{team} {{"}),
        desk.automate({"event": "schedule", "repeat": "monthly", "day": 31}, {"create": {"model": model["id"]}}),
        desk.automate({"event": "schedule", "repeat": "weekly", "each": True}, {"comment": "Still open?"}),
    ]
    for each in made:
        form = visitor.get(f"/worktypes/{desk.worktype.key}/automations/{each['number']}/edit")
        assert "The automation is saved." in visitor.submit(form, "Save").source
    assert api.get("automations")["data"] == made
    listed = visitor.get(f"/worktypes/{desk.worktype.key}/automations").text
    assert "2 days before Visit, at 07:30, create an item in Visit" in listed


def test_without_javascript_a_mistake_is_named_and_nothing_typed_is_lost(desk, visitor, api):
    page = visitor.submit(visitor.get(f"/worktypes/{desk.worktype.key}/automations/new"), "Add an action")
    page = visitor.submit(page, "Remove action 1", {"name": "Greet", "a1-kind": "comment"})
    page = visitor.submit(page, "Save and rehearse", {"a1-message": "For {Teem}"})
    assert (page.status, page.html.textarea.get_text().strip()) == (422, "For {Teem}")
    assert "There is no field “Teem”" in page.html.find(id="a1").get_text()
    visitor.submit(page, "Save and rehearse", {"a1-message": "For {Team}"})
    (made,) = api.get("automations")["data"]
    assert (made["name"], made["enabled"], made["then"]) == ("Greet", False, [{"comment": "For {team}"}])


def test_a_second_editor_is_warned_and_a_failure_shows_its_reason(desk, visitor, api):
    made = desk.automate("created", {"set": {"values.count": "1 / {other}"}})
    address = f"/worktypes/{desk.worktype.key}/automations/{made['number']}"
    form = visitor.get(f"{address}/edit")
    api.patch(f"automations/{made['id']}", {"name": "Theirs"})
    warned = visitor.submit(form, "Save", {"name": "Mine"})
    assert (warned.status, api.get(f"automations/{made['id']}")["name"]) == (409, "Theirs")
    desk.add(values={"other": 0})
    queue.work()
    page = visitor.submit(warned, "Save")
    assert "Mine" in page.text
    assert "#1 Pothole Failed Count:" in page.text
