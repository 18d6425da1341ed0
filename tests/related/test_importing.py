"""An import finds related items by name or by a unique field, and can create the missing."""

import pytest

from tests.imports.conftest import load  # noqa: F401
from tests.related.conftest import field, link
from webapp.services.background import jobs as background


@pytest.fixture
def sites(work, customers):
    return work(link("customer", customers), field("code", "text", unique=True), name="Sites")


@pytest.fixture
def visits(work, customers, sites):
    site = link("site", sites, narrow=[{"their": "customer", "equals": "customer"}])
    phone = field("phone", "text", formula="{customer.phone}")
    return work(site, link("customer", customers), field("cost", min=0), phone, name="Visits")


def listed(work):
    return work.api.get("items", worktype=work.worktype, sort="number")["data"]


def test_names_and_unique_fields_match_and_narrowing_tells_namesakes_apart(customers, sites, visits, load):  # noqa: F811
    acme, best = (customers.create(name=name)["id"] for name in ("Acme", "Best"))
    one, other = (sites.create({"customer": c, "code": k}, name="Depot")["id"] for c, k in ((acme, "1"), (best, "B")))
    rows = "Name,Site,Customer\na,Depot,ACME\nb,depot,Best\nc,1,Acme\nd,#4,Best\n"
    assert load(rows, worktype="Visits")["counts"] == (4, 0, 0, 0)
    assert [each["values"]["site"] for each in listed(visits)] == [one, other, one, other]


def test_a_missing_or_ambiguous_item_is_reported_by_row(customers, sites, visits, load):  # noqa: F811
    for name in ("Acme", "Acme", "Best"):
        customers.create(name=name)
    sites.create(name="Depot")
    result = load("Name,Customer,Site\na,Acme,\nb,Nobody,\nc,Best,Depot\n", worktype="Visits")
    assert [(each["row"], each["column"], each["code"]) for each in result["errors"]] == [
        (2, "Customer", "link"),
        (3, "Customer", "link"),
        (4, "Site", "link"),
    ]
    assert "Several items match “Acme”: #1 and #2." in result["said"]
    assert "No item called “Depot” goes with “Customer”. --create-related" in result["said"]


def test_digits_that_are_one_items_number_and_anothers_code_link_neither(sites, visits, load):  # noqa: F811
    yard, dock, quay = (
        sites.create({"code": c}, name=n)["id"] for n, c in (("Yard", "7"), ("Dock", "1"), ("Quay", "3"))
    )
    result = load("Name,Site\na,1\nb,2\nc,3\nd,7\ne,2 Dock\n", "--skip-invalid", worktype="Visits")
    assert [(each["row"], each["code"]) for each in result["errors"]] == [(2, "link")]
    assert "“1” could mean #1 Yard or #2 Dock. Write #1 or #2." in result["said"]
    load("Name,Site\nf,1\ng,2 Dock\n", "--create-related", worktype="Visits")
    assert [each["values"]["site"] for each in listed(visits)] == [dock, quay, yard, dock, dock, dock]


def test_the_missing_are_counted_created_once_and_undone(customers, sites, visits, load, api, cli):  # noqa: F811
    rows = "Name,Site,Customer,Cost\na,Depot,Acme,1\nb,Depot,Best,2\nc,depot,acme,3\nd,Yard,Refused,-1\n"
    flags = ("--create-related", "--skip-invalid")
    tried = load(rows, *flags, "--dry-run", worktype="Visits")
    assert (tried["counts"], tried["related_created"], listed(customers)) == ((3, 0, 0, 1), 4, [])

    assert load(rows, *flags, worktype="Visits")["related_created"] == 4
    names = {each["id"]: each["name"] for each in listed(customers)}
    assert [(each["name"], names[each["values"]["customer"]]) for each in listed(sites)] == [
        ("Depot", "Acme"),
        ("Depot", "Best"),
    ]
    assert cli("check").exit_code == 0

    api.post(f"jobs/{api.get('jobs')['data'][0]['id']}/undo")
    background.run_pending()
    assert listed(customers) == listed(sites) == listed(visits) == []


