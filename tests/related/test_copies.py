"""A purge and an erasure also delete what formulas have made of the values."""

import pytest

from tests.related.conftest import field, link, rollup
from tests.related.test_erasure import MARKER, tables_with
from webapp.services.background import jobs as background
from webapp.services.outgoing import queueing
from webapp.services.work import recalculation
from webapp.store.models.webhooks import WebhookRow

AMOUNT = 7_654_321_987


@pytest.fixture(autouse=True)
def webhook(cast):
    WebhookRow.create(name="Hook", url="http://127.0.0.1/unused", secret="s", events=list(queueing.Topic))


def name_by(work, formula):
    work.api.patch(f"worktypes/{work.worktype}", {"name_formula": formula})


@pytest.mark.parametrize("how", ["purge", "purge in jobs", "erasure"])
def test_nothing_is_left_in_roll_ups_columns_names_or_what_reads_them(work, api, cli, monkeypatch, how):
    monkeypatch.setattr(recalculation, "AT_ONCE", 1 if how == "purge in jobs" else 200)
    teams = work(field("note", "text"), name="Teams")
    people = work(field("phone", "text"), field("pay"), link("team", teams), name="People", policy="live")
    teams.publish(add=[rollup("most", people, "max", "pay", via="team"), field("copy", formula="{most} + 0")])
    phone = field("phone", "text", formula="{person.phone}")
    rows = field("rows", "table", columns=[field("minutes"), field("twice", formula="{minutes} * 2"), phone])
    calls = work(link("person", people), phone, field("loud", "text", formula="UPPER({phone})"), rows, name="Calls")
    name_by(calls, "{loud}")
    team, gone_team = teams.create(), teams.create()
    ada = people.create({"phone": MARKER, "pay": AMOUNT, "team": gone_team["id"]})
    api.delete(f"items/{gone_team['id']}")
    people.update(ada, {"team": team["id"]})
    teams.update(team, {"note": "Delivered with the roll-up"})
    bo = people.create({"phone": "2"})
    kept, moved, trashed = (calls.create({"person": ada["id"], "rows": [{"minutes": 5}]}) for _ in range(3))
    calls.update(moved, {"person": bo["id"]})
    api.delete(f"items/{trashed['id']}")
    queueing.catch_up()
    assert tables_with(MARKER) & tables_with(str(AMOUNT)) >= {"fk_item", "fk_delivery"}

    if how == "erasure":
        api.delete(f"items/{ada['id']}")
        api.post(f"items/{ada['id']}/erase", expect=204)
    else:
        said = people.preview(remove=["phone", "pay"])["dependents"]
        assert "deleted from history too" in str(said)
        people.publish(remove=["phone", "pay"], purge=True)
    background.run_pending()

    assert tables_with(MARKER) | tables_with(str(AMOUNT)) == set()
    assert [calls.get(each)["name"] for each in (kept, moved)] == ["Untitled", "2" if how == "erasure" else "Untitled"]
    created = {each["path"]: each["after"] for each in calls.history(kept)[0]["changes"]}
    assert created["values.rows"][0]["twice"] == 10
    api.post(f"items/{trashed['id']}/restore")
    assert cli("check").exit_code == 0


@pytest.mark.parametrize("at_once", [1, 200])
def test_names_are_made_once_more_without_a_purged_field(work, api, cli, monkeypatch, at_once):
    monkeypatch.setattr(recalculation, "AT_ONCE", at_once)
    assets = work(field("make", "text"), field("serial", "text"), name="Assets", policy="live")
    name_by(assets, '{make} & " " & {serial}')
    jobs = work(link("asset", assets), field("on", "text", formula="{asset.@name}"), name="Jobs")
    pump, bare, trashed, typed = (assets.create({"make": make, "serial": MARKER}) for make in ("A", None, "C", "D"))
    assets.update(pump, {"serial": f"{MARKER} 2"})
    job = jobs.create({"asset": pump["id"]})
    api.delete(f"items/{trashed['id']}")
    assert "All names are made once more without it" in str(assets.preview(remove=["serial"])["dependents"])

    assets.publish(remove=["serial"], purge=True)
    assets.update(typed, name="Typed since")
    background.run_pending()

    assert tables_with(MARKER) == set()
    api.post(f"items/{trashed['id']}/restore")
    assert [assets.get(each)["name"] for each in (pump, bare, trashed, typed)] == ["A", "Untitled", "C", "Typed since"]
    assert jobs.get(job)["values"]["on"] == "A"
    assert cli("check").exit_code == 0


