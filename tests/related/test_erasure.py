"""Searching the trash, and deleting an item for good."""

import zlib
from contextlib import suppress
from io import BytesIO

from webapp.services.automations import queue
from webapp.services.hosting import housekeeping
from webapp.services.outgoing import queueing
from webapp.store.database import db, sql
from webapp.store.models.webhooks import WebhookRow

MARKER = "zqxmarker"


def tables_with(text):
    def holds(cell):
        if not isinstance(cell, bytes | memoryview):
            return text in str(cell).lower()
        with suppress(zlib.error):
            cell = zlib.decompress(cell)
        return text.encode() in bytes(cell).lower()

    rows = ((table, sql(f'SELECT * FROM "{table}"').fetchall()) for table in db.get_tables() if table != "fk_search")
    return {table for table, own in rows if any(holds(cell) for row in own for cell in row)}


def test_the_trash_is_searched_by_what_the_reader_may_see(api, visitor, visit_as, make_worktype):
    worktype = make_worktype({"key": "note", "type": "text"}, {"key": "pay", "type": "text", "visible_to": ["admin"]})
    for name, values in (("Peña", {"note": "blue pump"}), ("Other", {"pay": "generous"})):
        item = api.post("items", {"worktype": worktype.id, "name": name, "values": values})
        api.post(f"items/{item['id']}/comments", {"text": f"Rang {name} twice" if values.get("note") else "Fine"})
        api.delete(f"items/{item['id']}")

    def found(who, words):
        return [each.get_text() for each in who.get("/trash", query_string={"q": words}).html.select("tbody th")]

    assert [found(visitor, words) for words in ("pena PUMP", "twice", "#2", "generous", "pena generous")] == [
        ["Peña"], ["Peña"], ["Other"], ["Other"], [],
    ]  # fmt: skip
    assert found(visit_as("designer"), "generous") == []


def test_nothing_of_an_erased_item_is_left_in_any_table(api, visitor, visit_as, cast, cli, make_worktype, tmp_path):
    people = make_worktype({"key": "phone", "type": "text"}, {"key": "scan", "type": "attachment"}, name="Customer")
    link = {"key": "customer", "type": "reference", "worktypes": [people.id]}
    orders = make_worktype(link, {"key": "phone", "type": "text", "formula": "{customer.phone}"})
    WebhookRow.create(name="Hook", url="http://127.0.0.1/unused", secret="s", events=list(queueing.Topic))
    (sheet := tmp_path / "people.csv").write_text(f"Name,Phone\nAda {MARKER},1 {MARKER}\nBo,2\n")
    assert cli("import", sheet, "--worktype", people.key).exit_code == 0
    person = next(each for each in api.get("items", worktype=people.id)["data"] if MARKER in each["name"])
    address = f"items/{person['id']}"
    order = api.post("items", {"worktype": orders.id, "name": "Order", "values": {"customer": person["id"]}})
    binned = api.post("items", {"worktype": orders.id, "name": "Binned", "values": {"customer": person["id"]}})
    api.delete(f"items/{binned['id']}")
    file = api.call("POST", "files", data={"file": (BytesIO(MARKER.encode()), f"{MARKER}.txt")})
    api.patch(address, {"assignee": cast["member"].id, "values": {"phone": f"3 {MARKER}", "scan": [file["id"]]}})
    api.post(f"{address}/comments", {"text": f"Rang {MARKER}"})
    housekeeping.tell_people()
    assert sql("SELECT 1 FROM fk_notification WHERE item_id = ?", [person["number"]]).fetchall()
    queueing.catch_up()
    assert visitor.get(f"/items/{person['number']}/erase").status == 409
    api.delete(address)
    assert tables_with(MARKER) >= {"fk_item", "fk_history", "fk_comment", "fk_file_chunk", "fk_delivery", "fk_event"}
    indexed = sql("SELECT count(*) FROM fk_search").fetchall()[0][0]  # The comment is still there.
    assert visit_as("designer").post(f"/items/{person['number']}/erase", {"confirmed": "y"}).status == 403

    page = visitor.submit(visitor.click(visitor.get("/trash"), f"#{person['number']} for good"), "Delete for good")

    assert [each.get_text() for each in page.html.select("tbody th")] == ["Binned"]
    assert tables_with(MARKER) == set()
    housekeeping.tell_people()
    assert sql("SELECT count(*) FROM fk_search").fetchall()[0][0] < indexed
    assert not sql("SELECT 1 FROM fk_notification WHERE item_id = ?", [person["number"]]).fetchall()
    assert api.patch(f"items/{order['id']}", {"name": "Still works"})["values"].get("phone") is None
    for each in (f"/items/{order['number']}", f"/worktypes/{orders.key}", "/inbox", "/jobs"):
        assert visitor.get(each).status == 200
    assert cli("check").exit_code == 0


