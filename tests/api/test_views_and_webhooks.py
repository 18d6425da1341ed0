import pytest

from tests.api.answers import faults
from webapp.services.outgoing import queueing

COST = {"key": "cost", "type": "number"}


def found(api, view, **query):
    return [item["values"]["cost"] for item in api.get(f"views/{view['id']}/items", **query)["data"]]


def test_a_view_finds_its_items_and_follows_a_new_key(work, api, visitor):
    orders = work(COST, policy="live")
    for cost in (1, 7, 9):
        orders.create({"cost": cost})
    arguments = {"filter": ["values.cost:gt:5"], "sort": "-values.cost", "where": {"any": ["priority:empty:"]}}
    view = api.post("views", {"worktype": orders.worktype, "name": "Dear", "arguments": arguments}, expect=201)
    assert found(api, view) == [9, 7]
    assert found(api, view, after=api.get(f"views/{view['id']}/items", limit=1)["next"]) == [7]
    assert "Dear" in visitor.get(f"/views/{view['number']}").text

    orders.publish(change={"cost": {"key": "price"}})
    view = api.get(f"views/{view['id']}")
    assert view["arguments"]["filter"] == ["values.price:gt:5"]
    assert api.patch(f"views/{view['id']}", view | {"name": "Costly"}) == view | {"name": "Costly"}
    api.delete(f"views/{view['id']}")
    assert api.get("views")["data"] == []


def test_a_view_is_private_until_it_is_shared(work, api, api_as):
    view, member = api.post("views", {"worktype": work(COST).worktype, "name": "Mine"}), api_as("member")
    member.get(f"views/{view['id']}/items", expect=404)
    api.patch(f"views/{view['id']}", {"shared": True})
    assert [each["name"] for each in member.get("views")["data"]] == ["Mine"]
    member.delete(f"views/{view['id']}", expect=403)


@pytest.mark.parametrize("arguments", [{"filter": "values.cots:gt:5"}, {"column": ["values.cots"]}, {"where": "{"}])
def test_a_view_that_could_not_be_opened_is_refused(work, api, arguments):
    body = {"worktype": work(COST).worktype, "name": "Odd", "arguments": arguments}
    assert list(faults(api.post("views", body, expect=422))) == ["arguments"]


@pytest.mark.parametrize(
    ("layout", "arguments"),
    [
        ("board", {"by": "values.cost"}),
        ("calendar", {"by": "name"}),
        ("chart", {"sum": "name"}),
        ("list", {"group": "x"}),
    ],
)
def test_a_view_whose_layout_could_not_be_drawn_is_refused(work, api, layout, arguments):
    body = {"worktype": work(COST).worktype, "name": "Odd", "layout": layout, "arguments": arguments}
    assert list(faults(api.post("views", body, expect=422))) == ["arguments"]


def test_a_view_names_the_status_that_it_has_lost(work, api):
    address = f"worktypes/{work(COST).worktype}"
    worktype = api.get(address)
    view = api.post("views", {"worktype": worktype["id"], "name": "Done", "arguments": {"filter": "status:eq:Closed"}})
    api.delete(f"{address}/statuses/{worktype['statuses'][-1]['id']}")
    assert "the status “Closed”, which no longer exists" in api.get(f"views/{view['id']}/items", expect=409)["detail"]


@pytest.mark.settings(webhooks_allow_private=True)
def test_a_webhook_is_set_up_paused_and_followed(work, api, api_as):
    orders = work(COST)
    body = {"name": "Reports", "url": "http://127.0.0.1:1/", "events": ["item.created"], "worktype": orders.worktype}
    api_as("designer").post("webhooks", body, expect=403)
    assert faults(api.post("webhooks", body | {"url": "ftp://127.0.0.1"}, expect=422)).keys() == {"url"}
    hook = api.post("webhooks", body, expect=201)
    api.patch(f"webhooks/{hook['id']}", hook)
    assert faults(api.patch(f"webhooks/{hook['id']}", {"worktype": ""}, expect=422)).keys() == {"worktype"}
    secret, path = hook.pop("secret"), f"webhooks/{hook['id']}"
    assert api.get("webhooks")["data"] == [hook]

    orders.create()
    assert api.patch(path, {"enabled": False}) == hook | {"enabled": False}
    orders.create()
    queueing.catch_up()
    assert [each["event"] for each in api.get(f"{path}/deliveries")["data"]] == ["item.created"]
    assert api.post(f"{path}/secret")["secret"] != secret
    api.delete(path)
    api.get(path, expect=404)
