"""Automations when the fields that they name change."""

import pytest

from webapp.services.background import jobs


@pytest.fixture
def routing(desk):
    then = ({"set": {"values.team": '"roads"', "values.count": "{other} * 2"}}, {"comment": "For {team}"})
    return desk.automate({"event": "changed", "fields": ["values.other"]}, *then, if_='{urgency} = "high"')


@pytest.fixture
def schema(desk, api):
    return api.get(f"schemas/{desk.worktype.schema.id}")


def test_it_survives_new_keys_on_items_of_both_versions(desk, api, routing, schema):
    old = desk.add(values={"urgency": "high"})
    for field in schema["fields"]:
        field["key"] += "_2"
    schema["fields"][0]["required"] = True
    api.put(f"schemas/{schema['id']}", schema)
    new = desk.add(values={"urgency_2": "high"})
    assert (old["version"], new["version"]) == (1, 2)
    for item in (old, new):
        suffix = "_2" if "urgency_2" in desk.read(item)["values"] else ""
        desk.change(item, **{f"other{suffix}": 4})
        assert desk.read(item)["values"][f"count{suffix}"] == 8
    held = api.get(f"automations/{routing['id']}")
    assert (held["if"], held["then"][1]) == ('{urgency_2} = "high"', {"comment": "For {team_2}"})


def test_it_follows_an_option_that_is_merged(desk, api, routing, schema):
    del schema["fields"][1]["options"][0]
    body = schema | {"upgrade": {"mapping": {"team": {"options": {"roads": "parks"}}}}}
    (dependent,) = api.post(f"schemas/{schema['id']}/preview", body)["dependents"]
    assert (dependent["kind"], dependent["name"], dependent["effect"]) == ("automation", "Helper", "follows")
    api.put(f"schemas/{schema['id']}", body)
    jobs.run_pending()
    assert desk.read(desk.change(desk.add(values={"urgency": "high"}), other=1))["values"]["team"] == "parks"


def test_the_review_says_that_removing_its_field_breaks_it(desk, api, routing, schema, visitor):
    del schema["fields"][1]
    dependents = api.post(f"schemas/{schema['id']}/preview", schema)["dependents"]
    assert {(each["kind"], each["effect"]) for each in dependents} == {("automation", "breaks")}
    api.put(f"schemas/{schema['id']}", schema)
    desk.change(desk.add(values={"urgency": "high"}), other=1)
    assert desk.runs(routing)[0]["error"] == "The item is on version 2, which has no field “Team”."
    address = f"/worktypes/{desk.worktype.key}/automations/{routing['number']}"
    assert [visitor.get(address + each).status for each in ("", "/edit", "?view=rehearsal")] == [200] * 3
    assert api.patch(f"automations/{routing['id']}", {"enabled": False})["enabled"] is False


def test_a_field_that_is_restricted_later_is_no_longer_given_away(desk, api, routing, schema):
    schema["fields"][3]["visible_to"] = ["admin"]
    assert [each["effect"] for each in api.post(f"schemas/{schema['id']}/preview", schema)["dependents"]] == ["breaks"]
    api.put(f"schemas/{schema['id']}", schema)
    desk.change(desk.add(values={"urgency": "high"}), other=1)
    assert "would show “Other” to roles that may not see it" in desk.runs(routing)[0]["error"]


def test_a_deleted_status_is_called_by_its_name(desk, api, visitor):
    closing = desk.automate("created", {"set": {"status": '"Closed"'}})
    api.delete(f"worktypes/{desk.worktype.id}/statuses/{list(desk.worktype.statuses)[-1]}")
    desk.add()
    assert desk.runs(closing)[0]["error"] == "Status: It names a status or a workbin that has been deleted."
    assert "Closed (deleted)" in visitor.get(f"/worktypes/{desk.worktype.key}/automations").text


def test_hiding_a_field_from_its_owner_breaks_it(desk, api, api_as, schema):
    for who in ("admin", "designer"):
        desk.automate("created", {"comment": "Many"}, if_="{count} > 9", name=who, api=api_as(who))
    schema["fields"][2]["visible_to"] = ["admin"]
    dependents = api.post(f"schemas/{schema['id']}/preview", schema)["dependents"]
    assert {each["name"]: each["effect"] for each in dependents} == {"admin": "follows", "designer": "breaks"}
