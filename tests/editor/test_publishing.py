import pytest

from tests.editor.designer import Designer
from webapp import exactjson

COST = {"key": "cost", "title": "Cost", "type": "integer", "max": 100}
KIND = {"key": "kind", "title": "Kind", "type": "enum", "options": ["repair", "refit"]}


def start_draft(visitor, name="Inspection", **values):
    return visitor.submit(visitor.get("/schemas/new"), "Create and add fields", {"name": name, **values})


def test_a_new_schema_is_published_with_its_worktype_in_one_step_even_on_a_double_click(visitor, api):
    start_draft(visitor)
    page = visitor.submit(start_draft(visitor), "Add Text")
    review = visitor.submit(page, "Review and publish", {"title": "Site"})
    assert "Publishes version 1. Its 1 field can then be filled in." in review.text
    assert [visitor.submit(review, "Publish version 1").url for _ in range(2)] == ["/worktypes/inspection/new"] * 2
    [schema], [worktype] = api.get("schemas")["data"], api.get("worktypes")["data"]
    assert (schema["state"], schema["version"], worktype["schema"]) == ("active", 1, schema["id"])


def test_a_worktype_name_that_is_taken_publishes_nothing_and_keeps_the_note(visitor, api):
    api.post("worktypes", {"name": "Inspection"})
    review = visitor.submit(start_draft(visitor), "Review and publish")
    page = visitor.submit(review, "Publish version 1", {"note": "First go"})
    assert "already a worktype" in page.html.select_one("#worktype-error").text
    assert page.html.select_one("#note").text.strip() == "First go"
    assert api.get("schemas")["data"][0]["state"] == "draft"


def test_a_draft_can_be_saved_for_the_team_without_becoming_active(design):
    editor = design(state="draft")
    editor.add("Text", title="Site")
    editor.go("/review")
    editor.press("Save as a draft")
    assert (editor.published["state"], len(editor.published["fields"])) == ("draft", 1)
    assert editor.api.get("worktypes")["total"] == 0


def test_the_review_says_what_happens_to_the_items(design):
    editor = design(COST)
    editor.add_items({"cost": 90}, {"cost": 5})
    editor.change("cost", max="200")
    assert "Updates version 1 in place. 2 items get the change at once." in editor.go("/review").text
    editor.change("cost", max="50", title="Price")
    page = editor.go("/review")
    assert "Creates version 2. 2 items stay on version 1." in page.text
    assert "Breaking The maximum of “Price” goes from 100 to 50. Before 100 After 50" in page.text
    assert "Safe “Cost” is renamed to “Price”." in page.text
    assert "1 item" in page.html.select_one(".change").get_text(" ")
    for _ in range(2):
        done = editor.visitor.submit(page, "Publish version 2", {"note": "Tighter budget"})
    assert "Tighter budget" in done.text
    assert (editor.published["version"], editor.published["revision"]) == (2, 2)
    assert "Nothing to publish" in editor.go("/review").text


def test_the_review_names_a_worktype_that_will_not_follow(design):
    editor = design(COST)
    editor.api.post("worktypes", {"name": "Legacy", "schema": editor.schema["id"], "version": 1})
    editor.change("cost", max="200")
    assert "Legacy will not get" not in editor.go("/review").text
    editor.change("cost", max="50")
    assert "New items of Legacy will not get these changes" in editor.go("/review").text


def test_only_what_was_reviewed_is_published(design):
    editor = design(COST)
    editor.change("cost", max="200")
    review = editor.go("/review")
    editor.change("cost", max="1")
    page = editor.visitor.submit(review, "Publish changes", {"note": "Wider"})
    assert (page.status, editor.published["revision"]) == (409, 1)
    assert "edited after you opened this page" in page.text
    assert "Wider" in page.text


def test_a_live_change_that_items_do_not_fit_is_refused_and_can_be_undone(design):
    editor = design(COST, KIND, policy="live")
    editor.add_items({"cost": 90})
    editor.change("cost", max="50")
    editor.change("kind", title="Sort")
    page = editor.go("/review")
    assert "This can’t be published yet. 1 change is refused." in page.text
    assert "1 item would not fit" in page.text
    assert "Updates the schema in place. 1 item gets" in editor.press("Undo these changes").text


def test_removing_a_live_field_states_the_values_lost_and_asks_for_its_name(design):
    editor = design(COST, KIND, policy="live")
    item, *_ = editor.add_items({"cost": 1}, {"cost": 0}, {})
    name = f"purge-{editor.fields['cost']['id']}"
    editor.open("cost")
    editor.press("Remove field")
    assert "Deletes 2 values for good" in editor.go("/review").text
    editor.press("Publish and delete values", **{name: "Kind"})
    assert "Type “Cost”" in editor.error(name)
    assert editor.api.get(f"items/{item['id']}")["values"] == {"cost": 1}
    editor.press("Publish and delete values", **{name: " cost"})
    assert editor.api.get(f"items/{item['id']}")["values"] == {}


