"""The recorded built-ins `status_since` and `closed_at`."""

import pytest

from webapp.store import status_times
from webapp.store.database import sql, writing


@pytest.fixture
def pump(orders, api):
    api.post(f"worktypes/{orders.id}/statuses", {"name": "Archived", "category": "closed"})
    item = api.post("items", {"worktype": orders.id, "name": "Pump"})
    return lambda **changes: api.patch(f"items/{item['id']}", changes)


def times(item):
    return item["status_since"], item["closed_at"]


def test_the_times_follow_the_status_and_can_be_filtered(pump, api, cli):
    new = pump(name="Old pump")
    assert times(new) == (new["created_at"], None)
    closed = pump(status="Closed")
    assert times(pump(name="Pump")) == (closed["updated_at"], closed["updated_at"])
    archived = pump(status="Archived")
    assert times(archived) == (archived["updated_at"], closed["updated_at"])
    assert len(api.get("items", filter=f"closed_at:gte:{new['created_at']}")["data"]) == 1
    reopened = pump(status="Open")
    assert times(reopened) == (reopened["updated_at"], None)
    assert api.get("items", filter=f"closed_at:gte:{new['created_at']}")["data"] == []
    assert cli("check").exit_code == 0


def test_a_change_of_category_closes_and_reopens_the_items(pump, orders, api, cli):
    item = pump(status="In progress")
    for category, closed_at in (("closed", item["status_since"]), ("waiting", None)):
        api.patch(f"worktypes/{orders.id}/statuses/{item['status']}", {"category": category})
        assert api.get(f"items/{item['id']}") == item | {"closed_at": closed_at}
        assert cli("check").exit_code == 0


def test_history_gives_older_items_the_same_times(pump, stored):
    for status in ("Closed", "Open", "Closed", "Archived"):
        pump(status=status)
    before = stored()
    with writing():
        sql("UPDATE fk_item SET status_since = NULL, closed_at = NULL")
        status_times.fill_from_history([1])
    assert stored() == before


def test_an_import_keeps_the_original_dates(load, stored, api):
    content = "Name,Key,Status,Created,Resolved\nA,K-1,Done,2020-01-01,2020-02-01\nB,K-2,Open,2020-03-01,\n"
    load(content, "--builtins")
    january, february, march, april = (f"2020-0{month}-01T00:00:00.000Z" for month in (1, 2, 3, 4))
    assert [(each["created_at"], *times(each)) for each in stored()] == [
        (january, february, february),
        (march, march, None),
    ]
    load(content.replace("Open,2020-03-01,", "Done,2020-03-01,2020-04-01"))
    assert times(stored()[1]) == (april, april)
    assert [each["name"] for each in api.get("items", filter="created_at:lt:2020-02-01")["data"]] == ["A"]


def test_every_row_of_a_plain_import_gets_its_own_times(load, orders, stored):
    load("Name,Status\nA,Open\nB,Closed\nC,Open\n")
    assert [each["closed_at"] == each["status_since"] for each in stored()] == [False, True, False]
