from tests.lists.conftest import KINDS, LIST, names
from webapp.services.lists import boards

BOARD = f"{LIST}/board"


def lanes(page):
    return {
        lane.select_one("h2 .truncate").get_text(): [
            link.get_text().partition(" ")[2] for link in lane.select("[data-item-link]")
        ]
        for lane in page.html.select(".lane")
    }


def offered(page):
    return [button.get_text().removeprefix("Move to ") for button in page.html.select(".move-form button")]


def test_a_card_moves_only_where_its_status_leads(visitor, api, worktype, add):
    opened, working, closed = worktype.statuses
    api.patch(f"worktypes/{worktype.id}/statuses/{opened}", {"destinations": [working]})
    item = add("Pump")
    menu = visitor.click(visitor.get(BOARD), f"Move #{item.number}")
    assert offered(menu) == ["In progress"]
    refused = visitor.post(BOARD, {"item": item.number, "from": opened, "to": closed})
    assert ("can only move to “In progress”" in refused.text, lanes(refused)["Open"]) == (True, ["Pump"])
    assert lanes(visitor.submit(menu, "Move to In progress")) == {"Open": [], "In progress": ["Pump"], "Closed": []}


def test_any_choice_makes_lanes_with_one_for_the_empty_and_a_retired_option_takes_no_cards(visitor, add, republish):
    old = add("Old", kind="net1")
    add("None")
    republish(kind={"options": [KINDS[2], KINDS[0]]})
    page = visitor.submit(visitor.get(BOARD), "Show", {"by": "values.kind"})
    assert lanes(page) == {"Empty": ["None"], "Desk": [], "Network": [], "Network 1": ["Old"]}
    page = visitor.submit(visitor.click(page, f"Move #{old.number}"), "Move to Empty")
    assert lanes(page) == {"Empty": ["None", "Old"], "Desk": [], "Network": []}
    assert "A board needs a choice" in visitor.get(f"{BOARD}?by=values.cost").text


def test_moving_one_of_several_options_keeps_the_others(visitor, api, add, republish):
    republish(teams={"type": "multienum", "options": KINDS})
    item = add(teams=["net", "net1"])
    menu = visitor.click(visitor.get(f"{BOARD}?by=values.teams"), f"Move #{item.number}")
    visitor.submit(menu, "Move to Desk")
    assert api.get(f"items/{item.id}")["values"]["teams"] == ["net1", "desk"]


def test_a_move_from_a_stale_board_is_a_conflict(visitor, api, add):
    item = add("Pump")
    menu = visitor.click(visitor.get(BOARD), f"Move #{item.number}")
    api.patch(f"items/{item.id}", {"status": "Closed"})
    page = visitor.submit(menu, "Move to In progress")
    assert ("Someone else changed this to “Closed”" in page.text, lanes(page)["Closed"]) == (True, ["Pump"])


def test_a_full_lane_links_to_its_list_and_a_viewer_moves_nothing(visit_as, worktype, add, monkeypatch):
    monkeypatch.setattr(boards, "CARDS", 2)
    for name in ("pump a", "pump b", "pump c", "valve"):
        item = add(name)
    viewer = visit_as("viewer")
    page = viewer.get(f"{BOARD}?q=pump&sort=name")
    assert (lanes(page)["Open"], page.html.select("[data-move]")) == (["pump a", "pump b"], [])
    assert names(viewer.click(page, "List all 3")) == ["pump a", "pump b", "pump c"]
    assert viewer.post(BOARD, {"item": item.number, "from": "", "to": list(worktype.statuses)[1]}).status == 403


def test_people_make_lanes_and_a_moved_card_stays_in_view_in_a_full_one(visitor, api, cast, add, monkeypatch):
    monkeypatch.setattr(boards, "CARDS", 1)
    old = add("Old")
    add("New", builtins={"assignee": cast["member"].id})
    page = visitor.submit(visitor.get(BOARD), "Show", {"by": "assignee"})
    assert list(lanes(page)) == ["Nobody", "admin", "designer", "member", "viewer"]
    page = visitor.submit(visitor.click(page, f"Move #{old.number}"), "Move to member")
    assert (lanes(page)["member"], api.get(f"items/{old.id}")["assignee"]) == (["Old", "New"], cast["member"].id)


def test_a_board_of_several_worktypes_has_one_lane_for_each_name_of_a_status(visitor, make_worktype, add):
    add("Pump")
    call = add("Call", to=make_worktype(name="Ticket"))
    page = visitor.submit(visitor.click(visitor.get("/items/board"), f"Move #{call.number}"), "Move to Closed")
    assert lanes(page) == {"Open": ["Pump"], "In progress": [], "Closed": ["Call"]}
