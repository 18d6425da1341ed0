"""Undo and Redo, putting things back, and pages that were opened before another change."""

from threading import Thread

import pytest

from tests.editor.designer import Designer
from webapp import exactjson
from webapp.pages.submitting import Form
from webapp.store.catalog import changing_setup
from webapp.store.database import db, sql

KIND = {"key": "kind", "title": "Kind", "type": "enum", "options": ["repair", "refit"]}
COST = {"key": "cost", "title": "Cost", "type": "number"}


def when(field, *values, **then):
    return {"field": field, "is": list(values), "then": then}


def options(editor, key):
    return {each["title"]: each["key"] for each in editor.fields[key]["options"]}


def apply(editor, **changes):
    """Through the JSON tab, set rules on fields by key. None removes a field, and an unknown key adds one."""
    document, fields = editor.document, editor.fields
    for key, rules in changes.items():
        fields[key] = None if rules is None else fields.get(key, {"key": key}) | rules
    editor.go("/json")
    page = editor.press("Apply", document=exactjson.dumps(document | {"fields": list(filter(None, fields.values()))}))
    assert page.status == 200, page.text


@pytest.fixture
def colleague(visit_as, api):
    return lambda editor: Designer(visit_as("designer"), api, editor.schema)


def test_every_kind_of_edit_is_undone_and_redone_in_order(design):
    editor = design(KIND, COST | {"when": [when("kind", "repair", visible=True)]})
    edits = [
        lambda: editor.change("cost", title="Price"),
        lambda: editor.add("Date", title="Due by"),
        lambda: (editor.go(), editor.press("Move Price up")),
        lambda: (editor.open("kind"), editor.press("Remove field")),
        lambda: apply(editor, cost={"max": 5}),
        lambda: (editor.go("/settings"), editor.press("Save", name="Orders")),
        lambda: (editor.go(), editor.press("Discard changes")),
    ]
    states = [editor.document]
    for edit in edits:
        edit()
        states.append(editor.document)
        assert states[-1] != states[-2]

    editor.go()
    for state in reversed(states[:-1]):
        assert "Undone: " in editor.press("Undo").source
        assert editor.document == state
    for state in states[1:]:
        editor.press("Redo")
        assert editor.document == state


def test_a_new_edit_ends_redo_and_publishing_ends_undo(design):
    editor = design(COST)
    editor.change("cost", title="Price")
    assert editor.press("Undo").html.select("#redo")
    editor.change("cost", title="Fee")
    assert not editor.go().html.select("#redo")
    assert editor.fields["cost"]["title"] == "Fee"

    editor.publish()

    assert editor.go().html.select("#undo") == []


def test_undo_in_a_stale_tab_does_not_undo_an_edit_that_it_never_showed(design):
    editor = design(COST)
    stale = editor.change("cost", title="Price")
    editor.change("cost", title="Fee")

    assert "have changed since" in editor.visitor.submit(stale, "Undo").text
    assert editor.fields["cost"]["title"] == "Fee"


@pytest.mark.parametrize("title", ["Size", ""], ids=["saved", "not saved yet"])
def test_moving_the_type_menu_away_and_back_keeps_the_options(design, title):
    editor = design(COST)
    editor.press("Add Choice")
    editor.press("Save and keep open", title=title, paste="Small\nLarge")

    for step in ("checkbox", "number", "enum"):
        editor.press("Save and keep open", type=step)
    editor.press("Done", title="Size")

    assert options(editor, "size") == {"Small": "small", "Large": "large"}


@pytest.mark.parametrize("button", ["Remove field", "Remove the option repair"])
def test_putting_back_restores_published_and_unpublished_conditions(design, button):
    editor = design(
        KIND, COST | {"when": [when("kind", "repair", "refit", visible=True)]}, {"key": "why", "type": "text"}
    )
    apply(editor, why={"when": [when("kind", "repair", required=True)]})
    before = editor.document
    editor.open("kind")
    editor.press(button)
    assert "when" not in editor.fields["why"]

    if button == "Remove field":
        editor.press("Put back Kind")
    else:
        review = editor.go("/review")
        editor.visitor.post(review.html.select_one(f"form[action*='{before['fields'][0]['id']}']")["action"])

    assert editor.document == before


