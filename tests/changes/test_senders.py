"""Who still sends a key, and former keys in the vendors' APIs."""

from tests.clients import Api
from tests.servers import eventually
from webapp.services.access import tokens, users
from webapp.services.work import senders
from webapp.store.models.senders import SentKeyRow

KIND = {"key": "kind", "title": "Kind", "type": "enum", "options": ["repair", "refit"]}
MERGE = {"upgrade": {"mapping": {"sort": {"options": {"refit": "repair"}}}}}


def merged(orders):
    orders.api.put(f"schemas/{orders.id}", orders.changed(kind={"key": "sort", "options": ["repair"]}) | MERGE)


def test_the_review_and_the_field_name_the_tokens(app, admin, desk, visit_as, clock):
    orders, page = desk(KIND), visit_as("admin")
    erp = Api(app, tokens.create_token(admin, users.get_user(admin, admin.number), "Nightly sync"))

    def send(**values):
        return erp.post("items", {"worktype": orders.worktype["id"], "name": "Pump", "values": values})

    def named(**changes):
        preview = orders.api.post(f"schemas/{orders.id}/preview", orders.changed(**changes))
        return [(each["token"], each["sent"]) for each in preview["senders"]]

    for _ in range(3):
        send(kind="refit")
        senders.write_down()
    assert SentKeyRow.select().count() == 2
    assert named(kind={"options": ["repair"]}) == [("Nightly sync", "refit")]
    assert named(kind={"options": ["refit"]}) == []
    assert named(kind=None) == [("Nightly sync", "kind")]

    merged(orders)
    send(kind="refit")
    card = page.get("/schemas/1?field=sort")
    assert card.text.count("Nightly sync") == 2
    orders.api.get("items", filter="values.kind:eq:refit")
    assert page.get("/schemas/1?field=sort").text.count("An unnamed token") == 2
    page.submit(page.submit(card, "Stop accepting kind"), "Stop accepting refit")
    review = page.get("/schemas/1/review")
    assert "no longer answers to its former key “kind”" in review.text
    assert review.text.count("Nightly sync") == 2
    page.submit(review, "Publish changes")
    assert "aliases" not in str(orders.schema)

    senders.write_down()
    clock.advance(days=senders.KEPT_DAYS + 1)
    senders.forget_old()
    assert SentKeyRow.select().count() == 0


def test_a_key_that_is_renamed_in_the_editor_stays_accepted(desk, visit_as):
    orders, page = desk(KIND), visit_as("admin")
    for old, new in (("kind", "sor"), ("sor", "sort")):
        page.submit(page.get(f"/schemas/1?field={old}"), "Done", {"key": new})
    assert orders.schema["fields"][0]["key"] == "kind"
    review = page.get("/schemas/1/review")
    page.submit(review, review.html.select_one(".publish button.primary").get_text(strip=True))
    assert orders.schema["fields"][0]["aliases"] == ["kind"]


def test_the_review_of_a_merge_says_that_its_senders_keep_working(desk, visit_as):
    orders, page = desk(KIND), visit_as("admin")
    orders.add({"kind": "refit"})
    merging = page.get(f"/schemas/1/fields/{orders.schema['fields'][0]['id']}/merge")
    button = merging.html.select_one("main form button.primary").get_text(strip=True)
    page.submit(merging, button, {"options": ["repair", "refit"]})
    review = page.get("/schemas/1/review")
    assert "It stays accepted, so they keep working." in review.text
    page.submit(review, review.html.select_one(".publish button.primary").get_text(strip=True))
    assert orders.add({"kind": "refit"})[0]["values"] == {"kind": "repair"}


def test_the_real_server_writes_down_what_its_workers_were_sent(desk, serve):
    orders = desk(KIND)
    sent = {"worktype": orders.worktype["id"], "name": "Pump", "values": {"kind": "refit"}}
    Api(serve(), orders.api.token).post("items", sent)
    eventually(lambda: SentKeyRow.select().count() == 2)
    preview = orders.api.post(f"schemas/{orders.id}/preview", orders.changed(kind={"options": ["repair"]}))
    assert [each["sent"] for each in preview["senders"]] == ["refit"]
