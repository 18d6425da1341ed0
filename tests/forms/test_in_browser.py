"""The main paths in Chromium."""

from playwright.sync_api import expect

from tests.forms.reading import NEW, PNG, choice, when
from webapp.services.lists import search
from webapp.services.work import items
from webapp.services.work.writer import ItemInput


def save(scope):
    scope.get_by_role("button", name="Save", exact=True).click()


def test_the_form_responds_as_it_is_filled_in(browse, make_worktype, make_item, stored, cast, admin):
    worktype = make_worktype(
        {"key": "cost", "type": "number", "max": 10},
        {"key": "code", "type": "text"},
        choice("region", "kent", when=when("code", "UK", visible=True)),
        {"key": "city", "type": "text", "when": when("region", "kent", visible=True, required=True)},
        {"key": "notes", "type": "richtext"},
        {"key": "labels", "type": "tag"},
        {"key": "owner", "type": "user"},
        {"key": "assets", "type": "reference", "multiple": True},
        {"key": "photos", "type": "attachment"},
    )
    pump = make_item(worktype, {"labels": ["Urgent"]})
    page = browse()
    page.goto(NEW)
    page.get_by_label("cost").fill("11")
    page.keyboard.press("Tab")
    page.keyboard.type("UK")
    expect(page.locator("#item-values-cost-error")).to_contain_text("Enter 10 or less")
    expect(page.get_by_label("region")).to_be_visible()
    expect(page.get_by_label("code")).to_be_focused()
    page.get_by_label("region").select_option("kent")
    page.get_by_label("city").fill("Dover")

    page.get_by_label("notes").fill("**Hot**")
    page.get_by_text("Preview", exact=False).first.click()
    expect(page.locator(".preview strong")).to_have_text("Hot")
    page.get_by_label("labels").press_sequentially("new,ur")
    page.get_by_role("option", name="Urgent").click()
    page.get_by_label("owner").fill("memb")
    expect(page.get_by_role("option", name="member", selected=True)).to_be_visible()
    page.keyboard.press("Enter")
    page.get_by_label("assets").fill("pum")
    page.get_by_role("option", name="#1 Pump").click()
    photos = [{"name": name, "mimeType": "image/png", "buffer": PNG} for name in ("leak.png", "blurred.png")]
    page.get_by_label("photos").set_input_files(photos)
    page.get_by_label("Remove blurred.png").click()
    expect(page.locator(".file img")).to_have_js_property("naturalWidth", 1)

    save(page)
    expect(page.locator("[data-error-summary]")).to_be_focused()
    page.get_by_role("link", name="Name:").click()
    page.keyboard.type("Leak")
    page.locator("#item-values-cost").fill("9")
    expect(page.locator(".field-error")).to_have_count(0)
    page.get_by_role("button", name="Save", exact=True).dblclick()
    page.wait_for_url("**/items/2")

    values = stored(2)
    assert [each["name"] for each in values.pop("photos")] == ["leak.png"]
    typed = {"cost": 9, "code": "UK", "region": "kent", "city": "Dover", "notes": "**Hot**"}
    assert values == typed | {"labels": ["new", "Urgent"], "owner": cast["member"].id, "assets": [pump.id]}
    assert search.count_items(admin, search.Search()) == 2


def test_values_are_edited_in_place_while_other_typing_stays(browse, make_worktype, make_item, stored, admin):
    make_item(make_worktype({"key": "cost", "type": "number"}, {"key": "site", "type": "text"}))
    page = browse()
    page.goto("/items/1")
    page.get_by_label("Comment", exact=True).fill("Half a thought")
    page.get_by_label("Edit site").click()
    page.locator("[name='values.site']").fill("Leeds")
    page.get_by_label("Edit cost").click()
    expect(page.locator("[name='values.cost']")).to_be_focused()
    page.keyboard.type("much\n")
    expect(page.locator(".field-error")).to_contain_text("not a number")
    page.locator("[name='values.cost']").fill("5")
    page.keyboard.press("Enter")
    expect(page.locator(".changes")).to_contain_text("cost")
    expect(page.get_by_label("Edit cost")).to_be_focused()

    items.update_item(admin, 1, ItemInput(values={"site": "York"}))
    save(page)
    expect(page.locator(".saved-value")).to_contain_text("York")
    expect(page.locator("[name='values.site']")).to_have_value("Leeds")
    page.keyboard.press("Escape")
    expect(page.locator(".editable", has_text="York")).to_be_visible()
    page.locator(".status-menu summary").click()
    page.get_by_role("button", name="Closed").click()
    expect(page.locator(".changes").last).to_contain_text("Closed")
    page.get_by_role("button", name="Add comment").click()
    expect(page.locator(".comment .prose")).to_have_text("Half a thought")
    expect(page.locator("#comment")).to_have_value("")
    assert stored() == {"cost": 5, "site": "York"}


def test_without_javascript_a_browser_alters_nothing_untouched(browse, make_worktype, make_item, stored):
    awkward = {
        "longtext": "\r\na\rb\n",
        "email": "ops@bücher.example",
        "time": "09:30:15",
        "datetime": "2025-01-01T09:30:00.123456Z",
        "date": "0001-01-01",
        "tag": [" a, b "],
    }
    follow_up = {"key": "why", "type": "text", "when": when("late", True, visible=True)}
    fields = [{"key": name, "type": name} for name in awkward]
    make_item(make_worktype(*fields, {"key": "late", "type": "checkbox"}, follow_up), awkward)
    page = browse(java_script_enabled=False)
    page.goto("/items/1/edit")
    page.get_by_label("Yes").check()
    page.get_by_role("button", name="Update the form").click()
    page.get_by_label("why").fill("Snow")
    page.keyboard.press("Enter")
    page.wait_for_url("**/items/1")
    assert stored() == awkward | {"late": True, "why": "Snow"}


def test_a_half_typed_date_is_not_saved_as_empty(browse, make_worktype, make_item, stored):
    make_item(make_worktype({"key": "day", "type": "date"}), {"day": "2025-01-31"})
    page = browse()
    page.goto("/items/1/edit")
    page.get_by_label("day").press("Backspace")
    with page.expect_response("**/edit*"):
        page.get_by_label("Description").click()
    save(page)
    expect(page.get_by_label("day")).to_be_focused()
    assert stored() == {"day": "2025-01-31"}
