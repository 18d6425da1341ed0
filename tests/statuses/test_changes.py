"""The rules go on holding when the fields, statuses and workbins around them change."""

from tests.statuses.conftest import faults
from webapp.services.automations import queue
from webapp.services.background import jobs
from webapp.services.design import purging
from webapp.services.work import recalculation


def kind(*keys):
    return {"key": "kind", "title": "Kind", "type": "enum", "options": [{"key": each, "title": each} for each in keys]}


def test_a_check_follows_a_merged_option_on_items_of_both_versions(make_claims):
    claims = make_claims(kind("taxi", "travel", "gift"))
    claims.set("Approved", checks=[{"formula": '{kind} = "taxi"'}])
    claims.set("Paid", checks=[{"formula": '{kind} <> "taxi"'}])
    earlier = claims.add(kind="taxi")
    *others, merged = claims.schema["fields"]
    claims.publish(
        [*others, kind("travel", "gift") | {"id": merged["id"]}],
        upgrade={"mapping": {"kind": {"options": {"taxi": "travel"}}}},
    )

    assert claims.set("Approved")["checks"][0]["formula"] == '{kind} = "travel"'
    for item in (earlier, claims.add(kind="travel")):
        assert faults(claims.change(item, expect=422, status="Paid")) == [("status", "check")]
        claims.change(item, status="Approved")


def test_rules_follow_a_replaced_field_on_items_of_both_versions(claims):
    claims.set("Approved", requires=["amount"], locks=["amount"], checks=[{"formula": "{amount} <= 500"}])
    earlier = [claims.add(), claims.add(amount=900), claims.add(amount=5)]
    fields = [{"key": "cost", "title": "Cost", "type": "number"}, *claims.schema["fields"][1:]]
    claims.publish(fields, upgrade={"mapping": {"cost": {"from": "amount"}}})
    later = [claims.add(), claims.add(cost=900), claims.add(cost=5)]
    claims.set("Approved", checks=claims.set("Approved")["checks"])

    for key, (empty, large, small) in {"amount": earlier, "cost": later}.items():
        assert faults(claims.change(empty, expect=422, status="Approved")) == [(f"values.{key}", "required")]
        assert faults(claims.change(large, expect=422, status="Approved")) == [("status", "check")]
        claims.change(small, status="Approved")
        assert faults(claims.change(small, expect=422, values={key: 6})) == [(f"values.{key}", "locked")]


def test_after_an_undo_the_rules_still_hold_for_new_items(claims, api, cast, member):
    claims.set(
        "Approved", requires=["amount"], checks=[{"formula": "{amount} <= 500"}], movers={"fields": ["approver"]}
    )
    api.patch(f"worktypes/{claims.worktype['id']}", {"own_items": {"roles": ["member"], "fields": ["approver"]}})
    claims.add()
    fields = [{"key": "cost", "type": "number"}, {"key": "boss", "type": "user"}]
    claims.publish(fields, upgrade={"mapping": {"cost": {"from": "amount"}, "boss": {"from": "approver"}}})
    jobs.run_pending()
    api.post(f"jobs/{claims.schema['job']['id']}/undo")
    jobs.run_pending()

    for values, fault in (({}, ("values.cost", "required")), ({"cost": 900}, ("status", "check"))):
        item = claims.add(boss=cast["member"].id, **values)
        assert faults(claims.change(item, member, 422, status="Approved")) == [fault]


def automate(claims, condition, *then):
    body = {"worktype": claims.worktype["id"], "name": "Fast track", "on": {"event": "created"}, "if": condition}
    return claims.api.post("automations", body | {"then": then})


def test_a_claim_that_is_raised_before_an_automation_runs_is_not_approved_by_it(claims, member):
    claims.set("Approved", movers={"roles": ["admin"]}, locks="all")
    automate(claims, "{amount} < 50", {"set": {"status": '"Approved"'}})
    honest, raised = claims.add(member, amount=5), claims.add(member, amount=5)
    claims.change(raised, member, values={"amount": 5000})
    queue.work()
    assert (claims.status_of(honest), claims.status_of(raised)) == ("Approved", "Open")


def test_deleting_a_status_or_a_workbin_warns_of_what_names_it(make_claims, api, visitor):
    workbin = api.post("workbins", {"name": "Audit"})
    claims = make_claims()
    formula = 'OR({@status} = "refused", {@workbin} = "Audit")'
    claims.publish([*claims.schema["fields"], {"key": "odd", "title": "Odd", "type": "checkbox", "formula": formula}])
    automate(claims, "{amount} > 50", {"set": {"status": '"Refused"', "workbin": '"Audit"'}})
    claims.set("Paid", checks=[{"formula": f"NOT({formula})"}])

    statuses = "/worktypes/claim/statuses"
    for address in (f"{statuses}/{claims.statuses['Refused']['number']}", f"/workbins/{workbin['number']}"):
        assert "“Fast track”, “Odd” and “Paid” name it in rules" in visitor.get(address).text
    assert "in a rule" not in visitor.get(f"{statuses}/{claims.statuses['Approved']['number']}").text


def test_logs_and_jobs_do_not_count_other_peoples_items(make_claims, api, designer, monkeypatch):
    monkeypatch.setattr(purging, "AT_ONCE", 1)
    monkeypatch.setattr(recalculation, "AT_ONCE", 1)
    claims = make_claims(policy="live")
    api.patch(f"worktypes/{claims.worktype['id']}", {"own_items": {"roles": ["designer"]}})
    made = automate(claims, None, {"comment": "Seen"})
    own = claims.add(designer)
    claims.add(), claims.add()
    queue.work()
    runs = designer.get(f"automations/{made['id']}/runs")
    assert (runs["total"], len(runs["data"]), own["id"] in str(runs)) == (1, 1, True)

    fields = [*claims.schema["fields"][:3], {"key": "twice", "type": "number", "formula": "{amount} * 2"}]
    designer.put(f"schemas/{claims.schema['id']}", claims.schema | {"fields": fields}, query_string={"purge": "true"})
    jobs.run_pending()
    assert {each["kind"] for each in api.get("jobs")["data"]} == {"purge", "recalculate"}
    assert designer.get("jobs")["data"] == []