def test_links_and_roll_ups_cope_with_an_erased_item(api, visitor, cli, make_worktype):
    customers = make_worktype(name="Customer")
    link = {"key": "customer", "type": "reference", "worktypes": [customers.id], "required": True}
    orders = make_worktype(link, {"key": "cost", "type": "integer"}, {"key": "note", "type": "text"})
    rollup = {"worktype": orders.id, "via": "customer", "function": "sum", "of": "cost"}
    schema = api.get(f"schemas/{customers.schema.id}")
    api.put(f"schemas/{schema['id']}", schema | {"fields": [{"key": "spent", "type": "integer", "rollup": rollup}]})
    customer = api.post("items", {"worktype": customers.id, "name": "Ada"})
    first, second = (
        api.post(
            "items", {"worktype": orders.id, "name": "Order", "values": {"customer": customer["id"], "cost": cost}}
        )
        for cost in (5, 7)
    )

    def erase(item):
        api.delete(f"items/{item['id']}")
        api.post(f"items/{item['id']}/erase", expect=204)
        api.get(f"items/{item['id']}", expect=404)

    erase(first)
    assert api.get(f"items/{customer['id']}")["values"]["spent"] == 7
    erase(customer)
    assert api.patch(f"items/{second['id']}", {"values": {"cost": 8}})["values"]["cost"] == 8
    form = visitor.get(f"/items/{second['number']}/edit")
    assert "Renamed" in visitor.submit(form, "Save", {"name": "Renamed"}).html.h1.get_text()
    assert cli("check").exit_code == 0


def test_erasure_reaches_automations_and_the_past_of_moved_items(api, visitor, cast, cli, make_worktype):
    people, other = make_worktype({"key": "phone", "type": "text"}, name="Customer"), make_worktype(name="Other")
    link = {"key": "customer", "type": "reference", "worktypes": [people.id]}
    orders = make_worktype(link, {"key": "phone", "type": "text", "formula": "{customer.phone}"})
    rule = {"worktype": people.id, "on": {"event": "created"}}
    telling = [{"notify": ["assignee"], "message": "Ring {phone}"}]
    api.post("automations", rule | {"name": "Tell", "then": telling})
    failing = api.post("automations", rule | {"name": "Fail", "then": [{"set": {"priority": "LEN({phone}) * 1000"}}]})
    sent = {"worktype": people.id, "name": "Ada", "assignee": cast["member"].id, "values": {"phone": MARKER}}
    person = api.post("items", sent)
    order = api.post("items", {"worktype": orders.id, "name": "Order", "values": {"customer": person["id"]}})
    queue.work()
    assert len(api.get(f"automations/{failing['id']}/runs")["data"]) == 1
    api.patch(f"items/{person['id']}", {"values": {"phone": f"2 {MARKER}"}})
    for item in (order, person):
        api.post(f"items/{item['id']}/move", {"worktype": other.id, "drop_values": True}, expect=200)
    api.delete(f"items/{person['id']}")

    api.post(f"items/{person['id']}/erase", expect=204)

    assert tables_with(MARKER) == set()
    assert api.get(f"automations/{failing['id']}/runs")["data"] == []
    queue.work()
    for each in ("", "/history/1", "/history/2"):
        assert visitor.get(f"/items/{order['number']}{each}").status == 200
    assert cli("check").exit_code == 0