@pytest.mark.parametrize("policy", ["versioned", "live"])
def test_the_editor_never_reuses_a_key_that_a_revision_had(design, policy):
    editor = design(KIND | {"options": [{"key": "a", "title": "A+"}, "b"]}, COST, policy=policy)
    apply(editor, kind={"options": ["b"]}, cost=None)
    editor.publish(**{f"purge-{editor.schema['fields'][1]['id']}": "Cost"})

    editor.change("kind", paste="A-")
    editor.add("Text", title="Cost")

    assert options(editor, "kind")["A-"] == "a_2"
    assert list(editor.fields) == ["kind", "cost_2"]


def test_two_places_of_one_name_stay_apart_and_an_option_that_nothing_offers_is_named(design):
    editor = design({"key": "country", "title": "Country", "type": "enum", "options": ["France", "Spain"]})
    editor.add("Choice", title="Region", paste="France > North\nSpain > North")
    editor.add("Choice", title="City", paste="France > North > Lille\nSpain > North > Bilbao")

    regions = options(editor, "region")
    assert [each["then"]["options"] for each in editor.fields["region"]["when"]] == [[key] for key in regions.values()]
    assert {each["is"][0]: each["then"]["options"] for each in editor.fields["city"]["when"]} == {
        regions["North (France)"]: ["lille"],
        regions["North (Spain)"]: ["bilbao"],
    }
    assert "Nobody can choose" not in editor.page.text
    assert "Nobody can choose “Alps” in “Region”" in editor.change("region", paste="Alps").text


def test_a_draft_comes_back_from_the_strict_policy_as_it_was(design):
    editor = design(KIND, COST | {"max": 5, "when": [when("kind", "repair", visible=True)]}, state="draft")
    editor.add("Text", title="Note")
    before = editor.document

    for policy in ("strict", "versioned"):
        editor.go("/settings")
        editor.press("Save", policy=policy)
        assert editor.published["policy"] == policy

    assert editor.document == before


def test_a_first_publish_is_not_called_an_update(design):
    editor = design(COST, state="draft")
    editor.change("cost", title="Price")
    editor.publish()

    assert "First published" in editor.go("/versions").text
    assert "Updated in place" not in editor.page.text


def test_a_stale_json_tab_is_a_conflict_that_keeps_its_text(design):
    editor = design(COST)
    stale, text = editor.go("/json"), exactjson.dumps(editor.document | {"description": "Mine"})
    editor.change("cost", title="Price")

    refused = editor.visitor.submit(stale, "Apply", {"document": text})

    assert (refused.status, editor.fields["cost"]["title"]) == (409, "Price")
    editor.visitor.submit(refused, "Apply")
    assert editor.document["description"] == "Mine"


@pytest.mark.parametrize(
    ("address", "other"),
    [
        ("/schemas/1/settings", "description"),
        ("/worktypes/work_order/settings", "description"),
        ("/worktypes/work_order/statuses/2", "description"),
        ("/workbins/1", "description"),
        ("/settings/roles/member", "permissions"),
    ],
)
def test_a_stale_settings_form_shows_the_other_change_and_then_saves_both(make_worktype, visitor, address, other):
    def shown():
        html = visitor.get(address).html
        controls = html.select(f"main [name=name], main [name={other}]:not([type=checkbox]), [name={other}][checked]")
        return [each.get("value", each.get_text().strip()) for each in controls]

    make_worktype(COST)
    stale = visitor.get(address)
    visitor.submit(visitor.get(address), "Save", {other: "item.view"})

    refused = visitor.submit(stale, "Save", {"name": "Mine"})
    assert (refused.status, shown()[1:]) == (409, ["item.view"])
    visitor.submit(refused, "Save")
    assert shown() == ["Mine", "item.view"]
    assert "changed to “Mine”" in visitor.submit(stale, "Save", {"name": "Third", other: "item.view"}).text


