import re

from playwright.sync_api import expect

from tests.lists.conftest import LIST

expect.set_options(timeout=20_000)


def test_searching_filtering_editing_and_selecting_keep_the_focus_and_the_address(browse, cast, add):
    pump = add("Pump", kind="net", cost=5)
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
    page.get_by_role("link", name=f"Edit Cost of #{pump.number}").press("Enter")
    page.locator("[data-in-place] input[type=text]").fill("7.5")
    page.keyboard.press("Enter")
    expect(page.locator(f"#row-{pump.number}")).to_contain_text("7.5")
    expect(page.get_by_role("link", name=f"Edit Cost of #{pump.number}")).to_be_focused()

    expect(page.locator("#bulk")).to_be_hidden()
    for key in "xkxe":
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

    def drag_to(place):
        card, lane = page.locator(".cards > li").bounding_box(), page.locator(f"#lane-{place} .cards").bounding_box()
        page.mouse.move(card["x"] + 100, card["y"] + card["height"] - 6)
        page.mouse.down()
        page.mouse.move(card["x"] + 110, card["y"] + card["height"] + 4, steps=3)
        expect(page.locator("#lane-2")).to_have_class(re.compile("barred"))
        page.mouse.move(lane["x"] + 50, lane["y"] + 30)
        page.mouse.move(lane["x"] + 60, lane["y"] + 40, steps=3)
        page.mouse.up()

    drag_to(2)
    expect(page.locator("#lane-0 li")).to_have_count(1)
    drag_to(1)
    expect(page.locator("#toasts")).to_contain_text(f"Moved #{item.number} to In progress")
    expect(page.locator("#lane-1 [data-item-link]")).to_be_focused()

    page.keyboard.press(".")
    expect(page.locator("#lane-2 [data-item-link]")).to_be_focused()
    assert api.get(f"items/{item.id}")["status"] == closed
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.get_by_role("button", name="Move to Open")).to_be_focused()
    api.patch(f"items/{item.id}", {"status": working})
    page.keyboard.press("Enter")
    expect(page.locator("#toasts")).to_contain_text("Someone else changed this")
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
