from decimal import Decimal
from pathlib import Path

import pytest
from jinja2 import ChoiceLoader, DictLoader

from tests.forms.reading import NEW, check, choice, controls, errors, posted, when
from webapp.fields import TYPES
from webapp.fields.text import Text
from webapp.services.lists import search
from webapp.services.work import items
from webapp.services.work.writer import ItemInput
from webapp.store.models.accounts import UserRow

TYPED = {
    "text": ("<b>Pump</b> ", "<b>Pump</b> "),
    "longtext": ("one\r\ntwo", "one\ntwo"),
    "richtext": ("**Hot**", "**Hot**"),
    "integer": ("-42", -42),
    "number": ("123456789123456.12345", Decimal("123456789123456.12345")),
    "checkbox": ("No", False),
    "enum": ("a", "a"),
    "multienum": (["a", "Smith, John"], ["a", "Smith, John"]),
    "tag": ('red, "Smith, John"', ["red", "Smith, John"]),
    "date": ("2025-01-01", "2025-01-01"),
    "time": ("09:30", "09:30:00"),
    "datetime": ("2025-01-01T09:30", "2025-01-01T09:30:00.000Z"),
    "daterange": (
        ["2025-01-01T09:00", "2025-01-02T17:00"],
        {"start": "2025-01-01T09:00:00.000Z", "end": "2025-01-02T17:00:00.000Z"},
    ),
    "email": ("ops@bücher.example", "ops@bücher.example"),
    "url": ("https://example.com/a", "https://example.com/a"),
    "identifier": ("0123", "0123"),
    "object": ('{"a": [1.10]}', {"a": [Decimal("1.10")]}),
}


def every_type():
    fields = [
        choice(name, "a", "Smith, John", type=name) if "options" in each.rules else {"key": name, "type": name}
        for name, each in TYPES.items()
        if name != "table"
    ]
    return [*fields, {"key": "table", "type": "table", "columns": fields}]


def create(visitor, **values):
    return visitor.submit(visitor.get(NEW), "Save", {"name": "Pump"} | {f"values.{k}": v for k, v in values.items()})


def edit(visitor, changes, number=1):
    return visitor.submit(visitor.get(f"/items/{number}/edit"), "Save", changes)


def test_every_type_is_filled_in_shown_and_reopened(visitor, make_worktype, make_item, stored, cast):
    first = make_item(make_worktype(*every_type()))
    typed = {name: text for name, (text, _) in TYPED.items()}
    page = create(visitor, **typed, user="member@example.com", reference="#1")
    expected = {name: value for name, (_, value) in TYPED.items()} | {"user": cast["member"].id, "reference": first.id}
    assert page.url == "/items/2"
    assert stored(2) == expected
    assert "<b>Pump</b>" in page.text
    assert page.html.select_one(".prose strong").text == "Hot"
    assert "Nothing was changed" in edit(visitor, {}, 2).text


def test_an_untouched_control_never_alters_its_value(visitor, make_worktype, make_item, stored, republish, admin):
    UserRow.update(time_zone="Europe/London").execute()
    worktype = make_worktype(*every_type(), {"key": "again", "type": "datetime"})
    awkward = {
        "text": "  ",
        "longtext": "\r\nCRLF\r\nCR\rLF\n",
        "number": Decimal("1.234567890123456789012345678901234567890E+100"),
        "enum": "a",
        "multienum": ["Smith, John", "a"],
        "tag": [" padded ", 'a "b", c'],
        "time": "09:30:15",
        "datetime": "2025-01-01T09:30:00.123456Z",
        "again": "2025-10-26T01:30:00.000Z",
        "daterange": {"start": "2025-01-01T09:00:00.001Z", "end": "2025-10-26T01:30:00.000Z"},
        "object": " ",
    }
    make_item(worktype, awkward)
    republish(worktype, lambda fields: fields["enum"]["options"][0].update(disabled=True))
    form = visitor.get("/items/1/edit")
    assert [form.html.find(id=f"item-values-{key}")["type"] for key in ("datetime", "again")] == ["text", "text"]
    assert "A (retired)" in form.text
    visitor.submit(form, "Save", {"name": "Renamed"})
    assert items.get_item(admin, 1).name == "Renamed"
    assert stored() == awkward


