"""Formulas, tables and related items, each where it meets another feature."""

import pytest

from tests.api.answers import faults
from tests.related.conftest import field, link, rollup
from webapp.services.automations import queue
from webapp.services.background import jobs as background
from webapp.services.hosting import housekeeping

ADMINS = {"visible_to": ["admin"]}


def test_a_field_cannot_be_restricted_while_an_earlier_formula_would_give_it_away(work):
    pay = work(field("pay"), field("step", formula="{pay} + 1"), field("bonus", formula="{step} / 10"))
    pay.publish(remove=["step"], change={"bonus": {"formula": "5"}})
    assert faults(pay.publish(change={"pay": ADMINS}, expect=422)) == {"bonus": "forbidden"}
    pay.publish(change={"pay": ADMINS, "bonus": ADMINS})


def test_rules_keep_the_unit_of_what_they_read_until_one_is_added_and_the_review_says_so(work):
    parcels = work(field("weight", unit="kg"), name="Parcels")
    check = [{"formula": "{parcel.weight} < 5"}]
    trips = work(link("parcel", parcels, checks=check), field("load", formula="{parcel.weight}"), name="Trips")
    trip = trips.create({"parcel": parcels.create({"weight": 2})["id"]})
    parcels.publish(change={"weight": {"unit": "g"}})
    assert trips.preview()["changes"] == []
    grams = [field("grams", formula="{parcel.weight}")]
    said = [(each["message"], each["affected"]) for each in trips.preview(add=grams)["changes"] if each["breaking"]]
    assert said == [(f"“{title}” now reads the related “Weight” in g, not kg.", 1) for title in ("Parcel", "Load")]
    trips.publish(add=grams)
    assert trips.get(trip)["values"]["load"] == 2
    assert trips.preview()["changes"] == []


@pytest.mark.parametrize("policy", ["live", "versioned"])
def test_a_calculated_choice_follows_a_merge_in_its_shared_list(work, api, policy):
    shared = api.post("option-lists", {"name": "Regions", "options": ["west", "south"]})
    sites = work(field("region", "enum", option_list="Regions", formula='"west"'), policy=policy)
    site = sites.create()
    api.put(f"option-lists/{shared['id']}", {"options": ["south"], "upgrade": {"mapping": {"west": "south"}}})
    background.run_pending()
    assert (sites.get(site)["values"], sites.read()["fields"][0]["formula"]) == ({"region": "south"}, '"south"')


def test_a_set_up_file_names_what_a_roll_up_reads_by_its_present_key(work, cli):
    customers = work(name="Customers")
    jobs = work(link("customer", customers), field("cost"), name="Jobs")
    customers.publish(add=[rollup("total", jobs, "sum", "cost")])
    jobs.publish(change={"cost": {"key": "price"}})
    file = cli("setup", "export").stdout
    assert '"of": "price"' in file
    assert cli("setup", "plan", "-", input=file).output.startswith("No changes")
    jobs.publish(remove=["price"])
    assert "“Total” in “Customers” reads “Cost”, which “Jobs” no longer has." in cli("setup", "export").stderr


def test_a_row_can_be_sent_back_after_its_lookup_has_changed(customers, work):
    rows = field("rows", "table", columns=[field("minutes"), field("phone", "text", formula="{customer.phone}")])
    calls, acme = work(link("customer", customers), rows), customers.create({"phone": "111"})
    call = calls.create({"customer": acme["id"], "rows": [{"minutes": 1}]})
    customers.update(acme, {"phone": "222"})
    read = call["values"]["rows"][0] | {"minutes": 2}
    assert calls.update(call, {"rows": [read]})["values"]["rows"] == [read | {"phone": "222"}]


def test_a_restricted_column_troubles_neither_watchers_nor_automations_that_do_not_read_it(work, api, api_as):
    bills = work(field("rows", "table", columns=[field("hours"), field("pay", **ADMINS)]), field("hours"))
    rule = {"worktype": bills.worktype, "name": "Add up", "on": {"event": "created"}}
    api.post("automations", rule | {"then": [{"set": {"values.hours": "SUM({rows.pay})"}}]}, expect=422)
    api.post("automations", rule | {"then": [{"set": {"values.hours": "SUM({rows.hours})"}}]})
    bill, member = bills.create({"rows": [{"hours": 3}]}), api_as("member")
    queue.work()
    housekeeping.tell_people()
    assert bills.get(bill)["values"]["hours"] == 3
    member.put(f"items/{bill['id']}/watch", {})
    for cells, told in (({"pay": 9}, 0), ({"hours": 4}, 1)):
        bills.update(bill, {"rows": [bill["values"]["rows"][0] | cells]})
        housekeeping.tell_people()
        assert len(member.get("notifications")["data"]) == told


