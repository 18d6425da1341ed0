import json
import re
from pathlib import Path

import pytest

from tests.clients import Api, email_of
from tests.genesys.documents import SCHEMAS, TASKS, claims, refused, where
from webapp.services.access import roles, spaces, tokens, users
from webapp.services.actor import Permission
from webapp.store.catalog import catalog

FORBIDDEN = (403, "missing.any.permissions")
CHANGING = [Permission.SCHEMA_ADD, Permission.SCHEMA_EDIT, Permission.SCHEMA_DELETE]


def test_the_example_in_the_docs_runs_against_the_real_server(sdk, serve, api, monkeypatch, capsys):
    page = (Path(__file__).parents[2] / "docs" / "genesys.md").read_text()
    example = re.search(r"```python\n(.*?)```", page, re.DOTALL)[1]
    assert len(example.splitlines()) == 10
    for name, value in {"HOST": serve("--workers", 1).url, "EMAIL": email_of("admin"), "TOKEN": api.token}.items():
        monkeypatch.setenv(name, value)
    exec(example, {})
    assert capsys.readouterr().out == "{'amount_integer': 250}\n"


def test_signing_in_takes_the_tokens_own_email(sdk, live_url, api, app):
    client = sdk.ApiClient(host=live_url)
    assert refused(client.get_client_credentials_token, email_of("member"), api.token) == (401, "bad.credentials")
    assert refused(sdk.TaskManagementApi(client).get_taskmanagement_workitems_schemas) == (
        401,
        "authentication.required",
    )
    form = {"grant_type": "client_credentials", "client_id": email_of("admin"), "client_secret": api.token}
    assert app.test_client().post("/oauth/token", data=form).json["token_type"] == "bearer"
    other_grant = app.test_client().post("/oauth/token", data=form | {"grant_type": "password"})
    assert (other_grant.status_code, other_grant.json["error"]) == (400, "unsupported_grant_type")


def test_every_address_in_a_response_resolves(sdk, client_as, api_as, cast, worktype, add_workitem):
    member = api_as("member")
    made = add_workitem(worktype, assigneeId=cast["viewer"].id)
    seen, waiting = set(), {made.self_uri}
    while waiting:
        seen.add(address := waiting.pop())
        waiting |= set(re.findall(r'"selfUri": "([^"]+)"', json.dumps(member.get(address)))) - seen
    assert len(seen) == 9
    people = sdk.UsersApi(client_as("member"))
    assert (people.get_users_me().id, people.get_user(made.reporter.id).email) == (cast["member"].id, email_of("admin"))
    assert refused(people.get_user, cast["outsider"].id)[0] == 404
    assert sdk.AuthorizationApi(client_as("member")).get_authorization_divisions_home().id == made.division.id


@pytest.mark.parametrize("granted", [{Permission.ITEM_VIEW}, *({Permission.SCHEMA_VIEW, each} for each in CHANGING)])
def test_each_schema_permission_is_checked_on_its_own(granted, admin, cast, tasks_as, schema):
    role = roles.create_role(admin, "Only one", granted)
    spaces.set_roles(admin, cast["member"].number, {catalog().first_space.number: role.key})
    tasks = tasks_as("member")
    calls = [
        (Permission.SCHEMA_VIEW, tasks.get_taskmanagement_workitems_schemas, ()),
        (Permission.SCHEMA_VIEW, tasks.get_taskmanagement_workitems_schemas_limits, ()),
        (Permission.SCHEMA_VIEW, tasks.get_taskmanagement_workitems_schema, (schema.id,)),
        (Permission.SCHEMA_VIEW, tasks.get_taskmanagement_workitems_schema_versions, (schema.id,)),
        (Permission.SCHEMA_ADD, tasks.post_taskmanagement_workitems_schemas, (claims() | {"name": "Other"},)),
        (Permission.SCHEMA_EDIT, tasks.put_taskmanagement_workitems_schema, (schema.id, claims() | {"version": 1})),
        (Permission.SCHEMA_DELETE, tasks.delete_taskmanagement_workitems_schema, (schema.id,)),
    ]
    for needed, call, arguments in calls:
        if needed in granted:
            call(*arguments)
        else:
            assert refused(call, *arguments) == FORBIDDEN


