"""Dashboards."""

import pytest

from webapp.services.lists import dashboards, views


@pytest.fixture
def view(admin, worktype):
    def save(name, layout="list", shared=True, **arguments):
        listed = {key: [text] for key, text in arguments.items()}
        return views.save_view(admin, worktype.id, name, layout, listed, shared=shared)

    return save


def parts(visitor, number=1):
    page = visitor.get(f"/dashboards/{number}?whole=1")
    return [" ".join(each.get_text(" ").split()) for each in page.html.select(".part")]


def test_a_dashboard_is_made_arranged_and_read_without_javascript(visitor, add, view):
    add("Pump", kind="net", cost=10), add("Valve", kind="net", cost=5), add("Chair", kind="desk")
    network, costs = (
        view("Network", filter="values.kind:eq:net"),
        view("Costs", "chart", by="values.kind", sum="values.cost"),
    )
    page = visitor.submit(visitor.get("/dashboards/new"), "Create dashboard", {"name": "Monday"})
    for saved, display in ((network, "number"), (costs, "number"), (network, "list"), (costs, "chart")):
        page = visitor.submit(page, "Add part", {"view": saved.number, "display": display})
    visitor.submit(page, "Move Costs up")
    total, count, listed, chart = parts(visitor)
    assert (total, count) == ("Costs 15 Total of Cost", "Network 2 items in Work order")
    assert ("Pump" in listed, "Chair" in listed) == (True, False)
    assert "Total of Cost by Kind Network 15" in chart
    assert "whole=1" in visitor.get("/dashboards/1").html.select_one("noscript meta")["content"]


def test_the_page_comes_first_and_its_parts_fill_in(browse, admin, add, view):
    add("Pump")
    dashboards.create_dashboard(admin, "Monday", [(view("All").id, "list")])
    page = browse()
    assert "Pump" not in page.goto("/dashboards/1").text()
    page.get_by_role("link", name="Pump").wait_for()
    plain = browse(java_script_enabled=False)
    plain.goto("/dashboards/1", wait_until="commit")
    plain.get_by_role("link", name="Pump").wait_for()


def test_each_reader_sees_only_what_they_may(visit_as, api, cast, worktype, add, view):
    add("Mine", builtins={"assignee": cast["member"].id}), add("Theirs", bonus=9)
    every, secret = view("All"), view("Big bonuses", filter="values.bonus:gt:5")
    shown = [(every.id, "number"), (secret.id, "number"), (every.id, "list")]
    dashboards.create_dashboard(cast["admin"], "Monday", shown, shared=True)
    api.patch(f"worktypes/{worktype.id}", {"own_items": {"roles": ["member"]}})
    member = visit_as("member")
    count, listed = parts(member)
    assert (count, "Mine" in listed, "Theirs" in listed) == ("All 1 item in Work order", True, False)
    assert member.get("/dashboards/1/parts/2").status == 404
    assert visit_as("outsider").get("/dashboards/1").status == 404
    views.delete_view(cast["admin"], secret.id)
    page = member.get("/dashboards/1?whole=1")
    assert ("1 part is left out" in page.text, "Big bonuses" in page.source) == (True, False)


def test_a_deleted_view_is_named(visit_as, api, admin, view):
    saved = view("First name")
    dashboards.create_dashboard(admin, "Monday", [(saved.id, "chart")], shared=True)
    api.patch(f"views/{saved.id}", {"name": "Backlog"})
    api.delete(f"views/{saved.id}")
    assert parts(visit_as("viewer")) == ["Backlog The view “Backlog” has been deleted."]


def test_what_is_private_stays_so(visitor, visit_as, admin, view):
    dashboards.create_dashboard(admin, "Monday", [(view("Notes", shared=False).id, "list")])
    assert visit_as("designer").get("/dashboards/1").status == 404
    page = visitor.submit(visitor.get("/dashboards/1/settings"), "Save", {"shared": "y"})
    assert (page.status, "“Notes” is private" in page.text) == (422, True)