def test_an_item_that_cannot_be_created_says_why(customers, visits, load):  # noqa: F811
    customers.publish(change={"phone": {"required": True}})
    result = load("Name,Customer\na,Acme\n", "--create-related", worktype="Visits")
    assert "“Acme” cannot be created in “Customers”. Phone:" in result["said"]


def test_a_text_field_becomes_a_related_item_of_a_new_worktype(work, visitor, api, cli):
    orders = work(field("site", "text"), name="Orders")
    items = [orders.create({"site": text}) for text in ("North Yard", "north  yard", "Dock")]
    form = visitor.get(f"/schemas/1/fields/{orders.read()['fields'][0]['id']}/relate")
    review = visitor.submit(form, "Continue to the review", {"title": "Sites"})
    assert "3 would move to version 2" in review.text
    assert "2 related items would be created" in review.text
    assert api.get("items")["total"] == 3

    done = visitor.submit(review, "Publish and upgrade")
    linked = [api.get(f"items/{orders.get(each)['values']['site']}") for each in items]
    assert [(each["number"], each["name"]) for each in linked] == [(4, "North Yard"), (4, "North Yard"), (5, "Dock")]
    assert cli("check").exit_code == 0

    visitor.submit(done, "Undo it")
    assert [each["values"]["site"] for each in api.get("items")["data"]] == ["Dock", "north  yard", "North Yard"]


def test_a_choice_becomes_a_related_item_that_exists(work, customers, visitor):
    acme = customers.create(name="Acme Ltd")
    options = [{"key": "a", "title": "Acme Ltd"}, {"key": "b", "title": "Best"}]
    orders = work(field("customer", "enum", options=options), name="Orders")
    one, other = (orders.create({"customer": key}) for key in "ab")
    form = visitor.get(f"/schemas/2/fields/{orders.read()['fields'][0]['id']}/relate")
    review = visitor.submit(form, "Continue to the review", {"into": customers.worktype, "create": []})
    assert "No item matches “Best”." in review.text
    visitor.submit(review, "Publish and upgrade")
    assert [orders.get(each)["values"]["customer"] for each in (one, other)] == [acme["id"], "b"]


def test_a_restricted_field_does_not_become_names(work, visitor, api):
    orders = work(field("site", "text", visible_to=["admin"]), name="Orders")
    form = visitor.get(f"/schemas/1/fields/{orders.read()['fields'][0]['id']}/relate")
    assert "Everyone sees an item's name" in visitor.submit(form, "Continue to the review").text
    assert len(api.get("worktypes")["data"]) == 1


def test_a_name_formula_follows_a_related_item_through_a_lookup(work, customers, api):
    visits = work(link("customer", customers), field("who", "text", formula="{customer.@name}"), name="Visits")
    api.patch(f"worktypes/{visits.worktype}", {"name_formula": '"Visit to " & {who}'})
    acme = customers.create(name="Acme")
    visit = visits.create({"customer": acme["id"]})
    customers.update(acme, name="Best")
    assert (visit["name"], visits.get(visit)["name"]) == ("Visit to Acme", "Visit to Best")


def test_queries_grow_with_the_different_names_and_not_with_the_rows(customers, sites, visits, load, caplog):  # noqa: F811
    def statements(rows):
        with caplog.at_level("DEBUG", "peewee"):
            caplog.clear()
            text = "Name,Site,Customer\n" + "a,Depot,Acme\nb,Depot,Best\n" * rows
            assert load(text, "--create-related", "--dry-run", worktype="Visits")["related_created"] == 3
            return len(caplog.records)

    customers.create(name="Acme")
    statements(1)
    assert 0 < statements(50) <= statements(5)
