"""Each app, used as its people would use it."""

from decimal import Decimal

import pytest

from webapp.services import starters
from webapp.services.access import spaces
from webapp.services.automations import queue
from webapp.services.work import public_forms


def add(api, worktype, values, **own):
    [found] = [each for each in api.get("worktypes")["data"] if each["key"] == worktype]
    return api.post("items", {"worktype": found["id"], "name": "Sample", "values": values, **own})


def move(api, item, status, values=None, expect=None, **own):
    return api.patch(f"items/{item['id']}", {"status": status, "values": values or {}, **own}, expect=expect)


def read(api, item):
    queue.work()
    return api.get(f"items/{item['id']}")


def codes(refusal):
    return {each["code"] for each in refusal["errors"]}


def test_a_job_goes_from_booking_to_invoice_and_its_asset_books_the_next(cast, api_as, clock):
    clock.set("2031-03-03T09:00Z")
    starters.use_starter(cast["designer"], "field-service")
    office, technician = api_as("designer"), api_as("member")
    customer = add(office, "customer", {"phone": "555-0100"})
    site = add(office, "site", {"customer": customer["id"], "address": "3 Example Street", "region": "north"})
    asset = add(office, "asset", {"site": site["id"], "model": "Oven", "serial": "A1", "installed": "2030-06-01"})
    assert (asset["name"], asset["values"]["next_service"]) == ("Oven A1", "2031-06-01")

    job = add(office, "job", {"customer": customer["id"], "site": site["id"], "asset": asset["id"], "kind": "service"})
    assert (job["values"]["phone"], read(office, customer)["values"]["open_jobs"]) == ("555-0100", 1)
    assert codes(move(office, job, "Scheduled", expect=422)) == {"required"}
    move(office, job, "Scheduled", {"visit": "2031-03-04T09:00:00Z"}, assignee=cast["member"].id)
    move(technician, job, "On site", {"hours": 2, "parts": [{"part": "Seal", "quantity": 2, "price": 10}]})
    assert codes(move(technician, job, "Completed", {"work_done": "Serviced."}, expect=422)) == {"check"}
    assert codes(move(technician, job, "On site", {"hourly_rate": 1}, expect=422)) == {"forbidden"}
    move(technician, job, "Completed", {"work_done": "Serviced.", "signature": {"name": "Duty manager"}})
    assert read(office, asset)["values"]["next_service"] == "2032-03-03"
    assert codes(move(technician, job, "Invoiced", {"invoice": "1"}, expect=422)) == {"movers", "forbidden"}
    move(office, job, "Invoiced", {"invoice": "1"})
    assert "“Invoiced” is final" in str(move(technician, job, "Completed", expect=422))
    assert codes(technician.delete(f"items/{job['id']}", expect=422)) == {"locked"}
    assert [read(office, customer)["values"][key] for key in ("open_jobs", "invoiced")] == [0, 180]

    clock.set("2032-02-18T09:01Z")
    assert read(office, customer)["values"]["open_jobs"] == 1
    assert "Service of Oven A1" in [each["name"] for each in office.get("items")["data"]]


def test_an_asset_books_no_service_when_one_is_booked(admin, api, clock):
    clock.set("2031-03-03T09:00Z")
    starters.use_starter(admin, "field-service")
    place = {"customer": add(api, "customer", {})["id"]}
    place["site"] = add(api, "site", place | {"address": "3 Example Street"})["id"]
    asset = add(api, "asset", {"site": place["site"], "model": "Oven", "serial": "A1", "installed": "2030-06-01"})
    add(api, "job", place | {"asset": asset["id"], "kind": "service"})
    queue.work()
    clock.set("2031-05-18T09:01Z")
    assert read(api, asset)["values"]["booked"] == 1


def test_completing_a_job_asks_only_for_what_it_needs(admin, api, visitor):
    starters.use_starter(admin, "field-service")
    customer = add(api, "customer", {})["id"]
    site = add(api, "site", {"customer": customer, "address": "3 Example Street"})["id"]
    job = add(api, "job", {"customer": customer, "site": site, "kind": "repair"}, status="On site", assignee=admin.id)
    link = visitor.get(f"/items/{job['number']}").html.select_one("main a[href*='/move/']:-soup-contains('Completed')")
    form = visitor.get(link["href"])
    assert ("Have the customer sign" in form.text, "There is a problem" in form.text) == (True, False)
    assert f"a copy of #{job['number']}," in visitor.get(f"/worktypes/job/new?copy={job['number']}").text
    sections = form.html.select(".item-fields h2")
    assert [each.text.strip() for each in sections] == ["On site", "Billing"]


