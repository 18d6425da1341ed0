"""Pickers, the tables on an item's page, and the editor's menus."""

import re
from html import unescape

import pytest
from playwright.sync_api import expect

from tests.related.conftest import field, link
from webapp.store.catalog import catalog


@pytest.fixture
def sites(work, customers):
    return work(field("town", "text"), link("customer", customers), field("code", "text", unique=True), name="Sites")


@pytest.fixture
def visits(work, customers, sites):
    narrow = [{"their": "customer", "equals": "customer"}]
    return work(link("customer", customers), link("site", sites, narrow=narrow), field("cost"), name="Visits")


def page_text(app_visitor, address):
    return app_visitor.client.get(address).text


def words(html):
    return " ".join(unescape(re.sub("<[^>]+>", " ", html)).split())


def test_a_picker_is_narrowed_tells_namesakes_apart_and_finds_by_a_unique_field(customers, sites, visits, visitor):
    acme, best = (customers.create(name=name)["id"] for name in ("Acme", "Best"))
    for customer, code in ((acme, "A-17"), (best, "B-20")):
        depot = sites.create({"town": "Leeds", "customer": customer, "code": code}, name="Main depot")
    everyone = words(page_text(visitor, f"/suggestions/items?worktype={sites.worktype}&q=depot"))
    assert "Main depot Code: B-20 · Customer: #2 Best · Town: Leeds" in everyone
    assert "B-20" not in page_text(visitor, f"/suggestions/items?worktype={sites.worktype}&q=a-1")

    form = page_text(visitor, f"/worktypes/visits/new?values.customer={best}")
    source = unescape(re.search('id="item-values-site-picker"[^>]*data-source="([^"]+)"', form)[1])
    offered = page_text(visitor, f"{source}&q=depot")
    assert ("B-20" in offered, "A-17" in offered) == (True, False)
    assert f"values.customer={best}" in offered
    assert depot["id"] in page_text(visitor, "/worktypes/visits/new?values.site=B-20")
    assert visitor.client.get("/suggestions/items?narrow=[1]").status_code == 400


def test_an_items_page_lists_what_points_to_it_in_pages_with_totals(customers, sites, visits, visitor, visit_as):
    visits.publish(change={"customer": {"related_columns": ["cost", "@due"]}})
    acme = customers.create(name="Acme")
    for cost in range(1, 13):
        visits.create({"customer": acme["id"], "cost": cost}, name=f"Visit {cost}")
    html = page_text(visitor, "/items/1")
    assert "Name Status Cost Due #13 Visit 12 Open 12" in words(html)
    assert "Total of all 12 78" in words(html)
    assert "Sites None yet" in words(html)
    second = words(page_text(visitor, unescape(re.search('href="(/items/1\\?related=[^"#]+)', html)[1])))
    assert ("Visit 2 " in second, "Visit 3 " in second, "11–12 of 12" in second) == (True, False, True)

    depot = sites.create({"customer": acme["id"]})
    add = re.search('href="(/worktypes/visits/new[^"]+)', page_text(visitor, f"/items/{depot['number']}"))[1]
    assert unescape(add).partition("?")[2] == f"values.site={depot['id']}&values.customer={acme['id']}"
    assert "/new?" not in page_text(visit_as("viewer"), "/items/1")


def test_a_missing_item_is_created_without_leaving_the_form(customers, sites, visits, browse):
    acme = customers.create(name="Acme")
    page = browse("member")
    page.goto("/worktypes/visits/new")
    page.fill("#item-name", "Boiler check")
    page.fill("#item-values-customer", "acm")
    page.get_by_role("option", name="#1 Acme").click()
    page.fill("#item-values-site", "North yard")
    expect(page.locator("#item-values-site-picker")).to_have_attribute("data-source", re.compile(acme["id"]))
    page.get_by_role("option", name="Create “North yard” in Sites").click()
    dialog = page.get_by_role("dialog", name="New item in Sites")
    dialog.get_by_label("Town").fill("York")
    dialog.get_by_role("button", name="Create and choose it").click()
    expect(page.locator("#item-values-site-picker")).to_contain_text("#2 North yard")
    page.get_by_role("button", name="Save", exact=True).click()
    page.wait_for_url("**/items/3")
    [site] = sites.api.get("items", worktype=sites.worktype)["data"]
    assert site["values"] == {"town": "York", "customer": acme["id"]}
    assert visits.find(f"values.site:eq:{site['id']}")


def test_a_roll_up_is_set_up_from_menus(customers, visits, browse):
    customers.publish(add=[field("spent")])
    page = browse("designer")
    number = next(each.number for each in catalog().schemas.values() if each.id == customers.id)
    page.goto(f"/schemas/{number}")
    page.get_by_text("Spent", exact=True).first.click()
    page.get_by_text("Conditions, checks and formulas").click()
    page.select_option("#source", "rollup")
    page.select_option("#rollup-source", label="Visits whose Customer is this item")
    page.select_option("#rollup-function", "sum")
    expect(page.locator("#rollup-of")).to_have_value("cost")
    page.select_option("#rollup-0-field", "status")
    page.select_option("#rollup-0-value", label="Closed")
    page.click("#done")
    expect(page.locator("#rollup")).to_have_count(0)
    page.goto(f"/schemas/{number}/review")
    expect(page.locator("main")).to_contain_text("The sum of “Cost” over the “Visits” whose “Customer” points here")
    expect(page.locator("main")).to_contain_text("Only where Status is Closed")
