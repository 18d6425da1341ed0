"""A lookup or a roll-up never shows what its reader may not see."""

from tests.api.answers import faults
from tests.related.conftest import field, link, rollup
from webapp.services.design.formula_trials import Place, bench_at, for_items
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


def test_a_role_kept_to_its_own_items_sees_no_total_or_lookup_of_them(customers, jobs, api, api_as):
    member, acme = api_as("member"), customers.create({"phone": "111"})
    jobs.create({"customer": acme["id"], "cost": 5})
    own = jobs.create({"customer": acme["id"], "cost": 1}, api=member)
    api.patch(f"worktypes/{jobs.worktype}", {"own_items": {"roles": ["member"]}})
    assert member.get(f"items/{acme['id']}")["values"] == {"phone": "111"}
    api.patch(f"worktypes/{customers.worktype}", {"own_items": {"roles": ["member"]}})
    assert "phone" not in jobs.update(own, {"cost": 2}, api=member)["values"]
    assert (jobs.get(own)["values"]["phone"], customers.get(acme)["values"]["total"]) == ("111", 7)


def test_trying_a_formula_shows_only_what_the_designer_may_see(customers, jobs, cast):
    customers.publish(add=[field("margin", visible_to=["admin"])])
    jobs.create({"customer": customers.create({"margin": 42})["id"]})
    schema = next(each for each in catalog().schemas.values() if each.id == jobs.id)

    def tried(who):
        bench = bench_at(cast[who], Place(schema=schema.number, field="new", type="number"))
        return [each.shown for each in for_items(cast[who], bench, "{customer.margin}")]

    assert (tried("admin"), tried("designer")) == (["42"], [""])


def test_a_review_counts_nothing_by_values_that_the_designer_may_not_see(customers, jobs, api_as):
    jobs.publish(add=[field("secret", visible_to=["admin"])])
    probe = rollup("jobs", jobs, "count", None, "values.secret:gt:5", type="integer", visible_to=["admin"])
    document = customers.edited(change={"jobs": probe})
    changes = api_as("designer").post(f"schemas/{customers.id}/preview", document)["changes"]
    assert [each["affected"] for each in changes if "roll-up" in each["message"]] == [None]


def test_a_review_names_what_reads_a_field_from_another_schema(customers, jobs):
    assert [each["name"] for each in customers.preview(remove=["phone"])["dependents"]] == ["Phone (Jobs)"]
