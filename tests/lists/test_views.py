from tests.lists.conftest import KINDS, LIST, chips, headings, names


def save(visitor, address, name, *, shared=False):
    form = visitor.click(visitor.get(address), "Save view")
    return visitor.submit(form, "Save view", {"name": name} | ({"shared": "y"} if shared else {}))


def in_sidebar(visitor):
    return [link.get_text().strip() for link in visitor.get("/").html.select("#sidebar a[href^='/views/']")]


def test_a_view_is_private_unless_shared_and_shows_each_reader_their_own(visit_as, cast, add):
    add("Theirs", builtins={"assignee": cast["member"].id})
    add("Mine", builtins={"assignee": cast["viewer"].id})
    member, viewer = visit_as("member"), visit_as("viewer")
    save(member, f"{LIST}/board?q=x", "Just for me")
    save(member, f"{LIST}?filter=assignee:eq:me&column=values.cost", "My share", shared=True)
    assert (in_sidebar(member), in_sidebar(viewer)) == (["Just for me", "My share"], ["My share"])
    assert in_sidebar(visit_as("outsider")) == []
    assert member.click(member.get("/"), "Just for me").url == f"{LIST}/board?q=x&view=1"
    page = viewer.click(viewer.get("/"), "My share")
    assert (page.html.h1.get_text(), names(page), headings(page)[2:]) == ("My share", ["Mine"], ["Cost"])
    assert (viewer.get("/views/1").status, viewer.post("/views/2/delete").status) == (404, 403)
    assert save(viewer, f"{LIST}?q=x", "For all", shared=True).status == 403


def test_a_view_can_be_changed_copied_and_deleted(visitor, worktype):
    page = save(visitor, f"{LIST}?q=pump", "Pumps")
    assert "Changed" not in page.text
    assert "Changed" in visitor.get(f"{page.url}&sort=name").text
    assert save(visitor, f"{page.url}&sort=name", "Pumps by name").url.endswith("sort=name&view=1")
    form = visitor.click(visitor.get("/views/1"), "Rename, share or delete")
    refused = visitor.submit(form, "Save as a new view")
    assert (refused.status, "already a view called" in refused.text) == (422, True)
    visitor.submit(form, "Save as a new view", {"name": "Copy"})
    visitor.submit(form, "Delete the view")
    assert in_sidebar(visitor) == ["Copy"]


def test_a_view_follows_a_field_whose_key_changes(visitor, add, republish):
    add("Dear", cost=100)
    save(visitor, f"{LIST}?filter=values.cost:gt:50&sort=-values.cost", "Dear ones")
    republish(cost={"key": "price", "title": "Price"}, other={"key": "cost", "type": "text"})
    page = visitor.get("/views/1")
    assert (chips(page), names(page)) == (["Price is more than 50"], ["Dear"])


def test_a_view_follows_a_renamed_status_and_says_when_it_is_deleted(visitor, visit_as, api, worktype, add):
    _, working, _ = worktype.statuses
    add("Pump")
    save(visitor, f'{LIST}?filter=status:in:["Open","In progress"]', "Unfinished")
    save(visit_as("member"), f"{LIST}?filter=status:eq:In progress", "Private")
    api.patch(f"worktypes/{worktype.id}/statuses/{working}", {"name": "Busy"})
    page = visitor.get("/views/1")
    assert (chips(page), page.html.select("#losses")) == (["Status is Open or Busy"], [])
    asked = visitor.get(f"{LIST}/statuses/{worktype.statuses[working].number}").text
    assert ("The saved view Unfinished filters on it" in asked, "1 view of someone else" in asked) == (True, True)
    api.delete(f"worktypes/{worktype.id}/statuses/{working}")
    page, bookmark = visitor.get("/views/1"), visitor.get(f"{LIST}?filter=status:eq:{working}")
    assert (names(page), chips(page), names(bookmark)) == (["Pump"], ["Status is Open or Busy"], [])
    assert all("the status “Busy”, which no longer exists" in each.text for each in (page, bookmark))


def test_a_view_says_when_its_workbin_is_deleted(visitor, api, worktype):
    workbin = api.post("workbins", {"name": "Night shift"})
    save(visitor, f"{LIST}?filter=workbin:eq:Night shift", "Nights")
    assert "The saved view Nights filters on it" in visitor.get("/workbins/2").text
    api.delete(f"workbins/{workbin['id']}")
    assert "the workbin “Night shift”, which no longer exists" in visitor.get("/views/1").text


def test_a_view_says_which_options_and_fields_it_lost_and_takes_no_stranger_for_them(visitor, add, republish):
    save(visitor, f'{LIST}?where={{"any":["values.kind:eq:net1","values.note:eq:abc"]}}', "Changed")
    save(visitor, f"{LIST}?filter=values.cost:gt:1&sort=values.cost", "Removed")
    republish(kind={"options": KINDS[:1]}, note={"type": "integer", "default": None}, cost=None)
    said = visitor.get("/views/1").text
    assert "“Network 1” of “Kind”, which only items on earlier versions can have" in said
    assert "Its filter on “Note” no longer fits" in said
    assert "“Cost”, which only items on earlier versions have" in visitor.get("/views/2").text
    republish(cost={"type": "integer"})
    add("Stranger", cost=5)
    page = visitor.get("/views/2")
    assert (names(page), "the field “cost”, which has been removed" in page.text) == ([], True)


def test_changing_anothers_view_keeps_the_columns_that_one_may_not_see(api, api_as, worktype):
    columns = ["values.cost", "values.bonus", "values.kind"]
    body = {"worktype": worktype.id, "name": "Pay", "shared": True, "arguments": {"column": columns}}
    address, designer = f"views/{api.post('views', body)['id']}", api_as("designer")
    assert designer.patch(address, {"name": "Costs"})["arguments"] == {"column": ["values.cost", "values.kind"]}
    assert api.get(address)["arguments"] == {"column": columns}
    assert "Only whoever saved" in designer.patch(address, {"shared": False}, expect=422)["detail"]
