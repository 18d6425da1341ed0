import ssl
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from email.utils import format_datetime
from ipaddress import ip_address

import pytest
import trustme
from standardwebhooks import Webhook, WebhookVerificationError

from webapp.services.background import jobs
from webapp.services.outgoing import deliveries, outbound, purging, webhooks
from webapp.services.outgoing.queueing import Topic
from webapp.services.outgoing.webhooks import WebhookInput
from webapp.services.work import items
from webapp.services.work.writer import ItemInput
from webapp.store.database import db, writing
from webapp.store.models.base import now
from webapp.store.models.events import EventRow
from webapp.store.models.webhooks import DeliveryRow, WebhookRow

pytestmark = [pytest.mark.usefixtures("names"), pytest.mark.settings(webhooks_allow_private=True)]
guarded = pytest.mark.settings(webhooks_allow_private=False)
COST = {"key": "cost", "type": "number"}


@pytest.fixture
def hook(admin, receiver):
    def make(*events, url=receiver.url, worktype=None):
        name = f"Receiver {len(webhooks.list_webhooks(admin)) + 1}"
        return webhooks.create_webhook(admin, WebhookInput(name, url, events or list(Topic), worktype))

    return make


def send_early():
    """As if every wait had passed."""
    DeliveryRow.update(due_at=now()).where(DeliveryRow.due_at.is_null(False)).execute()
    WebhookRow.update(busy_until=now()).execute()
    deliveries.send_due()


def answer_to_a_test(admin, webhook):
    webhooks.send_test(admin, webhook.number)
    deliveries.send_due()
    return webhooks.list_deliveries(admin, webhook.number)[0].attempts[-1]


def test_an_item_s_life_is_reported_in_order_and_signed(api, api_as, make_worktype, hook, receiver):
    worktype = make_worktype(COST, {"key": "pay", "type": "integer", "default": 7, "visible_to": ["admin"]})
    webhook, member = hook(), api_as("member")
    item = member.post("items", {"worktype": worktype.id, "name": "Größe", "values": {"cost": Decimal("0.10")}})
    member.patch(f"items/{item['id']}", {"values": {"cost": Decimal("123456789123456.12345")}})
    member.patch(f"items/{item['id']}", {"name": "Größe"})
    as_admin = api.get(f"items/{item['id']}")
    member.delete(f"items/{item['id']}")
    member.post(f"items/{item['id']}/restore")
    deliveries.send_due()

    assert receiver.events == ["item.created", "item.updated", "item.trashed", "item.restored"]
    update = receiver.received[1]
    assert (update.json["data"], update.json["changed"]) == (as_admin, ["values.cost"])
    assert update.json["actor"]["id"] == item["created_by"]
    assert Webhook(webhook.secret).verify(update.body, update.headers)["type"] == "item.updated"
    with pytest.raises(WebhookVerificationError):
        Webhook(webhook.secret).verify(update.body.replace(b"12345", b"12346"), update.headers)


def test_a_schema_s_life_is_reported(api, hook, receiver):
    hook()
    schema = api.post("schemas", {"name": "Order", "fields": [COST], "state": "draft"})
    schema = api.put(f"schemas/{schema['id']}", schema | {"name": "Orders"})
    api.put(f"schemas/{schema['id']}", schema)
    api.delete(f"schemas/{schema['id']}")
    other = api.post("schemas", {"name": "Other", "fields": []})
    api.put(f"schemas/{other['id']}", other | {"state": "inactive"})
    deliveries.send_due()

    assert [each.removeprefix("schema.") for each in receiver.events] == [
        *("created", "published", "deleted"),
        *("created", "updated"),
    ]
    assert receiver.received[1].json["data"] == schema
    assert receiver.received[-1].json["data"]["state"] == "inactive"


def test_a_webhook_hears_only_its_events_of_its_worktype_while_it_runs(admin, api, make_worktype, hook, receiver):
    ours, theirs = make_worktype(COST), make_worktype(COST, name="Other")
    webhook = hook(Topic.ITEM_CREATED, worktype=ours.number)
    api.post("items", {"worktype": theirs.id, "name": "Elsewhere"})
    api.delete(f"items/{api.post('items', {'worktype': ours.id, 'name': 'Before'})['id']}")
    webhooks.set_active(admin, webhook.number, False)
    api.post("items", {"worktype": ours.id, "name": "During"})
    deliveries.send_due()
    assert receiver.received == []

    webhooks.set_active(admin, webhook.number, True)
    deliveries.send_due()
    assert [each.json["data"]["name"] for each in receiver.received] == ["Before"]


def test_a_change_that_is_rolled_back_is_never_reported(admin, make_worktype, hook):
    worktype = make_worktype(COST)
    hook()

    @writing()
    def save_and_fail():
        items.create_item(admin, worktype.id, ItemInput({"name": "Lost"}))
        assert EventRow.select().where(EventRow.kind == "item.created").count() == 1
        raise InterruptedError

    with pytest.raises(InterruptedError):
        save_and_fail()
    deliveries.send_due()
    assert DeliveryRow.select().count() == 0


