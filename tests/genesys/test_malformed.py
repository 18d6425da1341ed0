from tests.genesys.documents import NOBODY, SCHEMAS, TASKS, field, schema_body, where
from tests.mangling import refusals

ENVELOPE = {"message", "code", "status", "contextId", "details", "errors"}


def requests_that_work(api):
    document = schema_body(
        a_text=field("text", minLength=0, maxLength=50, _disabled=False),
        b_enum=field("enum", enum=["x"], _enumProperties={"x": {"title": "X", "_disabled": False}}),
        c_tag=field("tag", items={"maxLength": 9}, maxItems=3, uniqueItems=True),
        d_number=field("number", minimum=0, description="Words"),
    )
    document["jsonSchema"]["required"] = ["a_text"]
    schema = api.post(SCHEMAS, document)
    workbin = {
        "name": "Intake",
        "description": "Words",
        "divisionId": api.get("/api/v2/authorization/divisions/home")["id"],
    }
    made_workbin = api.post(f"{TASKS}/workbins", workbin)
    worktype = {"name": "Claim", "defaultWorkbinId": made_workbin["id"], "schemaId": schema["id"], "schemaVersion": 1}
    worktype |= {
        "defaultSkillIds": [NOBODY],
        "defaultDueDurationSeconds": 9,
        "ruleSettings": {"flowRulesEnabled": True},
    }
    made_worktype = api.post(f"{TASKS}/worktypes", worktype)
    opened, closed = made_worktype["statuses"]
    status = {"name": "Open", "destinationStatusIds": [closed["id"]], "description": "Words"}
    status |= {"defaultDestinationStatusId": closed["id"], "statusTransitionDelaySeconds": 60}
    workitem = {"name": "A", "statusId": opened["id"], "dateDue": "2025-03-01T09:30:00", "assigneeId": None, "ttl": 1}
    workitem |= {
        "scoredAgents": [{"id": NOBODY, "score": 1}],
        "customFields": {"a_text": "a", "c_tag": ["t"], "d_number": 1},
    }
    new_workitem = workitem | {"typeId": made_worktype["id"]}
    address = api.post(f"{TASKS}/workitems", new_workitem)["selfUri"]
    query = {"filters": [where("dateCreated", "GT", "2020-01-01T00:00:00Z")], "sort": {"name": "name"}, "pageSize": 1}
    paged = query | {"after": "", "attributes": ["name"], "expands": ["type"]}
    criteria = [{"operator": "OR", "predicates": [where("d_number", "GT", 0)]}]
    job = {"queryFilters": [{"operator": "AND", "criteria": criteria}], "pageNumber": 1, "dateIntervalStart": None}
    bulk = api.post(f"{TASKS}/workitems/bulk/add/jobs", {"entities": [new_workitem]})
    return [
        ("POST", SCHEMAS, document),
        ("PUT", schema["selfUri"], {"version": 1, "enabled": True, "jsonSchema": document["jsonSchema"]}),
        ("POST", f"{TASKS}/workbins", workbin),
        ("PATCH", made_workbin["selfUri"], {"name": "Intake", "description": "Words"}),
        ("POST", f"{TASKS}/worktypes", worktype),
        ("POST", f"{TASKS}/workitems", new_workitem),
        ("PATCH", address, workitem | {"assignmentState": "Held"}),
        ("PATCH", made_worktype["selfUri"], worktype | {"defaultStatusId": opened["id"]}),
        ("POST", f"{made_worktype['selfUri']}/statuses", status | {"category": "Open"}),
        ("PATCH", opened["selfUri"], status),
        ("POST", f"{TASKS}/worktypes/query", paged | {"filters": [where("defaultPriority", "IN", "1")]}),
        ("POST", f"{TASKS}/workitems/query", paged),
        ("POST", f"{TASKS}/workitems/query/jobs", query | job),
        ("POST", f"{TASKS}/workitems/bulk/terminate/jobs", {"entities": [{"id": NOBODY}]}),
        ("PATCH", bulk["selfUri"], {"state": "Terminated"}),
    ]


def test_a_malformed_body_gets_a_4xx_in_the_envelope(api):
    headers = {"Authorization": f"Bearer {api.token}"}
    for method, address, body in requests_that_work(api):
        for response in refusals(api.client, method, address, headers, body):
            assert response.json.keys() == ENVELOPE
            assert response.json["status"] == response.status_code


def test_a_route_that_is_not_served_is_404_in_the_envelope(api):
    for method, address in [
        ("GET", f"{TASKS}/workbins"),
        ("POST", f"{TASKS}/workitems/{NOBODY}/disconnect"),
        ("GET", f"{TASKS}/worktypes/{NOBODY}/flows/oncreate/rules"),
        ("GET", "/api/v2/routing/queues"),
        ("GET", "/oauth/authorize"),
    ]:
        envelope = api.call(method, address, expect=404)
        assert (envelope.keys(), envelope["code"]) == (ENVELOPE, "not.found")


def test_extras_of_the_wrong_shape_count_as_unset(api, make_worktype):
    worktype = make_worktype({"key": "a_text", "type": "text", "extras": {"genesys": {"ours": 1}}}, policy="strict")
    extras = {"genesys": {"skillIds": 5, "scoredAgents": [1], "externalTag": "kept"}}
    item = api.post("items", {"worktype": worktype.id, "name": "A", "extras": extras})
    read = api.get(f"{TASKS}/workitems/{item['id']}")
    assert (read["externalTag"], read.keys() & {"skills", "scoredAgents"}) == ("kept", set())
    assert api.get(read["schema"]["selfUri"])["jsonSchema"]["properties"]["a_text"]["maxLength"] == 100
