"""Who is told of what."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from threading import Barrier

from webapp.services.actor import Actor
from webapp.services.events import Cause, Source
from webapp.services.hosting import housekeeping
from webapp.services.inbox import reading, reminders
from webapp.services.inbox.delivery import notify
from webapp.services.inbox.mentions import Handles
from webapp.services.inbox.notices import ValueOf
from webapp.services.work import items
from webapp.services.work.item_input import ItemInput
from webapp.services.work.writer import Writer
from webapp.store.database import db, writing
from webapp.store.models.accounts import MembershipRow


def test_people_are_told_when_assigned_or_named_but_not_of_their_own_act(office, cast):
    item = office.add(assignee=cast["member"].id, values={"approver": cast["designer"].id})
    office.change(item, "designer", assignee=cast["designer"].id)
    office.change(item, name="Leaking pump", priority=2)

    (told,) = office.inbox("member")
    assert (told["kind"], told["item"], told["read"]) == ("assigned", item["id"], False)
    assert office.said("designer") == ["admin named you in Approver."]
    assert office.inbox("admin") == []

    assert office.api("member").patch(f"notifications/{told['id']}", {"read": True})["read"] is True
    assert office.inbox("member", unread="true") == []
    office.api("designer").patch(f"notifications/{told['id']}", {"read": True}, expect=404)
    office.api("designer").post("notifications/read")
    assert [each["read"] for each in office.inbox("designer")] == [True]


def test_a_watcher_gets_one_message_for_a_run_of_changes_and_none_for_a_hidden_field(office):
    item = office.add()
    office.watch(item, "viewer", "designer", "admin")
    office.change(item, values={"margin": "12%"})
    assert (office.said("viewer"), office.said("designer")) == ([], ["admin changed Margin."])

    office.change(item, values={"cost": 5, "margin": "13%"})
    office.change(item, priority=1)
    comment = office.comment(item, "Seal ordered")
    assert office.said("viewer") == ["admin commented.\nSeal ordered", "admin changed Cost and Priority."]
    assert office.said("designer")[1:] == ["admin changed Margin, Cost and Priority."]
    assert office.said("admin") == []

    office.api().delete(f"items/{item['id']}/comments/{comment['id']}")
    office.api("viewer").delete(f"items/{item['id']}/watch")
    office.change(item, "member", priority=2)
    assert office.kinds("viewer") == ["changed"]


def test_a_message_shows_nothing_that_its_reader_may_no_longer_see(office, cast):
    item = office.add(values={"cost": 5, "margin": "12%"})
    office.watch(item, "viewer", "designer")
    office.change(item, values={"margin": "13%"})
    with writing():
        text = ["Margin ", ValueOf("name"), ValueOf(office.worktype.columns["values.margin"].field.id)]
        notify(
            [cast["designer"].id, cast["outsider"].id],
            text,
            sender="Check",
            item=items.find_record(cast["admin"], 1)[1],
        )
    assert office.said("designer") == ["admin changed Margin.", "From Check\nMargin Leaking pump13%"]
    assert office.said("outsider") == []

    MembershipRow.update(role="member").where(MembershipRow.user == cast["designer"].number).execute()
    assert office.said("designer") == ["From Check\nMargin Leaking pump(not shown)"]
    office.api().delete(f"items/{item['id']}")
    assert office.said("designer") == []


def test_a_mention_is_told_once_however_often_the_comment_is_edited(office):
    item = office.add()
    office.watch(item, "member")
    comment = office.comment(item, "@Member, please ask @outsider. Mail viewer@example.com")
    office.api().patch(f"items/{item['id']}/comments/{comment['id']}", {"text": "@member and @designer@example.com."})
    assert (
        office.said("member") == office.said("designer") == ["admin mentioned you.\n@member and @designer@example.com."]
    )
    assert office.said("viewer") == office.said("outsider") == []


def test_the_longest_handle_counts_and_a_shared_one_mentions_nobody():
    names = ("Ana", "Ana Silva", "Bo Li", "Bo Li", "Zoë Kim")
    handles = Handles(Actor(name, n, email=f"p{n}@example.com") for n, name in enumerate(names, 1))
    texts = ("@ana silva!", "(@Ana)", "@Bo Li", "@p4@example.com.", "@Zoe\u0308", "x@Ana @Anna @Ana-Maria")
    assert list(map(handles.mentioned_in, texts)) == [{2}, {1}, set(), {4}, {5}, set()]


def test_whoever_may_make_the_next_move_is_told(office, cast):
    address = f"worktypes/{office.worktype.id}/statuses"
    approved = office.api().post(
        address, {"name": "Approved", "category": "closed", "movers": {"fields": ["approver"]}}
    )
    item = office.add(values={"approver": cast["member"].id})
    office.change(item, priority=1)
    assert office.kinds("member") == ["awaiting"]
    assert "waiting for you to move it to “Approved”" in office.said("member")[0]
    assert office.said("designer") == []

    office.change(item, "member", status=approved["id"])
    assert "no longer waiting" in office.said("member")[0]


def test_a_bulk_edit_is_one_message_that_counts_only_what_can_still_be_seen(office, cast, visit_as):
    made = office.api().post("items/batch", {"items": [{"worktype": office.worktype.id, "name": "Pump"}] * 3})["data"]
    office.api().post("items/batch", {"items": [{"id": each["id"], "assignee": cast["member"].id} for each in made]})
    assert office.said("member") == ["admin assigned 3 items to you"]

    office.api().delete(f"items/{made[0]['id']}")
    member = visit_as("member")
    listed = member.click(member.get("/inbox"), "admin assigned 2 items to you").text
    assert [f"#{n} Pump" in listed for n in (1, 2, 3)] == [False, True, True]
    office.api().delete(f"items/{made[1]['id']}")
    assert [each["item"] for each in office.inbox("member")] == [made[2]["id"]]


def test_an_import_tells_nobody_unless_asked(office, cast):
    for asked in (False, True):
        with writing():
            writer = Writer(cast["admin"], office.worktype, Cause(Source.IMPORT, asked=asked))
            writer.save([writer.create(ItemInput({"name": "Pump", "assignee": cast["member"].id}))])
        assert office.kinds("member") == ["assigned"] * asked


def test_an_item_is_due_and_then_overdue_once_each_unless_it_is_closed(office, cast, clock):
    due = (clock.now() + timedelta(days=3)).isoformat()
    item, closed = (office.add("member", assignee=cast["member"].id, due=due) for _ in range(2))
    done = next(each for each in office.worktype.statuses.values() if each.category == "closed")
    office.change(closed, "member", status=done.id)
    assert office.kinds("member") == []
    clock.advance(days=2, minutes=1)
    assert office.kinds("member") == office.kinds("member") == ["due"]
    clock.advance(days=1)
    assert office.kinds("member") == office.kinds("member") == ["overdue", "due"]

    office.change(item, assignee=cast["designer"].id)
    assert office.kinds("designer") == ["assigned", "overdue"]


def test_many_items_that_come_due_together_are_one_message(office, cast, clock):
    due = (clock.now() + timedelta(days=3)).isoformat()
    new = {"worktype": office.worktype.id, "name": "Pump", "assignee": cast["admin"].id, "due": due}
    office.api().post("items/batch", {"items": [new] * 8})
    assert office.said("admin") == []
    clock.advance(days=4)
    assert office.said("admin") == ["8 items became overdue"]


def test_two_servers_tell_once(office, cast, clock):
    office.add(assignee=cast["member"].id, due=(clock.now() + timedelta(days=3)).isoformat())
    clock.advance(days=4)
    start = Barrier(2)

    def work(_):
        start.wait()
        reminders.remind()
        housekeeping.tell_people()
        db.close()

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(work, range(2)))
    assert sorted(office.kinds("member")) == ["assigned", "overdue"]


def test_the_inbox_is_paged_and_pruned(office, cast, clock, monkeypatch):
    with writing():
        for n in range(5):
            notify([cast["member"].id], [str(n)], sender="Count")
    first = office.api("member").get("notifications", limit=2)
    assert first["total"] == 5
    assert [each["text"][-1] for each in office.inbox("member", limit=2, after=first["next"])] == ["2", "1"]

    monkeypatch.setattr(reading, "KEPT_EACH", 2)
    reading.prune()
    assert office.said("member") == ["Count\n4", "Count\n3"]
    clock.advance(days=91)
    reading.prune()
    assert office.said("member") == []
