import re

from playwright.sync_api import expect

from tests.lists.conftest import LIST
from webapp.pages.lists import table
from webapp.services.lists import listings

expect.set_options(timeout=20_000)


def test_searching_filtering_and_selecting_keep_the_focus_and_the_address(browse, cast, add):
    add("Pump", kind="net", cost=5)
    add("Pump house", kind="net", builtins={"assignee": cast["member"].id})
    add("Valve", kind="desk")
    page = browse("member")
    page.goto(LIST)
    names = page.locator("tbody [data-item-link]")

    page.keyboard.press("/")
    page.keyboard.type("pump")
    expect(names).to_have_text(["Pump house", "Pump"])
    expect(page.get_by_role("searchbox", name="Search")).to_be_focused()

    page.locator("#add-filter summary").click()
    page.get_by_role("button", name="Cost", exact=True).click()
    expect(page.locator("[name=first]")).to_be_focused()
    page.keyboard.type("lots")
    page.keyboard.press("Enter")
    expect(page.locator(".filter-form")).to_contain_text("is not a number")
    page.fill("[name=first]", "1")
    page.keyboard.press("Enter")
    expect(names).to_have_text(["Pump"])
    expect(page).to_have_url(re.compile(r"\?q=pump&filter=values.cost:gte:1$"))
    page.get_by_role("link", name="Remove the filter").click()
    expect(names).to_have_count(2)
    page.go_back()
    expect(names).to_have_text(["Pump"])

    page.goto(LIST)
    expect(page.locator("#bulk")).to_be_hidden()
    for key in "jjxjxe":
        page.keyboard.press(key)
    page.get_by_role("checkbox", name="Kind").check()
    page.locator("select[name='values.kind']").select_option("Desk")
    page.get_by_role("button", name="Change 2 items").click()
    expect(page.locator("main")).to_contain_text("2changed")

    page.goto(f"{LIST}/chart?by=values.kind&add=assignee")
    page.get_by_role("combobox", name="Value").fill("mem")
    page.get_by_role("option", name="member").click()
    page.get_by_role("button", name="Apply").click()
    expect(page.get_by_role("link", name="Desk: 1")).to_be_visible()
    page.get_by_role("link", name="Desk: 1").click()
    expect(names).to_have_text(["Pump house"])


def test_a_card_is_dragged_or_moved_by_key_only_where_its_status_leads(browse, api, worktype, add):
    opened, working, closed = worktype.statuses
    api.patch(f"worktypes/{worktype.id}/statuses/{opened}", {"destinations": [working]})
    item = add("Pump")
    page = browse("member")
    page.goto(f"{LIST}/board")

    def drag_over(*places):
        card = page.locator(".cards > li").bounding_box()
        page.mouse.move(card["x"] + 100, card["y"] + card["height"] - 6)
        page.mouse.down()
        page.mouse.move(card["x"] + 110, card["y"] + card["height"] + 4, steps=3)
        expect(page.locator("#lane-2")).to_have_class(re.compile("barred"))
        for place in places:
            lane = page.locator(f"#lane-{place} .cards").bounding_box()
            page.mouse.move(lane["x"] + 60, lane["y"] + 40, steps=3)
            expect(page.locator("#lane-1")).to_have_class("lane target" if place == 1 else "lane")
        page.mouse.up()

    drag_over(1, 2)
    expect(page.locator(".barred, [aria-busy]")).to_have_count(0)
    assert api.get(f"items/{item.id}")["revision"] == 1
    drag_over(2, 1)
    expect(page.locator("#outcome")).to_contain_text(f"Set “Status” of #{item.number} to “In progress”")
    page.keyboard.press("u")
    expect(page.locator("#lane-0 [data-item-link]")).to_be_focused()
    page.keyboard.press(".")
    expect(page.locator("#lane-1 [data-item-link]")).to_be_focused()

    page.keyboard.press(".")
    expect(page.locator("#lane-2 [data-item-link]")).to_be_focused()
    assert api.get(f"items/{item.id}")["status"] == closed
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.get_by_role("button", name="Move to Open")).to_be_focused()
    api.patch(f"items/{item.id}", {"status": working})
    page.keyboard.press("Enter")
    expect(page.locator("#outcome")).to_contain_text("Someone else changed this")
    expect(page.locator("#lane-1 li")).to_have_count(1)
    expect(page).to_have_url(re.compile("/board$"))


def test_without_javascript_a_filter_shows_the_controls_that_it_needs_and_ticking_brings_up_the_actions(browse, add):
    add("Pump", cost=5)
    add("Valve")
    page = browse("member", java_script_enabled=False)
    page.goto(f"{LIST}?add=values.cost")
    expect(page.locator("[name=last]")).to_be_visible()
    page.locator("#filter-is").select_option("is not empty")
    expect(page.locator("[name=first]")).to_be_hidden()
    page.get_by_role("button", name="Apply").click()
    page.locator("tbody [name=item]").check()
    page.get_by_role("button", name="Move to the trash").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Move 1 item to the trash")