def erase(api, item):
    api.delete(f"items/{item['id']}")
    api.post(f"items/{item['id']}/erase", expect=204)


@pytest.mark.parametrize("typed_first", [True, False])
def test_an_erasure_leaves_what_was_typed_where_another_version_looks_it_up(work, api, customers, typed_first):
    lookup = {"formula": "{customer.phone}"}
    calls = work(link("customer", customers), field("phone", "text", **{} if typed_first else lookup))
    ada = customers.create({"phone": "1"})
    if not typed_first:
        calls.publish(change={"phone": {"formula": None}}, add=[field("rate", formula="{customer.rate}")])
    call = calls.create({"customer": ada["id"], "phone": "Typed"})
    calls.update(call, {"phone": "Corrected"})
    if typed_first:
        calls.publish(change={"phone": lookup})
    api.delete(f"items/{call['id']}")
    erase(api, ada)
    assert api.post(f"items/{call['id']}/restore")["values"]["phone"] == "Corrected"
    assert "Typed" in str(calls.history(call))


def test_an_erasure_leaves_what_was_looked_up_in_another_worktype(work, api, customers):
    sites = work(field("town", "text"), name="Sites")
    calls = work(link("customer", customers), link("site", sites), field("town", "text", formula="{site.town}"))
    name_by(calls, "{town}")
    ada, (york, hull) = customers.create(), (sites.create({"town": town}) for town in ("York", "Hull"))
    call = calls.create({"customer": ada["id"], "site": york["id"]})
    calls.update(call, {"site": hull["id"]})
    before = calls.history(call)
    erase(api, ada)
    assert "York" in str(before)
    assert calls.history(call) == before


@pytest.mark.parametrize("how", ["purge", "restriction"])
def test_names_that_an_earlier_formula_made_go_with_the_field(work, api, api_as, how):
    assets = work(field("make", "text"), field("serial", "text"), policy="live")
    name_by(assets, "{serial}")
    pump = assets.create({"make": "A", "serial": MARKER})
    assets.update(pump, {"serial": f"{MARKER} 2"})
    name_by(assets, "{make}")
    if how == "purge":
        assert "earlier names are deleted" in str(assets.preview(remove=["serial"])["dependents"])
        assets.publish(remove=["serial"], purge=True)
        assert tables_with(MARKER) == set()
    else:
        assets.publish(change={"serial": {"visible_to": ["admin"]}})
        assert MARKER not in str(api_as("member").get(f"items/{pump['id']}/history"))
        assert MARKER in str(assets.history(pump))
    assert assets.get(pump)["name"] == "A"


def test_the_review_does_not_say_that_a_narrowed_picker_loses_copies(work):
    sites = work(field("town", "text"), name="Sites", policy="live")
    work(field("town", "text"), link("site", sites, narrow=[{"their": "town", "equals": "town"}]))
    said = str(sites.preview(remove=["town"])["dependents"])
    assert [words in said for words in ("narrow", "deleted from history")] == [True, False]


def test_a_purge_finishes_though_a_status_in_the_name_is_deleted_meanwhile(work, api, monkeypatch):
    monkeypatch.setattr(recalculation, "AT_ONCE", 0)
    assets = work(field("make", "text"), field("serial", "text"), policy="live")
    name_by(assets, '{make} & {serial} & IF({@status} = "Closed", " (sold)", "")')
    pump = assets.create({"make": "A", "serial": MARKER})
    assets.publish(remove=["serial"], purge=True)
    closed = api.get(f"worktypes/{assets.worktype}")["statuses"][-1]
    api.delete(f"worktypes/{assets.worktype}/statuses/{closed['id']}")
    background.run_pending()
    assert (assets.get(pump)["name"], tables_with(MARKER)) == ("A", set())
