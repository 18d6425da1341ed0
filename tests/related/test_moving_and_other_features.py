"""A move meets files, access, status rules, webhooks, automations and Genesys' versions."""

import json
from io import BytesIO

import pytest

from tests.api.answers import faults
from tests.related.conftest import field
from tests.related.test_moving import move
from webapp.services.automations import queue
from webapp.services.outgoing import queueing, webhooks
from webapp.store.catalog import catalog
from webapp.store.models.webhooks import DeliveryRow


def choice(key, **titles):
    return field(key, "enum", options=[{"key": each, "title": title} for each, title in titles.items()])


def move_page(visitor, item, to):
    return visitor.get(f"/items/{item['number']}/worktype?to={to}")


def test_files_come_along_and_a_dropped_one_stays_in_the_history(api, api_as, cli, work):
    one, other = work(field("photo", "attachment"), field("scan", "attachment")), work(name="Other")
    other.publish(add=[field("photo", "attachment")])
    photo, scan = (api.call("POST", "files", data={"file": (BytesIO(b"x"), name)}) for name in ("a.txt", "b.txt"))
    item = one.create({"photo": [photo["id"]], "scan": [scan["id"]]})
    assert move(api_as("designer"), item, other, drop_values=True)["values"] == {"photo": item["values"]["photo"]}
    member = api_as("member")
    for file in (photo, scan):
        headers = {"Authorization": f"Bearer {member.token}"}
        assert member.client.get(f"/api/v1/files/{file['id']}", headers=headers).status_code == 200
    assert cli("check").exit_code == 0


def test_a_role_kept_to_its_own_items_moves_only_those(api, api_as, visit_as, work):
    one, other, designer = work(field("size")), work(field("size"), name="Other"), api_as("designer")
    for each in (one, other):
        api.patch(f"worktypes/{each.worktype}", {"own_items": {"roles": ["designer"]}})
    foreign, own = one.create({"size": 1}), one.create({"size": 2}, api=designer)
    move(designer, foreign, other, "move/preview", expect=404)
    visitor = visit_as("designer")
    visitor.submit(move_page(visitor, own, "other"), "Move the item")
    move(api, foreign, other)
    assert [each["id"] for each in designer.get("items", worktype=other.worktype)["data"]] == [own["id"]]


def test_only_an_administrator_brings_a_private_item_into_the_open_and_is_warned(api, api_as, visitor, work):
    private, other, designer = work(), work(name="Other"), api_as("designer")
    api.patch(f"worktypes/{private.worktype}", {"own_items": {"roles": ["designer"]}})
    item = private.create(api=designer)
    assert move(designer, item, other, expect=422)["errors"][0]["code"] == "forbidden"
    assert move(api, item, other, "move/preview")["opened_to"] == ["designer"]
    assert "Everyone with the role “Designer” would see this item" in move_page(visitor, item, "other").text
    move(api, item, other)
    move(designer, item, private)


def test_a_move_there_and_back_does_not_reopen_what_the_mover_could_not(api, api_as, work):
    one, other, designer = work(), work(name="Other"), api_as("designer")
    closed = api.get(f"worktypes/{one.worktype}")["statuses"][-1]
    item = one.create(status=closed["name"])
    move(designer, item, other, "move/preview")
    api.patch(f"worktypes/{one.worktype}/statuses/{closed['id']}", {"destinations": [closed["id"]]})
    assert move(designer, item, other, expect=409)["errors"][0]["code"] == "locked"
    move(api, item, other)


def test_a_copied_schemas_open_field_does_not_show_what_the_original_restricts(api, api_as, visit_as, work):
    staff = work(field("pay", "text", visible_to=["admin"]), name="Staff")
    copied = staff.read()["fields"][0] | {"visible_to": []}
    copy, member = work(copied, name="Copy"), api_as("member")
    assert copy.read()["fields"][0]["id"] == copied["id"]
    item, entering = staff.create({"pay": "secret"}), copy.create({"pay": "open"})
    move(api_as("designer"), item, copy, drop_values=True, expect=403)
    move(api, item, copy, drop_values=True)
    move(api, entering, staff, fields={"pay": None}, values={"pay": "secret"}, drop_values=True)
    for each in (item, entering):
        assert "secret" in str(staff.history(each))
        assert "secret" not in str(member.get(f"items/{each['id']}/history"))
        assert "secret" not in visit_as("member").get(f"/items/{each['number']}").text


