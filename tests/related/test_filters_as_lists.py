"""A roll-up's filter is asked of one item at a time, and a list's of the index. They must find the same items."""

import json
from random import Random

import pytest

from tests.related.conftest import field, link, rollup
from webapp.schema.rollup_filters import operators_for
from webapp.services.background import jobs as background
from webapp.store.catalog import catalog

MOMENTS = ["2027-03-09T23:59:59Z", "2027-03-10T00:00:00Z", "2027-03-10T09:30:00Z", "2027-03-11T00:00:00Z"]
DAYS = ["today", "today-1", "today+1", "2027-03-10"]
HELD = {
    "text": ["Pump", "pump 2", "Pümp", "Ärmel 02"],
    "url": ["https://a.example/Pump", "https://a.example/pump"],
    "email": ["Pump@a.example", "b@a.example"],
    "tag": [["Pump"], ["pump 2", "Seal"]],
    "number": [-1, 0, 2.5],
    "checkbox": [True, False],
    "date": ["2027-03-09", "2027-03-10", "2027-03-11"],
    "datetime": MOMENTS,
    "time": ["09:30:00", "23:00:00"],
    "enum": ["a", "b", "c"],
    "multienum": [["a"], ["b", "c"], ["a", "c"]],
}
ASKED = {"tag": ["pump", "Seal"], "multienum": ["a", "b"], "checkbox": ["true", "false"], "date": DAYS}
ASKED["datetime"] = [*DAYS, MOMENTS[2]]


def filters_on(each):
    texts = ASKED.get(each.key) or list(map(str, HELD[each.key]))
    for operator in operators_for(each):
        if "empty" in operator:
            yield f"values.{each.key}:{operator}"
        elif operator == "in":
            yield f"values.{each.key}:in:{json.dumps(texts[:2])}"
        else:
            is_part = operator in ("contains", "starts") and not each.options
            yield from (f"values.{each.key}:{operator}:{text}" for text in (["Pum", "a"] if is_part else texts[:3]))
            yield from (f"values.{each.key}:{operator}:{text}" for text in texts[3:])


def sum_up(customers, jobs, filters):
    """Each job's `bit` is another power of two, so a sum says exactly which jobs went into it."""
    customers.publish(add=[rollup(f"r{at}", jobs, "sum", "bit", each) for at, each in enumerate(filters)])


def differences(api, customers, customer, jobs, filters):
    sums = customers.get(customer)["values"]
    lists = (api.get("items", worktype=jobs.worktype, filter=each)["data"] for each in filters)
    listed = [sum(job["values"]["bit"] for job in found) for found in lists]
    return [each for at, each in enumerate(filters) if sums[f"r{at}"] != listed[at]]


@pytest.mark.settings(max_fields=400)
def test_every_operator_of_every_type_finds_what_a_list_finds(work, customers, api, clock):
    clock.set("2027-03-10T12:00Z")
    own = [field(name, name, **({"options": ["a", "b", "c"]} if "enum" in name else {})) for name in HELD]
    jobs, customer, random = (
        work(link("customer", customers), field("bit"), *own, name="Jobs"),
        customers.create(),
        Random(1),
    )
    for at in range(12):
        values = {name: held[at % len(held)] for name, held in HELD.items() if at < 4 or random.random() < 0.7}
        jobs.create(values | {"customer": customer["id"], "bit": 2**at})
    [worktype] = (each for each in catalog().worktypes.values() if each.id == jobs.worktype)
    filters = [text for each in worktype.definition(1).fields[2:] for text in filters_on(each)]
    filters += ["status:eq:Open", "status:ne:Closed", "category:eq:open", "created_at:gt:today", "due:ne:today"]
    sum_up(customers, jobs, filters)
    assert differences(api, customers, customer, jobs, filters) == []


@pytest.mark.parametrize("upgrades", [False, True])
def test_a_filter_follows_a_merged_option(work, customers, api, cli, upgrades):
    kind = field("kind", "enum", options=["repair", "refit", "install"])
    jobs, customer = work(link("customer", customers), field("bit"), kind, name="Jobs"), customers.create()
    for at, key in enumerate(kind["options"]):
        jobs.create({"customer": customer["id"], "bit": 2**at, "kind": key})
    filters = [f"values.kind:{test}" for test in ("eq:refit", "eq:repair", "ne:refit")]
    sum_up(customers, jobs, filters)
    merge = {"mapping": {"kind": {"options": {"refit": "repair"}}}}
    jobs.publish(change={"kind": {"options": ["repair", "install"]}}, upgrade=merge)
    if upgrades:
        background.run_pending()
    jobs.create({"customer": customer["id"], "bit": 8, "kind": "repair"})
    assert customers.get(customer)["values"]["r0"] == 11
    customers.publish(add=[field("note", "text")])
    assert differences(api, customers, customer, jobs, filters) == []
    assert cli("check").exit_code == 0
