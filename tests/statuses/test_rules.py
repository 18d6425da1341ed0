"""What a status requires, checks and locks, and who may move an item into it."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest

from tests.statuses.conftest import faults
from webapp.errors import Invalid
from webapp.services.work import items
from webapp.services.work.item_input import ItemInput
from webapp.services.work.movers import next_movers
from webapp.store.database import db


def test_a_status_asks_for_its_fields_and_checks_on_entry_and_at_creation(claims, member):
    check = {"formula": "{amount} <= 500", "message": "Claims over 500 go to the board."}
    saved = claims.set("Approved", requires=["receipt", "@assignee"], checks=[check])
    assert (saved["requires"], saved["checks"]) == (["receipt", "@assignee"], [check])
    assert claims.api.patch(claims.address("Approved"), saved) == saved

    item = claims.add(member, amount=900)
    wanted = [("values.receipt", "required"), ("assignee", "required"), ("status", "check")]
    assert faults(claims.change(item, member, 422, status="Approved")) == wanted
    assert faults(claims.add(member, 422, status="Approved", amount=900)) == wanted
    mended = {"assignee": item["created_by"], "values": {"amount": 90, "receipt": "R-1"}}
    claims.change(item, member, status="Approved", **mended)
    assert claims.status_of(item) == "Approved"


def test_movers_are_judged_on_the_item_as_it_stood(claims, cast, member, designer):
    claims.set("Approved", movers={"roles": ["admin"], "fields": ["approver"], "not_creator": True})
    own = claims.add(member, approver=cast["member"].id)
    refusal = claims.change(own, member, 422, status="Approved")
    assert faults(refusal) == [("status", "movers")]
    who = "Only an administrator or member (as “Approver”) can move this item to “Approved”"
    assert refusal["errors"][0]["message"] == f"{who}, and never the person who created it."
    claims.change(own, designer, 422, status="Approved", values={"approver": cast["designer"].id})
    claims.add(member, 422, status="Approved", approver=cast["member"].id)

    claims.change(own, member, values={"approver": cast["designer"].id})
    waiting = next_movers(*items.find_record(cast["admin"], own["id"]))
    assert [(status.name, {each.email for each in people}) for status, people in waiting] == [
        ("Approved", {"admin@example.com", "designer@example.com"})
    ]
    claims.change(own, designer, status="Approved")
    claims.change(own, member, name="Taxi home")


def test_movers_of_the_first_status_do_not_stop_new_items(claims, member):
    claims.set("Open", movers={"roles": ["designer"]})
    item = claims.add(member)
    claims.change(item, member, status="Refused")
    claims.change(item, member, 422, status="Open")


def test_locks_hold_while_the_item_is_in_the_status(make_claims, member):
    claims = make_claims({"key": "stage", "type": "text", "formula": '{@status} & ""'})
    claims.set("Approved", locks=["amount"])
    claims.set("Paid", locks="all")
    item = claims.add(member, amount=10)
    claims.change(item, member, status="Approved", values={"amount": 20})
    assert faults(claims.change(item, member, 422, values={"amount": 40})) == [("values.amount", "locked")]
    claims.change(item, member, 422, status="Open", values={"amount": 40})
    paid = claims.change(item, member, status="Paid", values={"amount": 20, "note": "Thanks"})
    assert faults(claims.change(item, member, 422, name="Other", values={"note": None})) == [
        ("name", "locked"),
        ("values.note", "locked"),
    ]
    assert claims.change(item, member, **paid)["revision"] == paid["revision"]
    assert claims.change(item, member, status="Open")["values"]["stage"] == "Open"


def test_a_locked_value_is_not_cleared_by_another_answer_but_goes_when_the_status_hides_it(make_claims, member):
    when = [{"formula": 'AND({note} = "abroad", {@status} <> "Refused")', "then": {"visible": True}}]
    claims = make_claims({"key": "rate", "type": "number", "when": when})
    claims.set("Approved", locks=["rate"], requires=["rate"])
    claims.add(member, status="Approved")
    item = claims.add(member, status="Approved", note="abroad", rate=2)
    assert faults(claims.change(item, member, 422, values={"note": "home"})) == [("values.rate", "locked")]
    assert "rate" not in claims.change(item, member, status="Refused")["values"]


def test_new_items_start_only_where_they_may(claims, member):
    claims.set("Paid", start=False)
    assert faults(claims.add(member, 422, status="Paid")) == [("status", "start")]
    claims.change(claims.add(member), member, status="Paid")
    claims.set("Open", 422, start=False)
    paid = claims.statuses["Paid"]["id"]
    claims.api.patch(f"worktypes/{claims.worktype['id']}", {"default_status": paid}, expect=422)


def test_only_an_administrator_overrides_and_history_keeps_the_reason(claims, api, member):
    claims.set("Approved", requires=["receipt"], locks="all")
    item = claims.add(member, amount=10)
    claims.change(item, expect=422, status="Approved")
    claims.change(item, member, 403, status="Approved", override="Mine")
    claims.change(item, expect=422, status="Approved", override="  ")
    claims.change(item, expect=422, status="Approved", override="Lost", values={"amount": "many"})
    claims.change(item, override="Not needed", values={"amount": 11})
    claims.change(item, status="Approved", override="The receipt was lost")
    claims.change(item, override="A typing error", values={"amount": 12})
    reasons = [each["override"] for each in member.get(f"items/{item['id']}/history")["data"]]
    assert reasons == [None, None, "The receipt was lost", "A typing error"]


@pytest.mark.parametrize(
    ("rules", "path"),
    [
        ({"requires": ["reciept"]}, "requires.0"),
        ({"requires": ["@created_at"]}, "requires.0"),
        ({"locks": "everything"}, "locks"),
        ({"locks": [3]}, "locks.0"),
        ({"movers": {"fields": ["amount"]}}, "movers.fields.0"),
        ({"movers": {"roles": ["boss"]}}, "movers.roles.0"),
        ({"checks": [{"formula": "{amount} + 1"}]}, "checks.0.formula"),
    ],
)
def test_a_faulty_rule_is_refused_at_its_place(claims, rules, path):
    assert [each for each, _ in faults(claims.set("Approved", 422, **rules))] == [path]


def test_rules_follow_a_field_through_a_new_key_and_spare_versions_without_it(claims, api):
    oldest = claims.add()
    claims.publish([*claims.schema["fields"], {"key": "code", "type": "text", "required": True}])
    older = claims.add(code="A", amount=900)
    claims.set("Approved", requires=["code"], checks=[{"formula": "{amount} < 500"}], locks=["amount"])
    claims.publish([each | {"key": "cost"} if each["key"] == "amount" else each for each in claims.schema["fields"]])

    approved = api.get(f"worktypes/{claims.worktype['id']}")["statuses"][1]
    assert (approved["checks"], approved["locks"]) == ([{"formula": "{cost} < 500"}], ["cost"])
    assert "{Amount} < 500" in claims.change(older, expect=422, status="Approved")["errors"][0]["message"]
    claims.add(expect=422, status="Approved", code="B", cost=900)
    claims.change(oldest, status="Approved")


def test_a_rule_on_a_restricted_field_holds_unseen_and_outlasts_a_designers_change(make_claims, designer):
    claims = make_claims({"key": "audit", "title": "Nightshade", "type": "text", "visible_to": ["admin"]})
    claims.set("Approved", requires=["audit"], checks=[{"formula": '{audit} = "ok"'}])
    answers = [designer.patch(claims.address("Approved"), {"requires": ["note"], "checks": []})]
    answers += [designer.get("worktypes"), claims.add(designer, 422, status="Approved", note="x")]
    assert not any(word in str(answers) for word in ("audit", "Nightshade"))
    assert claims.set("Approved")["requires"] == ["note", "audit"]
    designer.patch(claims.address("Approved"), {"locks": ["audit"]}, expect=422)


def test_a_renamed_status_or_workbin_still_answers_to_its_former_name(make_claims, api):
    claims = make_claims()
    workbin = api.get("workbins")["data"][0]
    formula = f'AND({{@status}} = "Paid", {{@workbin}} = "{workbin["name"]}")'
    claims.publish([*claims.schema["fields"], {"key": "settled", "type": "checkbox", "formula": formula}])
    claims.set("Paid", name="Settled")
    claims.set("Paid", name="Done")
    api.patch(f"workbins/{workbin['id']}", {"name": "Finance"})
    assert claims.add(status="Done")["values"]["settled"] is True
    claims.set("Refused", name="Paid")
    assert claims.add(status="Done")["values"]["settled"] is False


def test_of_two_people_who_move_one_item_at_once_only_the_first_succeeds(claims, cast):
    for name in ("Paid", "Refused"):
        claims.set(name, destinations=[claims.statuses[name]["id"]], locks="all")
    numbers, gate = [claims.add()["number"] for _ in range(10)], Barrier(2, timeout=30)

    def move_all(who, status):
        won = []
        for number in numbers:
            gate.wait()
            try:
                items.update_item(cast[who], number, ItemInput({"status": status}, {"note": status}))
                won.append(number)
            except Invalid:
                pass
        db.close()
        return won

    with ThreadPoolExecutor(2) as pool:
        paid, refused = pool.map(move_all, ("member", "designer"), ("Paid", "Refused"))
    assert sorted(paid + refused) == numbers
    for item in (items.get_item(cast["admin"], number) for number in numbers):
        winner = "Paid" if item.number in paid else "Refused"
        assert (item.status.name, item.values["note"], item.revision) == (winner, winner, 2)


def test_nobody_approves_an_amount_that_was_raised_after_they_opened_the_item(claims, member, designer, visit_as):
    claims.set("Approved", movers={"roles": ["designer"]})
    item, approver = claims.add(member, amount=5), visit_as("designer")
    page = approver.get("/items/1")
    claims.change(item, member, values={"amount": 5000})

    assert faults(claims.change(item, designer, 409, status="Approved", revision=1)) == [("status", "conflict")]
    refused = approver.submit(page, "Approved")
    assert ("Someone changed “Amount”" in refused.source, claims.status_of(item)) == (True, "Open")
    approver.submit(approver.get("/items/1"), "Approved")
    assert claims.status_of(item) == "Approved"