def test_genesys_reads_no_values_from_before_the_move(api, work):
    notes = work(field("size"), name="Notes")
    claims = work(notes.read()["fields"][0] | {"type": "text", "key": "size_text"}, name="Claims", policy="strict")
    item = notes.create({"size": 1}, name="Old")
    notes.update(item, {"size": 2}, name="New", status="Closed")
    move(api, item, claims)
    versions = api.get(f"/api/v2/taskmanagement/workitems/{item['id']}/versions")["entities"]
    assert [(each["name"], each.get("customFields") or {}) for each in reversed(versions)] == [
        ("Old", {}),
        ("New", {}),
        ("New", {"size_text": "2"}),
    ]


def test_status_rules_hold_on_both_sides(api, api_as, work):
    one, other = work(field("size")), work(field("size"), field("receipt", "text"), name="Other")
    for each, rules in ((one, {"locks": ["size"]}), (other, {"requires": ["receipt"]})):
        closed = api.get(f"worktypes/{each.worktype}")["statuses"][-1]
        api.patch(f"worktypes/{each.worktype}/statuses/{closed['id']}", rules)
    item = one.create({"size": 1}, status=closed["name"])
    assert move(api_as("designer"), item, other, expect=409)["errors"][0]["code"] == "locked"
    assert list(faults(move(api, item, other, expect=422))) == ["receipt"]
    assert move(api, item, other, values={"receipt": "R1"})["closed_at"] == item["closed_at"]


@pytest.mark.settings(webhooks_allow_private=True)
def test_each_webhook_of_either_worktype_is_told_once_and_the_new_ones_automations_run(api, admin, work):
    one, other, third = (work(field("size"), field("seen"), name=name) for name in ("One", "Other", "Third"))
    item, numbers = one.create({"size": 1}), {each.id: each.number for each in catalog().worktypes.values()}

    def hook(name, of):
        sent = webhooks.WebhookInput(name, "http://127.0.0.1:1/", ["item.updated"], of and numbers[of.worktype])
        return webhooks.create_webhook(admin, sent).number

    old, _ = hook("Old", one), hook("Third", third)
    moved = move(api, item, other)
    queueing.catch_up()
    (delivery,) = DeliveryRow.select()
    body = json.loads(delivery.body)
    assert (delivery.webhook, body["data"], "worktype" in body["changed"]) == (old, moved, True)
    assert set(body) == {"type", "timestamp", "actor", "changed", "data"}

    every, new = hook("Every", None), hook("New", other)
    for each, seen in ((one, 1), (other, 2)):
        then = [{"set": {"values.seen": str(seen)}}]
        api.post("automations", {"worktype": each.worktype, "name": "Mark", "on": {"event": "changed"}, "then": then})
    move(api, item, one)
    queueing.catch_up()
    assert sorted(each.webhook for each in DeliveryRow.select()) == [old, old, every, new]
    queue.work()
    assert one.get(item)["values"]["seen"] == 1


def test_a_tables_cells_keep_their_meaning(api, work):
    def lines(name, unit, **titles):
        return work(field("lines", "table", columns=[choice("grade", **titles), field("weight", unit=unit)]), name=name)

    one, other = lines("One", "kg", a="Good", b="Bad"), lines("Other", "kg", a="Bad", b="Good")
    item = one.create({"lines": [{"grade": "a", "weight": 2}]})
    assert faults(move(api, item, lines("Pounds", "lb", a="Good"), expect=422)) == {"lines": "unit"}
    assert move(api, item, other)["values"]["lines"][0]["grade"] == "b"


def test_worktypes_of_one_schema_keep_a_unique_value_and_the_very_option(api, work):
    one = work(field("code", "text", unique=True), choice("kind", a="Other", b="OTHER"))
    item = one.create({"code": "A", "kind": "a"})
    one.worktype = api.post("worktypes", {"name": "Twin", "schema": one.id})["id"]
    assert move(api, item, one)["values"] == item["values"]


def test_the_page_asks_for_what_an_answer_calls_for_and_warns_of_what_is_hidden(api, visitor, work):
    when = [{"formula": '{reason} = "Leak"', "then": {"required": True}}]
    one, other = work(), work(field("reason", "text", required=True), field("room", "text", when=when), name="Other")
    api.patch(f"worktypes/{other.worktype}", {"hidden_builtins": ["description"]})
    item = one.create(description="Ring first")
    page = move_page(visitor, item, "other")
    assert "Other hides “Description”." in page.text
    page = visitor.submit(page, "Move the item", {"values.reason": "Leak"})
    visitor.submit(page, "Move the item", {"values.room": "Hall"})
    assert one.get(item)["values"] == {"reason": "Leak", "room": "Hall"}
    work(name="Claims", policy="strict")
    assert "can never be moved out of it again" in move_page(visitor, item, "claims").text
