"""Calculated fields, calculated defaults, checks and conditions with formulas."""

from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest

from tests.api.answers import faults
from webapp.services.background import jobs
from webapp.services.work import recalculation, surroundings
from webapp.store.database import sql, writing


def number(key, **rules):
    return {"key": key, "title": key.title(), "type": "number", **rules}


def day(key, **rules):
    return {"key": key, "title": key.title(), "type": "date", **rules}


def formulas(schema):
    return {field["key"]: field["formula"] for field in schema["fields"] if "formula" in field}


@pytest.fixture
def orders(work):
    return work(
        number("total", formula="{net} * 1.19", places=2),
        number("qty"),
        number("price"),
        number("net", formula="{qty} * {price}"),
    )


@pytest.fixture
def set_clock(monkeypatch):
    return lambda moment: monkeypatch.setattr(surroundings, "now", lambda: moment)


def test_a_calculated_value_is_stored_found_and_follows_its_inputs(orders):
    item = orders.create({"qty": 3, "price": Decimal("19.99")})
    assert (item["values"]["net"], item["values"]["total"]) == (Decimal("59.97"), Decimal("71.36"))
    assert orders.find("values.total:gt:70") == [item["id"]]
    assert "total" not in orders.update(item, {"qty": None})["values"]
    assert orders.find("values.total:gt:70") == []


def test_a_write_may_send_back_what_it_read_and_nothing_else(orders):
    item = orders.create({"qty": 1, "price": 100})
    assert orders.update(item, item["values"] | {"qty": 2})["values"]["total"] == 238
    assert faults(orders.update(item, {"total": 1}, expect=422)) == {"total": "readonly"}
    assert orders.update(item, {"total": 119, "price": 50}, revision=item["revision"])["values"]["net"] == 100


def test_a_failed_calculation_empties_one_value_and_says_why(work, api):
    shares = work(number("a"), number("b"), number("share", formula="{a} / {b}"), number("sum", formula="{a} + {b}"))
    item = shares.create({"a": 5, "b": 0})
    assert item["values"] == {"a": 5, "b": 0, "sum": 5}
    assert api.get("items")["data"][0]["calculation_errors"] == {"share": "The formula divides by zero."}
    fixed = api.patch(f"items/{item['id']}", item | {"values": {"b": 2}})
    assert (fixed["values"]["share"], "calculation_errors" in fixed) == (Decimal("2.5"), False)


@pytest.mark.parametrize(
    ("fields", "path", "words"),
    [
        ([number("qty"), number("x", formula="2 * {qyt}")], "fields.1.formula", "Did you mean “qty”?"),
        ([day("end"), number("x", formula="{end}")], "fields.1.formula", "a number is needed"),
        ([number("a", formula="{b}"), number("b", formula="{a}")], "fields.0.formula", "A → B → A"),
        ([day("x", formula="NOW()")], "fields.0.formula", "default or a check"),
        ([number("pay", visible_to=["admin"]), number("x", formula="{pay}")], "fields.1.formula", "give away “Pay”"),
        ([number("x", checks=[{"formula": "{x} + 1"}])], "fields.0.checks.0.formula", "yes or no"),
        ([number("x", when=[{"formula": "1 <", "then": {"required": True}}])], "fields.0.when.0", "ends too early"),
        ([number("x", formula="1", default=2)], "fields.0.formula", "cannot have a default"),
        (
            [{"key": "x", "type": "enum", "options": ["a"], "formula": '"b"'}],
            "fields.0.formula",
            "not one of the options",
        ),
    ],
)
def test_an_unsound_formula_is_refused(api, fields, path, words):
    [error] = api.post("schemas", {"name": "S", "fields": fields}, expect=422)["errors"]
    assert (error["path"], words in error["message"]) == (path, True), error


def test_a_mistake_has_a_position_and_strict_schemas_take_no_formulas(api):
    [error] = api.post("schemas", {"name": "S", "fields": [number("x", formula="1 + {y}")]}, expect=422)["errors"]
    assert (error["position"], error["length"]) == (5, 3)
    strict = {"name": "S", "policy": "strict", "fields": [number("x_number", formula="1")]}
    assert "Genesys" in api.post("schemas", strict, expect=422)["errors"][0]["message"]


