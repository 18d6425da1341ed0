import pytest

from tests.editor.genesys_sample import SAMPLE
from webapp import exactjson

COST = {"key": "cost", "title": "Cost", "type": "integer", "max": 100}
KIND = {"key": "kind", "title": "Kind", "type": "enum", "options": ["repair", "refit"]}
PART = {"key": "part", "type": "text", "when": [{"field": "kind", "is": ["refit"], "then": {"visible": True}}]}


def test_a_name_that_is_taken_is_refused_by_its_field(design, visitor):
    design(COST)
    page = visitor.submit(visitor.get("/schemas/new"), "Create", {"name": "work order", "description": "Mine"})
    assert "already a schema called" in page.html.select_one("#name-error").text
    assert page.html.select_one("#description")["value"] == "Mine"


def test_spaces_are_asked_for_only_of_somebody_who_has_several(design, visit_as):
    assert "Spaces" not in visit_as("designer").get("/schemas/new").text
    assert visit_as("member").get("/schemas/new").status == 403
    editor = design(COST)
    spaces = [box["value"] for box in editor.go("/settings").html.select("[name=spaces]")]
    editor.press("Save", spaces=spaces)
    assert len(editor.published["spaces"]) == 2


def test_a_draft_changes_policy_with_its_edits_and_then_the_policy_is_fixed(design):
    editor = design(KIND, PART, state="draft")
    editor.add("Date", title="Due")
    editor.go("/settings")
    editor.press("Save", policy="strict", name="Repairs")
    assert list(editor.fields) == ["kind_enum", "part_text", "due_date"]
    editor.publish()
    assert (editor.published["policy"], editor.published["name"]) == ("strict", "Repairs")
    assert not editor.go("/settings").html.select("[name=policy]")


def test_a_field_that_a_strict_schema_cannot_hold_is_named(design):
    editor = design({"key": "owner", "type": "user"}, state="draft")
    editor.go("/settings")
    assert "cannot have a field of the type Person" in editor.press("Save", policy="strict").text
    assert editor.published["policy"] == "versioned"


def test_an_inactive_schema_is_frozen_until_it_is_active_again(design):
    editor = design(COST)
    card = editor.open("cost")
    assert "cannot be deleted once it is published" in editor.go("/settings").text
    editor.press("Make inactive")
    assert not editor.go().html.select("#palette")
    refused = editor.visitor.submit(card, "Done", {"title": "Price"})
    assert "An inactive schema is frozen" in refused.text
    assert refused.html.select_one("#title")["value"] == "Price"
    editor.go("/settings")
    editor.press("Make active")
    assert editor.published["state"] == "active"


def test_a_strict_schema_is_disabled_enabled_and_deleted_each_as_a_version(design):
    editor = design(policy="strict")
    for enabled in ([], ["y"]):
        editor.go("/settings")
        editor.press("Save", enabled=enabled)
        editor.publish()
        assert editor.published.get("enabled", True) is bool(enabled)
    editor.go("/settings")
    assert "Deleted" in editor.press("Delete for good").text
    assert editor.published["version"] == 4


def test_a_draft_is_deleted_with_its_working_copy(design):
    editor = design(state="draft")
    editor.add("Text", title="Site")
    editor.go("/settings")
    assert "No schemas yet" in editor.press("Delete for good").text


def test_a_duplicate_is_a_draft_with_fields_of_its_own(design, api):
    editor = design(KIND, PART, policy="live", extras={"fieldaware": {"entityClass": "Job"}})
    form = editor.visitor.click(editor.page, "Duplicate")
    for _ in range(2):
        editor.visitor.submit(form, "Duplicate schema")
    copy, original = api.get("schemas")["data"]
    assert (copy["name"], copy["state"], copy["policy"]) == ("Copy of Work order", "draft", "live")
    assert copy["fields"][1]["when"] == PART["when"]
    assert copy["fields"][0]["id"] != original["fields"][0]["id"]
    assert "extras" not in copy


