"""Working in the list without JavaScript: menus, the selection, the last row, groups, totals and the side panel."""

from datetime import timedelta
from decimal import Decimal

from tests.lists.conftest import LIST, headings, names
from webapp.pages.lists import table
from webapp.services.lists import listings, quick_edits

DEPENDENT = {"type": "text", "title": "Port", "when": [{"field": "kind", "is": ["net"], "then": {"visible": True}}]}


def entries(page):
    return [each.select_one(".grow").get_text() for each in page.html.select(".popup-content .menu-item:has(.grow)")]


def texts(page, selector):
    return [" ".join(each.get_text(" ").split()) for each in page.html.select(selector)]


def test_a_status_changes_in_two_presses_and_is_undone_even_where_no_move_leads_back(visitor, api, worktype, add):
    opened, working, closed = worktype.statuses
    api.patch(f"worktypes/{worktype.id}/statuses/{opened}", {"destinations": [working]})
    api.patch(f"worktypes/{worktype.id}/statuses/{working}", {"destinations": [closed]})
    item = add("Pump")
    menu = visitor.submit(visitor.get(f"{LIST}?q=pump"), f"Edit Status of #{item.number}")
    assert entries(menu) == ["Open", "In progress"]
    page = visitor.submit(menu, "In progress")
    assert (page.url, api.get(f"items/{item.id}")["status"]) == (f"{LIST}?q=pump", working)
    assert "Undid the change" in visitor.submit(page, "Undo").text
    assert api.get(f"items/{item.id}")["status"] == opened
    assert "changed since" in visitor.submit(page, "Undo").text


def test_only_ones_own_fresh_edit_can_be_undone(visit_as, add, monkeypatch):
    item, member, other = add(), visit_as("member"), visit_as("designer")
    page = member.submit(member.submit(member.get(LIST), f"Edit Kind of #{item.number}"), "Desk")
    other.get(LIST)
    assert "not undone" in other.post(LIST, {"do": "undo", "item": item.number, "revision": 2}).text
    monkeypatch.setattr(quick_edits, "UNDO_WITHIN", timedelta(0))
    assert "too late" in member.submit(page, "Undo").text


def test_a_pick_that_would_clear_another_field_asks_first_and_undo_brings_it_back(visitor, api, add, republish):
    republish(port=DEPENDENT)
    item = add(kind="net", port="A7")
    number = item.number
    for menu in (
        f"/board?by=values.kind&moving={number}-1",
        f"?menu={number}:values.kind",
        f"?menu=picked:values.kind&item={number}",
    ):
        asked = visitor.submit(visitor.get(LIST + menu), "Desk")
        assert ("“Port” will be cleared" in asked.text, api.get(f"items/{item.id}")["values"]["port"]) == (True, "A7")
        done = visitor.submit(asked, "Make the change")
        assert "port" not in api.get(f"items/{item.id}")["values"]
        visitor.submit(done, "Undo")
        assert api.get(f"items/{item.id}")["values"]["port"] == "A7"


def test_people_yes_or_no_and_several_options_have_menus_and_other_values_a_form(visitor, api, cast, add, republish):
    republish(teams={"type": "multienum", "title": "Teams", "options": ["Red", "Blue"]})
    item = add()

    def menu(path):
        return visitor.get(f"{LIST}?menu={item.number}:{path}")

    visitor.submit(visitor.get(menu("assignee").url + "&who=mem"), "member")
    for path, choice in (("urgent", "No"), ("teams", "Red"), ("teams", "Blue"), ("teams", "Red")):
        visitor.submit(menu(f"values.{path}"), choice)
    saved = api.get(f"items/{item.id}")
    assert (saved["assignee"], saved["values"]["urgent"], len(saved["values"]["teams"])) == (
        cast["member"].id,
        False,
        1,
    )
    assert "Cleared “Assignee”" in visitor.submit(menu("assignee"), "Nobody").text
    assert menu("values.cost").url == f"/items/{item.number}/edit?only=values.cost"


def test_ticks_are_kept_across_pages_and_reach_several_worktypes(visitor, api, make_worktype, add, monkeypatch):
    monkeypatch.setattr(table, "PAGE_SIZE", 2)
    first, _, last = add("a", to=make_worktype(name="Ticket")), add("b"), add("c")
    second = visitor.submit(visitor.get("/items"), "Keep these and turn the page", {"item": last.number})
    assert [int(each["value"]) for each in second.html.select("[name=item][checked]")] == [last.number]
    menu = visitor.submit(second, "Status of the selected", {"item": [first.number, last.number]})
    page = visitor.submit(menu, "Closed")
    assert "Changed 2 items." in page.text
    assert [each["name"] for each in api.get("items", filter="status:eq:Closed")["data"]] == ["c", "a"]
    assert "Put 2 items back." in visitor.submit(page, "Undo").text
    assert [visitor.get(f"{LIST}?item={bad}").status for bad in ("x", "1-99999999")] == [400, 400]


