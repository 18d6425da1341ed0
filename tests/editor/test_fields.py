import dataclasses
from decimal import Decimal

import pytest

from tests.editor.designer import Designer
from webapp.fields import TYPES, Field
from webapp.schema.documents import UNSET

COST = {"key": "cost", "title": "Cost", "type": "number", "min": 0, "max": 100}
KIND = {"key": "kind", "title": "Kind", "type": "enum", "options": ["repair", "refit"]}
PART = {
    "key": "part",
    "title": "Part",
    "type": "text",
    "when": [{"field": "kind", "is": ["refit", "repair"], "then": {"visible": True}}],
}
EXAMPLES = {
    "longtext": {"default": "One\nTwo", "min_length": 0, "help": " Line\n\n**bold** "},
    "text": {"default": " padded ", "pattern": "^ ", "pattern_message": "Start with a space.", "max_length": 9},
    "identifier": {"pattern": "^[0-9]+$", "unique": True, "audited": False},
    "integer": {"min": 0, "default": 0, "unit": "kg"},
    "number": {"max": Decimal("123456789123456.12345"), "places": 0},
    "checkbox": {"default": False, "visible_to": ["member", "admin"], "final": True},
    "enum": {"options": [{"key": "a b:c", "title": "A, B", "colour": "red"}, {"key": "z", "disabled": True}]},
    "multienum": {"options": ["a", "b"], "default": ["b", "a"], "max_items": 2},
    "tag": {"default": ["Smith, John", "x"]},
    "date": {"min": "2025-01-01", "when": [{"field": "tag", "is": [None, "Smith, John"], "then": {"required": True}}]},
    "time": {"default": "09:30:15", "when": [{"field": "checkbox", "is": [False], "then": {"readonly": True}}]}
    | {"visible_to": ["admin"]},
    "datetime": {"max": "2025-03-31T14:30:00.123456Z"},
    "daterange": {"default": {"start": "2025-03-01T09:00:00Z", "end": "2025-03-02T09:00:00Z"}},
    "user": {"multiple": True, "min_items": 1},
    "table": {"columns": [{"key": "a", "type": "text"}]},
    "object": {"schema": {"type": "object"}, "default": {"a": 1}, "extras": {"other": {"x": 1}}},
}


def test_opening_and_closing_a_card_of_any_type_changes_nothing(design):
    editor = design(*({"key": name, "type": name} | EXAMPLES.get(name, {}) for name in TYPES))
    for name in TYPES:
        page = editor.change(name)
        assert (page.status, name) == (200, name)
        assert "No unpublished changes" in page.text, name


def test_each_card_has_a_control_for_every_rule_of_its_type_and_no_other(design):
    editor = design(*({"key": name, "type": name} | EXAMPLES.get(name, {}) for name in TYPES))
    editor.add_items()
    optional = set().union(*(each.rules for each in TYPES.values()))
    common = {each.name for each in dataclasses.fields(Field)} - optional - {"id", "extras", "when", "settings"}
    common -= {"aliases", "option_list"}  # These have controls only once there is an alias, or a shared list.
    for name, field_type in TYPES.items():
        names = {control["name"] for control in editor.open(name).html.select(".field-body [name]")}
        names |= {"options"} if "paste" in names else set()
        counted = set() if field_type.always_list or name == "user" else {"min_items", "max_items"}
        counted = {"columns"} if name == "table" else counted
        assert names & {*UNSET, *common} == common | field_type.rules - counted, name


def test_a_new_field_takes_its_key_from_its_title_until_it_is_published(design):
    editor = design()
    editor.add("Number", title="Coût total", min="0", max="12.50", unit="€", places="2", required="y")
    assert editor.fields["cout_total"] | {"id": ""} == {
        **{"id": "", "key": "cout_total", "title": "Coût total", "type": "number", "required": True},
        **{"min": 0, "max": Decimal("12.50"), "unit": "€", "places": 2},
    }
    assert editor.press("Add Text").url.endswith("?add=text")
    editor.change("cout_total", title="Cost")
    editor.add("Text", title="Cost")
    assert list(editor.fields) == ["cost", "cost_2"]
    editor.publish()
    editor.change("cost", title="Price")
    assert editor.fields["cost"]["title"] == "Price"


def test_a_strict_key_ends_in_its_type_and_follows_a_change_of_type(design):
    editor = design(policy="strict")
    editor.add("Text", title="Notes")
    assert editor.fields["notes_text"]["max_length"] == 100
    editor.change("notes_text", type="longtext")
    assert editor.fields["notes_longtext"]["max_length"] == 1000
    assert "Add Person" not in [button.get("aria-label") for button in editor.page.html.select("button")]