def test_a_claim_is_sent_back_approved_by_its_approver_and_paid(cast, api_as, api):
    starters.use_starter(cast["admin"], "expense-approval")
    claimant, approver = api_as("member"), api_as("designer")
    lines = [
        {"day": "2020-01-06", "category": "mileage", "distance": 100},
        {"day": "2020-01-06", "category": "meals", "paid": Decimal("31.50")},
    ]
    claim = add(claimant, "expense_claim", {"department": "sales", "lines": lines, "advance": 20})
    assert claim["values"]["to_pay"] == Decimal("41.50")
    assert codes(move(claimant, claim, "Submitted", {"approver": cast["member"].id}, expect=422)) == {"check"}
    assert "receipts" in str(move(claimant, claim, "Submitted", {"approver": cast["designer"].id}, expect=422))
    move(claimant, claim, "Submitted", {"approver": cast["designer"].id, "no_receipt": "Lost"})
    assert read(claimant, claim)["assignee"] == cast["designer"].id
    assert codes(move(claimant, claim, "Approved", expect=422)) == {"movers"}
    assert codes(move(claimant, claim, "Submitted", {"advance": 0}, expect=422)) == {"locked"}
    move(approver, claim, "Sent back", {"reason": "Which customer?"})
    assert read(claimant, claim)["assignee"] == cast["member"].id
    assert codes(move(claimant, claim, "Sent back", {"reason": "All is well."}, expect=422)) == {"locked"}
    assert "reason" not in move(claimant, claim, "Submitted")["values"]
    assert codes(move(claimant, claim, "Submitted", {"reason": "All is well."}, expect=422)) == {"hidden"}
    assert read(approver, claim)["assignee"] == cast["designer"].id
    move(approver, claim, "Approved")
    assert codes(move(claimant, claim, "Approved", {"reason": "All is well."}, expect=422)) == {"hidden"}
    assert codes(claimant.delete(f"items/{claim['id']}", expect=422)) == {"locked"}
    assert read(claimant, claim)["assignee"] is None
    assert codes(move(claimant, claim, "Approved", {"paid_on": "2020-01-30"}, expect=422)) == {"forbidden"}
    move(api, claim, "Paid", {"paid_on": "2020-01-31"})
    assert codes(move(approver, claim, "Approved", expect=422)) == {"transition"}
    add(api, "expense_claim", {"department": "sales"})
    assert claimant.get("items")["total"] == 1
    assert {run["state"] for each in api.get("automations")["data"] for run in runs(api, each)} == {"succeeded"}


def runs(api, automation):
    queue.work()
    return api.get(f"automations/{automation['id']}/runs")["data"]


@pytest.mark.parametrize(("affects", "due"), [("everyone", "2031-03-07T13:00"), ("one_person", "2031-03-11T17:00")])
def test_a_request_from_the_public_form_reaches_a_queue_with_a_deadline(admin, api, visitor, clock, affects, due):
    clock.set("2031-03-07T09:00Z")
    worktype = starters.use_starter(admin, "request-intake")
    [form] = public_forms.list_public_forms(admin, worktype.number)
    assert (public_forms.warnings(form), "Who is affected" in visitor.get(f"/forms/{form.secret}").text) == ([], True)
    asked = {"requester": "A colleague", "email": "a@example.com", "topic": "computers_and_access", "blocked": True}
    first, second = (add(api, "request", asked | {"affects": affects}) for _ in range(2))
    move(api, second, "Duplicate", {"duplicate_of": first["id"]})
    first = read(api, first)
    assert (first["due"][:16], first["values"]["duplicates"]) == (due, 1)
    assert api.get(f"workbins/{first['workbin']}")["name"] == "IT"
    move(api, first, "New", {"topic": "building_and_furniture", "place": "Hall", "triage": "low"})
    first = read(api, first)
    assert (api.get(f"workbins/{first['workbin']}")["name"], first["due"][:16]) == ("Facilities", "2031-03-14T17:00")


def test_an_app_can_be_used_in_two_spaces(admin, api):
    for space in (None, spaces.create_space(admin, "North").number):
        starters.use_starter(admin, "request-intake", space=space)
    assert [each["name"] for each in api.get("schemas")["data"]] == ["Request", "Request (North)"]
    assert {each["key"] for each in api.get("worktypes")["data"]} == {"request", "request_2"}