def test_a_failed_form_lists_every_error_and_keeps_all_input(visitor, make_worktype, admin):
    make_worktype(*every_type())
    page = create(visitor, number="12,5", date="2025-02-30", longtext="\r\nkept", tag="x, y", multienum=["a"])
    assert page.status == 422
    assert errors(page).keys() == {"values.number", "values.date"}
    links = page.html.select("[data-error-summary] a")
    assert [page.html.find(id=link["href"][1:])["value"] for link in links] == ["12,5", "2025-02-30"]
    assert page.html.find(id="item-values-date")["type"] == "text"
    visitor.submit(page, "Save", {"values.number": "12.5", "values.date": ""})
    kept = {"number": Decimal("12.5"), "longtext": "\nkept", "tag": ["x", "y"], "multienum": ["a"]}
    assert items.get_item(admin, 1).values == kept


def test_a_check_speaks_only_of_fields_that_were_left_and_saves_nothing(visitor, make_worktype, admin):
    make_worktype({"key": "cost", "type": "number", "min": 0}, {"key": "site", "type": "text", "required": True})
    answer = check(visitor, visitor.get(NEW), {"values.cost": "-1"}, left=["values.cost"])
    assert errors(answer) == {"values.cost": "Enter 0 or more."}
    check(visitor, visitor.get(NEW), {"name": "Pump", "values.site": "Leeds"})
    assert search.count_items(admin, search.Search()) == 0


def test_zero_and_no_fill_a_required_field(visitor, make_worktype, stored):
    make_worktype(
        {"key": "cost", "type": "number", "required": True}, {"key": "safe", "type": "checkbox", "required": True}
    )
    assert errors(create(visitor)).keys() == {"values.cost", "values.safe"}
    assert "cost 0 safe No" in create(visitor, cost="0", safe="No").text
    assert stored() == {"cost": 0, "safe": False}


def test_a_yes_or_no_and_a_list_can_go_back_to_no_answer(visitor, make_worktype, make_item, stored):
    worktype = make_worktype({"key": "safe", "type": "checkbox"}, choice("parts", "a", type="multienum"))
    make_item(worktype, {"safe": False, "parts": ["a"]})
    edit(visitor, {"values.safe": "", "values.parts": []})
    assert stored() == {}


def test_a_default_is_shown_and_once_cleared_stays_cleared(visitor, make_worktype, stored):
    make_worktype(choice("size", "small", "large", default="large"))
    assert posted(visitor.get(NEW))["values.size"] == ["large"]
    create(visitor)
    create(visitor, size="")
    edit(visitor, {"name": "Renamed"}, 2)
    assert (stored(1), stored(2)) == ({"size": "large"}, {})


def test_a_date_has_no_zone_and_a_moment_is_in_the_readers(visitor, make_worktype, stored):
    UserRow.update(time_zone="America/Los_Angeles").execute()
    make_worktype({"key": "day", "type": "date"}, {"key": "at", "type": "datetime"})
    assert "day 1 Jan 2025 at 1 Jan 2025, 20:00" in create(visitor, day="2025-01-01", at="2025-01-01T20:00").text
    assert stored() == {"day": "2025-01-01", "at": "2025-01-02T04:00:00.000Z"}


def test_an_item_keeps_its_option_when_options_are_retitled_or_removed(visitor, make_worktype, republish, stored):
    worktype = make_worktype(choice("size", "a", "b", "c"), policy="live")
    create(visitor, size="b")
    republish(worktype, lambda fields: fields["size"].update(options=[{"key": "b", "title": "Bigger"}]))
    assert "size Bigger" in edit(visitor, {"name": "Renamed"}).text
    assert stored() == {"size": "b"}