def test_another_space_sees_nothing_and_a_reader_changes_nothing(app, admin, api_as, worktype, add_workitem):
    workitem, outsider = add_workitem(worktype), api_as("outsider")
    for each in (workitem, worktype, worktype.schema, worktype.default_workbin):
        outsider.get(each.self_uri, expect=404)
        outsider.get(f"{each.self_uri}/versions", expect=404)
    for collection in ("workitems", "worktypes", "workbins"):
        assert outsider.post(f"{TASKS}/{collection}/query", {})["entities"] == []

    read_only = Api(app, tokens.create_token(admin, users.find_user(admin, admin.email), read_only=True))
    for reader in (api_as("viewer"), read_only):
        assert reader.post(f"{TASKS}/workitems/query/jobs", {})["state"] == "Succeeded"
        reader.post(f"{workitem.self_uri}/terminate", expect=403)
        for each in (workitem, worktype, worktype.default_workbin, worktype.statuses[1]):
            reader.patch(each.self_uri, {"name": "Changed"}, expect=403)
            reader.delete(each.self_uri, expect=403)
        reader.post(f"{TASKS}/workitems/bulk/terminate/jobs", {"entities": [{"id": workitem.id}]}, expect=403)


def test_a_schema_follows_a_worktype_into_another_division(tasks, tasks_as, api, schema):
    elsewhere = api.get("/api/v2/authorization/divisions")["entities"][1]["id"]
    workbin = tasks.post_taskmanagement_workbins({"name": "Far", "divisionId": elsewhere})
    body = {"name": "Far claim", "defaultWorkbinId": workbin.id, "schemaId": schema.id}
    assert refused(tasks_as("outsider").post_taskmanagement_worktypes, body)[0] == 400
    assert tasks.post_taskmanagement_worktypes(body).division.id == elsewhere
    assert tasks_as("outsider").get_taskmanagement_workitems_schema(schema.id).version == 1


def test_a_restricted_field_is_in_no_answer(api, api_as, make_worktype):
    secret = {"key": "salary_text", "type": "text", "required": True, "visible_to": ["admin"]}
    unaudited = {"key": "mood_text", "type": "text", "audited": False}
    worktype = make_worktype(secret, unaudited, policy="strict")
    values = {"salary_text": "salary", "mood_text": "calm"}
    address = api.post(f"{TASKS}/workitems", {"name": "A", "typeId": worktype.id, "customFields": values})["selfUri"]

    member = api_as("member")
    answers = [member.get(address + tail) for tail in ("", "/versions", "/history")]
    answers += [member.get(SCHEMAS), member.post(f"{TASKS}/workitems/query", {})]
    assert "salary" not in str(answers)
    assert ["calm" in str(each) for each in answers[:3]] == [True, False, False]
    member.post(
        f"{TASKS}/workitems/query", {"filters": [where("customFields.salary_text", "EQ", "salary")]}, expect=400
    )
    member.patch(address, {"customFields": {"salary_text": "more"}}, expect=422)
    member.patch(address, {"customFields": {}})
    assert api.get(address)["customFields"] == {"salary_text": "salary"}


def test_only_strict_schemas_and_their_work_are_seen(api, make_worktype):
    worktype = make_worktype({"key": "cost", "type": "number"})
    item = api.post("items", {"worktype": worktype.id, "name": "Not for Genesys"})
    assert api.get(SCHEMAS)["total"] == api.post(f"{TASKS}/workitems/query", {"select": "Count"})["count"] == 0
    for address in (
        f"{SCHEMAS}/{worktype.schema.id}",
        f"{TASKS}/worktypes/{worktype.id}",
        f"{TASKS}/workitems/{item['id']}",
    ):
        api.delete(address, expect=404)
    body = {"name": "Claim", "defaultWorkbinId": worktype.default_workbin.id, "schemaId": worktype.schema.id}
    assert "no strict schema" in api.post(f"{TASKS}/worktypes", body, expect=400)["message"]


def test_the_browser_and_the_sdk_see_each_others_work(tasks, visitor, api, worktype, add_workitem):
    made = add_workitem(worktype, {"note_text": "From the SDK"}, queueId="queue-1")
    number = api.get(f"items/{made.id}")["number"]
    assert "From the SDK" in visitor.get(f"/items/{number}").text

    form = visitor.get(f"/items/{number}/edit")
    control = form.html.select_one("input[value='From the SDK']")["name"]
    visitor.submit(form, "Save", {control: "From the browser"})
    read = tasks.get_taskmanagement_workitem(made.id)
    assert (read.custom_fields, read.queue.id) == ({"note_text": "From the browser"}, "queue-1")