def test_the_last_row_adds_an_item_that_meets_the_filters_or_leads_to_the_form(visitor, add, republish):
    add("Pump", kind="net")
    listed = f"{LIST}?filter=values.kind:eq:net"
    assert names(visitor.submit(visitor.get(listed), "Add", {"name": "Hose"})) == ["Hose", "Pump"]
    republish(site={"type": "text", "required": True})
    form = visitor.submit(visitor.get(listed), "Add", {"name": "Belt"})
    visitor.submit(form, "Save", {"values.site": "Yard"})
    assert names(visitor.get(listed))[0] == "Belt"


def test_a_headings_menu_sorts_groups_hides_and_opens_the_field(visitor, visit_as, worktype, add):
    add("a", kind="net", cost=2), add("b", kind="desk", cost=1), add("c", kind="net", cost=1)
    page = visitor.get(f"{LIST}?column=values.kind&column=values.cost")

    def choose(column, entry):
        return visitor.click(visitor.submit(page, f"Menu of {column}"), entry)

    page = choose("Kind", "Sort ascending")
    assert names(choose("Cost", "Sort by this next")) == ["c", "a", "b"]
    assert headings(choose("Cost", "Move left"))[2:] == ["Cost", "Kind"]
    assert headings(choose("Kind", "Hide"))[2:] == ["Cost"]
    assert texts(choose("Kind", "Group by this"), ".group-row") == ["Network 2 3", "Desk 1 1"]
    assert choose("Cost", "Edit this field").url.endswith("?field=cost")
    assert "Edit this field" not in visit_as("member").get(f"{LIST}?menu=column:values.cost").text


def test_totals_are_exact_over_all_that_match_and_a_long_list_adds_up_when_asked(visitor, add, monkeypatch):
    monkeypatch.setattr(table, "PAGE_SIZE", 1)
    monkeypatch.setattr(listings, "GROUPED_ROWS", 1)
    monkeypatch.setattr(listings, "LEAST_ROWS", 1)
    for cost in ("0.1", "0.2", "1000"):
        add(cost, kind="net", cost=Decimal(cost))
    costs = f"{LIST}?column=values.cost"
    assert texts(visitor.get(f"{costs}&filter=values.cost:lt:1"), ".total-row") == ["Total of all 2 items 0.3"]
    monkeypatch.setattr(listings, "SHORT", 2)
    assert texts(visitor.click(visitor.get(costs), "Add up"), ".total-row") == ["Total of all 3 items 1,000.3"]
    grouped = visitor.get(f"{costs}&group=values.kind")
    assert (texts(grouped, ".group-row"), names(grouped)) == (["Network 3 1,000.3"], ["1000"])
    assert texts(visitor.click(grouped, "List all 3 items of Network"), "#total") == ["3 items"]


def test_the_panel_steps_through_the_list_and_on_to_the_next_page(visitor, add, monkeypatch):
    monkeypatch.setattr(table, "PAGE_SIZE", 2)
    top = [add(name) for name in "cba"][-1]
    page, seen = visitor.click(visitor.get(LIST), f"Open #{top.number} beside"), []
    for step in ("Next item", "Next item", "Previous item", "Close the item"):
        seen += texts(page, "#panel h1")
        page = visitor.click(page, step)
    assert (seen, page.url) == (["a", "b", "c", "b"], LIST)
    assert "There is no such item" in visitor.get(f"{LIST}?open=999").text


def test_overdue_is_marked_until_the_item_is_closed(visitor, add):
    for name, status, due in (("late", "Open", "2001"), ("done", "Closed", "2001"), ("soon", "Open", "2999")):
        add(name, builtins={"status": status, "due": f"{due}-01-01T00:00:00Z"})
    assert texts(visitor.get(LIST), "tbody th") == ["soon", "done", "late Overdue"]
    assert texts(visitor.get(f"{LIST}?column=due"), "tr:has(.overdue) th") == ["late"]
    assert visitor.get(f"{LIST}/board").text.count("Overdue") == 1
