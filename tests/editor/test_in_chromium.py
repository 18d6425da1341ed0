import re

import pytest
from playwright.sync_api import expect

from tests.clients import PASSWORD
from tests.editor.genesys_sample import SAMPLE
from tests.servers import eventually
from webapp import exactjson


def press(page, name):
    page.get_by_role("main").get_by_role("button", name=name).first.click()


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).first.click()


def says(page, text):
    expect(page.get_by_role("main")).to_contain_text(text)


def add_field(page, label, title, *, required=False):
    page.get_by_role("button", name=f"Add {label}", exact=True).click()
    page.get_by_label("Title", exact=True).fill(title)
    page.get_by_label("Required", exact=True).set_checked(required)
    press(page, "Done")
    expect(page.locator("#preview")).to_contain_text(title)


def publish(page, *sentences):
    press(page, "Review and publish")
    for sentence in sentences:
        says(page, sentence)
    for fold in page.locator("#publish-options > summary").all():
        fold.click()
    press(page, re.compile("^Publish (version|changes|and delete)"))
    says(page, "is published")


def save_item(page, name):
    page.locator("[name=name]").fill(name)
    page.get_by_role("button", name="Save", exact=True).click()
    page.wait_for_url(re.compile(r"/items/\d+$"))
    return page.url


def enter(page, key, value):
    control = page.locator(f"[name='values.{key}']")
    if key.endswith("_enum"):
        control.select_option(value)
    elif key.endswith("_checkbox"):
        control.nth(0 if value else 1).check()
    elif key.endswith("_datetime"):
        control.fill(value[:16])
    else:
        control.fill(", ".join(value) if isinstance(value, list) else str(value))


def held_request(page, held):
    # Playwright calls a route's handler only while it is being asked something.
    return eventually(lambda: page.title() and held)[0]


def is_on_version(page, version):
    expect(page.locator(".page-title .badge")).to_have_text(f"Version {version}")


@pytest.fixture
def sample(request):
    """Genesys' own example of all its types, or our small one where the public samples are absent."""
    try:
        return exactjson.parse((request.getfixturevalue("samples") / "genesys" / "all_types.json").read_text())
    except pytest.skip.Exception:
        return SAMPLE


@pytest.fixture(params=[True, False], ids=["with JavaScript", "without JavaScript"])
def scripted(request):
    return request.param


@pytest.fixture
def first_visit(sample, scripted, serve, chromium):
    """A browser at the link that a server with an empty data folder prints."""
    server, errors = serve(), []
    with chromium.new_context(base_url=server.url, java_script_enabled=scripted) as context:
        page = context.new_page()
        page.on("pageerror", lambda error: errors.append(error))
        page.goto(re.search(r"/first-run/\w+", server.output)[0])
        yield page
    assert not errors


def test_the_main_job_from_an_empty_data_folder(first_visit, sample, scripted):
    page, values = first_visit, sample["customFields"][0]
    properties = sample["schema"]["jsonSchema"]["properties"]
    key = next(key for key in properties if key.endswith("_integer"))
    title, most = properties[key]["title"], properties[key]["maximum"]

    # The first account, a pasted schema and its worktype.
    for name, text in {"name": "Operations lead", "email": "lead@example.com", "password": PASSWORD}.items():
        page.locator(f"[name={name}]").fill(text)
    press(page, "Create account")
    page.locator("main a[href='/schemas/new']").click()
    follow(page, "JSON")
    page.get_by_label("Schema document").fill(exactjson.dumps(sample["schema"]))
    press(page, "Create schema")
    publish(page, "Publishes version 1.", "(strict)")
    new_item = page.url

    # Its form. Without JavaScript a wrong value is flagged on saving.
    for each, value in values.items():
        enter(page, each, value)
    enter(page, key, most + 1)
    page.keyboard.press("Tab") if scripted else press(page, "Save")
    expect(page.locator(f"[data-control='values.{key}'] .field-error")).to_contain_text(f"Enter {most} or less.")
    enter(page, key, values[key])
    old_item = save_item(page, "Old item")
    for each, value in values.items():
        if each.endswith(("text", "_url", "_identifier", "_tag")):
            says(page, value[0] if isinstance(value, list) else value)

    # Widening and adding make version 2. Narrowing is refused.
    page.goto("/schemas/1")
    press(page, title)
    page.get_by_label("Maximum").fill(str(most - 1))
    press(page, "Done")
    expect(page.locator("#value-max-error")).to_contain_text("a limit can be widened, but never narrowed")
    page.get_by_label("Maximum").fill(str(most * 2))
    add_field(page, "Date", "Follow-up")
    changes = (f"goes from {most} to {most * 2}.", "“Follow-up” is added as an optional field.")
    publish(page, "Creates version 2. 1 item stays on version 1.", *changes)

    # Each item is on its own version, and the versions page shows the difference.
    page.goto(f"{old_item}/edit")
    expect(page.get_by_label("Follow-up")).to_have_count(0)
    save_item(page, "Old item, edited")
    is_on_version(page, 1)
    page.goto(new_item)
    enter(page, key, most * 2)
    save_item(page, "New item")
    is_on_version(page, 2)
    page.goto("/schemas/1/versions")
    for change in changes:
        says(page, change)

    # A versioned schema, by clicking alone.
    page.goto("/schemas/new")
    page.get_by_label("Name", exact=True).fill("Inspection")
    press(page, "Create and add fields")
    add_field(page, "Text", "Site")
    publish(page, "Publishes version 1.", "(versioned)")
    item = save_item(page, "Boiler room")
    page.goto("/schemas/2")
    add_field(page, "Number", "Hours")
    publish(page, "Updates version 1 in place. 1 item gets the change at once.")
    page.goto("/schemas/2")
    add_field(page, "Yes or no", "Passed", required=True)
    publish(page, "Creates version 2. 1 item stays on version 1.")
    page.goto(f"{item}/edit")
    is_on_version(page, 1)
    expect(page.get_by_label("Hours")).to_be_visible()
    expect(page.get_by_text("Passed")).to_have_count(0)


