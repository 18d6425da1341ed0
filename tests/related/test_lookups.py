"""Formulas that read a related item."""

from decimal import Decimal

import pytest

from tests.api.answers import faults
from tests.related.conftest import field, link, rollup
from webapp.services.background import jobs as background
from webapp.services.work import propagation, recalculation
from webapp.store.database import sql, writing


def test_a_lookup_follows_edits_links_the_trash_and_restoring(customers, jobs, api):
    acme, best = customers.create({"phone": "111"}), customers.create({"phone": "222"})
    job = jobs.create({"customer": acme["id"]})
    assert job["values"]["phone"] == "111"
    customers.update(acme, {"phone": "333"})
    followed = jobs.get(job)
    assert jobs.find("values.phone:eq:333") == [job["id"]]
    assert (followed["revision"], followed["updated_at"]) == (job["revision"], job["updated_at"])
    assert jobs.update(job, job["values"] | {"customer": best["id"]}, revision=1)["values"]["phone"] == "222"
    api.delete(f"items/{best['id']}")
    assert "phone" not in jobs.get(job)["values"]
    api.post(f"items/{best['id']}/restore", {})
    assert jobs.get(job)["values"]["phone"] == "222"


def test_an_item_can_point_at_its_own_worktype_and_at_itself(work):
    parts = work(field("code", "text"))
    above = field("above", "text", formula='{parent.code} & "/" & {parent.@name}')
    parts.publish(add=[link("parent", parts), above])
    top, part = parts.create({"code": "A"}, name="Top"), parts.create({"code": "B"}, name="Part")
    assert parts.update(part, {"parent": top["id"]})["values"]["above"] == "A/Top"
    parts.update(top, name="Peak")
    assert parts.get(part)["values"]["above"] == "A/Peak"
    assert parts.update(part, {"parent": part["id"], "code": "C"})["values"]["above"] == "C/Part"


def test_a_default_copies_once_and_checks_and_conditions_read_the_related_item(work, customers):
    orders = work(
        link("customer", customers),
        field("price", default_formula="{customer.rate}", checks=[{"formula": "{price} <= {customer.rate}"}]),
        field("reason", "text", when=[{"formula": "{customer.rate} > 100", "then": {"required": True}}]),
    )
    acme = customers.create({"rate": 80})
    order = orders.create({"customer": acme["id"]})
    customers.update(acme, {"rate": 120})
    assert orders.get(order)["values"]["price"] == 80
    refused = orders.create({"customer": acme["id"], "price": 121}, expect=422)
    assert faults(refused) == {"price": "check", "reason": "required"}


def test_a_table_row_and_a_list_of_items_look_up_too(work, customers):
    columns = [link("who", customers), field("rate", formula="{who.rate}")]
    bills = work(
        field("lines", "table", columns=columns),
        field("total", formula="SUM({lines.rate})"),
        link("others", customers, multiple=True),
        field("most", formula="MAX({others.rate})"),
    )
    acme, best = customers.create({"rate": 1}), customers.create({"rate": 2})
    bill = bills.create({"lines": [{"who": acme["id"]}, {"who": best["id"]}], "others": [acme["id"], best["id"]]})
    customers.update(acme, {"rate": 10})
    assert [bills.get(bill)["values"][key] for key in ("total", "most")] == [12, 10]


def test_a_lookup_holds_to_its_field_across_keys_types_and_units(work):
    parts = work(field("weight", "integer", unit="kg"), name="Parts")
    boxes = work(link("part", parts), field("weight", formula="{part.weight}", unit="kg"))
    old = boxes.create({"part": parts.create({"weight": 2})["id"]})
    parts.publish(change={"weight": {"key": "mass", "type": "number", "unit": "g"}}, add=[field("weight")])
    new = boxes.create({"part": parts.create({"mass": 500, "weight": 7})["id"]})
    assert [boxes.get(each)["values"]["weight"] for each in (old, new)] == [2, Decimal("0.5")]
    published = boxes.publish(add=[field("note", "text")])
    assert (published["version"], published["fields"][1]["formula"]) == (1, "{part.mass}")
    assert [boxes.get(each)["values"]["weight"] for each in (old, new)] == [2, Decimal("0.5")]


