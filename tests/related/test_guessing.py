"""The answer to a write does not let anyone guess a restricted field."""

import pytest

from tests.related.conftest import field, link

CHECKS = [{"formula": "{offer} <= {ceiling}"}, {"formula": "{offer} > 0"}]


@pytest.mark.parametrize("in_a_row", [False, True])
def test_a_check_is_not_judged_for_a_role_that_may_no_longer_see_what_it_reads(work, api_as, in_a_row):
    def offered(number):
        return {"rows": [{"offer": number}]} if in_a_row else {"offer": number}

    offer = field("offer", checks=CHECKS)
    deals = work(field("ceiling"), field("rows", "table", columns=[offer]) if in_a_row else offer)
    deal, member = deals.create({"ceiling": 50}), api_as("member")
    deals.update(deal, offered(51), api=member, expect=422)
    later = deals.edited(add=[field("due_by", "date", required=True)], change={"ceiling": {"visible_to": ["admin"]}})
    (later["fields"][1]["columns"][0] if in_a_row else later["fields"][1])["checks"] = []
    assert deals.api.put(f"schemas/{deals.id}", later)["version"] == 2

    deals.update(deal, offered(51), api=member, expect=200)
    deals.update(deal, offered(-1), api=member, expect=422)
    deals.update(deal, offered(52), expect=422)


def test_a_restricted_calculated_value_is_refused_like_an_unknown_one(work, api_as, customers):
    cost = field("cost", formula="{customer.rate} * 2", visible_to=["admin"])
    rows = field("rows", "table", columns=[field("hours"), cost])
    bills, ada = work(link("customer", customers), cost, rows), customers.create({"rate": 7})
    bill, member = bills.create({"customer": ada["id"], "rows": [{"hours": 1}]}), api_as("member")
    customers.update(ada, {"rate": 8})
    for guess in ({"cost": 14}, {"rows": bill["values"]["rows"]}):
        assert [each["code"] for each in bills.update(bill, guess, api=member, expect=422)["errors"]] == ["unknown"]
        bills.update(bill, guess, expect=200)
