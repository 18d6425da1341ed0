"""Counts, sums and the like over the items that point to an item."""

from decimal import Decimal

import pytest

from tests.api.answers import faults
from tests.related.conftest import field, link, rollup
from webapp.services.work import recalculation, related_items


def values(work, item, *keys):
    return [work.get(item)["values"].get(key) for key in keys]


def test_a_formula_doubles_a_sum_and_follows_the_trash_at_once(customers, jobs, api):
    acme = customers.create()
    assert acme["values"] == {"twice": 0, "total": 0, "jobs": 0}
    _, three = (jobs.create({"customer": acme["id"], "cost": cost}) for cost in (2, 3))
    assert values(customers, acme, "twice") == [10]
    api.delete(f"items/{three['id']}")
    assert values(customers, acme, "twice", "jobs") == [4, 1]
    assert customers.find("values.total:eq:2") == [acme["id"]]
    assert customers.get(acme)["revision"] == 1


@pytest.mark.parametrize("kept_from", [1, 100])
def test_every_function_follows_edits_and_moves(customers, jobs, monkeypatch, kept_from):
    monkeypatch.setattr(related_items, "KEPT_FROM", kept_from)
    acme, best = customers.create(), customers.create()
    made = [jobs.create({"customer": acme["id"], "cost": cost}) for cost in (1, 2, 2, None)]
    added = [rollup(name, jobs, name, "cost") for name in ("min", "max")]
    customers.publish(add=[*added, rollup("mean", jobs, "average", "cost", places=2)])
    keys = ("jobs", "total", "mean", "min", "max")
    assert values(customers, acme, *keys) == [4, 5, Decimal("1.67"), 1, 2]
    assert values(customers, best, *keys) == [0, 0, None, None, None]
    jobs.update(made[0], {"customer": best["id"]})
    jobs.update(made[1], {"cost": Decimal("0.5")})
    assert values(customers, acme, *keys) == [3, Decimal("2.5"), Decimal("1.25"), Decimal("0.5"), 2]
    assert values(customers, best, *keys) == [1, 1, 1, 1, 1]


def test_filters_choose_the_items_and_follow_the_day(customers, jobs, clock):
    clock.set("2027-03-01T12:00:00Z")
    late = rollup("late", jobs, "count", None, "due:lt:today", "category:ne:closed")
    done = rollup("done", jobs, "sum", "cost", "status:eq:Closed", "values.cost:gte:10")
    customers.publish(add=[late, done, rollup("next", jobs, "min", "@due", type="datetime")])
    acme = customers.create()
    jobs.create({"customer": acme["id"], "cost": 9}, status="Closed")
    job = jobs.create({"customer": acme["id"], "cost": 10}, due="2027-03-01T09:00:00Z")
    assert values(customers, acme, "late", "done", "next") == [0, 0, job["due"]]
    clock.advance(days=1)
    recalculation.catch_up_everywhere()
    assert values(customers, acme, "late") == [1]
    jobs.update(job, status="Closed")
    assert values(customers, acme, "late", "done") == [0, 10]


def test_a_rule_on_the_total_never_refuses_the_other_items_save(customers, jobs):
    customers.publish(add=[rollup("capped", jobs, "sum", "cost", max=5)])
    acme = customers.create()
    jobs.create({"customer": acme["id"], "cost": 9})
    assert customers.update(acme, {"phone": "1"})["values"]["capped"] == 9


def test_a_value_that_does_not_convert_empties_the_total_and_says_why(customers, jobs):
    acme = customers.create()
    jobs.create({"customer": acme["id"], "cost": 2})
    jobs.publish(change={"cost": {"type": "text"}})
    job = jobs.create({"customer": acme["id"], "cost": "lots"})
    assert "1 related item has “Cost” in a type" in customers.get(acme)["calculation_errors"]["total"]
    jobs.update(job, {"cost": "3"})
    assert values(customers, acme, "total") == [5]


def test_changing_a_live_roll_up_says_how_many_values_would_change(work):
    firms = work(field("code"), name="Firms", policy="live")
    deals = work(link("customer", firms), field("cost"))
    firms.publish(add=[rollup("figure", deals, "sum", "cost")])
    for costs in ([1], [1, 2]):
        firm = firms.create()
        for cost in costs:
            deals.create({"customer": firm["id"], "cost": cost})
    change = {"figure": rollup("figure", deals, "max", "cost")}
    assert [each["affected"] for each in firms.preview(change=change)["changes"]] == [1]
    firms.publish(change=change)
    assert values(firms, firm, "figure") == [2]


@pytest.mark.parametrize(
    ("setting", "code"),
    [
        ({"worktype": "nothing"}, "unknown"),
        ({"via": "cost"}, "type"),
        ({"of": "phone"}, "type"),
        ({"of": None}, "required"),
        ({"function": "min", "of": "@due"}, "type"),
        ({"filter": ["assignee:eq:me"]}, "link"),
        ({"filter": ["status:eq:Shut"]}, "option"),
        ({"filter": ["due:eq:2027-02-31"]}, "format"),
        ({"filter": ["nonsense"]}, "unknown"),
    ],
)
def test_an_unsound_roll_up_is_refused(customers, jobs, setting, code):
    added = rollup("x", jobs, "sum", "cost")
    added["rollup"] |= setting
    assert faults(customers.publish(add=[added], expect=422)) == {"x": code}


def test_a_schema_file_names_the_worktype_and_statuses_and_applies_unchanged(customers, jobs, cli, tmp_path):
    customers.publish(add=[rollup("done", jobs, "count", None, "status:eq:Closed")])
    text = cli("schema", "export", "Customers").stdout
    assert "status:eq:Closed" in text
    assert jobs.worktype not in text
    (path := tmp_path / "customers.json").write_text(text)
    revision = customers.read()["revision"]
    assert cli("schema", "apply", path).exit_code == 0
    assert customers.read()["revision"] == revision
