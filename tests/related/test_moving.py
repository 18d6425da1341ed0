"""A misfiled item moves to another worktype."""

import pytest

from tests.related.conftest import field, link, rollup
from webapp.services.background import jobs as background
from webapp.services.hosting import housekeeping
from webapp.services.lists import bulk
from webapp.services.lists.search import Search


@pytest.fixture
def quotes(work, customers, jobs):
    quotes = work(link("customer", customers), field("price"), field("reason", "text", required=True), name="Quotes")
    customers.publish(add=[rollup("quoted", quotes, "sum", "price")])
    return quotes


def move(api, item, to, path="move", expect=200, **body):
    return api.post(f"items/{item['id']}/{path}", {"worktype": to.worktype, **body}, expect=expect)


def test_it_keeps_its_identity_and_totals_search_and_history_follow(api, cli, visitor, customers, jobs, quotes):
    acme = customers.create({"phone": "555"}, name="Acme")
    for _ in range(10):
        jobs.create({"customer": acme["id"], "cost": 1})
        quotes.create({"customer": acme["id"], "price": 1, "reason": "x"})
    job = jobs.create({"customer": acme["id"], "cost": 5}, name="Boiler")
    jobs.update(job, {"cost": 7}, status="Closed")
    api.post(f"items/{job['id']}/comments", {"text": "Misfiled"})

    looked = move(api, job, quotes, "move/preview")
    assert (looked["dropped"], [each["path"] for each in looked["errors"]]) == ({"cost": 7}, ["values.reason"])
    assert move(api, job, quotes, values={"reason": "Leak"}, expect=409)["errors"][0]["code"] == "drop_unconfirmed"
    moved = move(api, job, quotes, fields={"cost": "price"}, values={"reason": "Leak"})

    assert (moved["id"], moved["number"], moved["worktype"]) == (job["id"], job["number"], quotes.worktype)
    assert (moved["values"], bool(moved["closed_at"])) == ({"customer": acme["id"], "price": 7, "reason": "Leak"}, True)
    assert [customers.get(acme)["values"][key] for key in ("total", "jobs", "quoted")] == [10, 10, 17]
    assert (jobs.find(q="boiler"), quotes.find(q="leak"), quotes.find(q="misfiled")) == ([], [job["id"]], [job["id"]])
    history = [(e["action"], {c["field"]: c["after"] for c in e["changes"]}.get("cost")) for e in jobs.history(job)]
    assert history == [("created", 5), ("updated", 7), ("moved", None)]
    assert "moved it from Jobs to Quotes" in visitor.get(f"/items/{job['number']}").text
    assert "Cost 5" in visitor.get(f"/items/{job['number']}/history/1").text
    assert cli("check").exit_code == 0


def test_links_to_it_stay_and_their_lookups_follow_it_there_and_back(api, cli, work, customers, jobs):
    suppliers, acme = work(field("phone", "text"), name="Suppliers"), customers.create({"phone": "555"})
    job = jobs.create({"customer": acme["id"], "cost": 5})
    assert move(api, acme, suppliers, "move/preview")["links"] == [
        {"worktype": jobs.worktype, "field": "customer", "items": 1}
    ]
    move(api, acme, suppliers)
    assert jobs.update(job, {"cost": 6})["values"] == {"customer": acme["id"], "cost": 6}
    assert move(api, acme, customers)["values"]["total"] == 6
    assert (jobs.get(job)["values"]["phone"], cli("check").exit_code) == ("555", 0)


def test_the_page_shows_what_is_dropped_and_asks_for_what_is_needed(visitor, jobs, quotes):
    job = jobs.create({"cost": 5})
    page = visitor.click(visitor.get(f"/items/{job['number']}"), "Move to another worktype")
    page = visitor.submit(page, "Continue", {"to": "quotes"})
    assert "This value will be dropped: Cost : 5" in page.text
    assert visitor.submit(page, "Move the item").status == 422
    page = visitor.submit(page, "Move the item", {"to.cost": "price", "values.reason": "Leak"})
    assert (page.status, jobs.get(job)["worktype"]) == (409, jobs.worktype)
    visitor.submit(page, "Move the item")
    assert jobs.get(job)["values"] == {"price": 5, "reason": "Leak"}


def test_a_strict_item_stays_and_a_restricted_value_does_not_come_into_the_open(api, work, customers):
    strict = work(name="Claims", policy="strict")
    assert move(api, strict.create(), customers, expect=409)["errors"][0]["code"] == "policy"
    staff = work(field("rate", visible_to=["admin"]), name="Staff")
    item = staff.create({"rate": 9})
    assert move(api, item, customers, "move/preview")["dropped"] == {"rate": 9}
    move(api, item, customers, fields={"rate": "rate"}, expect=422)


def test_a_table_moves_by_its_columns_keys(api, work):
    one = work(field("lines", "table", columns=[field("qty"), field("note", "text")]), name="One")
    other = work(field("lines", "table", columns=[field("qty"), field("twice", formula="{qty} * 2")]), name="Other")
    item = one.create({"lines": [{"qty": 2, "note": "Spare"}]})
    assert move(api, item, other, "move/preview")["dropped"] == {"lines.note": ["Spare"]}
    assert move(api, item, other, drop_values=True)["values"]["lines"][0]["twice"] == 4


def test_a_purge_reaches_the_history_of_an_item_that_has_left(api, visitor, work, customers):
    notes = work(field("secret", "text"), field("other"), name="Notes", policy="live")
    item = notes.create({"secret": "hunter2"})
    move(api, item, customers, drop_values=True)
    assert "hunter2" in str(notes.history(item))
    notes.publish(remove=["secret"], purge=True)
    assert "hunter2" not in str(notes.history(item))
    api.delete(f"worktypes/{notes.worktype}")
    assert "moved it from Notes to Customers" in visitor.get(f"/items/{item['number']}").text


def test_history_tells_only_what_a_person_would_see_change(api, customers, jobs, quotes):
    job = jobs.create({"customer": customers.create()["id"], "cost": 5})
    move(api, job, quotes, fields={"cost": "price"}, values={"reason": "Leak"})
    changes = [(each["field"], each["before"], each["after"]) for each in jobs.history(job)[-1]["changes"]]
    assert changes == [("cost", 5, None), ("price", None, 5), ("reason", None, "Leak")]


def test_jobs_that_were_waiting_pass_over_an_item_that_has_left(api, cli, admin, work, customers):
    notes = work(field("size"), name="Notes")
    item, _ = notes.create({"size": 1}), notes.create({"size": 2})
    notes.publish(change={"size": {"type": "text"}})
    upgrade = api.post(f"schemas/{notes.id}/upgrades", {"from": 1, "to": 2})
    trashing = bulk.start_trashing(admin, Search([notes.worktype]))
    moved = move(api, item, customers, drop_values=True)
    background.run_pending()
    housekeeping.tell_people()
    assert api.get(f"jobs/{upgrade['id']}")["result"]["moved"] == 1
    assert api.get(f"jobs/{trashing.id}")["state"] == "succeeded"
    assert (notes.get(item), cli("check").exit_code) == (moved, 0)


def test_the_other_worktypes_unique_fields_hold(api, work):
    one, other = (work(field("code", "text", unique=True), name=name) for name in ("One", "Other"))
    other.create({"code": "A"})
    item = one.create({"code": "A"})
    assert move(api, item, other, expect=422)["errors"][0]["code"] == "unique"
    move(api, item, other, fields={"code": None}, drop_values=True)
    one.create({"code": "A"})
