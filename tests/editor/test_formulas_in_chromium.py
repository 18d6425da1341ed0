"""From the formula box to a form that calculates, from the keyboard."""

import re

from playwright.sync_api import expect

from tests.editor.test_in_chromium import publish

FIELDS = [
    {"key": "qty", "title": "Quantity", "type": "integer"},
    {"key": "price", "title": "Price", "type": "number"},
    {"key": "total", "title": "Total", "type": "number"},
    {"key": "deposit", "title": "Deposit", "type": "number", "default_formula": "{total} / 10"},
    {"key": "approver", "type": "text", "when": [{"formula": "{total} > 500", "then": {"visible": True}}]},
]


def test_a_formula_is_written_tried_and_then_calculates_as_someone_types(make_worktype, api, browse):
    worktype = make_worktype(*FIELDS)
    api.post("items", {"worktype": worktype.id, "name": "Pump", "values": {"qty": 2, "price": 7}})
    page = browse()
    page.goto(f"/schemas/{worktype.schema.number}?field=total")
    page.get_by_text("Conditions, checks and formulas").click()
    page.get_by_label("Its value").select_option("formula")
    page.get_by_role("button", name="Write a formula instead").click()
    box, result = page.get_by_label("Formula", exact=True), page.locator("#calculation-result")
    expect(box).to_be_focused()
    page.keyboard.type("{qua")
    page.keyboard.press("Enter")
    page.keyboard.type(" * {Prize}")
    expect(result.locator("mark")).to_have_text("{Prize}")
    for _ in "ze}":
        page.keyboard.press("Backspace")
    page.keyboard.press("Tab")
    expect(box).to_have_value("{Quantity} * {Price}")
    expect(result).to_contain_text(re.compile(r"Pump\s*14"))
    box.blur()
    expect(page.locator("#preview output")).to_be_visible()
    page.locator("#preview [name='values.qty']").fill("3")
    page.locator("#preview [name='values.price']").fill("5")
    expect(result).to_contain_text(re.compile(r"answers\s*15"))
    publish(page)

    page.goto(f"/worktypes/{worktype.key}/new")
    price, deposit = page.get_by_label("Price"), page.get_by_label("Deposit")
    page.get_by_label("Quantity").fill("2")
    price.press_sequentially("30")
    expect(page.locator("output")).to_have_text("60")
    expect(deposit).to_have_value("6")
    page.keyboard.type("0")
    expect(page.get_by_label("Approver")).to_be_visible()
    expect(price).to_have_value("300")
    deposit.fill("50")
    price.fill("400")
    expect(page.locator("output")).to_have_text("800")
    page.locator("[name=name]").fill("Valve")
    page.get_by_role("button", name="Save", exact=True).click()
    page.wait_for_url(re.compile(r"/items/\d+$"))
    assert api.get("items")["data"][0]["values"] == {"qty": 2, "price": 400, "total": 800, "deposit": 50}