@pytest.fixture
def pair(design, visit_as, api):
    mine = design(COST, KIND)
    return mine, Designer(visit_as("designer"), api, mine.schema)


def test_a_stale_publish_keeps_the_work_and_carries_it_onto_the_newer_revision(pair):
    mine, theirs = pair
    mine.change("cost", title="Price")
    mine.change("kind", paste="Survey")
    mine.add("Date", title="Due")
    mine.open("due")
    mine.press("Add a condition")
    mine.press("Next", when__0__field=mine.fields["kind"]["id"])
    mine.press("Done", when__0__is="survey")
    mine.go("/review")
    theirs.change("cost", max="500")
    theirs.change("kind", key="sort", paste="Clean")
    theirs.add("Text", title="Due")
    theirs.publish(note="Room for big jobs")

    page = mine.press("Publish changes", note="Clearer words")
    assert page.status == 409
    assert "Room for big jobs" in page.text
    assert "Two fields would be called “Due”" in page.text
    mine.press("Carry my changes over")
    assert mine.value("note") == "Clearer words"
    mine.press("Publish changes")
    fields = {field["key"]: field for field in mine.published["fields"]}
    assert (fields["cost"]["title"], fields["cost"]["max"]) == ("Price", 500)
    assert {option["key"] for option in fields["sort"]["options"]} == {"repair", "refit", "survey", "clean"}
    assert (fields["due"]["type"], fields["due_2"]["when"][0]["field"]) == ("text", "sort")


@pytest.mark.parametrize(("side", "maximum"), [("mine", 200), ("theirs", 500)])
def test_where_both_changed_one_rule_the_person_chooses(pair, side, maximum):
    mine, theirs = pair
    mine.change("cost", max="200", title="Price")
    theirs.change("cost", max="500")
    theirs.publish()
    assert "You both changed this" in mine.go("/review").text
    mine.press("Carry my changes over", **{f"keep-{mine.fields['cost']['id']}": side})
    assert (mine.fields["cost"]["max"], mine.fields["cost"]["title"]) == (maximum, "Price")


def test_a_card_opened_before_somebody_published_does_not_undo_their_change(pair):
    mine, theirs = pair
    mine.open("cost")
    theirs.change("cost", max="500")
    theirs.publish()
    assert "Someone has published" in mine.press("Done", title="Price").text
    mine.go("/review")
    mine.press("Carry my changes over")
    assert (mine.fields["cost"]["max"], mine.fields["cost"]["title"]) == (500, "Price")


def test_edits_that_contradict_each_other_once_carried_over_are_pointed_out_and_can_be_corrected(pair):
    mine, theirs = pair
    mine.change("cost", min="80")
    theirs.change("cost", max="50")
    theirs.publish()
    mine.go("/review")
    page = mine.press("Carry my changes over")
    mine.page = mine.visitor.click(page, "Cost: The minimum, 80, is above the maximum, 50.")
    mine.press("Done", min="10")
    mine.publish()
    assert mine.published["fields"][0]["min"] == 10


def sides_on(page):
    return [" ".join(each.get_text().split()) for each in page.html.select(".side dd")]


def test_a_review_speaks_in_words_and_names_and_never_in_keys_or_json(design, cast):
    owner = {"key": "owner", "title": "Owner", "type": "user"}
    note = {"key": "note", "title": "Note", "type": "text"}
    editor = design(owner, note)
    document = editor.document
    when = [{"field": "owner", "is": [cast["member"].id], "then": {"visible": True}}]
    document["fields"][1] |= {
        "required": True,
        "when": when,
        "editable_by": ["designer"],
        "extras": {"other": {"a": 1}},
    }
    editor.go("/json")
    editor.press("Apply", document=exactjson.dumps(document))

    condition = "When Owner is “member”, it appears."
    assert sides_on(editor.go("/review")) == ["Optional", "Required", "None", condition, "Everyone", "Designer"]


def test_a_review_warns_when_more_roles_will_see_a_field_but_not_when_fewer_will(design):
    editor = design({"key": "pay", "title": "Pay", "type": "number", "visible_to": ["designer"]})
    editor.change("pay", visible_to=["designer", "viewer"])
    assert "More people will see “Pay”." in editor.go("/review").text
    editor.change("pay", visible_to=["admin"])
    assert "More people" not in editor.go("/review").text
