import pytest

from tests.api.answers import faults


def when(field, values, **then):
    return {"field": field, "is": values, "then": then}


@pytest.fixture
def survey(work):
    return work(
        {"key": "c", "type": "text", "default": "x", "when": [when("b", ["More"], visible=True)]},
        {"key": "b", "title": "B", "type": "text", "required": True, "when": [when("a", [True], visible=True)]},
        {"key": "a", "title": "A", "type": "checkbox"},
    )


@pytest.fixture
def places(work):
    regions = [when("country", ["fr"], options=["idf", "paca"]), when("country", ["de"], options=["by"])]
    cities = [when("region", ["idf"], options=["paris"]), when("region", ["paca"], options=["nice"])]
    return work(
        {"key": "country", "type": "multienum", "options": ["fr", "de", "other"]},
        {"key": "region", "type": "enum", "options": ["idf", "paca", "by", "far"], "when": regions},
        {"key": "city", "type": "enum", "options": ["paris", "nice"], "when": cities},
    )


def test_a_hidden_field_is_not_required_and_takes_neither_a_value_nor_its_default(survey):
    assert survey.create({"a": False})["values"] == {"a": False}
    assert "only when A is “Yes”" in survey.create({"a": False, "b": "x"}, expect=422)["detail"]
    assert faults(survey.create({"a": True}, expect=422)) == {"b": "required"}


@pytest.mark.parametrize("sent", [{"a": False}, {"a": False, "b": "More", "c": "x"}])
def test_hiding_clears_values_to_any_depth_and_history_keeps_them(survey, sent):
    item = survey.create({"a": True, "b": "More"})

    assert survey.update(item, sent)["values"] == {"a": False}
    assert {c["field"]: c["before"] for c in survey.history(item)[-1]["changes"]} == {"a": True, "b": "More", "c": "x"}


def test_an_edit_that_reveals_a_required_field_must_fill_it(survey):
    assert faults(survey.update(survey.create({"a": False}), {"a": True}, expect=422)) == {"b": "required"}


def test_a_field_becomes_required_or_read_only(work):
    conditions = [when("stage", ["quoted"], required=True), when("stage", ["paid", None], readonly=True)]
    orders = work(
        {"key": "stage", "type": "enum", "options": ["quoted", "paid"]},
        {"key": "cost", "type": "number", "when": conditions},
    )

    assert faults(orders.create({"stage": "quoted"}, expect=422)) == {"cost": "required"}
    assert faults(orders.create({"cost": 1}, expect=422)) == {"cost": "readonly"}
    item = orders.update(orders.create({"stage": "quoted", "cost": 1}), {"stage": "paid"})
    assert faults(orders.update(item, {"cost": 2}, expect=422)) == {"cost": "readonly"}


def test_options_narrow_down_a_chain(places):
    item = places.create({"country": ["fr"], "region": "idf", "city": "paris"})

    assert faults(places.update(item, {"country": ["de"]}, expect=422)) == {"region": "option_not_offered"}
    assert "Choose “nice”" in places.update(item, {"region": "paca"}, expect=422)["detail"]


def test_each_value_of_a_list_adds_its_options(places):
    places.create({"country": ["fr", "de"], "region": "by"})
    places.create({"country": ["fr", "other"], "region": "far"})

    assert faults(places.create({"country": ["fr", "de"], "region": "far"}, expect=422)) == {
        "region": "option_not_offered"
    }


def test_a_chain_as_long_as_a_schema_works(work):
    chain = [
        {"key": f"f{n}", "type": "checkbox", "when": [when(f"f{n - 1}", [True], visible=True)]} for n in range(1, 200)
    ]
    orders = work(*reversed(chain), {"key": "f0", "type": "checkbox"})
    item = orders.create({f"f{n}": True for n in range(200)})

    assert orders.update(item, {"f0": False})["values"] == {"f0": False}


@pytest.mark.parametrize(("kind", "held", "left"), [("enum", "x", None), ("multienum", ["x", "y"], ["y"])])
def test_an_option_that_is_no_longer_offered_leaves_a_field_that_the_writer_may_not_see(work, api_as, kind, held, left):
    when = [{"field": "urgent", "is": [True], "then": {"options": ["y"]}}]
    route = {"key": "route", "type": kind, "options": ["x", "y"], "visible_to": ["admin"], "when": when}
    orders = work({"key": "urgent", "type": "checkbox"}, route)
    item = orders.create({"route": held})

    orders.update(item, {"urgent": True}, api=api_as("member"))
    assert orders.get(item)["values"].get("route") == left