def test_without_a_webhook_a_save_asks_nothing_about_them(api, make_worktype):
    item = api.post("items", {"worktype": make_worktype(COST).id, "name": "Pump"})
    statements = []
    db.query_hooks.append(lambda query: statements.append(query.sql))
    api.patch(f"items/{item['id']}", {"values": {"cost": 1}})
    assert statements
    assert not [each for each in statements if "fk_webhook" in each or "fk_delivery" in each]


def test_a_failure_is_retried_ever_later_then_given_up_and_can_be_sent_again(admin, visitor, hook, receiver):
    webhook = hook()
    receiver.statuses = [500] * 8
    webhooks.send_test(admin, webhook.number)
    waits = []
    for _ in range(7):
        send_early()
        WebhookRow.update(busy_until=now()).execute()
        deliveries.send_due()
        delivery = DeliveryRow.get()
        waits.append(datetime.fromisoformat(delivery.due_at) - datetime.fromisoformat(delivery.attempts[-1]["at"]))
    assert (len(receiver.received), sorted(set(waits))) == (7, waits)
    send_early()
    send_early()
    assert (len(receiver.received), DeliveryRow.get().state) == (8, "failed")

    visitor.submit(visitor.get(f"/settings/webhooks/{webhook.number}?state=failed"), "Send all of these again")
    send_early()
    assert DeliveryRow.get().state == "delivered"
    assert len({(each.headers["webhook-id"], each.body) for each in receiver.received}) == 1


def test_a_redirect_is_not_followed(admin, hook, receiver):
    receiver.statuses = [307]
    assert answer_to_a_test(admin, hook())["status"] == 307
    assert (receiver.connections, DeliveryRow.get().state) == (1, "waiting")


def test_an_answer_that_drips_in_is_cut_off(admin, hook, receiver, monkeypatch):
    monkeypatch.setattr(outbound, "TIMEOUT_SECONDS", 0.3)
    receiver.statuses = ["drip"]
    assert "no answer within" in answer_to_a_test(admin, hook())["text"]


def test_https_is_verified_against_the_name(admin, hook, receiver, names, monkeypatch):
    authority, trusting = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    receiver.tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("receiver.test").configure_cert(receiver.tls)
    names |= {"receiver.test", "other.test"}

    def answer_from(host):
        return answer_to_a_test(admin, hook(url=f"https://{host}:{receiver.port}/größe?a=1"))

    assert "certificate is not trusted" in answer_from("receiver.test")["text"]
    authority.configure_trust(trusting)
    monkeypatch.setattr(outbound, "_tls", lambda: trusting)
    assert "certificate is not trusted" in answer_from("other.test")["text"]
    assert answer_from("unknown.test")["text"] == "The host name could not be found."
    assert answer_from("receiver.test")["status"] == 200
    [received] = receiver.received
    assert (received.path, received.headers["Host"]) == ("/gr%C3%B6%C3%9Fe?a=1", f"receiver.test:{receiver.port}")


@guarded
def test_an_address_on_this_machine_is_refused_however_it_is_spelt(visitor, receiver):
    form = visitor.get("/settings/webhooks/new")
    for host in ("127.0.0.1", "localhost", "App.Localhost.", "127.1", "2130706433", "0x7f.0.0.1", "[::ffff:127.0.0.1]"):
        page = visitor.submit(form, "Create webhook", {"name": "Chat", "url": f"http://{host}:{receiver.port}/"})
        assert (page.status, "leads to a private network" in page.text) == (422, True), host
    assert (WebhookRow.select().count(), receiver.connections) == (0, 0)


@guarded
def test_a_name_that_leads_to_this_machine_is_refused_before_any_connection(admin, hook, receiver, names):
    names.add("receiver.test")
    answer = answer_to_a_test(admin, hook(url=f"http://receiver.test:{receiver.port}/"))
    assert "leads to a private network" in answer["text"]
    assert receiver.connections == 0


def test_only_the_internet_s_addresses_count_as_public():
    private = "0.0.0.0 10.0.0.1 100.64.0.1 169.254.0.1 172.16.0.1 192.168.0.1 224.0.0.1 :: ::1 fc00::1 fe80::1 ff0e::1"
    wrapped = "::ffff:10.0.0.1 ::10.0.0.1 64:ff9b::10.0.0.1 2002:a00:1::"
    assert not [each for each in f"{private} {wrapped}".split() if outbound.is_public(ip_address(each))]
    assert all(outbound.is_public(ip_address(each)) for each in ("172.32.0.1", "2a00::1", "64:ff9b::172.32.0.1"))


def test_a_purge_reaches_the_log_and_old_deliveries_go(api, make_worktype, hook):
    worktype = make_worktype(COST, {"key": "note", "type": "text"}, policy="live")
    hook(Topic.ITEM_CREATED)
    for name in ("Old", "New"):
        api.post("items", {"worktype": worktype.id, "name": name, "values": {"cost": 5, "note": "confidential"}})
    schema = api.get(f"schemas/{worktype.schema.id}")
    api.put(f"schemas/{schema['id']}?purge=true", schema | {"fields": schema["fields"][:1]})
    DeliveryRow.update(created_at="2001-01-01T00:00:00.000Z").where(DeliveryRow.number == 1).execute()
    deliveries.forget_old()

    [kept] = DeliveryRow.select()
    assert '"name":"New"' in kept.body
    assert '"values":{"cost":5}' in kept.body