def test_nobody_can_save_between_the_check_of_a_settings_form_and_its_save(make_worktype, visitor, monkeypatch):
    make_worktype(COST)
    page, validate, saved = visitor.get("/workbins/1"), Form.validate, []

    def write():
        with db.connection_context(), changing_setup():
            saved.append(sql("SELECT name FROM fk_workbin").fetchall()[0][0])

    colleague = Thread(target=write)

    def validate_slowly(form, extra_validators=None):
        is_valid = validate(form, extra_validators)
        colleague.start()
        colleague.join(0.2)
        return is_valid

    monkeypatch.setattr(Form, "validate", validate_slowly)
    visitor.submit(page, "Save", {"name": "Mine"})
    colleague.join()

    assert saved == ["Mine"]


def test_a_final_status_can_be_deleted(make_worktype, visitor, api):
    worktype = make_worktype(COST)
    last = list(worktype.statuses.values())[-1]
    address = f"/worktypes/{worktype.key}/statuses/{last.number}"
    visitor.submit(visitor.get(address), "Save", {"destinations": last.id})

    assert "The status is deleted" in visitor.submit(visitor.get(address), "Delete status").source


@pytest.mark.parametrize("removal", [None, {"options": ["refit"]}], ids=["field", "option"])
@pytest.mark.parametrize("side", ["mine", "theirs"])
def test_a_condition_on_what_a_colleague_removed_is_a_clash(design, colleague, removal, side):
    editor = design(KIND, COST)
    conditions = [when("kind", "repair", visible=True)]
    apply(editor, cost={"required": True, "when": conditions})
    other = colleague(editor)
    apply(other, kind=removal)
    other.publish()

    page = editor.go("/review")
    assert "Nothing is lost" not in page.text
    assert "The conditions on “Cost” change" in page.html.select_one("#clash-1").get_text()
    editor.press("Carry my changes over", **{f"keep-{editor.schema['fields'][0]['id']}": side})

    assert editor.fields["cost"].get("when") == (conditions if side == "mine" else None)


def test_two_new_fields_of_one_title_are_a_clash(design, colleague):
    editor = design(COST)
    other = colleague(editor)
    editor.add("Text", title="Notes")
    other.add("Long text", title="Notes")
    other.publish()

    assert "Two fields would be called “Notes”" in editor.go("/review").text
    editor.press("Carry my changes over")
    assert sorted(each["title"] for each in editor.fields.values()) == ["Cost", "Notes", "Notes (2)"]


def test_a_removed_option_can_be_replaced_by_one_added_in_the_same_edit(design, api, visitor):
    editor = design(KIND, COST, policy="live")
    [item] = editor.add_items({"kind": "repair"})
    apply(editor, kind={"options": ["mend", "refit"]}, cost={"title": "Price"})

    visitor.submit(visitor.click(editor.go("/review"), "Replace the value"), "Replace on 1 item", {"value": "mend"})

    assert api.get(f"items/{item['id']}")["values"] == {"kind": "mend"}
    assert editor.published["fields"][1]["title"] == "Cost"
    editor.publish()
    kind, cost = editor.published["fields"]
    assert ([each["key"] for each in kind["options"]], cost["title"]) == (["mend", "refit"], "Price")


def test_a_public_form_warns_of_a_field_that_can_never_appear_on_it(make_worktype, visitor):
    kind, cost = make_worktype(KIND, COST | {"when": [when("kind", "repair", visible=True)]}).definition(1).fields
    page = visitor.get("/worktypes/work_order/public-form")

    page = visitor.submit(page, "Turn on the form", {"field": cost.id})
    assert "“Cost” can never appear on this form, which does not ask for “Kind”." in page.text
    assert "can never appear" not in visitor.submit(page, "Save", {"field": [cost.id, kind.id]}).text
    assert visitor.submit(page, "Save", {"name": "From a stale tab"}).status == 409
