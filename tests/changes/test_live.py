from contextlib import nullcontext
from io import BytesIO

import pytest

from webapp.errors import Conflict
from webapp.schema.envelope import read_envelope
from webapp.services.background import jobs
from webapp.services.design import impact, plans, purging, working_copies
from webapp.services.hosting import integrity
from webapp.services.imports import drafts, running
from webapp.services.lists import bulk
from webapp.services.lists.search import Search
from webapp.services.work import files
from webapp.store import records
from webapp.store.database import db, sql

pytestmark = pytest.mark.usefixtures("small_volumes")

COST = {"key": "cost", "title": "Cost", "type": "number"}
KINDS = {"key": "kinds", "type": "multienum", "options": ["a", "b", "c"]}
CODE = {"key": "code", "type": "text"}


@pytest.fixture
def review(visitor, admin):
    def with_changes(orders, **changes):
        working_copies.put_document(admin, orders.id, orders.changed(**changes))
        return visitor.get("/schemas/1/review")

    return with_changes


def listed(page):
    links = page.html.select("main a[href^='/items/']")
    return {int(last) for link in links if (last := link["href"].split("/")[2]).isdecimal()}


@pytest.mark.parametrize("most_reads", [0, 100])
def test_the_review_links_exactly_the_items_that_would_not_fit(desk, api, visitor, review, monkeypatch, most_reads):
    monkeypatch.setattr(impact, "QUICK_READS", most_reads)
    orders = desk(CODE)
    first, _ = orders.add({"code": "x"}, {"code": "1"})
    orders.worktype = api.post("worktypes", {"name": "Other", "schema": orders.id})
    second, _ = orders.add({"code": "y"}, {})
    page = review(orders, code={"type": "integer"})
    if not most_reads:
        page = visitor.click(page, "Count the items")
    assert "2 items have a value that will not convert" in page.text
    found = visitor.get(page.html.select_one("[data-impact] a")["href"])
    assert listed(found) == {first["number"], second["number"]}


def test_the_link_gives_nothing_away_to_a_role_that_may_not_see_the_field(desk, cast, api_as, visit_as, review):
    orders = desk(COST | {"visible_to": ["admin"]})
    orders.add({"cost": 70})
    address = review(orders, cost={"max": 50}).html.select_one("[data-impact] a")["href"]
    working_copies.put_document(cast["designer"], orders.id, orders.changed(cost={"max": 50}))
    designer = visit_as("designer")
    assert "not counted" in designer.get("/schemas/1/review").text
    assert not listed(designer.get(address))
    api_as("designer").get(f"items?{address.partition('?')[2]}", expect=403)


@pytest.mark.parametrize(
    ("field", "values", "rules", "offer", "button", "typed", "after"),
    [
        (COST, [70, 5], {"max": 50}, "Replace the value", "Replace on 1 item", "50", [50, 5]),
        (COST, [70, 5], {"max": 50}, "Replace the value", "Leave it empty", "", [None, 5]),
        (COST, [None, 5], {"required": True}, "Fill it in", "Fill in on 1 item", "0", [0, 5]),
        (
            KINDS,
            [["a", "b"], ["c", "a"]],
            {"options": ["b", "c"]},
            "Replace the",
            "Replace on",
            "b",
            [["b"], ["c", "b"]],
        ),
        (CODE, ["x", "X", "x"], {"unique": True}, "Replace the value", "Clear the duplicates", "", ["x", None, None]),
    ],
)
def test_a_refusal_offers_to_replace_the_values(
    desk, visitor, review, field, values, rules, offer, button, typed, after
):
    orders, key = desk(field, policy="live"), field["key"]
    items = orders.add(*({key: value} for value in values))
    done = visitor.submit(visitor.click(review(orders, **{key: rules}), offer), button, {"value": typed})
    assert [values.get(key) for _, values in orders.read(items)] == after
    visitor.submit(visitor.click(done, "Back to the review"), "Publish")
    assert orders.schema["revision"] == 2


def test_a_replacement_must_fit_and_is_not_undone_into_a_schema_that_refuses_it(desk, visitor, review):
    orders = desk(COST, policy="live")
    items = orders.add({"cost": 70})
    form = visitor.click(review(orders, cost={"max": 50}), "Replace the value")
    refused = visitor.submit(form, "Replace on", {"value": "60"})
    assert refused.status == 422
    assert "Enter 50 or less" in refused.text
    done = visitor.submit(refused, "Replace on", {"value": "40"})
    orders.publish(cost={"max": 50})
    assert "Enter 50 or less" in visitor.submit(done, "Undo it").text
    assert orders.read(items) == [(1, {"cost": 40})]