def test_new_keys_and_titles_break_no_formula(work):
    size = {"key": "size", "type": "enum", "options": [{"key": "l", "title": "Large"}]}
    shares = work(number("a"), number("b"), size, number("x", formula='IF({size} = "Large", {a}/({a}+{b}))'))
    renamed = {"a": {"key": "mine"}, "size": {"options": [{"key": "l", "title": "Big"}]}}
    assert "formula" not in {change["rule"] for change in shares.preview(change=renamed)["changes"]}
    assert formulas(shares.publish(change=renamed)) == {"x": 'IF({size} = "l", {mine}/({mine}+{b}))'}
    assert shares.create({"mine": 1, "b": 3, "size": "l"})["values"]["x"] == Decimal("0.25")
    assert faults(shares.publish(remove=["b"], expect=422)) == {"x": "formula"}


@pytest.mark.parametrize("at_once", [200, 1])
def test_a_new_calculated_field_is_filled_in_as_nobodys_edit(orders, monkeypatch, at_once):
    monkeypatch.setattr(recalculation, "AT_ONCE", at_once)
    before = [orders.create({"qty": qty}) for qty in (1, 2)]
    assert orders.publish(add=[number("double", formula="{qty} * 2")])["version"] == 1
    jobs.run_pending()
    assert [orders.get(each) for each in before] == [
        each | {"values": {"qty": qty, "double": qty * 2}} for qty, each in enumerate(before, 1)
    ]
    assert len(orders.history(before[0])) == 1


@pytest.mark.parametrize(("policy", "total"), [("versioned", 119), ("live", 120)])
def test_a_changed_formula_is_counted_and_reaches_old_items_only_under_live(work, policy, total):
    invoices = work(number("net"), number("total", formula="{net} * 1.19"), policy=policy)
    item, _ = invoices.create({"net": 100}), invoices.create({"net": 0})
    edit = {"total": {"formula": "{net} * 1.2"}}
    [change] = invoices.preview(change=edit)["changes"]
    assert (change["breaking"], change["affected"], change["after"]) == (True, 1, "{Net} * 1.2")
    invoices.publish(change=edit)
    assert invoices.get(item)["values"]["total"] == total
    assert invoices.update(item, item["values"], revision=1)["values"]["total"] == total


def test_a_live_schema_does_not_calculate_over_typed_values(work):
    live = work(number("a"), number("b"), policy="live")
    live.create({"a": 1, "b": 5})
    assert faults(live.publish(change={"b": {"formula": "{a}"}}, expect=409)) == {"b": "conflicts_with_items"}
    assert formulas(live.publish(change={"b": {"formula": "{a} * 5"}}))


def test_today_moves_on_in_the_spaces_time_zone(work, visitor, set_clock):
    visitor.submit(visitor.get("/settings/spaces/1"), "Save time zone", {"time_zone": "Pacific/Auckland"})
    set_clock("2027-01-10T10:59:00Z")
    ages = work(day("born"), {"key": "age", "type": "integer", "formula": "TODAY() - {born}"})
    item = ages.create({"born": "2027-01-01"})
    recalculation.catch_up_everywhere()
    assert ages.get(item)["values"]["age"] == 9
    set_clock("2027-01-10T11:01:00Z")
    recalculation.catch_up_everywhere()
    assert ages.get(item) == item | {"values": item["values"] | {"age": 10}}
    assert ages.find("values.age:eq:10") == [item["id"]]


def test_formulas_read_built_ins_and_follow_a_new_name(work, api, admin):
    text = '{@status} & " " & {@created_by} & " " & YEAR({@updated_at})'
    notes = work({"key": "note", "type": "text", "formula": text})
    item = notes.create()
    assert item["values"]["note"] == f"Open {admin.name} {item['updated_at'][:4]}"
    with writing():
        sql("UPDATE fk_user SET name = 'Sam' WHERE number = 1")
    recalculation.catch_up_everywhere()
    assert notes.get(item)["values"]["note"].startswith("Open Sam")
    late = {"key": "late", "type": "checkbox", "formula": '{@status} = "Opne"'}
    assert "“Open”" in notes.publish(add=[late], expect=422)["errors"][0]["message"]


def test_a_calculated_default_is_worked_out_once(work, admin):
    plans = work(day("by", default_formula="TODAY() + 14"), {"key": "who", "type": "user", "default_formula": "ME()"})
    item = plans.create()
    assert item["values"] == {"by": str(datetime.now(UTC).date() + timedelta(14)), "who": admin.id}
    assert plans.update(item, {"by": None})["values"] == plans.create({"by": None})["values"] == {"who": admin.id}


