"""In Chromium: leaving a form and coming back, a slow line, and the controls that need a pointer."""

from playwright.sync_api import expect

from tests.forms.reading import NEW, PNG, choice
from webapp.services.work import items
from webapp.services.work.writer import ItemInput


def save(page):
    page.get_by_role("button", name="Save", exact=True).click()


def photo(name):
    return {"name": name, "mimeType": "image/png", "buffer": PNG}


def test_a_half_filled_form_outlasts_a_slow_line_back_and_reload(browse, chromium, make_worktype, stored):
    make_worktype(
        {"key": "site", "type": "text", "default": "Leeds"},
        {"key": "labels", "type": "tag"},
        choice("room", *(f"room {n}" for n in range(40))),
        {"key": "photos", "type": "attachment"},
        {"key": "signed", "type": "signature"},
    )
    page = browse()
    page.goto(NEW)
    waiting = []
    page.route("**/new*", lambda route: waiting.append(route))
    with chromium.hurried():
        with page.expect_request("**/new*"):
            page.get_by_label("photos").set_input_files(photo("first.png"))
        page.get_by_label("photos").set_input_files(photo("second.png"))
        page.unroute("**/new*")
    expect(page.locator(".file")).to_have_count(2)

    page.get_by_label("site").clear()
    page.get_by_label("labels").press_sequentially('"big" pipe\n')
    page.get_by_label("room").fill("27")
    page.get_by_role("option", name="Room 27").click()
    pad = page.get_by_role("img", name="A place to draw")
    pad.drag_to(pad, source_position={"x": 20, "y": 60}, target_position={"x": 200, "y": 30})
    page.get_by_label("Name Required").fill("Leak")

    page.goto("/")
    page.go_back()
    expect(page.get_by_text("What you had entered is back")).to_be_visible()
    page.reload()
    expect(page.get_by_label("Name Required")).to_have_value("Leak")
    save(page)
    page.wait_for_url("**/items/1")
    values = stored()
    assert [each["name"] for each in values.pop("photos")] == ["first.png", "second.png"]
    assert values.pop("signed")["drawing"].count("L") > 1
    assert values == {"labels": ['"big" pipe'], "room": "room 27"}
    assert "draft:" not in page.evaluate("Object.keys(sessionStorage).join()")

    page.get_by_label("Comment", exact=True).fill("Half a thought")
    page.get_by_label("Edit site").click()
    page.locator("[name='values.site']").fill("York")
    page.reload()
    expect(page.locator("[name='values.site']")).to_have_value("York")
    expect(page.get_by_label("Comment", exact=True)).to_have_value("Half a thought")

    page.locator("form[action='/sign-out']").evaluate("form => form.requestSubmit()")
    page.wait_for_url("**/sign-in")
    assert "draft:" not in page.evaluate("Object.keys(sessionStorage).join()")


def test_back_never_lays_old_text_over_a_colleagues(browse, make_worktype, make_item, stored, admin):
    worktype = make_worktype(*({"key": key, "type": key} for key in ("longtext", "date", "integer")))
    for scripts in (True, False):
        number = make_item(worktype).number
        page = browse(java_script_enabled=scripts)
        page.goto(f"/items/{number}/edit")
        page.get_by_label("longtext").press_sequentially("Mine")
        page.get_by_label("date", exact=True).fill("2025-01-01")
        page.goto("/")
        page.go_back()
        expect(page.get_by_label("longtext")).to_have_value("Mine")
        save(page)
        page.wait_for_url(f"**/items/{number}")

        theirs = {"longtext": "Theirs", "date": "2025-02-02"}
        items.update_item(admin, number, ItemInput(values=theirs))
        page.go_back()
        page.get_by_label("integer").fill("3")
        save(page)
        page.wait_for_url(f"**/items/{number}")
        assert stored(number) == theirs | {"integer": 3}


def test_a_bulk_edit_comes_back_without_being_carried_out(browse, make_worktype, make_item, stored):
    make_item(make_worktype({"key": "labels", "type": "tag"}))
    page = browse()
    page.goto("/worktypes/work_order/bulk/edit?item=1")
    page.get_by_role("checkbox", name="labels").check()
    page.locator("[name='values.labels']").press_sequentially("urgent\n")
    page.reload()
    expect(page.get_by_label("Remove urgent")).to_be_visible()
    assert stored() == {}
    page.get_by_role("button", name="Change 1 item").click()
    page.wait_for_url("**/jobs/*")
    assert stored() == {"labels": ["urgent"]}
    assert "draft:" not in page.evaluate("Object.keys(sessionStorage).join()")