def test_the_grid_is_worked_by_mouse_and_by_key_and_nothing_shifts(browse, api, cast, add):
    valve, pump = add("Valve", kind="desk"), add("Pump", cost=5)
    page = browse("member")
    page.goto(f"{LIST}?column=status&column=assignee&column=values.cost")
    row, popup, press = page.locator(f"#row-{pump.number}"), page.locator("#popup"), page.keyboard.press

    def button(title, item=pump):
        return page.get_by_role("button", name=f"Edit {title} of #{item.number}")

    def edges():
        return [each.bounding_box()["x"] for each in page.locator("thead th").all()]

    before = edges()
    button("Status").click()
    popup.get_by_role("button", name="In progress").click()
    expect(row).to_contain_text("In progress")
    expect(button("Status")).to_be_focused()
    press("ArrowRight"), press("Enter")
    expect(popup.get_by_role("searchbox")).to_be_focused()
    page.keyboard.type("desi"), press("Enter")
    expect(row).to_contain_text("designer")
    assert edges() == before
    press("u")
    expect(row).not_to_contain_text("designer")

    press("ArrowRight"), press("ArrowDown"), press("Enter")
    expect(popup.locator("[type=text]")).to_be_focused()
    page.keyboard.type("7.5"), press("Enter")
    expect(page.locator(".total-row")).to_contain_text("12.5")
    expect(button("Cost", valve)).to_be_focused()
    press("Enter")
    popup.locator("[type=text]").fill("1"), page.locator("h1").click()
    expect(page.locator(".total-row")).to_contain_text("6")
    page.get_by_role("button", name="Undo").click()
    expect(page.locator(".total-row")).to_contain_text("12.5")
    button("Cost", valve).focus()
    press("Enter")
    popup.locator("[type=text]").fill("99"), press("Escape")
    expect(popup).to_be_hidden()
    press("ArrowDown")
    page.keyboard.type("Hose"), press("Enter")
    expect(page.locator("[data-item-link]")).to_have_text(["Hose", "Pump", "Valve"])
    expect(page.locator("#new-name")).to_have_value("")
    assert api.get(f"items/{valve.id}")["values"]["cost"] == 7.5

    page.get_by_role("link", name="Pump", exact=True).click()
    expect(page.locator("#panel h1")).to_have_text("Pump")
    page.locator("#panel textarea").fill("Half a thought")
    page.get_by_role("link", name="Next item").click()
    expect(page).to_have_url(re.compile(f"open={valve.number}$"))
    expect(page.locator("#panel textarea")).to_have_value("")
    press("Escape")
    expect(page.get_by_role("link", name="Valve", exact=True)).to_be_focused()

    page.get_by_role("button", name="Menu of Status").click()
    popup.get_by_role("link", name="Group by this").click()
    page.get_by_role("button", name="Items of Open").click()
    expect(page.locator("[data-item-link]:visible")).to_have_text(["Pump"])


def test_the_selection_is_what_was_chosen_whatever_page_or_filter_follows(browse, api, add, monkeypatch):
    monkeypatch.setattr(table, "PAGE_SIZE", 2)
    monkeypatch.setattr(listings, "SHORT", 3)
    for kind in ("net", "desk", "net", "desk", "net"):
        add(kind, kind=kind)
    page = browse("member")
    page.goto(f"{LIST}?filter=values.kind:eq:net")
    picked, ticks = page.locator(".picked"), page.locator("tbody [name=item]")

    ticks.first.check()
    page.get_by_role("link", name="Next").click()
    expect(picked).to_have_text("1 selected, 1 not shown here")
    page.get_by_label("All 3 that match").check()
    page.get_by_role("link", name="Remove the filter").click()
    expect(picked).to_have_text("3 selected, 2 not shown here")
    page.locator("#picked-status").click()
    page.locator("#popup").get_by_role("button", name="Closed").click()
    expect(page.locator("#outcome")).to_contain_text("Changed 3 items.")
    assert [each["name"] for each in api.get("items", filter="status:eq:Closed")["data"]] == ["net"] * 3
    page.get_by_role("button", name="Undo").click()
    expect(page.locator("#outcome")).to_contain_text("Put 3 items back.")

    page.get_by_label("All 5 items").check()
    expect(picked).to_have_text("5 selected")
    page.get_by_role("searchbox", name="Search").fill("desk")
    expect(page.locator("#toasts")).to_contain_text("The selection was cleared")
    expect(page.locator("#bulk")).to_be_hidden()
