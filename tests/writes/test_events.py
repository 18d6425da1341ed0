import threading

import pytest

from webapp.services import events
from webapp.services.events import EventReader
from webapp.services.hosting import housekeeping
from webapp.services.outgoing import queueing, webhooks
from webapp.services.outgoing.queueing import Topic
from webapp.services.work import items
from webapp.services.work.writer import ItemInput
from webapp.store.database import db
from webapp.store.models.events import EventRow
from webapp.store.models.webhooks import DeliveryRow

COST = {"key": "cost", "type": "integer"}


def reader_of(heard, name="test"):
    return EventReader(name, lambda event: bool(event.change.items), heard.extend)


def read(name="test"):
    heard = []
    events.read_new(reader_of(heard, name))
    return heard


def test_every_change_leaves_an_event_with_its_cause(api, visitor, desk, load, bulk_form):
    orders = desk(COST)
    [item] = orders.add({"cost": 1})
    address, cost = f"items/{item['id']}", orders.schema["fields"][0]["id"]
    api.patch(address, {"values": {"cost": 2}})
    api.patch(address, {"values": {"cost": -1.5}}, expect=422)
    comment = api.post(f"{address}/comments", {"text": "Leaks"})
    api.patch(f"{address}/comments/{comment['id']}", {"text": "Drips"})
    api.delete(f"{address}/comments/{comment['id']}")
    visitor.submit(bulk_form(1), "Change 1 item", {"change": "priority", "priority": "3"})
    load("Name,cost\nValve,4\nBelt,5\n")
    orders.publish(cost={"required": True})
    orders.undo(orders.upgrade(items=[item["id"]]))
    api.delete(address)
    api.post(f"{address}/restore")

    heard = read()
    assert [(each.change.kind, each.cause.source, each.change.items, each.change.changed) for each in heard] == [
        ("item.created", "edit", [(1, 1)], []),
        ("item.updated", "edit", [(1, 2)], [cost]),
        *((f"comment.{what}", "edit", [(1, 2)], []) for what in ("added", "edited", "deleted")),
        ("item.updated", "bulk", [(1, 3)], ["priority"]),
        ("item.created", "import", [(2, 1), (3, 1)], []),
        ("item.updated", "upgrade", [(1, 4)], []),
        ("item.updated", "undo", [(1, 5)], []),
        ("item.trashed", "edit", [(1, 6)], []),
        ("item.restored", "edit", [(1, 7)], []),
    ]
    assert (heard[2].change.subject, heard[0].user) == (comment["id"], item["created_by"])
    assert [each for each in heard if each.change.snapshots] == []
    assert (read(), read("another")) == ([], heard)


def test_a_reader_that_fails_is_given_the_same_events_again(desk):
    desk(COST).add({}, {})

    def fail(_):
        raise InterruptedError

    with pytest.raises(InterruptedError):
        events.read_new(EventReader("test", bool, fail))
    assert [each.change.items for each in read()] == [[(1, 1)], [(2, 1)]]


def test_events_are_kept_for_the_slowest_reader_and_their_numbers_go_on(desk):
    orders, readers = desk(COST), [reader_of([], "quick"), reader_of([], "slow")]
    orders.add({}, {})
    last = read("quick")[-1].number
    events.prune(readers)
    assert len(read("slow")) == 2
    events.prune(readers)
    assert EventRow.select().count() == 1
    orders.add({})
    assert [each.number for each in read("slow")] == [last + 1]
    housekeeping.prune_events()
    assert EventRow.select().count() == 1


def test_readers_beside_writers_hear_each_event_once_and_in_order(admin, make_worktype):
    worktype, heard = make_worktype(COST), []

    def write_and_read():
        for _ in range(15):
            items.create_item(admin, worktype.id, ItemInput({"name": "Pump"}))
            events.read_new(reader_of(heard))
        db.close()

    threads = [threading.Thread(target=write_and_read) for _ in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert [number for each in heard for number, _ in each.change.items] == list(range(1, 61))


def test_a_webhook_is_told_of_an_item_that_is_gone_by_then_and_no_value_stays_in_the_events(admin, api, desk):
    orders = desk({"key": "note", "type": "text"})
    webhooks.create_webhook(admin, webhooks.WebhookInput("Chat", "https://receiver.invalid/", [Topic.ITEM_TRASHED]))
    [item] = orders.add({"note": "confidential"})
    api.delete(f"items/{item['id']}")
    api.delete(f"worktypes/{orders.worktype['id']}")
    queueing.catch_up()
    assert ["confidential" in each.body for each in DeliveryRow.select()] == [True]
    assert "confidential" not in str(list(EventRow.select().tuples()))