def test_a_check_is_counted_and_judged_when_what_it_reads_changes(work):
    trips = work(day("start"), day("end"), number("km"))
    trips.create({"start": "2027-01-05", "end": "2027-01-01"})
    checks = [{"formula": "{end} >= {start}", "message": "End on or after the start."}, {"formula": "{km} < 9"}]
    assert [change["affected"] for change in trips.preview(change={"end": {"checks": checks}})["changes"]] == [1, 0]
    trips.publish(change={"end": {"checks": checks}})
    item = trips.create({"end": "2027-01-01"})
    [error] = trips.update(item, {"start": "2027-01-02"}, expect=422)["errors"]
    assert (error["field"], error["code"], error["message"]) == ("end", "check", "End on or after the start.")
    assert trips.publish(add=[day("back", checks=[{"formula": "{back} > {end}"}])])["version"] == 2


def test_a_check_against_today_holds_no_later_edit_back(work, set_clock):
    set_clock("2027-01-01T12:00:00Z")
    visits = work(day("on", checks=[{"formula": "{on} >= TODAY()"}]), number("km"))
    assert faults(visits.create({"on": "2026-12-31"}, expect=422)) == {"on": "check"}
    item = visits.create({"on": "2027-01-01"})
    set_clock("2027-02-01T12:00:00Z")
    assert visits.update(item, {"km": 1})["revision"] == 2


def test_a_condition_can_be_a_formula(work, api):
    big, closed = "{amount} > 500", '{@status} = "Closed"'
    claims = work(
        number("amount"),
        {"key": "approver", "type": "text", "when": [{"formula": big, "then": {"visible": True, "required": True}}]},
        {"key": "outcome", "type": "text", "when": [{"formula": closed, "then": {"required": True}}]},
    )
    item = claims.create()
    assert faults(claims.update(item, {"amount": 501}, expect=422)) == {"approver": "required"}
    assert claims.update(item, {"amount": 501, "approver": "Sam"})["values"]["approver"] == "Sam"
    assert claims.update(item, {"amount": 500})["values"] == {"amount": 500}
    assert faults(claims.update(item, status="Closed", expect=422)) == {"outcome": "required"}


def test_restricting_a_field_hides_what_earlier_versions_calculate_from_it(work, api_as):
    pay = work(number("pay"), number("bonus", formula="{pay} / 10"))
    item = pay.create({"pay": 100})
    pay.publish(remove=["bonus"], change={"pay": {"visible_to": ["admin"]}})
    member = api_as("member")
    assert member.get(f"items/{item['id']}")["values"] == {}
    member.get("items", worktype=pay.worktype, filter="values.bonus:eq:10", expect=400)


def test_an_upgrade_maps_by_formula_and_recalculates(work, api):
    zones = work({"key": "zone", "type": "text"}, number("kg"), number("twice", formula="{kg} * 2"))
    item, odd = zones.create({"zone": "North-12", "kg": 2}), zones.create({"zone": "South"})
    added = [{"key": "area", "type": "text"}, {"key": "plot", "type": "integer"}]
    zones.publish(remove=["zone"], add=added)
    mapping = {
        "area": {"formula": 'TEXTBEFORE({zone}, "-")'},
        "plot": {"formula": 'VALUE(TEXTAFTER({zone}, "-"))'},
        "kg": {"formula": "{kg} * 1000"},
    }
    api.post(f"schemas/{zones.id}/upgrades", {"from": 1, "to": 2, "mapping": mapping})
    jobs.run_pending()
    assert zones.get(item)["values"] == {"kg": 2000, "twice": 4000, "area": "North", "plot": 12}
    assert zones.get(odd)["version"] == 1


def test_check_finds_a_wrong_calculated_value_and_rebuild_mends_it(orders, cli, monkeypatch):
    recalculation.catch_up_everywhere()
    with monkeypatch.context() as broken:
        broken.setattr("webapp.schema.calculation.to_json", lambda *given: 1)
        item = orders.create({"qty": 2, "price": 2})
    assert "A calculated value is wrong for 1 item: #1" in cli("check").output
    cli("check", "--rebuild")
    assert (orders.get(item)["values"]["net"], cli("check").exit_code) == (4, 0)


def test_a_schema_with_too_much_formula_is_refused(api):
    fields = [{"key": f"f{at}", "type": "number", "formula": "+".join("1" * 1990)} for at in range(200)]
    [problem] = api.post("schemas", {"name": "Long", "fields": fields}, expect=422)["errors"]
    assert (problem["code"], problem["path"]) == ("max_length", "fields.10.formula")