def test_a_view_follows_a_merge_in_a_column(work, api):
    kind = field("kind", "enum", options=["repair", "refit"])
    jobs = work(field("rows", "table", columns=[kind]), policy="live")
    job = jobs.create({"rows": [{"kind": "refit"}]})
    arguments = {"filter": ["values.rows.kind:eq:refit"]}
    view = api.post("views", {"worktype": jobs.worktype, "name": "Refits", "arguments": arguments})
    change = {"rows": {"columns": [kind | {"options": ["repair"]}]}}
    merge = {"change": change, "upgrade": {"mapping": {"rows.kind": {"options": {"refit": "repair"}}}}}
    assert [each["effect"] for each in jobs.preview(**merge)["dependents"]] == ["follows"]
    jobs.publish(**merge)
    assert [each["id"] for each in api.get(f"views/{view['id']}/items")["data"]] == [job["id"]]


def test_a_schema_can_be_published_after_what_it_rolls_up_has_become_text(customers, jobs):
    acme = customers.create()
    jobs.publish(change={"cost": {"type": "text"}})
    jobs.create({"customer": acme["id"], "cost": "7"})
    assert customers.publish(add=[field("note", "text")])["version"] == 1
    assert customers.get(acme)["values"]["total"] == 7


def test_a_default_copies_nothing_from_an_item_that_the_writer_may_not_see(customers, work, api, api_as):
    rows = field("rows", "table", columns=[field("hours"), field("rate", default_formula="{customer.rate}")])
    bills = work(link("customer", customers), rows)
    bill = bills.create({"customer": customers.create({"rate": 90})["id"]})
    api.patch(f"worktypes/{customers.worktype}", {"own_items": {"roles": ["member"]}})
    for who, rate in (("member", None), ("designer", 90)):
        assert bills.update(bill, {"rows": [{"hours": 1}]}, api=api_as(who))["values"]["rows"][0].get("rate") == rate


def test_a_move_asks_for_what_a_calculated_field_reads_and_for_a_hidden_built_in(work, api, visitor):
    bills = work(field("hours"), field("note", "text"), field("total", formula="{hours} * 2"))
    api.post(f"worktypes/{bills.worktype}/statuses", {"name": "Billed", "requires": ["total", "@priority"]})
    api.patch(f"worktypes/{bills.worktype}", {"hidden_builtins": ["priority"]})
    bill = bills.create()
    form = visitor.click(visitor.get(f"/items/{bill['number']}"), "Billed")
    assert [title in form.text for title in ("Hours", "Priority", "Note")] == [True, True, False]
    visitor.submit(form, "Move to Billed", {"values.hours": "2", "priority": "3"})
    assert bills.get(bill)["values"] == {"hours": 2, "total": 4}


def test_the_review_says_that_an_automation_cannot_set_a_field_that_becomes_calculated(work, api):
    bills = work(field("rate"))
    rule = {"worktype": bills.worktype, "name": "Rate", "on": {"event": "created"}}
    api.post("automations", rule | {"then": [{"set": {"values.rate": "7"}}]})
    assert [each["effect"] for each in bills.preview(change={"rate": {"formula": "3"}})["dependents"]] == ["breaks"]


def test_earlier_names_and_those_in_the_trash_lose_a_field_that_is_restricted(work, api, visit_as, cli):
    people = work(field("first", "text"), field("last", "text"))
    api.patch(f"worktypes/{people.worktype}", {"name_formula": '{first} & " " & {last}'})
    kept, trashed = (people.create({"first": "Ada", "last": "Nightshade"}) for _ in range(2))
    people.update(kept, {"last": "Nightshade-Jones"})
    api.delete(f"items/{trashed['id']}")
    people.publish(change={"last": ADMINS})
    designer = visit_as("designer")
    for address in ("/items/1", "/items/1/history/1", "/items/2", "/trash"):
        assert [word in designer.get(address).source for word in ("Ada", "Nightshade")] == [True, False], address
    assert "Ada Nightshade" in str(people.history(kept))
    assert cli("check").exit_code == 0


def test_a_new_item_is_asked_for_a_hidden_built_in_that_its_status_requires(work, api, visitor):
    bills = work()
    worktype = api.patch(f"worktypes/{bills.worktype}", {"hidden_builtins": ["priority", "assignee"]})
    api.patch(f"worktypes/{bills.worktype}/statuses/{worktype['statuses'][0]['id']}", {"requires": ["@priority"]})
    form = visitor.get(f"/worktypes/{worktype['key']}/new")
    assert [title in form.text for title in ("Priority", "Assignee")] == [True, False]