def test_a_field_added_in_place_of_a_removed_one_starts_empty(visitor, make_worktype, republish):
    worktype = make_worktype({"key": "site", "type": "text"}, {"key": "other", "type": "text"}, policy="live")
    create(visitor, site="Leeds")
    republish(worktype, lambda fields: fields.pop("site"))
    republish(worktype, lambda fields: fields.update(site={"key": "site", "type": "text"}))
    assert posted(visitor.get("/items/1/edit"))["values.site"] == [""]


def test_an_old_item_saves_on_its_own_version_after_a_required_field_is_added(visitor, make_worktype, republish):
    worktype = make_worktype({"key": "site", "type": "text"})
    create(visitor)
    republish(worktype, lambda fields: fields.update(cost={"key": "cost", "type": "number", "required": True}))
    page = edit(visitor, {"name": "Renamed"})
    assert "Renamed" in page.html.h1.text
    assert "Version 1" in page.text
    assert "Version 2 is the latest" in page.text
    assert "“cost”" in page.html.select_one(".differences").text
    assert page.html.select_one("a[href*='/upgrade?'][href*='item=1']")


def test_a_double_click_makes_one_item(visitor, make_worktype, admin):
    make_worktype()
    form = visitor.get(NEW)
    assert [visitor.submit(form, "Save", {"name": "Pump"}).url for _ in range(2)] == ["/items/1"] * 2
    assert create(visitor).url == "/items/2"


def test_a_unique_clash_links_to_the_item_that_has_the_value(visitor, make_worktype):
    make_worktype({"key": "serial", "type": "text", "unique": True}, {"key": "code", "type": "text", "unique": True})
    create(visitor, serial="A-1")
    create(visitor, code="B-1")
    page = create(visitor, serial="a-1", code="b-1")
    assert [link["href"] for link in page.html.select(".field-error a")] == ["/items/1", "/items/2"]


class TestTwoTabs:
    @pytest.fixture
    def tabs(self, visitor, make_worktype, make_item):
        make_item(make_worktype({"key": "a", "type": "text"}, {"key": "b", "type": "text"}), {"a": "start"})
        return visitor.get("/items/1/edit"), visitor.get("/items/1/edit")

    @pytest.fixture
    def conflict(self, visitor, tabs):
        visitor.submit(tabs[0], "Save", {"values.a": "theirs"})
        return visitor.submit(tabs[1], "Save", {"values.a": "mine", "values.b": "also mine"})

    def test_edits_to_different_fields_both_survive(self, visitor, tabs, stored):
        visitor.submit(tabs[0], "Save", {"values.a": "first"})
        visitor.submit(tabs[1], "Save", {"values.b": "second"})
        assert stored() == {"a": "first", "b": "second"}

    def test_the_same_field_is_a_conflict_that_shows_both(self, conflict, stored):
        assert conflict.status == 409
        assert "theirs" in conflict.html.select_one(".saved-value").text
        assert posted(conflict)["values.a"] == ["mine"]
        assert stored() == {"a": "theirs"}

    @pytest.mark.parametrize(
        ("decision", "result"), [({}, "mine"), ({"discard": "values.a"}, "theirs"), ({"values.a": "start"}, "start")]
    )
    def test_the_next_save_decides(self, visitor, conflict, stored, decision, result):
        visitor.submit(conflict, "Save", decision)
        assert stored() == {"a": result, "b": "also mine"}


