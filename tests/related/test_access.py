"""A lookup or a roll-up never shows what its reader may not see."""

from tests.api.answers import faults
from tests.related.conftest import field, link, rollup
from webapp.store.catalog import catalog


def test_reading_a_restricted_field_is_refused_unless_as_restricted(customers, jobs):
    customers.publish(add=[field("margin", visible_to=["designer"])])
    jobs.publish(add=[field("secret", visible_to=["admin"])])
    copy = field("margin", formula="{customer.margin}")
    assert faults(jobs.publish(add=[copy], expect=422)) == {"margin": "forbidden"}
    jobs.publish(add=[copy | {"visible_to": ["designer"]}])
    counted = rollup("x", jobs, "count", None, "values.secret:gt:5")
    assert faults(customers.publish(add=[counted], expect=422)) == {"x": "forbidden"}


def test_restricting_a_field_later_restricts_all_that_is_worked_out_from_it(customers, jobs, api_as):
    member, acme = api_as("member"), customers.create({"phone": "111"})
    job = jobs.create({"customer": acme["id"], "cost": 5})
    customers.publish(change={"phone": {"visible_to": ["designer"]}})
    jobs.publish(change={"cost": {"visible_to": ["designer"]}})
    assert member.get(f"items/{job['id']}")["values"] == {"customer": acme["id"]}
    assert member.get(f"items/{acme['id']}")["values"] == {"jobs": 1}
    member.get("items", worktype=customers.worktype, filter="values.twice:gt:1", expect=400)
    assert api_as("designer").get(f"items/{acme['id']}")["values"]["twice"] == 10

    assert faults(jobs.publish(change={"phone": {"formula": None}}, expect=422)) == {"phone": "forbidden"}
    customers.publish(change={"phone": {"visible_to": []}})
    assert member.get(f"items/{job['id']}")["values"]["phone"] == "111"


def test_nothing_is_read_from_another_space(work, api, jobs):
    space = catalog().spaces[2].id
    schema = api.post("schemas", {"name": "Far", "fields": [field("pay")], "spaces": [space]}, expect=201)
    far = api.post("worktypes", {"name": "Far", "schema": schema["id"], "space": space}, expect=201)
    added = [field("far", "reference", worktypes=[far["id"]]), field("pay", formula="{far.pay}")]
    assert list(faults(jobs.publish(add=added, expect=422))) == ["pay"]

    notes = work(field("about", "reference"), field("title", "text", formula="{about.@name}"), name="Notes")
    secret = api.post("items", {"worktype": far["id"], "name": "Secret"}, expect=201)
    note = notes.create({"about": secret["id"]})
    assert "title" not in note["values"]
    assert "another space" in note["calculation_errors"]["title"]


def test_a_narrowed_reference_takes_only_matching_items(work, customers):
    sites = work(link("customer", customers), name="Sites")
    narrow = [{"their": "customer", "equals": "customer"}]
    visits = work(link("customer", customers), link("site", sites, narrow=narrow))
    acme, best = customers.create()["id"], customers.create()["id"]
    depot = sites.create({"customer": acme})["id"]
    assert faults(visits.create({"customer": best, "site": depot}, expect=422)) == {"site": "narrow"}
    assert faults(visits.create({"site": depot}, expect=422)) == {"site": "narrow"}
    visit = visits.create({"customer": acme, "site": depot})
    assert faults(visits.update(visit, {"customer": best}, expect=422)) == {"site": "narrow"}
    sites.publish(change={"customer": {"key": "owner"}})
    assert visits.publish(add=[field("note")])["fields"][1]["narrow"] == [{"their": "owner", "equals": "customer"}]
    visits.create({"customer": acme, "site": depot})