def test_a_genesys_document_pasted_into_a_draft_makes_it_strict(design):
    editor = design(state="draft")
    editor.go("/json")
    editor.press("Apply to working copy", document=exactjson.dumps(SAMPLE["schema"]))
    assert (editor.published["policy"], editor.published["state"]) == ("strict", "draft")
    assert editor.fields["floor_integer"]["max"] == 40


def test_a_document_goes_into_the_working_copy_and_the_review_refuses_what_the_policy_forbids(design):
    editor = design(COST | {"key": "cost_integer"}, policy="strict")
    editor.go("/json")
    editor.press("Apply to working copy", document=exactjson.dumps(editor.document | {"fields": []}))
    assert "Refused The field “Cost” is removed. Before Whole number" in editor.go("/review").text
    assert "A strict schema never loses a field." in editor.page.text
    digest = editor.go().html.select_one("[name=digest]")["value"]
    assert "never loses a field" in editor.visitor.post(f"{editor.url}/review", {"digest": digest}).text
    assert editor.published["revision"] == 1


@pytest.mark.parametrize("address", ["/schemas/new/json", "/schemas/1/json"])
@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"name": "A", "fields": [</textarea>', "This is not valid JSON"),
        ("[]", "must be an object"),
        ('{"name": "A", "fields": [{"key": "n", "type": "integr"}]}', "Did you mean “integer”?"),
        ('{"name": "A", "fields": [{"key": "n", "type": "integer", "min": 2, "max": 1}]}', "n (fields.0.min): The min"),
    ],
)
def test_a_bad_document_is_explained_and_kept(design, visitor, address, text, message):
    design()
    visitor.get(address)
    page = visitor.post(address, {"document": text})
    assert page.status == 422
    assert message in page.html.select_one("#document-error").text
    assert page.html.select_one("#document").text.strip() == text


@pytest.fixture
def history(design):
    editor = design(COST)
    editor.add_items({"cost": 90})
    editor.change("cost", max="50")
    editor.publish(note="Tighter budget")
    editor.add("Date", title="Due", required="y")
    editor.publish()
    return editor


def test_the_timeline_has_authors_notes_and_items_and_offers_the_upgrade(history):
    versions = [" ".join(each.get_text(" ").split()) for each in history.go("/versions").html.select(".timeline > li")]
    assert "No items Tighter budget admin" in versions[1]
    assert versions[2].startswith("Version 1 1 item")
    assert [("Upgrade items" in each) for each in versions] == [False, False, True]


def test_any_two_versions_are_compared_at_an_address_of_their_own(history):
    assert "1 change from version 2 to version 3" in history.go("/versions").text
    page = history.press("Compare", **{"from": "1"})
    assert page.url.endswith("/versions?from=1&to=3")
    assert "goes from 100 to 50" in page.text
    assert "“Due” is added as a required field" in page.text
    assert "The field “Due” is removed" in history.go("/versions?from=3&to=2").text
    assert history.go("/versions?from=9").status == 404


def test_an_old_version_shows_its_form_and_is_restored_into_the_working_copy(history):
    history.go("/versions/1")
    page = history.press("Try these answers", **{"values.cost": "101"})
    assert "Enter 100 or less." in page.text
    assert "Due" not in page.text
    assert "Creates version 4." in history.press("Restore").text
    assert (list(history.fields), history.fields["cost"]["max"], history.published["version"]) == (["cost"], 100, 3)


def test_the_menu_leads_to_the_file_and_the_json_schema(design):
    editor = design(COST)
    assert "Cost" in editor.visitor.click(editor.page, "Download as a file").response.text
    exported = exactjson.parse(editor.visitor.click(editor.page, "JSON Schema of its values").response.text)
    assert exported == editor.api.get(f"schemas/{editor.schema['id']}/versions/1/json-schema")


def test_a_second_click_on_delete_ends_on_the_list_of_schemas(visitor):
    editor = visitor.submit(visitor.get("/schemas/new"), "Create and add fields", {"name": "Mistake"})
    settings = visitor.get(f"{editor.url.partition('?')[0]}/settings")
    visitor.submit(settings, "Delete for good")
    again = visitor.submit(settings, "Delete for good")
    assert (again.status, again.url) == (200, "/schemas")
    assert "That is already gone." in again.text
