"""Named changes, and the review in which a person maps, rehearses, publishes and undoes them."""

import pytest

from tests.editor.designer import Designer
from webapp.services.background import jobs
from webapp.services.changes import rehearsals
from webapp.services.design import working_copies
from webapp.services.lists import views

KIND = {"key": "kind", "title": "Kind", "type": "enum", "options": ["repair", "refit", "install"]}
WHY = {"key": "why", "type": "text", "when": [{"field": "kind", "is": ["refit"], "then": {"visible": True}}]}
ZONE = {"key": "zone", "title": "Zone", "type": "text"}
WEIGHT = {"key": "weight", "title": "Weight", "type": "integer", "unit": "kg", "max": 90}


@pytest.fixture
def orders(desk, visitor, api):
    made = desk(KIND, WHY, ZONE, WEIGHT)
    made.editor = Designer(visitor, api, made.schema)
    return made


def change(orders, key, name, **values):
    visitor = orders.editor.visitor
    form = visitor.click(orders.editor.open(key), name)
    return visitor.submit(form, "Continue to the review", values)


def upgraded(orders, review, items):
    assert "moved to version 2" in orders.editor.visitor.submit(review, "Publish and upgrade").text
    return [values if version == 2 else None for version, values in orders.read(items)]


def save_view(orders, admin, *filters):
    return views.save_view(admin, orders.worktype["id"], "Refits", views.Layout.LIST, {"filter": filters}, shared=True)


def test_a_merge_is_rehearsed_published_and_undone(orders, visitor, admin):
    items, view = orders.add({"kind": "refit", "why": "Worn"}), save_view(orders, admin, "values.kind:eq:refit")
    assert "Used by 2 why Condition · names refit Refits Saved view · names refit" in orders.editor.open("kind").text

    review = change(orders, "kind", "Merge options", options=["repair", "refit"], title="Mend")

    assert "1 would move to version 2" in review.text
    assert "Kind Before: refit After: Mend" in review.text
    assert "Follows Refits Saved view It filters on “Mend” in place of “refit”." in review.text
    assert orders.schema["version"] == 1
    done = visitor.submit(review, "Publish and upgrade")
    assert orders.read(items) == [(2, {"kind": "repair", "why": "Worn"})]
    undone = visitor.submit(done, "Undo it")
    assert orders.read(items) == [(1, {"kind": "refit", "why": "Worn"})]
    assert views.get_view(admin, view.id).arguments == {"filter": ["values.kind:eq:refit"]}
    assert "“Kind” gains the option “refit”" in visitor.submit(undone, "Restore").text


def test_text_becomes_a_choice_of_the_values_in_use(orders, admin):
    items = orders.add(*({"zone": each} for each in ("North Yard", "north  yard", "North Yard", "Dock")))
    view = save_view(orders, admin, "values.zone:eq:dock")
    review = change(orders, "zone", "Turn into a choice")
    assert upgraded(orders, review, items) == [{"zone": "north_yard"}] * 3 + [{"zone": "dock"}]
    assert views.get_view(admin, view.id).arguments == {"filter": ["values.zone:eq:dock"]}


def test_text_becomes_a_number_and_says_which_items_stay(orders):
    items = orders.add({"zone": "$12.50"}, {"zone": "1,250.00"}, {"zone": "ask"})
    review = change(orders, "zone", "Turn into a number")
    assert "1 item Zone: “ask” is not a number." in review.text
    assert "will not convert" not in review.text
    assert upgraded(orders, review, items) == [{"zone": 12.5}, {"zone": 1250}, None]


def test_a_field_is_split(orders):
    items = orders.add({"zone": "N - 1"}, {"zone": "Dock"})
    review = change(orders, "zone", "Split", first="Area", second="Bay")
    assert upgraded(orders, review, items) == [{"area": "N", "bay": "1"}, {"area": "Dock"}]


def test_fields_are_joined(orders):
    orders.publish(why={"when": []})
    items = orders.add({"why": "Worn", "zone": "N"}, {"zone": "S"})
    other = orders.schema["fields"][1]["id"]
    review = change(orders, "zone", "Join", fields=[other], between=", ", title="Note")
    visitor = orders.editor.visitor
    visitor.submit(review, "Publish and upgrade")
    assert [values for _, values in orders.read(items)] == [{"note": "Worn, N"}, {"note": "S"}]