class TestConditions:
    @pytest.fixture
    def follow_up(self, make_worktype):
        shown = when("a", True, visible=True, required=True)
        return make_worktype({"key": "a", "type": "checkbox"}, {"key": "b", "type": "text", "when": shown})

    def test_a_hidden_required_field_does_not_block_a_save(self, visitor, follow_up, stored):
        assert "values.b" not in controls(visitor.get(NEW))
        create(visitor, a="No")
        assert stored() == {"a": False}

    def test_a_value_goes_when_its_field_is_hidden(self, visitor, follow_up, stored):
        asked = create(visitor, a="Yes")
        assert errors(asked).keys() == {"values.b"}
        visitor.submit(asked, "Save", {"values.b": "leak"})
        assert "b leak empty" in visitor.submit(edit(visitor, {"values.a": "No"}), "Save anyway").text
        assert stored() == {"a": False}

    def test_what_was_typed_returns_with_its_field(self, visitor, follow_up):
        page = visitor.submit(visitor.get(NEW), "Update the form", {"values.a": "Yes"})
        page = visitor.submit(page, "Update the form", {"values.a": "No", "values.b": "typed"})
        assert "values.b" not in controls(page)
        page = visitor.submit(page, "Update the form", {"values.a": "Yes"})
        assert page.html.find(id="item-values-b")["value"] == "typed"

    def test_without_javascript_each_save_brings_up_the_next_level(self, visitor, make_worktype, stored):
        make_worktype(
            choice("country", "uk", "france"),
            choice("region", "kent", "alsace", when=when("country", "uk", visible=True, options=["kent"])),
            choice("city", "dover", "colmar", when=when("region", "kent", visible=True, options=["dover"])),
        )
        page = create(visitor, country="uk")
        assert "Nothing is saved yet" in page.text
        assert [each["value"] for each in page.html.select("#item-values-region option")] == ["", "kent"]
        page = visitor.submit(page, "Save", {"values.region": "kent"})
        visitor.submit(page, "Save", {"values.city": "dover"})
        assert stored() == {"country": "uk", "region": "kent", "city": "dover"}

    def test_a_choice_that_stops_being_offered_is_flagged_at_once(self, visitor, make_worktype):
        make_worktype(
            choice("country", "uk"), choice("region", "kent", "alsace", when=when("country", "uk", options=["kent"]))
        )
        answer = check(visitor, visitor.get(NEW), {"values.region": "alsace", "values.country": "uk"})
        assert "does not go with" in errors(answer)["values.region"]

    def test_a_change_to_a_field_that_became_read_only_can_be_undone(self, visitor, make_worktype, make_item, stored):
        locked = {"key": "b", "type": "text", "when": when("a", True, readonly=True)}
        make_item(make_worktype({"key": "a", "type": "checkbox"}, locked), {"b": "old"})
        page = edit(visitor, {"values.a": "Yes", "values.b": "new"})
        assert "Undo my change" in page.text
        visitor.submit(page, "Save", {"discard": "values.b"})
        assert stored() == {"a": True, "b": "old"}


def test_locked_fields_are_shown_without_an_input(visit_as, make_worktype, make_item, republish, stored):
    worktype = make_worktype(
        {"key": "serial", "type": "text", "final": True},
        {"key": "grade", "type": "text", "editable_by": ["admin"]},
        {"key": "old", "type": "text"},
        {"key": "fading", "type": "text", "deprecated": True, "section": "More", "help": "Use **Grade**."},
    )
    make_item(worktype, {"serial": "S1", "grade": "G1", "old": "O1"})
    republish(worktype, lambda fields: fields["old"].update(disabled=True))
    member = visit_as("member")
    assert [name for name in controls(member.get(NEW)) if "." in name] == ["values.serial", "values.fading"]
    form = member.get("/items/1/edit")
    assert all(text in form.text for text in ("S1", "G1", "O1", "More fading Being phased out"))
    assert form.html.select_one(".hint strong").text == "Grade"
    assert not any(posted(form).get(f"values.{key}") for key in ("serial", "grade", "old"))
    assert member.submit(form, "Save", {"values.grade": "G2"}).status == 422
    member.submit(form, "Save", {"values.old": ""})
    assert stored() == {"serial": "S1", "grade": "G1"}


def test_text_for_a_field_that_has_just_been_removed_is_handed_back(visitor, make_worktype, republish):
    worktype = make_worktype({"key": "site", "type": "text"}, {"key": "other", "type": "text"}, policy="live")
    form = visitor.get(NEW)
    republish(worktype, lambda fields: fields.pop("site"))
    page = visitor.submit(form, "Save", {"name": "Pump", "values.site": "Leeds"})
    assert "It held “Leeds”" in page.text
    assert visitor.submit(page, "Save").url == "/items/1"


