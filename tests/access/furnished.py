"""An install with one of everything, made by the administrator in the first space."""

from dataclasses import replace
from io import BytesIO

from webapp import exactjson, settings
from webapp.schema.diff import diff
from webapp.services.access import invitations, passwords, sign_in_links, tokens
from webapp.services.background import jobs
from webapp.services.design import shared_lists, working_copies
from webapp.services.design.proposals import Proposal
from webapp.services.lists import dashboards, views
from webapp.services.outgoing import webhooks
from webapp.services.outgoing.queueing import Topic
from webapp.services.work import files, public_forms
from webapp.store.catalog import catalog

PRIVATE = "Orchid"
"""In every name and value of the first space."""
RESTRICTED = "Nightshade"
"""In the title and the value of a field that only administrators may see."""

TASKS = "/api/v2/taskmanagement"


def furnish(cast, api, visitor):
    """What the names in routes.txt stand for. Those that end in _id are UUIDs; most others are numbers."""
    names = _work(cast["admin"], api) | _genesys(api) | _fieldaware(api)
    names |= _openproject(api)
    names |= _administration(cast) | _jobs(api, visitor, names)
    return names | {"space_id": catalog().first_space.id}


def _work(admin, api):
    fields = [
        {"key": "tags", "type": "tag"},
        {"key": "photos", "type": "attachment"},
        {"key": "margin", "title": RESTRICTED, "type": "text", "visible_to": ["admin"]},
    ]
    schema = api.post("schemas", {"name": f"{PRIVATE} orders", "fields": fields})
    workbin = api.post("workbins", {"name": f"{PRIVATE} tray"})
    worktype = api.post("worktypes", {"name": "Orders", "schema": schema["id"]})
    api.patch(f"worktypes/{worktype['id']}", {"name": f"{PRIVATE} orders"})
    file = files.upload(admin, f"{PRIVATE}.txt", BytesIO(PRIVATE.encode()))
    values = {"tags": [PRIVATE], "photos": [file.id], "margin": RESTRICTED}
    item = api.post("items", {"worktype": worktype["id"], "name": PRIVATE, "values": values})
    api.patch(f"items/{item['id']}", {"priority": 1, "values": {"margin": f"{RESTRICTED} too"}})
    trashed = api.post("items", {"worktype": worktype["id"], "name": PRIVATE, "values": {"margin": RESTRICTED}})
    api.delete(f"items/{trashed['id']}")
    view = views.save_view(admin, worktype["id"], PRIVATE, "list", {}, shared=True)
    dashboards.create_dashboard(admin, PRIVATE, [(view.id, "list")], shared=True)
    public_forms.publish_form(admin, worktype["id"], "Ask us", "", [schema["fields"][0]["id"]])
    schema["fields"][0]["required"] = True
    schema = api.put(f"schemas/{schema['id']}", schema)
    rule = {"on": {"event": "created"}, "then": [{"comment": PRIVATE}], "enabled": False}
    return {
        "automation_id": api.post("automations", {"worktype": worktype["id"], "name": PRIVATE, **rule})["id"],
        "schema": 1,
        "view_id": view.id,
        "schema_id": schema["id"],
        "tags_id": schema["fields"][0]["id"],
        "change": _unpublished_change(admin, schema),
        "key": worktype["key"],
        "worktype_id": worktype["id"],
        "workbin_id": workbin["id"],
        "status": worktype["statuses"][1]["number"],
        "status_id": worktype["statuses"][1]["id"],
        "item": item["number"],
        "item_id": item["id"],
        "trashed": trashed["number"],
        "trashed_id": trashed["id"],
        "file_id": file.id,
        "comment_id": api.post(f"items/{item['id']}/comments", {"text": PRIVATE})["id"],
        "form_secret": public_forms.get_public_form(admin, worktype["id"]).secret,
    }


def _unpublished_change(admin, schema):
    working_copies.put_document(admin, schema["id"], schema | {"fields": schema["fields"][1:]})
    copy = working_copies.open_copy(admin, schema["id"])
    return Proposal(copy.schema, copy.definition, diff(copy.schema.latest.definition, copy.definition)[0]).name