def test_edits_are_saved_as_they_are_made_and_tried_in_the_preview(design, browse, chromium):
    editor = design(
        {"key": "kind", "title": "Kind", "type": "enum", "options": ["Repair", "Refit"], "section": "Job"},
        {"key": "cost", "title": "Cost", "type": "number", "section": "Money"},
    )
    page = browse()
    page.goto(editor.url)
    preview = page.locator("#preview")

    # The answer to a save arrives while the next control is being typed in.
    press(page, "Add Text")
    expect(page.locator("#title")).to_be_focused()
    held = []
    page.route(f"**{editor.url}", lambda route: held.append(route), times=1)
    page.keyboard.type("Part")
    with chromium.hurried():
        page.get_by_label("Help").click()
        request = held_request(page, held)
        page.keyboard.type("From the ")
        request.continue_()
    expect(preview).to_contain_text("Part")
    page.keyboard.type("**catalogue**")

    page.get_by_text("Conditions", exact=False).first.click()
    expect(preview.locator("strong")).to_have_text("catalogue")
    press(page, "Add a condition")
    page.get_by_label("The field that it depends on").select_option(label="Kind")
    page.locator("#when-0-is > summary").click()
    page.get_by_role("checkbox", name="Repair").check()
    expect(preview.get_by_label("Part")).to_be_hidden()
    preview.get_by_label("Kind").select_option("Repair")
    expect(preview.get_by_label("Part")).to_be_visible()

    # A link waits for the edit that was left for it.
    page.get_by_label("Most characters").fill("12")
    follow(page, "JSON")
    expect(page.get_by_label("Schema document")).to_have_value(re.compile('"max_length": 12'))

    page.goto(editor.url)
    cards = page.locator(".field-card")
    with page.expect_response(f"**{editor.url}"):
        cards.nth(1).locator(".grip").drag_to(cards.first, target_position={"x": 40, "y": 4})
    assert [(key, field["section"]) for key, field in editor.fields.items()][:2] == [("cost", "Job"), ("kind", "Job")]


@pytest.mark.parametrize("answer_comes", ["during the press", "after the press"])
def test_a_button_pressed_while_a_save_is_on_its_way_still_works(design, browse, chromium, answer_comes):
    editor = design({"key": "kind", "title": "Kind", "type": "enum", "options": ["Repair", "Refit"]})
    page = browse()
    page.goto(editor.url)
    press(page, "Add Text")
    held = []
    page.route(f"**{editor.url}", lambda route: held.append(route), times=1)
    page.get_by_label("Title", exact=True).fill("Part")
    # The editor waits a second for a press to end. With slower timers, no stall of this test lasts that long.
    page.evaluate("() => { const wait = setTimeout; setTimeout = (work, ms, ...rest) => wait(work, ms * 25, ...rest) }")
    with chromium.hurried():
        page.get_by_text("Conditions").first.click()
        request = held_request(page, held)
        page.get_by_role("button", name="Add a condition").hover()
        page.mouse.down()
        if answer_comes == "after the press":
            page.mouse.up()
        with page.expect_request_finished():
            request.continue_()
        if answer_comes == "during the press":
            page.mouse.up()
    expect(page.get_by_label("The field that it depends on")).to_have_count(1)
    expect(page.get_by_label("Title", exact=True)).to_have_value("Part")


def test_the_difference_between_versions_is_swapped_in_at_its_own_address(design, browse):
    editor = design({"key": "cost", "title": "Cost", "type": "integer", "max": 100})
    for most in ("50", "20"):
        editor.change("cost", max=most)
        editor.publish()
    page = browse()
    page.goto(f"{editor.url}/versions")
    with page.expect_request(lambda request: request.headers.get("hx-request")):
        page.get_by_label("Compare").select_option("1")
    says(page, "goes from 100 to 20")
    page.wait_for_url("**/versions?from=1&to=3")
    page.reload()
    says(page, "goes from 100 to 20")
    page.go_back()
    says(page, "goes from 50 to 20")


def test_the_keyboard_undoes_and_redoes_and_the_bar_stays_on_one_line(design, browse):
    editor = design(*({"key": key, "title": key.title(), "type": "text"} for key in ("site", "part", "note", "cause")))
    page = browse(viewport={"width": 1360, "height": 800})
    page.goto(f"{editor.url}?field=site")
    title = page.get_by_label("Title", exact=True)
    title.fill("Place")
    page.keyboard.press("Tab")
    says(page, "1 unpublished change")
    assert abs(page.locator("#undo").bounding_box()["y"] - page.locator("#review").bounding_box()["y"]) < 5

    page.keyboard.press("Control+z")
    expect(title).to_have_value("Site")
    page.keyboard.press("Control+Shift+z")
    expect(title).to_have_value("Place")
