"""The inbox with own items, and with lists of several worktypes."""

from webapp.services.background import jobs


def test_nothing_is_told_of_an_item_that_is_not_or_no_longer_ones_own(office, cast, visit_as):
    me = cast["member"].id
    watched, other = office.add(name="Secret", assignee=me), office.add(name="Secret")
    office.watch(other, "member")
    several = [{"worktype": office.worktype.id, "name": name, "assignee": me} for name in ("Mine", "Secret")]
    _, handed_on = office.api().post("items/batch", {"items": several})["data"]
    assert len(office.inbox("member")) == 2

    office.api().patch(f"worktypes/{office.worktype.id}", {"own_items": {"roles": ["member"]}})
    for item in (watched, handed_on):
        office.change(item, assignee=None)
    office.change(other, values={"cost": 5, "approver": me})
    office.comment(other, "@member please look")
    assert [each["text"] for each in office.inbox("member")] == ["#3 Mine\nadmin assigned this to you."]
    assert office.api("member").get("notifications")["total"] == 1
    visitor = visit_as("member")
    assert "Secret" not in visitor.get("/inbox").source + visitor.get("/").source


def test_a_bulk_edit_of_several_worktypes_is_one_message(office, cast, make_worktype, visitor):
    office.add(), office.add()
    office.add(worktype=make_worktype(name="Visit").id)
    visitor.get("/items")
    visitor.post("/items", {"do": "pick_many", "item": [1, 2, 3], "path": "assignee", "to": cast["member"].id})
    jobs.run_pending()
    assert office.said("member") == ["admin assigned 3 items to you"]


def test_the_sidebar_tells_the_inbox_from_a_workbin_of_that_name(office, visitor):
    office.api().post("workbins", {"name": "Roads"})
    office.add()
    titles = [each.text for each in visitor.get("/").html.select("#sidebar .nav-link .truncate")]
    assert (titles.count("Inbox"), "Inbox workbin" in titles, "Roads" in titles) == (1, True, True)