def test_a_picker_without_javascript_offers_what_the_words_could_mean(visitor, make_worktype, make_item, stored):
    pump = make_item(make_worktype({"key": "asset", "type": "reference"}), name="Cooling pump")
    page = create(visitor, asset="cooling")
    match = page.html.select_one("[name='values.asset.match']")
    assert "#1 Cooling pump" in match.parent.text
    visitor.submit(page, "Save", {match["name"]: match["value"]})
    assert stored(2) == {"asset": pump.id}
    edit(visitor, {"values.asset.kept": []}, 2)
    assert stored(2) == {}


def test_an_item_trashed_under_an_open_form_loses_no_typing(visitor, make_worktype, make_item, admin):
    make_item(make_worktype())
    form = visitor.get("/items/1/edit")
    items.trash_item(admin, 1)
    page = visitor.submit(form, "Save", {"name": "Typed"})
    assert "in the trash" in page.text
    assert posted(page)["name"] == ["Typed"]


def test_each_widget_template_belongs_to_a_type(app):
    templates = {each.stem for each in Path(app.template_folder, "widgets").iterdir()}
    assert templates == {each.widget for each in TYPES.values()}


@pytest.mark.parametrize("widget", ["text", "tags", "swatches"])
def test_a_new_type_works_with_an_old_widget_or_one_new_template(
    app, visitor, make_worktype, stored, monkeypatch, widget
):
    monkeypatch.setitem(TYPES, "hues", type("Hues", (Text,), {"name": "hues", "widget": widget, "always_list": True})())
    swatches = """{% import "items/controls.html" as controls %}
        {% call(attrs) controls.frame(control) %}{{ controls.line(control, attrs) }}{% endcall %}"""
    loader = ChoiceLoader([app.jinja_env.loader, DictLoader({"widgets/swatches.html": swatches})])
    monkeypatch.setattr(app.jinja_env, "loader", loader)
    make_worktype({"key": "hues", "type": "hues"})
    assert "hues red sea, green" in create(visitor, hues='red, "sea, green"').text
    assert "Nothing was changed" in edit(visitor, {}).text
    assert stored() == {"hues": ["red", "sea, green"]}


def test_only_those_who_may_write_get_a_form(visit_as, make_worktype, make_item):
    make_item(make_worktype())
    for who, status in (("viewer", 403), ("outsider", 404)):
        visitor = visit_as(who)
        assert [visitor.get(url).status for url in (NEW, "/items/1/edit")] == [status, status]


def test_queries_do_not_grow_with_fields(visitor, make_worktype, make_item, admin, cast, caplog):
    def queries(copies):
        kinds = {"user": {}, "reference": {}, "text": {"unique": True}, "tag": {}}
        fields = [{"key": f"{kind}{n}", "type": kind} | rules for kind, rules in kinds.items() for n in range(copies)]
        worktype = make_worktype(*fields, name=f"Size {copies}")
        people = [cast[who].id for who in ("admin", "designer", "member", "viewer")]
        values = {f"reference{n}": make_item(worktype).id for n in range(copies)}
        values |= {f"user{n}": people[n] for n in range(copies)} | {f"text{n}": "x" for n in range(copies)}
        number = items.create_item(admin, worktype.id, ItemInput({"name": "Pump"}, values)).number
        chosen = {f"values.{key}" + (".kept" if "text" not in key else ""): value for key, value in values.items()}
        form = visitor.get(f"/worktypes/{worktype.key}/new")
        with caplog.at_level("DEBUG", "peewee"):
            caplog.clear()
            assert len(errors(check(visitor, form, chosen, left=chosen))) == copies
            visitor.get(f"/items/{number}/edit")
            visitor.get(f"/items/{number}")
            return len(caplog.records)

    assert queries(1) == queries(4) > 0
