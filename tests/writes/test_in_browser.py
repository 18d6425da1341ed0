from playwright.sync_api import expect

from tests.forms.reading import choice, when


def test_an_edit_in_place_says_what_it_clears_and_waits(browse, desk):
    orders = desk(
        choice("kind", "repair", "survey", title="Kind"),
        {"key": "part", "title": "Part", "type": "text", "when": when("kind", "repair", visible=True)},
    )
    made, page = orders.add({"kind": "repair", "part": "Seal"}), browse("member")
    page.goto("/items/1")
    page.get_by_role("link", name="Edit Kind").click()
    page.select_option("[name='values.kind']", "survey")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.locator("#side-effects")).to_contain_text("“Part” will be cleared. It holds “Seal”.")
    expect(page.locator("#side-effects")).to_be_focused()
    assert orders.read(made) == [(1, {"kind": "repair", "part": "Seal"})]
    page.get_by_role("button", name="Save anyway").click()
    expect(page.locator("[data-in-place]")).to_have_count(0)
    assert orders.read(made) == [(1, {"kind": "survey"})]