def _genesys(api):
    note = {"key": "note_text", "title": "Note", "type": "text", "min_length": 0, "max_length": 100}
    fields = [note, note | {"key": "margin_text", "title": RESTRICTED, "visible_to": ["admin"]}]
    schema = api.post("schemas", {"name": f"{PRIVATE} claims", "policy": "strict", "fields": fields})
    claims = api.post("worktypes", {"name": f"{PRIVATE} claims", "schema": schema["id"]})
    claim = api.post("items", {"worktype": claims["id"], "name": PRIVATE, "values": {"margin_text": RESTRICTED}})
    query = {"filters": [{"name": "typeId", "type": "String", "operator": "EQ", "values": [claims["id"]]}]}
    document = {"$schema": "http://json-schema.org/draft-04/schema#", "title": "Other", "properties": {}}
    bulk_job = api.post(f"{TASKS}/workitems/bulk/terminate/jobs", {"entities": [{"id": claim["id"]}]})
    return {
        "tasks": TASKS,
        "strict_id": schema["id"],
        "claims_id": claims["id"],
        "claim_status_id": claims["statuses"][1]["id"],
        "claim_id": claim["id"],
        "genesys_schema": exactjson.dumps({"name": "Other", "version": 1, "jsonSchema": document}),
        "genesys_query": exactjson.dumps(query),
        "query_job_id": api.post(f"{TASKS}/workitems/query/jobs", query)["id"],
        "bulk_job_id": bulk_job["id"],
    }


def _fieldaware(api):
    headers = {"Authorization": f"Token {api.token}"}
    declaration = {"name": PRIVATE, "type": "Text", "entityClass": "Job"}
    return {
        "declaration_id": api.post("/settings/customfields/", declaration, headers=headers)["uuid"],
        "entity_id": api.post("/job/", {"name": PRIVATE}, headers=headers)["uuid"],
    }


def _openproject(api):
    fields = [
        {"key": "kind", "type": "enum", "options": [{"key": "one", "title": PRIVATE}]},
        {"key": "data", "type": "object", "schema": {"properties": {PRIVATE: {}}}},
    ]
    schema = api.post("schemas", {"name": f"{PRIVATE} assets", "fields": fields})
    assets = api.post("worktypes", {"name": f"{PRIVATE} assets", "schema": schema["id"]})["number"]
    described = api.get(f"/api/v3/work_packages/schemas/1-{assets}")
    kind, data = described["_attributeGroups"][0]["attributes"]
    option = described[kind]["_embedded"]["allowedValues"][0]["id"]
    return {"assets": assets, "option": option, "value_schema": f"1-{assets}/{data}"}


def _administration(cast):
    admin, member = cast["admin"], cast["member"]
    settings.use(replace(settings.current(), webhooks_allow_private=True))
    # No test here runs the deliveries, so nothing is ever sent.
    webhook = webhooks.create_webhook(admin, webhooks.WebhookInput(PRIVATE, "http://127.0.0.1:1/", list(Topic)))
    webhooks.send_test(admin, webhook.number)
    return {
        "member": member.number,
        "member_id": member.id,
        "token": tokens.list_tokens(admin, admin.number)[0].number,
        "invitation_secret": invitations.invite(admin, "new@example.com", "member"),
        "reset_secret": passwords.start_reset(admin, member.number),
        "link_secret": sign_in_links.make_link(admin, member.number),
        "delivery": 1,
        "webhook_id": webhook.id,
        "option_list_id": shared_lists.create_list(admin, "Regions", ["North", "South"]).id,
    }


def _jobs(api, visitor, names):
    job = api.post(f"schemas/{names['schema_id']}/upgrades", {"from": 1, "to": 2, "dry_run": True})
    table = BytesIO(f"Name,Priority\n{PRIVATE},high\n".encode())
    upload = visitor.post(f"/import?worktype={names['key']}", {"file": (table, f"{PRIVATE}.csv")})
    jobs.run_pending()
    return {"job_id": job["id"], "import_id": upload.url.rpartition("/")[2]}