def test_a_unit_is_converted_with_its_limit_and_can_be_upgraded_later(orders, visitor):
    items = orders.add({"weight": 5})
    visitor.submit(change(orders, "weight", "Convert the unit", unit="t"), "Publish version 2 only")
    assert (orders.read(items), float(orders.schema["fields"][3]["max"])) == ([(1, {"weight": 5})], 0.09)

    tried = visitor.submit(visitor.get(f"{orders.editor.url}/upgrade"), "Continue to the dry run")
    visitor.submit(tried, "Upgrade 1 item")

    assert float(orders.read(items)[0][1]["weight"]) == 0.005


def test_what_breaks_is_mended_or_knowingly_dropped(orders, visitor, admin):
    orders.add({"zone": "N"})
    view = save_view(orders, admin, "values.zone:eq:N", "values.kind:eq:refit")
    orders.editor.open("zone")
    orders.editor.press("Remove field")

    refused = visitor.submit(orders.editor.go("/review"), "Publish and upgrade")

    assert (refused.status, orders.schema["version"]) == (422, 1)
    assert "This change breaks “Refits”" in refused.text
    visitor.submit(refused, "Publish and upgrade", {"drop": f"view-{view.id}"})
    assert views.get_view(admin, view.id).arguments == {"filter": ["values.kind:eq:refit"]}


def test_a_mapping_whose_result_was_not_shown_is_not_published(orders, visitor):
    items = orders.add({"kind": "refit"})
    review = change(orders, "kind", "Merge options", options=["repair", "refit"])
    choice = {review.html.select_one(".swaps select")["name"]: "option:install"}

    again = visitor.submit(review, "Publish and upgrade", choice)

    assert (again.status, orders.schema["version"]) == (409, 1)
    assert "After: install" in orders.editor.go("/review").text
    assert upgraded(orders, again, items) == [{"kind": "install"}]


def test_many_items_are_rehearsed_by_a_job(orders, visitor, monkeypatch):
    monkeypatch.setattr(rehearsals, "AT_ONCE", 1)
    orders.add({"kind": "refit"}, {"kind": "install"})
    started = visitor.submit(change(orders, "kind", "Merge options", options=["repair", "refit"]), "Rehearse")
    assert "Trying the change on your items: 0 of 2" in started.text

    jobs.run_pending()

    assert "2 would move to version 2" in visitor.get(started.html.select_one("#rehearsal")["hx-get"]).text
    assert "After: repair" in orders.editor.go("/review").text


def test_a_changed_formula_and_a_new_check_say_what_they_do(desk, visitor, api, admin):
    parts = desk({"key": "qty", "type": "integer"}, {"key": "total", "type": "integer", "formula": "{qty} * 2"})
    parts.add({"qty": 0}, {"qty": 4})
    changed = parts.changed(total={"formula": "{qty} * 3"}, qty={"checks": [{"formula": "{qty} > 0"}]})
    editor = Designer(visitor, api, parts.schema)
    working_copies.put_document(admin, parts.id, changed)

    text = editor.go("/review").text

    assert "Before {qty} * 2 After {qty} * 3" in text
    assert "1 value would change. An item keeps its value until it is upgraded. #2 Pump 8 12" in text
    assert "1 item would fail the check." in text
    assert "would not fit" not in text


def test_in_a_browser_the_rehearsal_loads_in_place_and_follows_the_mapping(orders, browse, monkeypatch):
    monkeypatch.setattr(rehearsals, "AT_ONCE", 0)
    items = orders.add({"kind": "refit"})
    change(orders, "kind", "Merge options", options=["repair", "refit"])
    page = browse("admin")
    page.goto(f"{orders.editor.url}/review")
    page.wait_for_selector("#rehearsal ins:has-text('repair')")

    page.click("#publish-options > summary")
    page.fill("#note", "Tidy up")
    page.get_by_label("refit becomes").select_option(label="install")
    page.wait_for_selector("#rehearsal ins:has-text('install')")
    page.get_by_role("button", name="Publish and upgrade").click()

    page.wait_for_selector("text=moved to version 2")
    assert (orders.read(items), orders.schema["note"]) == ([(2, {"kind": "install"})], "Tidy up")


def test_an_option_and_a_status_each_list_what_uses_them(orders, visitor, admin):
    status = orders.worktype["statuses"][0]
    save_view(orders, admin, "values.kind:eq:refit", f"status:eq:{status['id']}")
    card = orders.editor.open("kind").text
    assert "Used by 2 : refit why Condition Refits Saved view" in card
    assert ": repair" not in card
    assert "Used by Refits Saved view" in visitor.get(f"/worktypes/{orders.worktype['key']}/statuses/1").text
