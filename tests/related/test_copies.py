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