@pytest.mark.parametrize(("policy", "key"), [("versioned", "serial"), ("strict", "serial_text")])
def test_a_double_click_on_done_adds_one_field(design, policy, key):
    editor = design(policy=policy)
    card = editor.press("Add Text")
    for _ in range(2):
        assert editor.visitor.submit(card, "Done", {"title": "Serial"}).status == 200
    assert list(editor.fields) == [key]


def test_a_card_left_open_in_another_tab_asks_before_it_undoes_an_edit(design):
    editor = design(COST)
    left_open = editor.open("cost")
    editor.change("cost", max="200")
    editor.page = left_open
    assert "changed this field in another tab" in editor.press("Done", title="Price").text
    assert editor.fields["cost"]["max"] == 200
    editor.press("Done")
    assert (editor.fields["cost"]["max"], editor.fields["cost"]["title"]) == (100, "Price")


@pytest.mark.parametrize(
    ("typed", "control", "message"),
    [
        ({"min": "200"}, "min", "The minimum, 200, is above the maximum, 100."),
        ({"default": "101"}, "default", "The default breaks the field's own rules. Enter 100 or less."),
        ({"max": "1,00"}, "max", "Does “1,00” mean 1 or 100? Enter one of those."),
        ({"places": "two"}, "places", "Enter a whole number"),
        ({"places": "99"}, "places", "This must be 20 or less."),
        ({"key": "kind"}, "key", "Two fields have the key “kind”."),
        ({"key": "two words"}, "key", "A key is 1 to 100 plain letters"),
        ({"title": ""}, "title", "Give the field a title."),
    ],
)
def test_a_mistake_is_shown_by_its_control_and_nothing_typed_is_lost(design, typed, control, message):
    editor = design(COST, KIND, PART)
    assert editor.change("cost", help="Before tax", **typed).status == 422
    assert message in editor.error(control)
    assert (editor.value(control), editor.value("help")) == (typed[control], "Before tax")
    assert editor.page.html.select_one(editor.page.html.select_one(".error-summary a")["href"])["name"] == control
    assert "help" not in editor.fields["cost"]


def test_a_value_typed_beside_a_mistake_is_saved_once_that_is_corrected(design):
    editor = design(COST)
    editor.change("cost", default="7", places="x")
    editor.press("Done", places="1")
    assert (editor.fields["cost"]["default"], editor.fields["cost"]["places"]) == (7, 1)


def test_any_button_saves_the_open_card_first(design):
    editor = design(COST, KIND)
    editor.open("cost")
    editor.press("Add Date", title="Price")
    assert "1 change" in editor.press("Review and publish").text
    assert editor.fields["cost"]["title"] == "Price"


def test_a_ready_made_format_brings_its_message_and_the_designer_can_write_their_own(design):
    editor = design({"key": "code", "type": "text"})
    editor.change("code", format="US ZIP code")
    editor.change("code", format="Digits only")
    assert editor.fields["code"]["pattern_message"] == "Use digits only."
    editor.change("code", format="own", pattern="(", pattern_message="Start with A.")
    assert "cannot be used" in editor.error("pattern")
    editor.press("Done", pattern="^A")
    assert "Start with A." in editor.press("Try these answers", **{"values.code": "B"}).text
    editor.change("code", format="")
    assert editor.fields["code"].keys() == {"id", "key", "title", "type"}


def test_a_change_of_type_keeps_the_rules_that_still_apply(design):
    editor = design(COST | {"max": Decimal("9.5"), "places": 1, "unit": "kg", "default": 3})
    editor.change("cost", type="integer")
    kept = {rule: editor.fields["cost"].get(rule) for rule in ("min", "max", "places", "unit", "default")}
    assert kept == {"min": 0, "max": None, "places": None, "unit": "kg", "default": 3}
    editor.change("cost", type="enum")
    assert "Add at least one option." in editor.error("paste")
    editor.press("Done", paste="3\n4")
    assert editor.fields["cost"]["default"] == "3"


def test_options_are_pasted_retitled_coloured_disabled_moved_and_removed(design):
    editor = design()
    editor.add("Choice", title="Size", paste="- Small\r\n\r\n small \r\nAge > 65\r\n大\r\n")
    assert [option["key"] for option in editor.fields["size"]["options"]] == ["small", "age_65", "大"]
    editor.open("size")
    changed = {"option__title": ["Tiny", "Old", "大"], "option__colour": ["red", "", ""], "option__disabled": "大"}
    editor.press("Move 大 up", default="age_65", **changed)
    editor.press("Remove the option Old")
    assert editor.fields["size"]["options"] == [
        {"key": "small", "title": "Tiny", "colour": "red"},
        {"key": "大", "title": "大", "disabled": True},
    ]
    assert "default" not in editor.fields["size"]


