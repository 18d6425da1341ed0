"""The rules hold however an item is written."""

from io import BytesIO

import pytest

from tests.statuses.conftest import faults
from webapp.services.background import jobs

LOCKED = "is locked while the item is in “Approved”"
TASKS = "/api/v2/taskmanagement"


@pytest.fixture
def approved(claims):
    claims.set("Approved", requires=["receipt"], locks="all")
    item = claims.add(amount=5)
    claims.change(item, values={"amount": 10})
    return claims.change(item, status="Approved", values={"receipt": "R-1"})


def test_a_status_can_keep_its_items_from_the_trash(api, api_as, visitor, visit_as, claims, approved):
    rules = f"/worktypes/claim/statuses/{claims.statuses['Approved']['number']}/rules"
    asked = visitor.submit(visitor.get(rules), "Save the rules", {"kept": "y"})
    visitor.submit(asked, "Save the rules")
    other, member, address = claims.add(), visit_as("member"), f"items/{approved['id']}"
    assert "Only an administrator can move an item in “Approved”" in str(api_as("member").delete(address, expect=422))
    assert ["Move to the trash" in member.get(f"/items/{each}").source for each in (1, 2)] == [False, True]
    form = member.get("/worktypes/claim/bulk/trash", query_string={"item": [1, 2]})
    assert "1 of these will stay" in form.text
    assert "1 moved to the trash 1 had to stay" in member.submit(form, "Move 2 items to the trash").text
    api.get(f"items/{other['id']}", expect=404)
    api.delete(address)
    api.get(address, expect=404)


def bulk_edit(visitor, numbers, path, value):
    form = visitor.get("/worktypes/claim/bulk/edit", query_string={"item": numbers})
    return visitor.submit(form, f"Change {len(numbers)} item", {"change": path, path: value})


def test_a_locked_item_is_not_changed_by_a_form_a_list_a_bulk_edit_an_import_or_a_revert(
    api, visitor, approved, load, cast
):
    form = visitor.get("/items/1/edit")
    assert (LOCKED in form.text, form.html.select("input[name='values.amount']")) == (True, [])
    assert LOCKED in visitor.submit(form, "Save", {"values.amount": "20"}).text
    assert not visitor.get("/items/1").html.select("a[aria-label='Edit Amount']")
    assert LOCKED in visitor.post("/worktypes/claim", {"item": 1, "path": "assignee", "to": cast["member"].id}).source
    assert LOCKED in bulk_edit(visitor, [1], "values.amount", "20").text
    assert LOCKED in load(f"ID,Amount\n{approved['id']},20\n", worktype="Claim")["said"]
    assert LOCKED in visitor.post("/items/1/history/2/revert").source
    assert api.get(f"items/{approved['id']}") == approved


def test_a_list_offers_editing_by_each_items_own_status(claims, approved, visitor):
    claims.add(amount=1)
    page = visitor.get("/worktypes/claim?column=values.amount")
    assert ("Edit Amount of #2" in page.source, "Edit Amount of #1" in page.source) == (True, False)


def test_a_restore_brings_a_locked_item_back_only_as_it_was(api, approved):
    address = f"items/{approved['id']}"
    api.delete(address)
    assert faults(api.post(f"{address}/restore", {"values": {"amount": 20}}, expect=422)) == [
        ("values.amount", "locked")
    ]
    assert api.post(f"{address}/restore", {})["values"] == approved["values"]


def test_an_undo_keeps_to_locks_and_movers(claims, visit_as, visitor):
    item, member = claims.add(amount=10, status="Approved"), visit_as("member")
    changed = bulk_edit(member, [1], "values.amount", "20")
    claims.set("Approved", locks=["amount"], movers={"roles": ["designer"]})
    assert LOCKED in member.submit(changed, "Undo it").text

    member.post("/worktypes/claim", {"item": 1, "path": "status", "to": claims.statuses["Paid"]["id"]})
    undone = member.post("/worktypes/claim", {"do": "undo", "item": 1, "revision": 3})
    assert "Only someone with the role “Designer” can move" in undone.source
    assert claims.status_of(item) == "Paid"


