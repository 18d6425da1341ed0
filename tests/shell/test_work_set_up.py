import pytest

from webapp.services.starters import list_starters


def statuses_of(api, worktype):
    return {status["name"]: status for status in api.get(f"worktypes/{worktype.id}")["statuses"]}


@pytest.mark.parametrize("starter", list_starters(), ids=lambda starter: starter.key)
def test_a_template_leads_from_the_home_page_to_a_form_with_its_fields(visit_as, api, starter):
    designer = visit_as("designer")
    preview = designer.click(designer.get("/"), starter.name)
    form = designer.submit(preview, "Use this template")
    assert (form.status, form.url.endswith("/new")) == (200, True)
    assert all(field["title"] in form.text for field in starter.fields if "when" not in field)
    assert "There is already a worktype" in designer.submit(preview, "Use this template").text
    assert (api.get("schemas")["total"], api.get("worktypes")["total"]) == (len(starter.setup["worktypes"]),) * 2


def test_a_template_whose_name_a_schema_has_makes_nothing(visitor, api):
    api.post("schemas", {"name": "Bug report", "fields": []})
    refused = visitor.submit(visitor.get("/start/bug-report"), "Use this template")
    assert "already" in refused.html.find(id="name-error").text
    assert api.get("worktypes")["total"] == 0


def test_home_lists_my_unfinished_items_soonest_first(cast, api, visit_as, make_worktype):
    mine = {"worktype": make_worktype().id, "assignee": cast["member"].id}
    api.post("items", mine | {"name": "Undated"})
    api.post("items", mine | {"name": "Urgent", "due": "2030-01-01T00:00:00Z"})
    api.post("items", mine | {"name": "Finished", "status": "Closed"})
    api.post("items", mine | {"name": "Nobody’s", "assignee": None})
    page = visit_as("member").get("/")
    assigned, recent = ([link.text for link in rows.select(".name")] for rows in page.html.select(".short-list"))
    assert (assigned, len(recent)) == (["Urgent", "Undated"], 4)
    assert "Work order 4 items" in page.text
    assert "Work order" not in visit_as("outsider").get("/").response.text


def test_a_worktype_is_made_for_a_schema_then_changed_and_deleted(visitor, api):
    api.post("schemas", {"name": "Order", "fields": []})
    visitor.submit(visitor.get("/worktypes/new?schema=1"), "Create worktype")
    visitor.submit(visitor.get("/workbins/new"), "Create workbin", {"name": "Depot"})
    page = visitor.click(visitor.get("/worktypes"), "Settings of Order")
    page = visitor.submit(page, "Save", {"name": "Purchase", "version": 1, "workbin": 2})
    [worktype] = api.get("worktypes")["data"]
    assert (worktype["name"], worktype["version"]) == ("Purchase", 1)
    item = api.post("items", {"worktype": worktype["id"], "name": "Bolts"})
    assert "Depot Purchase 1" in visitor.get("/workbins").text
    assert "still has 1 item" in visitor.submit(page, "Delete worktype").text
    api.delete(f"items/{item['id']}")
    assert "No worktypes yet" in visitor.submit(page, "Delete worktype").text


def test_a_refused_worktype_keeps_what_was_typed(visitor, make_worktype):
    make_worktype()
    page = visitor.submit(
        visitor.get("/worktypes/new"), "Create worktype", {"name": "work order", "description": "Mine"}
    )
    assert (page.status, page.html.find(id="description").text.strip()) == (422, "Mine")
    assert page.html.select_one("[data-error-summary] a")["href"] == "#name"
    assert "name-error" in page.html.find(id="name")["aria-describedby"]


def test_statuses_are_added_ordered_made_default_and_deleted(visitor, api, make_worktype):
    worktype = make_worktype()
    page = visitor.get("/worktypes/work_order/statuses")
    page = visitor.submit(visitor.click(page, "New status"), "Add status", {"name": "Triage", "colour": "pink"})
    for _ in range(2):
        visitor.submit(page, "Move Triage up")
    assert list(statuses_of(api, worktype)) == ["Open", "In progress", "Triage", "Closed"]
    visitor.submit(visitor.click(page, "Edit Triage"), "Start new items here")
    triage = statuses_of(api, worktype)["Triage"]
    assert (api.post("items", {"worktype": worktype.id, "name": "Leak"})["status"], triage["colour"]) == (
        triage["id"],
        "pink",
    )
    visitor.submit(visitor.click(page, "Edit Open"), "Delete status")
    assert "Open" not in statuses_of(api, worktype)


def test_the_moves_that_are_ticked_are_the_only_ones_allowed(visitor, api, make_worktype):
    worktype = make_worktype()
    page, working = visitor.get("/worktypes/work_order/statuses"), statuses_of(api, worktype)["In progress"]["id"]
    for name in ("Open", "In progress"):
        page = visitor.submit(visitor.click(page, f"Edit {name}"), "Save", {"destinations": working})
    assert "moves to In progress" in page.text
    address = "items/" + api.post("items", {"worktype": worktype.id, "name": "Leak"})["id"]
    api.patch(address, {"status": "Closed"}, expect=422)
    api.patch(address, {"status": "In progress"})
    api.patch(address, {"status": "Open"}, expect=422)


def test_a_workbin_is_renamed_and_deleted_unless_in_use(visitor, make_worktype):
    make_worktype()
    page = visitor.submit(visitor.get("/workbins/new"), "Create workbin", {"name": "Depot"})
    page = visitor.submit(visitor.click(page, "Edit Depot"), "Save", {"name": "Yard"})
    assert "Choose another workbin" in visitor.submit(visitor.click(page, "Edit Inbox"), "Delete workbin").text
    assert "Yard" not in visitor.submit(visitor.click(page, "Edit Yard"), "Delete workbin").text
