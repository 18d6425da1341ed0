"""Merging options in a live schema, where the publish itself changes the items."""

import json

from tests.editor.designer import Designer
from webapp.services.design import working_copies
from webapp.services.lists import views

KIND = {"key": "kind", "title": "Kind", "type": "enum", "options": ["repair", "refit", "install"]}
WHY = {"key": "why", "type": "text", "when": [{"field": "kind", "is": ["refit"], "then": {"visible": True}}]}
MERGED = {"options": ["repair", "install"]}


def merge(orders, changes=None, key="kind", route=None, expect=None):
    upgrade = {"mapping": {key: route or {"options": {"refit": "repair"}}}}
    body = orders.changed(**changes or {"kind": MERGED}) | {"upgrade": upgrade}
    return orders.api.put(f"schemas/{orders.id}", body, expect=expect)


def test_a_merge_in_the_browser_changes_items_rules_and_views_and_leaves_an_alias(desk, api, visitor, admin):
    quick = {"key": "quick", "type": "checkbox", "formula": '{kind} = "refit"'}
    orders = desk(KIND, WHY, quick, policy="live")
    items = orders.add({"kind": "refit", "why": "Worn"}, {"kind": "refit"}, {"kind": "repair"})
    api.delete(f"items/{items[1]['id']}")
    arguments = {"filter": ["values.kind:eq:refit"]}
    view = views.save_view(admin, orders.worktype["id"], "Refits", views.Layout.LIST, arguments, shared=True)

    form = visitor.click(Designer(visitor, api, orders.schema).open("kind"), "Merge options")
    review = visitor.submit(form, "Continue to the review", {"options": ["repair", "refit"], "title": "Mend"})
    assert "1 item has this option. Publishing gives it “Mend”" in review.text
    samples = [" ".join(each.get_text(" ").split()) for each in review.html.select(".samples > li")]
    assert [each[:2] + each[each.index(" Kind") :] for each in samples] == ["#1 Kind Before: refit After: Mend"]
    assert "Follows Refits" in review.text
    assert orders.read(items[:1])[0][1]["kind"] == "refit"
    visitor.submit(review, "Publish and merge")

    api.post(f"items/{items[1]['id']}/restore")
    mended = {"kind": "repair", "quick": True}
    assert orders.read(items + orders.add({"kind": "refit"})) == [(1, mended | {"why": "Worn"})] + [(1, mended)] * 3
    assert views.get_view(admin, view.id).arguments == {"filter": ["values.kind:eq:repair"]}
    assert "refit" in visitor.get(f"/items/{items[0]['number']}").text


def test_entries_and_cells_are_merged_through_the_api(desk):
    lines = {"key": "lines", "type": "table", "columns": [KIND]}
    orders = desk(KIND | {"type": "multienum"}, lines, policy="live")
    items = orders.add({"kind": ["refit", "repair", "install"], "lines": [{"kind": "refit"}, {"kind": "install"}]})
    assert merge(orders)["job"] is None
    merge(orders, {"lines": {"columns": [orders.schema["fields"][1]["columns"][0] | MERGED]}}, "lines.kind")
    [(_, values)] = orders.read(items)
    assert sorted(values["kind"]) == ["install", "repair"]
    assert [row["kind"] for row in values["lines"]] == ["repair", "install"]


def test_nothing_is_published_unless_every_item_can_follow(desk):
    orders = desk(KIND | {"type": "multienum", "min_items": 2}, policy="live")
    items = orders.add({"kind": ["refit", "install"]}, {"kind": ["repair", "refit"]})
    before = orders.schema, orders.read(items)
    assert "1 item would not fit “Kind” once the options are merged. #2: " in str(merge(orders, expect=409))
    for route in ({"options": {"refit": None}}, {"options": {"install": "repair"}}, {"fill": ["repair"]}):
        assert "can only merge" in str(merge(orders, route=route, expect=409))
    orders.publish(expect=409, kind={"options": [{"key": "repair", "aliases": ["refit"]}, "install"]})
    assert (orders.schema, orders.read(items)) == before


