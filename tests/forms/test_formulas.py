"""Formulas for whoever fills in a form."""

import pytest

from webapp.services.work import recalculation

FIELDS = [
    {"key": "qty", "title": "Quantity", "type": "integer"},
    {"key": "price", "title": "Price", "type": "number"},
    {"key": "each", "title": "Each", "type": "number", "formula": "{price} / {qty}", "max": 1000},
    {"key": "deposit", "title": "Deposit", "type": "number", "default_formula": "{price} / 10"},
    {"key": "why", "type": "text", "when": [{"formula": "{@priority} > 3", "then": {"visible": True}}]},
    {"key": "start", "type": "date"},
    {"key": "end", "type": "date", "checks": [{"formula": "{end} >= {start}", "message": "End after the start."}]},
]


@pytest.fixture
def worktype(make_worktype):
    return make_worktype(*FIELDS)


@pytest.fixture
def add(api, worktype):
    return lambda **values: api.post("items", {"worktype": worktype.id, "name": "Pump", "values": values})


def refresh(visitor, page, button="Update the form", **answers):
    named = {name if name in ("name", "priority") else f"values.{name}": text for name, text in answers.items()}
    return visitor.submit(page, button, named)


def shown(page):
    return " ".join(page.html.select_one("output.calculated").text.split())


def test_an_edit_shows_what_the_answers_come_to_or_why_they_do_not(add, visitor):
    page = visitor.get(f"/items/{add(qty=2, price=10)['number']}/edit")
    steering = page.html.select_one("[data-steering]")["data-steering"].split()
    assert {"priority", "values.price", "values.qty", "values.start"} <= set(steering)
    assert (shown(page), shown(refresh(visitor, page, qty="4"))) == ("5", "2.5")
    assert "zero" in shown(refresh(visitor, page, qty="0"))
    assert refresh(visitor, page, price="9000").html.select_one("#item-values-each-error")
    assert refresh(visitor, page, priority="5").html.select_one("[name='values.why']")


def test_a_check_speaks_at_its_field_when_another_answer_breaks_it(add, visitor):
    page = visitor.get(f"/items/{add(end='2027-01-05')['number']}/edit?only=values.start")
    page = refresh(visitor, page, start="2027-02-01")
    assert "End after the start." in page.html.select_one("[data-control='values.end'] .field-error").text


def test_a_default_follows_the_answers_until_it_is_touched(worktype, visitor, api):
    page = refresh(visitor, visitor.get(f"/worktypes/{worktype.key}/new"), name="Pump", price="200")
    page = refresh(visitor, page, "Save", price="300")
    assert "Nothing is saved yet" in page.text
    assert page.html.select_one("[name='values.deposit']")["value"] == "30"
    refresh(visitor, page, "Save")
    refresh(visitor, refresh(visitor, page, name="Own", deposit="5"), "Save", price="400")
    assert [each["values"]["deposit"] for each in api.get("items")["data"]] == [5, 30]


def test_the_preview_has_the_built_ins_that_its_formulas_read(worktype, visitor):
    page = visitor.get(f"/schemas/{worktype.schema.number}")
    assert not page.html.select("#preview :is([name='values.why'], [name=due])")
    page = refresh(visitor, page, "Try these answers", priority="4", qty="0", price="1")
    assert page.html.select("#preview [name='values.why']")
    assert "zero" in shown(page)


def test_a_public_form_calculates(worktype, visitor):
    chosen = [worktype.definition(1).by_key[key].id for key in ("qty", "price", "each")]
    page = visitor.submit(visitor.get(f"/worktypes/{worktype.key}/public-form"), "Turn", {"field": chosen})
    form = visitor.get(page.html.select_one("input[value*='/forms/']")["value"])
    assert shown(refresh(visitor, form, qty="4", price="10")) == "2.5"


def test_pages_mark_a_calculated_field_and_say_why_it_is_empty(add, worktype, visitor):
    number = add(qty=0, price=1)["number"]
    fact = visitor.get(f"/items/{number}").html.select_one(f"#item-{number}-values-each-fact")
    assert fact.select_one(".calculated-mark")
    assert "zero" in fact.dd.text
    assert not fact.a
    grid = visitor.get(f"/worktypes/{worktype.key}?column=values.each").html.table
    assert grid.thead.select_one(".calculated-mark")
    assert "zero" in grid.select_one(".failure").text


def test_an_export_comes_back_after_its_calculated_values_have_moved_on(make_worktype, api, cli, clock, tmp_path):
    age = {"key": "age", "title": "Age", "type": "integer", "formula": "TODAY() - {start}"}
    worktype, path = make_worktype(FIELDS[5], age), tmp_path / "out.csv"
    api.post("items", {"worktype": worktype.id, "name": "Pump", "values": {"start": "2020-01-01"}})
    cli("export", "--worktype", "Work order", "--output", path)
    clock.advance(days=1)
    recalculation.catch_up_everywhere()
    path.write_text(path.read_text().replace("Pump", "Valve"))
    assert "“Age” is calculated" in cli("import", path, "--worktype", "Work order").output
    assert api.get("items")["data"][0]["name"] == "Valve"


def test_bulk_edit_and_duplicate_leave_a_calculated_field_to_its_formula(add, worktype, visitor):
    number = add(qty=2, price=10)["number"]
    page = visitor.get(f"/worktypes/{worktype.key}/bulk/edit?all=1")
    assert "Each is calculated" in page.text
    assert not page.html.select("[name='values.each']")
    copy = visitor.get(f"/worktypes/{worktype.key}/new?copy={number}")
    assert "Each 2.5" in refresh(visitor, copy, "Save", qty="4").text.replace("Calculated ", "")