@pytest.mark.parametrize(
    ("rules", "meanwhile", "reads"),
    [({"pattern": "^a"}, "a3", [1]), ({"pattern": "^a"}, "b", [1]), ({"unique": True}, "a2", [])],
)
def test_a_publish_keeps_others_waiting_only_to_check_what_was_saved_meanwhile(
    desk, api, admin, monkeypatch, rules, meanwhile, reads
):
    orders = desk(CODE, policy="live")
    first, _ = orders.add({"code": "a1"}, {"code": "a2"})
    sent = read_envelope(orders.changed(code=rules))
    prepared = plans.prepare(admin, orders.id, sent)
    api.patch(f"items/{first['id']}", {"values": {"code": meanwhile}})
    read, held_values = [], records.held_values
    monkeypatch.setattr(records, "held_values", lambda numbers, ids: read.extend(numbers) or held_values(numbers, ids))
    with nullcontext() if meanwhile == "a3" else pytest.raises(Conflict, match="#1"):
        plans.confirm(admin, prepared)
    assert read == reads


def test_an_unconfirmed_purge_says_how_many_values_it_would_delete(desk):
    orders = desk(COST, policy="live")
    orders.add({"cost": 0}, {"cost": 1}, {})
    assert "deletes 2 values for good" in orders.publish(cost=None, expect=409)["detail"]


def traces(text):
    kept = "SELECT document FROM fk_item UNION ALL SELECT old FROM fk_history UNION ALL SELECT new FROM fk_history"
    in_index = sum(text.encode() in bytes(key) for (key,) in sql("SELECT key FROM fk_entry").fetchall())
    return in_index + sum(text in row for (row,) in sql(kept).fetchall())


@pytest.mark.parametrize("at_once", [0, 1000])
def test_a_purge_leaves_nothing_in_files_jobs_or_imports(desk, admin, monkeypatch, at_once):
    monkeypatch.setattr(purging, "AT_ONCE", at_once)
    orders = desk(
        CODE, COST, {"key": "scan", "type": "attachment"}, {"key": "copy", "type": "attachment"}, policy="live"
    )
    gone, shared = (files.upload(admin, name, BytesIO(name.encode())).id for name in ("hush.txt", "shared.txt"))
    orders.add({"scan": [gone, shared], "copy": [shared]})
    change = bulk.FieldChange(orders.schema["fields"][0]["id"], "hush")
    jobs.cancel_job(admin, bulk.start_editing(admin, Search([orders.worktype["id"]]), [change]).id)
    bulk.start_editing(admin, Search([orders.worktype["id"]]), [change])
    rows = BytesIO(b"Name,code,cost\nPump,hush,1\nValve,hush,much\n")
    upload = drafts.upload(admin, "orders.csv", rows, drafts.Options(worktype=orders.worktype["number"]))
    running.begin_reading(admin, upload.id)
    running.start(admin, upload.id, skip_invalid=True)
    jobs.run_pending()

    def holding():
        return {table for table in db.get_tables() if "hush" in str(sql(f"SELECT * FROM {table}").fetchall())}

    assert holding() >= {"fk_item", "fk_file", "fk_import_reject"}
    orders.publish(code=None, scan=None, purge=True)
    jobs.run_pending()
    assert not holding()
    assert files.get_file(admin, shared)


@pytest.fixture
def mid_purge(desk, api, monkeypatch, two_at_a_time):
    monkeypatch.setattr(purging, "AT_ONCE", 0)
    orders = desk(CODE, COST, policy="live")
    items = orders.add(*({"code": "secret", "cost": n} for n in range(5)))
    api.patch(f"items/{items[0]['id']}", {"values": {"code": "secret too"}})
    api.delete(f"items/{items[1]['id']}")
    orders.publish(code={"visible_to": ["admin"]})
    field = orders.schema["fields"][0]
    orders.publish(code=None, purge=True)
    return orders, items, field


def test_a_large_purge_is_a_job_during_which_work_goes_on(mid_purge, api, api_as, admin):
    orders, items, _ = mid_purge
    [job] = api.get("jobs")["data"]
    api.post(f"jobs/{job['id']}/cancel", expect=409)
    assert "secret" not in str(api_as("member").get(f"items/{items[0]['id']}/history"))
    assert api.patch(f"items/{items[2]['id']}", {"values": {"cost": 9}})["values"] == {"cost": 9}
    api.delete(f"items/{items[3]['id']}")
    assert traces("secret")
    assert not integrity.check(admin)
    orders.finish(job)
    assert not traces("secret")
    assert not integrity.check(admin)


def test_a_field_that_comes_back_during_its_purge_is_empty_and_keeps_new_values(mid_purge):
    orders, items, field = mid_purge
    orders.publish(code=field)
    new = orders.add({"code": "fresh"})
    jobs.run_pending()
    assert orders.read([items[0], *new]) == [(1, {"cost": 0}), (1, {"code": "fresh"})]
    assert not traces("secret")