def test_a_shared_lists_merge_reaches_a_live_schema_and_the_rules_of_its_columns(api, desk):
    kinds = api.post("option-lists", {"name": "Kinds", "options": KIND["options"]})
    cost = {"key": "cost", "type": "integer", "formula": 'IF({kind} = "refit", {qty}, 0)'}
    lines = {
        "key": "lines",
        "type": "table",
        "columns": [{"key": "qty", "type": "integer"}, cost, WHY | {"key": "how"}],
    }
    orders = desk({"key": "kind", "type": "enum", "option_list": kinds["id"]}, WHY, lines, policy="live")
    items = orders.add({"kind": "refit", "why": "Worn", "lines": [{"qty": 2, "how": "Weld"}]})
    api.put(f"option-lists/{kinds['id']}", MERGED | {"upgrade": {"mapping": {"refit": "repair"}}})
    [(version, values)] = orders.read(items)
    assert (version, values["kind"], values["why"]) == (1, "repair", "Worn")
    assert [(row["cost"], row["how"]) for row in values["lines"]] == [(2, "Weld")]


def test_a_schema_file_says_and_does_the_same(desk, cli, tmp_path):
    orders, file = desk(KIND, policy="live"), tmp_path / "orders.json"
    items = orders.add({"kind": "refit"})
    upgrade = {"mapping": {"kind": {"options": {"refit": "repair"}}}}
    file.write_text(json.dumps({"name": "Work order", "fields": [KIND | MERGED], "upgrade": upgrade}))
    assert "1 item would be changed: #1." in cli("schema", "plan", str(file)).output
    cli("schema", "apply", str(file))
    assert orders.read(items) == [(1, {"kind": "repair"})]
    assert "No changes" in cli("schema", "apply", str(file)).output


def test_a_role_that_may_not_change_the_field_cannot_merge_what_items_hold(desk, api_as):
    orders = desk(KIND | {"editable_by": ["admin"]}, policy="live")
    orders.add({"kind": "refit"})
    orders.api = api_as("designer")
    assert "may not change the items that have it" in str(merge(orders, expect=409))


def test_a_lists_review_says_that_a_live_schemas_items_are_merged(api, desk, visitor):
    kinds = api.post("option-lists", {"name": "Kinds", "options": KIND["options"]})
    orders = desk({"key": "kind", "type": "enum", "option_list": kinds["id"]}, policy="live")
    items = orders.add({"kind": "refit"})
    page = visitor.submit(visitor.get("/option-lists/1"), "Remove the option refit")
    review = visitor.submit(page, "Review changes", {"heir": "repair"})
    assert "1 item holds it. Publishing merges it in every item" in review.text
    visitor.submit(review, "Publish changes")
    assert orders.read(items) == [(1, {"kind": "repair"})]


def test_the_review_refuses_a_merge_of_too_many_items(desk, api, visitor, monkeypatch):
    monkeypatch.setattr("webapp.services.design.rewrite_limits.MAX_ITEMS", 1)
    orders = desk(KIND, policy="live")
    orders.add({"kind": "refit"}, {"kind": "refit"})
    form = visitor.click(Designer(visitor, api, orders.schema).open("kind"), "Merge options")
    review = visitor.submit(form, "Continue to the review", {"options": ["repair", "refit"], "title": "Mend"})
    assert ("Too many items have an option" in review.text, "Publish and merge" in review.text) == (True, False)


def test_the_review_of_a_unit_shows_items_or_says_that_they_are_too_many(desk, admin, visitor, monkeypatch):
    orders = desk({"key": "weight", "type": "number", "unit": "kg"}, policy="live")
    orders.add({"weight": 2}, {"weight": 3})
    working_copies.put_document(admin, orders.id, orders.changed(weight={"unit": "g"}))
    review = visitor.submit(
        visitor.get("/schemas/1/review"), "Show the result of the choice", {"units.weight": "convert"}
    )
    assert "Before: 3 kg After: 3000 g" in review.text
    monkeypatch.setattr("webapp.services.design.rewrite_limits.MAX_ITEMS", 1)
    assert "has too many values to convert, so only its label can change" in visitor.get("/schemas/1/review").text
    body = orders.changed(weight={"unit": "g"}) | {"units": {"weight": "convert"}}
    assert "too_many_to_convert" in str(orders.api.post(f"schemas/{orders.id}/preview", body))