def test_an_upgrade_moves_a_locked_item_and_can_be_undone(claims, api, approved):
    claims.publish([each | {"type": "text"} if each["key"] == "amount" else each for each in claims.schema["fields"]])
    job = api.post(f"schemas/{claims.schema['id']}/upgrades", {"from": 1, "to": 2})
    jobs.run_pending()
    assert api.get(f"items/{approved['id']}")["values"]["amount"] == "10"
    api.post(f"jobs/{job['id']}/undo")
    jobs.run_pending()
    assert api.get(f"items/{approved['id']}")["values"]["amount"] == 10


def test_an_import_keeps_to_the_rules_unless_an_administrator_sets_them_aside(claims, api, load):
    claims.set("Paid", requires=["receipt"], start=False)
    rows = "Name,Status\nBus,Open\nTaxi,Open\nHotel,Paid\n"
    assert "cannot start in “Paid”" in load(rows, "--builtins", worktype="Claim")["said"]
    assert load(rows, "--builtins", "--override-rules", "From the ledger", worktype="Claim")["counts"] == (3, 0, 0, 0)
    reasons = {
        each["name"]: api.get(f"items/{each['id']}/history")["data"][0]["override"] for each in api.get("items")["data"]
    }
    assert reasons == {"Bus": None, "Taxi": None, "Hotel": "From the ledger"}


def test_the_import_screen_offers_that_to_administrators_alone(claims, visitor, visit_as):
    claims.set("Paid", start=False)

    def dry_run(person):
        person.get("/")
        page = person.post("/import?worktype=claim", {"file": (BytesIO(b"Name,Status\nHotel,Paid\n"), "old.csv")})
        return page.url, person.submit(page, "Continue to the dry run")

    member = visit_as("member")
    address, page = dry_run(member)
    assert "Set the rules aside" not in page.text
    assert member.post(address, {"override_rules": "Mine"}).status == 403
    page = visitor.submit(dry_run(visitor)[1], "Set the rules aside", {"override_rules": "From the ledger"})
    assert "1 created" in visitor.submit(page, "Import 1 row").text
    assert "Status rules set aside From the ledger" in visitor.get("/items/1").text


def test_octane_and_openproject_keep_to_the_rules(claims, api, approved):
    claims.add()
    status = claims.statuses["Approved"]
    octane, link = "/api/shared_spaces/1001/workspaces/1/claim", {"href": f"/api/v3/statuses/{status['number']}"}
    renamings = [
        api.put(f"{octane}/1", {"name": "Other"}, expect=400),
        api.patch("/api/v3/work_packages/1", {"subject": "Other", "lockVersion": 3}, expect=422),
    ]
    moves = [
        api.put(f"{octane}/2", {"phase": {"type": "phase", "id": str(status["number"])}}, expect=400),
        api.patch("/api/v3/work_packages/2", {"_links": {"status": link}, "lockVersion": 1}, expect=422),
    ]
    assert all(LOCKED in str(each) for each in renamings)
    assert all("needs “Receipt”" in str(each) for each in moves)
    form = api.post("/api/v3/work_packages/1/form", {"lockVersion": 3})
    assert form["_embedded"]["schema"]["subject"]["writable"] is False


def test_genesys_keeps_to_the_rules(api):
    worktype = api.post("worktypes", {"name": "Call"})
    opened, started, _ = (f"worktypes/{worktype['id']}/statuses/{each['id']}" for each in worktype["statuses"])
    api.patch(opened, {"locks": ["@name"]})
    status = api.patch(started, {"requires": ["@assignee"]})
    address = f"{TASKS}/workitems/{api.post(f'{TASKS}/workitems', {'name': 'Boiler', 'typeId': worktype['id']})['id']}"
    assert "is locked" in str(api.patch(address, {"name": "Other"}, expect=400))
    assert "needs “Assignee”" in str(api.patch(address, {"statusId": status["id"]}, expect=400))
    api.patch(f"{TASKS}/{started}", {"name": "Under way"})
    assert api.patch(started, {})["requires"] == ["@assignee"]


def test_fieldaware_keeps_to_locks(api):
    headers = {"Authorization": f"Token {api.token}"}
    job = api.post("/job/", {"name": "Boiler"}, headers=headers)
    [worktype] = api.get("worktypes")["data"]
    api.patch(f"worktypes/{worktype['id']}/statuses/{worktype['default_status']}", {"locks": "all"})
    assert "is locked" in str(api.put(f"/job/{job['uuid']}", {"name": "Other"}, headers=headers, expect=422))
