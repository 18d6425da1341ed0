"""Mentioning, watching and reading, in a browser."""

from playwright.sync_api import expect


def test_a_mention_is_suggested_and_is_read_by_opening_the_item(office, browse):
    office.add()
    page = browse("admin")
    page.goto("/items/1")
    page.locator("#item-menu summary").click()
    page.get_by_role("button", name="Watch").click()
    expect(page.get_by_role("button", name="Stop watching")).to_be_visible()

    member = browse("member")
    member.goto("/items/1")
    box = member.locator("textarea#comment")
    box.press_sequentially("Yours, @ad")
    expect(member.get_by_role("option", selected=True)).to_contain_text("admin")
    box.press("Enter")
    expect(box).to_have_value("Yours, @admin ")
    member.get_by_role("button", name="Add comment").click()
    expect(member.locator(".comment")).to_contain_text("Yours, @admin")

    assert office.kinds("admin") == ["mentioned"]
    page.goto("/inbox")
    count = page.locator("#unread-count")
    page.get_by_role("button", name="Mark as read").click()
    expect(count).to_be_empty()
    page.get_by_role("button", name="Mark as unread").click()
    expect(count).to_have_text("1 unread")
    page.get_by_role("link", name="#1 Leaking pump").click()
    expect(page.get_by_role("heading", name="Activity")).to_be_visible()
    expect(count).to_be_empty()