def test_fields_move_by_buttons_within_and_between_sections(design):
    editor = design(*({"key": key, "type": "text", "section": section} for key, section in ("aX", "bX", "cY")))

    def layout():
        return [key + field["section"] for key, field in editor.fields.items()]

    editor.press("Move a down")
    assert layout() == ["bX", "aX", "cY"]
    editor.press("Move a down")
    assert layout() == ["bX", "aY", "cY"]
    editor.press("Move the section Y up")
    editor.press("Save titles", section__title=["First", "X"])
    assert layout() == ["aFirst", "cFirst", "bX"]
    editor.change("a", section="X")
    assert layout() == ["cFirst", "bX", "aX"]
    page = editor.change("b", section="")
    assert [card.text for card in page.html.select(".face strong")] == ["b", "c", "a"]
    assert [control["data-control"][-1] for control in page.html.select("#preview [data-control]")] == ["b", "c", "a"]


def test_a_removed_field_can_be_put_back_and_all_edits_discarded(design):
    editor = design(COST, KIND, PART)
    editor.open("cost")
    assert "1 unpublished change" in editor.press("Remove field").text
    assert "No unpublished changes" in editor.press("Put back Cost").text
    editor.change("cost", title="Price")
    assert "No unpublished changes" in editor.press("Discard changes").text
    assert editor.fields["cost"]["title"] == "Cost"


def test_what_a_strict_schema_forbids_is_locked_with_the_reason(design):
    editor = design(KIND | {"key": "kind_enum"}, COST | {"key": "cost_number"}, policy="strict")
    page = editor.open("kind_enum")
    assert page.html.select_one("#type[disabled]")
    assert page.html.select_one("#key[disabled]")
    assert "never loses a field" in page.text
    assert not page.html.select("[value^='remove:'], [value^='option-remove:']")
    editor.change("cost_number", max="50")
    assert "can be widened, but never narrowed" in editor.error("max")
    removal = editor.visitor.post(editor.url, {"do": f"remove:{editor.fields['kind_enum']['id']}"})
    assert "never loses a field" in removal.text
    assert list(editor.fields) == ["kind_enum", "cost_number"]


def test_roles_and_worktypes_are_picked_from_menus(design):
    editor = design({"key": "parent", "type": "reference"})
    editor.add_items()
    worktype = editor.open("parent").html.select_one("[name=worktypes]")["value"]
    editor.press("Done", visible_to=["designer", "member"], editable_by="designer", worktypes=worktype, multiple="y")
    field = editor.fields["parent"]
    assert (field["visible_to"], field["editable_by"]) == (["designer", "member"], ["designer"])
    assert (field["worktypes"], field["multiple"]) == ([worktype], True)


def test_fieldaware_flags_are_turned_on_and_off(design):
    editor = design(COST, policy="live", extras={"fieldaware": {"entityClass": "Job"}})
    assert "Show on invoices" in editor.open("cost").text
    editor.press("Done", fieldaware="displayOnInvoice")
    editor.publish()
    assert editor.published["fields"][0]["extras"] == {"fieldaware": {"displayOnInvoice": True}}
    editor.change("cost", fieldaware=[])
    editor.publish()
    assert "extras" not in editor.published["fields"][0]


def test_a_working_copy_is_its_owners_alone(design, visit_as, api):
    editor = design(COST)
    editor.change("cost", title="Price")
    assert Designer(visit_as("designer"), api, editor.schema).fields["cost"]["title"] == "Cost"
    assert "Unpublished changes" in editor.visitor.get("/schemas").text


def test_a_member_can_look_but_not_edit_and_sees_no_restricted_field(design, visit_as):
    editor = design(KIND, COST | {"title": "Salary", "visible_to": ["admin"]})
    editor.change("cost", max="5")
    editor.publish()
    member = visit_as("member")
    for path in (
        "",
        "?field=cost",
        "/json",
        "/versions",
        "/versions?revision=1",
        "/versions/1",
        "/versions/1/json-schema",
    ):
        page = member.get(editor.url + path)
        assert page.status == 200
        assert "Salary" not in page.response.text
        assert "Download as a file" not in page.text
    kind = editor.fields["kind"]["id"]
    for path in ("", "/review", "/discard", "/settings", "/delete", "/catch-up", "/versions/1/restore"):
        assert member.post(editor.url + path, {"do": f"remove:{kind}"}).status == 403, path
    assert visit_as("outsider").get(editor.url).status == 404
