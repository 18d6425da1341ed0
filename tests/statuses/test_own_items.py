"""Whose items are whose, and what the errors of a write say about the others."""

from io import BytesIO

import pytest

from tests.statuses.conftest import faults
from webapp.errors import Conflict
from webapp.services.access import roles
from webapp.services.automations import queue
from webapp.services.background import jobs


@pytest.fixture
def claims(make_claims, api):
    claims = make_claims({"key": "code", "type": "text", "unique": True}, {"key": "follows", "type": "reference"})
    own_items = {"roles": ["member", "designer"], "fields": ["approver"]}
    assert api.patch(f"worktypes/{claims.worktype['id']}", {"own_items": own_items})["own_items"] == own_items
    return claims


def names(api, **query):
    return sorted(each["name"] for each in api.get("items", **query)["data"])


def test_an_item_is_its_creators_its_assignees_and_that_of_whoever_it_names(claims, cast, api, api_as, member):
    me = cast["member"].id
    claims.add(member, name="Made")
    assigned = claims.add(name="Assigned", assignee=me)
    claims.add(name="Named", approver=me)
    other = claims.add(name="Other", note=me)
    api.post("items", {"worktype": api.post("worktypes", {"name": "Notice"})["id"], "name": "Open to all"})
    claims.publish([*claims.schema["fields"], {"key": "why", "type": "text", "required": True}])
    claims.add(name="Named later", approver=me, why="x")

    assert names(member) == ["Assigned", "Made", "Named", "Named later", "Open to all"]
    assert member.get("items", worktype=claims.worktype["id"], limit=1)["total"] == 4
    assert len(names(api_as("viewer"))) == 6
    claims.change(other, member, 404, assignee=me)
    claims.change(assigned, member, assignee=None)
    member.get(f"items/{assigned['id']}", expect=404)
    api.patch(f"worktypes/{claims.worktype['id']}", {"own_items": None})
    assert len(names(member)) == 6


def test_a_duplicate_names_only_an_item_that_the_writer_sees(claims, member):
    claims.add(code="A")
    own = claims.add(member, code="B")
    refusal = claims.add(member, 422, code="A")
    assert (faults(refusal), "#" in str(refusal), "item" in str(refusal)) == ([("values.code", "unique")], False, False)
    assert f"#{own['number']}" in str(claims.add(member, 422, code="B"))


def test_other_items_are_no_targets_and_do_not_make_a_name_ambiguous(claims, member, visit_as):
    others = [claims.add(name="Taxi") for _ in range(3)]
    own = claims.add(member, name="Taxi")
    linked = claims.add(member, name="Hotel")
    unknown = claims.change(linked, member, 422, values={"follows": others[0]["id"].replace("-7", "-4")})
    assert claims.change(linked, member, 422, values={"follows": others[0]["id"]}) == unknown

    visitor = visit_as("member")
    visitor.submit(visitor.get(f"/items/{linked['number']}/edit"), "Save", {"values.follows": "Taxi"})
    assert member.get(f"items/{linked['id']}")["values"] == {"follows": own["id"]}
    claims.change(others[1], name="Secret", values={"follows": linked["id"]})
    claims.change(linked, values={"follows": others[1]["id"]})
    page = visitor.get(f"/items/{linked['number']}")
    assert ("Secret" in page.source, page.html.select(".referrers table")) == (False, [])


def test_the_trash_holds_only_ones_own(claims, api, member, visit_as):
    for item in (claims.add(member, name="Mine"), claims.add(name="Secret")):
        api.delete(f"items/{item['id']}")
    page = visit_as("member").get("/trash")
    assert ("Mine" in page.text, "Secret" in page.text) == (True, False)


def test_someone_who_hands_an_item_over_is_told_that_it_is_saved(claims, cast, visit_as):
    item, visitor = claims.add(assignee=cast["member"].id), visit_as("member")
    page = visitor.submit(visitor.get(f"/items/{item['number']}/edit"), "Save", {"assignee": "designer@example.com"})
    assert (page.status, page.url) == (200, "/worktypes/claim")
    assert "It is no longer one of your items" in page.source


def test_the_page_sets_it_and_a_role_that_it_names_stays(claims, admin, api, visitor):
    role = roles.create_role(admin, "Claimant", [])
    visitor.submit(visitor.get("/worktypes/claim/own-items"), "Save", {"roles": [role.key]})
    assert api.get(f"worktypes/{claims.worktype['id']}")["own_items"] == {"roles": [role.key], "fields": ["approver"]}
    with pytest.raises(Conflict, match="who sees or moves"):
        roles.delete_role(admin, role.key)
    refusal = api.patch(
        f"worktypes/{claims.worktype['id']}", {"own_items": {"roles": ["admin"], "fields": ["note"]}}, expect=422
    )
    assert faults(refusal) == [("own_items.roles.0", "invalid"), ("own_items.fields.0", "invalid")]


def test_handing_an_item_on_in_the_list_says_that_it_is_gone(claims, cast, visit_as):
    item, visitor = claims.add(assignee=cast["member"].id), visit_as("member")
    visitor.get("/worktypes/claim")
    page = visitor.post("/worktypes/claim", {"item": item["number"], "path": "assignee", "to": cast["viewer"].id})
    assert (page.status, "no longer one of your items" in page.source) == (200, True)


def test_an_automation_does_not_copy_values_to_items_that_everyone_sees(claims, api, member):
    task = api.post("worktypes", {"name": "Task"})
    copying = {"create": {"worktype": task["id"], "set": {"name": "{note}"}}}
    body = {"worktype": claims.worktype["id"], "name": "Copy", "on": {"event": "created"}, "then": [copying]}
    assert faults(api.post("automations", body, expect=422)) == [("then.0.create.set.name", "restricted")]

    api.patch(f"worktypes/{task['id']}", {"own_items": {"roles": ["member", "designer"]}})
    api.post("automations", body)
    api.patch(f"worktypes/{task['id']}", {"own_items": None})
    claims.add(note="Private")
    queue.work()
    assert names(member) == []


def test_an_import_does_not_blame_its_own_rows_for_a_value_that_another_item_holds(claims, visit_as):
    claims.add(code="K1")
    member = visit_as("member")
    file = {"file": (BytesIO(b"Name,Code\nTrain,K1\n"), "claims.csv")}
    columns = member.submit(member.get("/import?worktype=claim"), "Continue", file)
    dry_run = member.submit(columns, "Continue to the dry run")
    jobs.run_pending()
    assert "This value cannot be used" in member.get(dry_run.url).text
