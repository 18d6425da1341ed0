"""Automations that read the item that theirs points to."""

import pytest

from tests.automations.conftest import Desk

TIERS = [{"key": "gold", "title": "Gold"}, {"key": "plain", "title": "Plain"}]
COPY = {"set": {"values.call": "{customer.phone}"}}


@pytest.fixture
def customers(api, make_worktype):
    tier, debt = (
        {"key": "tier", "type": "enum", "options": TIERS},
        {"key": "debt", "type": "text", "visible_to": ["admin"]},
    )
    return Desk(api, make_worktype({"key": "phone", "title": "Phone", "type": "text"}, tier, debt, name="Customer"))


@pytest.fixture
def desk(api, make_worktype, customers):
    customer = {"key": "customer", "title": "Customer", "type": "reference", "worktypes": [customers.worktype.id]}
    return Desk(api, make_worktype(customer, {"key": "call", "title": "Call", "type": "text"}, name="Request"))


def rekey(api, desk, key):
    schema = api.get(f"schemas/{desk.worktype.schema.id}")
    schema["fields"][0]["key"] = key
    api.put(f"schemas/{schema['id']}", schema)


def test_it_reads_them_through_changes_of_key_and_a_save_of_its_form(api, desk, customers, visitor):
    gold, plain = (customers.add(values={"phone": "555", "tier": tier}) for tier in ("gold", "plain"))
    made = desk.automate("created", COPY, if_='{customer.tier} = "Gold"')
    rekey(api, customers, "mobile")
    rekey(api, desk, "client")
    page = visitor.submit(visitor.get("/worktypes/request/automations/1/edit"), "Save")
    assert "The automation is saved" in page.source
    read = api.get(f"automations/{made['id']}")
    assert (read["if"], read["then"]) == ('{client.tier} = "gold"', [{"set": {"values.call": "{client.mobile}"}}])

    added = [desk.add(values={"client": each["id"]}) for each in (gold, plain)]
    assert [desk.read(each)["values"].get("call") for each in added] == ["555", None]


def test_the_other_schemas_review_says_what_it_breaks(api, desk, customers):
    desk.automate("created", COPY, if_='{customer.tier} = "gold"')
    schema = api.get(f"schemas/{customers.worktype.schema.id}")
    _, tier, debt = schema["fields"]
    preview = api.post(f"schemas/{schema['id']}/preview", schema | {"fields": [tier | {"options": TIERS[1:]}, debt]})
    assert {(each["kind"], each["field"], each["effect"]) for each in preview["dependents"]} == {
        ("automation", "phone", "breaks"),
        ("automation", "tier", "breaks"),
    }


def test_it_gives_nothing_of_them_away(api, api_as, desk, customers):
    designer = api_as("designer")
    desk.automate("created", {"set": {"values.call": "{customer.debt}"}}, expect=422)
    desk.automate("created", COPY, api=designer, if_='{customer.debt} = "1"', expect=422)
    secret = desk.automate("changed", {"comment": "Owes"}, if_='{customer.debt} = "1"')
    designer.get(f"automations/{secret['id']}", expect=404)

    made = desk.automate("created", COPY)
    api.patch(f"worktypes/{customers.worktype.id}", {"own_items": {"roles": ["member"]}})
    item = desk.add(values={"customer": customers.add(values={"phone": "555"})["id"]})
    assert "call" not in desk.read(item)["values"]
    assert "to roles that may not see it" in str(desk.runs(made))
