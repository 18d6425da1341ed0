"""An option is merged into another, and the rules of other schemas still name it."""

import pytest

from tests.related.conftest import field, link, rollup
from webapp.services.automations import queue
from webapp.services.background import jobs as background
from webapp.services.lists.item_suggestions import Wanted, suggest_items

KIND = field("kind", "enum", options=["repair", "refit", "install"])
WITHOUT_REFIT = {"kind": {"options": ["repair", "install"]}}
MERGE = {"kind": {"options": {"refit": "repair"}}}


@pytest.mark.parametrize("how", ["live", "versioned", "later"])
def test_lookups_roll_ups_and_automations_take_the_two_for_one(work, api, cli, how):
    sites = work(name="Sites")
    jobs = work(KIND, link("site", sites), name="Jobs", policy="live" if how == "live" else "versioned")
    sites.publish(add=[rollup("refits", jobs, "count", None, "values.kind:eq:refit", via="site")])
    rate = field("rate", formula='IF({job.kind} = "refit", 10, 20)')
    bills = work(link("job", jobs), rate, field("note", "text"), name="Bills")
    rule = {"worktype": bills.worktype, "name": "Mark", "on": {"event": "created"}, "if": '{job.kind} = "refit"'}
    api.post("automations", rule | {"then": [{"set": {"values.note": '"marked"'}}]})
    site = sites.create()
    made = [jobs.create({"kind": kind, "site": site["id"]}) for kind in ("refit", "repair", "install")]
    billed = [bills.create({"job": job["id"]}) for job in made]

    if how == "later":
        jobs.publish(change=WITHOUT_REFIT)
        api.post(f"schemas/{jobs.id}/upgrades", {"from": 1, "to": 2, "mapping": MERGE})
    else:
        said = jobs.preview(change=WITHOUT_REFIT, upgrade={"mapping": MERGE})["dependents"]
        assert {(each["kind"], each["effect"], each["message"]) for each in said} == {
            (kind, "follows", "It uses “repair” in place of “refit”.") for kind in ("lookup", "rollup", "automation")
        }
        jobs.publish(change=WITHOUT_REFIT, upgrade={"mapping": MERGE})
    background.run_pending()

    assert [bills.get(each)["values"]["rate"] for each in billed] == [10, 10, 20]
    assert sites.get(site)["values"]["refits"] == 2
    for reader in (bills, sites):
        assert reader.publish(add=[field("more")])["version"] == 1
    bill = bills.create({"job": made[0]["id"]})
    queue.work()
    assert bills.get(bill)["values"] == {"job": made[0]["id"], "rate": 10, "note": "marked"}
    assert cli("check").exit_code == 0


def test_a_formula_of_an_earlier_version_still_tells_them_apart(work, api):
    jobs = work(KIND, field("rate", formula='IF({kind} = "repair", 10, 20)'))
    refit = jobs.create({"kind": "refit"})
    document = jobs.edited(change=WITHOUT_REFIT)
    document["fields"][0]["options"] = [{"key": "repair", "aliases": ["refit"]}, "install"]
    api.put(f"schemas/{jobs.id}", document)
    assert jobs.update(refit, name="Edited")["values"] == {"kind": "refit", "rate": 20}


def test_a_narrowed_picker_offers_and_takes_an_item_that_has_the_merged_option(work, api, admin):
    tools = work(KIND, name="Tools")
    old, other = tools.create({"kind": "refit"}), tools.create({"kind": "install"})
    jobs = work(KIND, link("tool", tools, narrow=[{"their": "kind", "equals": "kind"}]), name="Jobs")
    tools.publish(change={"kind": {"options": [{"key": "repair", "aliases": ["refit"]}, "install"]}})
    wanted = Wanted((tools.read()["fields"][0]["id"],), ("repair",))
    assert [each.value for each in suggest_items(admin, [tools.worktype], "", [wanted])] == [old["id"]]
    jobs.create({"kind": "repair", "tool": old["id"]})
    jobs.create({"kind": "repair", "tool": other["id"]}, expect=422)
