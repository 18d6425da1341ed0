"""Every read of items passes the access service: an item that it withholds is nowhere to be found."""

import re
from io import BytesIO

import pytest

from webapp.services.work import files, item_access
from webapp.services.work.item_access import ItemAccess
from webapp.store.query import Clause, Own, Query

SECRET = "Zebra"


@pytest.fixture
def withhold(monkeypatch):
    def start(number):
        others = Clause((Own("number", "in", (number,)),), negated=True)
        monkeypatch.setattr(ItemAccess, "sees", lambda self, record: record.number != number)
        monkeypatch.setattr(ItemAccess, "sees_all", lambda self: False)
        monkeypatch.setattr(item_access, "Query", lambda worktypes, clauses: Query(worktypes, (*clauses, others)))

    return start


def test_an_item_that_is_withheld_is_on_no_page_and_in_no_answer(admin, api, visitor, desk, withhold):
    orders = desk(
        {"key": "asset", "type": "reference"}, {"key": "photo", "type": "attachment"}, {"key": "tags", "type": "tag"}
    )
    photo = files.upload(admin, f"{SECRET}.txt", BytesIO(SECRET.encode()))
    [known] = orders.add({})
    [secret] = orders.add({"asset": known["id"], "photo": [photo.id], "tags": [SECRET]})
    api.patch(f"items/{secret['id']}", {"name": SECRET})
    api.patch(f"items/{known['id']}", {"values": {"asset": secret["id"]}})
    api.post(f"items/{secret['id']}/comments", {"text": SECRET})
    work, item = "/worktypes/work_order", f"/api/v1/items/{secret['id']}"
    pages = ["/", "/items/1", "/items/2", "/items/2/edit", "/items/2/history/2", f"/files/{photo.id}"]
    pages += [
        work,
        f"{work}/board",
        f"{work}/export?format=csv",
        "/items?q=zeb",
        "/suggestions/items?q=zeb",
        "/suggestions/tags/work_order/tags",
    ]
    calls = ["/api/v1/items", item, f"{item}/history", f"{item}/comments", f"/api/v1/files/{photo.id}"]
    calls += ["/api/v3/work_packages", "/api/v3/work_packages/2"]

    def telling():
        token = {"Authorization": f"Bearer {api.token}"}
        answers = {each: re.sub("</?mark>", "", visitor.get(each).source) for each in pages}
        answers |= {each: api.client.get(each, headers=token).text for each in calls}
        return [address for address, answer in answers.items() if SECRET in answer]

    assert telling() == pages + calls
    withhold(secret["number"])
    assert telling() == []
    assert api.get("items")["total"] == 1
    assert not visitor.get("/items/1").html.select(".referrers")
    api.patch(f"items/{secret['id']}", {"name": "Mine"}, expect=404)
    api.post("items", {"worktype": orders.worktype["id"], "name": "Fan", "values": {"asset": secret["id"]}}, expect=422)