def test_an_administrator_sets_a_webhook_up_tries_it_and_reads_its_log(visitor, visit_as, receiver):
    form = visitor.click(visitor.get("/settings/webhooks"), "New webhook")
    for url in ("chat", "ftp://127.0.0.1/", "http://127.0.0.1:99999/", "http://[", "http://a:b@127.0.0.1/"):
        refused = visitor.submit(form, "Create webhook", {"name": "Team chat", "url": url, "events": []})
        assert refused.html.select_one("#url-error")
        assert refused.html.select_one("#url")["value"] == url
        assert "Choose at least one event" in refused.text

    page = visitor.submit(form, "Create webhook", {"name": "Team chat", "url": receiver.url})
    first_secret = page.html.select_one("#secret")["value"]
    page = visitor.submit(visitor.submit(page, "Replace secret"), "Send a test")
    deliveries.send_due()
    secret, [received] = page.html.select_one("#secret")["value"], receiver.received
    assert secret != first_secret
    assert Webhook(secret).verify(received.body, received.headers)["type"] == "webhook.test"
    assert "Status 200 <b>Thanks</b>" in visitor.click(visitor.get(page.url), "Test").text

    assert visit_as("designer").get(page.url).status == 403
    assert "Alerts" in visitor.submit(visitor.click(page, "Edit"), "Save", {"name": "Alerts"}).text
    assert "paused" in visitor.submit(page, "Pause").text
    assert "Resume it first" in visitor.submit(page, "Send a test").text
    assert "No webhooks yet" in visitor.submit(visitor.click(page, "Edit"), "Delete webhook").text
    assert DeliveryRow.select().count() == 0


def test_a_receiver_that_is_gone_pauses_its_webhook(admin, api, visitor, make_worktype, hook, receiver):
    worktype, webhook = make_worktype(), hook(Topic.ITEM_CREATED)
    receiver.statuses = [410]
    for name in ("First", "Second"):
        api.post("items", {"worktype": worktype.id, "name": name})
    deliveries.send_due()
    send_early()

    assert len(receiver.received) == 1
    assert "answered 410 Gone" in visitor.get("/settings/log").text
    visitor.submit(visitor.get(f"/settings/webhooks/{webhook.number}"), "Resume")
    send_early()
    assert [each.json["data"]["name"] for each in receiver.received] == ["First", "First", "Second"]


@pytest.mark.parametrize(("asked", "seconds"), [("600", 600), (None, 3600), ("9" * 20, 86_400), ("soon", 1)])
def test_a_receiver_is_left_alone_for_as_long_as_it_asks(admin, hook, receiver, asked, seconds):
    webhook, start = hook(), datetime.now(UTC)
    receiver.statuses = [429]
    receiver.headers = {"Retry-After": asked or format_datetime(start + timedelta(hours=1), usegmt=True)}
    answer_to_a_test(admin, webhook)

    def waits(moment, seconds):
        end = datetime.fromisoformat(moment) - timedelta(seconds=seconds)
        return start - timedelta(seconds=1) <= end <= datetime.now(UTC) + timedelta(seconds=1)

    assert waits(WebhookRow.get().busy_until, seconds)
    assert waits(DeliveryRow.get().due_at, max(seconds, 10))
    assert seconds == 1 or answer_to_a_test(admin, webhook)["status"] == 200


def test_a_purge_of_many_deliveries_is_a_job_and_no_value_is_sent_meanwhile(
    admin, api, make_worktype, hook, receiver, monkeypatch
):
    monkeypatch.setattr(purging, "AT_ONCE", 1)
    note = {"key": "note", "type": "text"}
    worktype, webhook = make_worktype(COST, note, policy="live"), hook(Topic.ITEM_CREATED)
    for _ in range(2):
        api.post("items", {"worktype": worktype.id, "name": "Old", "values": {"note": "confidential"}})
    schema = api.get(f"schemas/{worktype.schema.id}")
    schema = api.put(f"schemas/{schema['id']}?purge=true", schema | {"fields": schema["fields"][:1]})
    api.put(f"schemas/{schema['id']}", schema | {"fields": [*schema["fields"], note]})
    api.post("items", {"worktype": worktype.id, "name": "New", "values": {"note": "open"}})
    deliveries.send_due()

    assert [each.json["data"]["values"] for each in receiver.received] == [{}, {}, {"note": "open"}]
    assert "confidential" in DeliveryRow.get_by_id(1).body
    assert "confidential" not in webhooks.get_delivery(admin, webhook.number, 1).body
    jobs.run_pending()
    stored = DeliveryRow.select().order_by(DeliveryRow.number)
    assert [each.body.encode() for each in stored] == [each.body for each in receiver.received]
