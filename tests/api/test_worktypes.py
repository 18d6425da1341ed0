import pytest

from tests.api.answers import faults


@pytest.fixture
def orders(work):
    orders = work()
    orders.path = f"worktypes/{orders.worktype}"
    orders.statuses = {status["name"]: status["id"] for status in orders.api.get(orders.path)["statuses"]}
    return orders


def test_a_worktype_starts_with_a_key_statuses_and_a_workbin(api, orders):
    worktype, item = api.get(orders.path), orders.create()

    assert (worktype["key"], list(orders.statuses)) == ("work_order", ["Open", "In progress", "Closed"])
    assert (item["status"], item["workbin"]) == (orders.statuses["Open"], api.get("workbins")["data"][0]["id"])
    assert api.patch(orders.path, {"name": "Job"})["key"] == "work_order"


def test_names_versions_and_schemas_are_checked(api, orders):
    elsewhere = api.get("spaces")["data"][1]["id"]

    assert faults(api.post("worktypes", {"name": "work ORDER"}, expect=422)) == {"name": "duplicate"}
    assert faults(api.patch(orders.path, {"version": 2}, expect=422)) == {"version": "unknown"}
    problem = api.post("worktypes", {"name": "Job", "space": elsewhere, "schema": orders.id}, expect=422)
    assert faults(problem) == {"schema": "not_shared"}


def test_a_status_is_given_by_name_or_id_and_only_allowed_moves_are_made(api, orders):
    api.patch(f"{orders.path}/statuses/{orders.statuses['Open']}", {"destinations": [orders.statuses["In progress"]]})
    item = orders.create()

    assert "only move to “In progress”" in orders.update(item, status="Closed", expect=422)["detail"]
    orders.update(item, status="in progress")
    assert orders.update(item, status=orders.statuses["Closed"])["status"] == orders.statuses["Closed"]
    assert "Choose “Open”, “In progress” or “Closed”" in orders.update(item, status="Done", expect=422)["detail"]


def test_a_status_in_use_cannot_be_deleted(api, orders):
    waiting = api.post(f"{orders.path}/statuses", {"name": "Waiting", "destinations": [orders.statuses["Closed"]]})
    item = orders.create(status="Waiting")
    refusals = {
        orders.statuses["Open"]: "is_default",
        orders.statuses["Closed"]: "is_destination",
        waiting["id"]: "holds_items",
    }

    for status, code in refusals.items():
        assert faults(api.delete(f"{orders.path}/statuses/{status}", expect=409)) == {"": code}
    api.delete(f"items/{item['id']}")
    api.delete(f"{orders.path}/statuses/{waiting['id']}", expect=204)
    assert faults(api.post(f"items/{item['id']}/restore", expect=422)) == {"status": "option"}
    assert api.post(f"items/{item['id']}/restore", {"status": "Open"})["status"] == orders.statuses["Open"]


def test_a_workbin_or_worktype_that_holds_items_cannot_be_deleted(api, orders):
    urgent = api.post("workbins", {"name": "Urgent"})
    item = orders.create(workbin="Urgent")

    assert faults(api.delete(f"workbins/{urgent['id']}", expect=409)) == {"": "holds_items"}
    assert faults(api.delete(orders.path, expect=409)) == {"": "holds_items"}
    api.delete(f"items/{item['id']}")
    api.delete(orders.path, expect=204)
    api.delete(f"workbins/{urgent['id']}", expect=204)


def test_a_number_is_never_used_again(api, orders, work):
    first = orders.create()
    api.delete(f"items/{first['id']}")
    api.delete(orders.path)

    assert work(name="Next").create()["number"] == first["number"] + 1


@pytest.mark.parametrize(
    ("who", "reads", "writes"), [("member", 200, 200), ("viewer", 200, 403), ("outsider", 404, 404)]
)
def test_items_follow_the_role_in_their_space(api_as, orders, who, reads, writes):
    item, theirs = orders.create(), api_as(who)

    theirs.get(f"items/{item['id']}", expect=reads)
    orders.update(item, name="Theirs", api=theirs, expect=writes)
    theirs.patch(orders.path, {"name": "Theirs"}, expect=max(writes, 403))
    assert theirs.get("items")["total"] == (reads == 200)


def test_a_worktype_status_or_workbin_that_was_read_can_be_sent_back_whole(api):
    worktype = api.post("worktypes", {"name": "Task", "schema": None, "version": None, "space": None})
    path, workbin, status = f"worktypes/{worktype['id']}", api.get("workbins")["data"][0], worktype["statuses"][0]
    for address, held in (
        (path, worktype),
        (f"workbins/{workbin['id']}", workbin),
        (f"{path}/statuses/{status['id']}", status),
    ):
        assert api.patch(address, held | {"name": "Chore"})["name"] == "Chore"
        assert faults(api.patch(address, held | {"number": 99}, expect=422)) == {"number": "readonly"}