def test_an_option_is_looked_up_by_its_present_title(work):
    firms = work(field("tier", "enum", options=[{"key": "a", "title": "Gold"}]), name="Firms")
    deals = work(link("firm", firms), field("tier", "text", formula="{firm.tier}"))
    deal = deals.create({"firm": firms.create({"tier": "a"})["id"]})
    firms.publish(change={"tier": {"options": [{"key": "a", "title": "Platinum"}]}})
    assert (deal["values"]["tier"], deals.get(deal)["values"]["tier"]) == ("Gold", "Platinum")


def test_a_purge_empties_what_looked_the_field_up_and_says_why(work):
    firms = work(field("phone", "text"), field("other"), name="Firms", policy="live")
    deals = work(link("firm", firms), field("phone", "text", formula="{firm.phone}"))
    deal = deals.create({"firm": firms.create({"phone": "111"})["id"]})
    firms.publish(remove=["phone"], purge=True)
    assert "phone" not in deals.get(deal)["values"]
    assert "no longer have the field “Phone”" in deals.get(deal)["calculation_errors"]["phone"]


@pytest.mark.parametrize(
    ("formula", "said"),
    [("{customer.fone}", "Did you mean “phone”"), ("{any.phone}", "any worktype"), ("{customer.rate.x}", "one item")],
)
def test_a_name_that_cannot_be_followed_is_refused(jobs, formula, said):
    refused = jobs.publish(add=[field("any", "reference"), field("x", "text", formula=formula)], expect=422)
    assert said in str(refused)


def test_a_circle_across_schemas_is_refused_by_name(customers, jobs):
    jobs.publish(add=[field("share", formula="{cost} / {customer.total}")])
    customers.publish(add=[field("limit")])
    jobs.publish(add=[field("room", formula="{customer.limit} + 1")])
    setting = rollup("limit", jobs, "max", "room")
    refused = customers.publish(change={"limit": setting}, expect=422)
    assert faults(refused) == {"limit": "cycle"}
    assert "Limit (Customers) → Room (Jobs) → Limit (Customers)" in str(refused)


def test_many_dependents_are_left_to_a_job_and_check_compares_them(customers, jobs, cli, monkeypatch):
    monkeypatch.setattr(propagation, "AT_ONCE", 2)
    acme = customers.create({"phone": "111"})
    for _ in range(5):
        jobs.create({"customer": acme["id"]})
    customers.update(acme, {"phone": "222"})
    assert len(jobs.find("values.phone:eq:222")) == 2
    assert cli("check").exit_code == 0
    background.run_pending()
    assert len(jobs.find("values.phone:eq:222")) == 5

    customers.update(acme, {"phone": "333"})
    with writing():
        sql("DELETE FROM fk_stale_item")
    assert "A calculated value is wrong for 3 items" in cli("check").output
    cli("check", "--rebuild")
    assert len(jobs.find("values.phone:eq:333")) == 5


@pytest.mark.parametrize("at_once", [200, 1])
def test_a_purge_leaves_no_copy_in_the_history_or_trash_of_what_looked_it_up(work, api, cli, monkeypatch, at_once):
    monkeypatch.setattr(recalculation, "AT_ONCE", at_once)
    firms = work(field("phone", "text"), field("other"), name="Firms", policy="live")
    phone = field("phone", "text", formula="{firm.phone}")
    calls = field("calls", "table", columns=[field("minutes"), phone])
    deals = work(link("firm", firms), phone, calls)
    one, other = (firms.create({"phone": text})["id"] for text in ("Secret one", "Secret two"))
    moved, trashed, _ = (deals.create({"firm": one, "calls": [{"minutes": 5}]}) for _ in range(3))
    deals.update(moved, {"firm": other})
    api.delete(f"items/{trashed['id']}")
    firms.publish(remove=["phone"], purge=True)
    background.run_pending()
    assert "Secret" not in str([sql(f"SELECT * FROM {table}").fetchall() for table in ("fk_item", "fk_history")])
    assert deals.history(moved)[1]["changes"][0]["path"] == "values.firm"
    assert api.post(f"items/{trashed['id']}/restore")["values"]["calls"][0]["minutes"] == 5
    assert cli("check").exit_code == 0
