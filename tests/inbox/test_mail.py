"""Notifications by email."""

from dataclasses import replace
from urllib.parse import urlsplit

import pytest

from tests.clients import Visitor
from tests.mailbox import Mailbox, text_of
from webapp.services.events import Cause, Source
from webapp.services.hosting import housekeeping
from webapp.services.mail import sending
from webapp.services.work.item_input import ItemInput
from webapp.services.work.writer import Writer
from webapp.store.database import writing
from webapp.store.models.accounts import MembershipRow, UserRow
from webapp.store.models.jobs import JobRow


@pytest.fixture
def mailbox(tmp_path):
    server = Mailbox(tmp_path)
    server.start()
    yield server
    server.stop()


@pytest.fixture
def settings(settings, mailbox):
    return replace(settings, smtp_url=mailbox.url, mail_from="fieldkeep@example.com", public_url="http://localhost")


def sent(mailbox):
    housekeeping.tell_people()
    sending.send_due()
    return mailbox.messages


def test_mail_comes_at_once_until_its_reader_unsubscribes_or_loses_access(office, cast, mailbox, app):
    item = office.add(assignee=cast["member"].id)
    (message,) = sent(mailbox)
    assert (message["To"], message["Subject"]) == ("member@example.com", "#1 Leaking pump")
    assert "admin assigned this to you.\nhttp://localhost/items/1" in text_of(message)

    link, stranger = urlsplit(message["List-Unsubscribe"].strip(" <>")).path, Visitor(app)
    assert "Unsubscribe?" in stranger.get(link).text
    assert app.test_client().post(link[:-1] + "x").status_code == 404
    assert app.test_client().post(link, data={"List-Unsubscribe": "One-Click"}).status_code == 200
    assert "You are unsubscribed" in stranger.get(link).text

    office.watch(item, "member", "viewer")
    office.comment(item, "Queued while they still had access")
    housekeeping.tell_people()
    MembershipRow.delete().where(MembershipRow.user == cast["viewer"].number).execute()
    office.comment(item, "Written afterwards")
    assert len(sent(mailbox)) == 1
    assert (office.kinds("viewer"), office.kinds("member")) == ([], ["commented", "commented", "assigned"])


def test_a_bulk_edit_in_several_steps_is_one_email_after_its_last_step(office, cast, mailbox):
    job = JobRow.create(kind="bulk", title="Assign", state="running", parameters={})
    for _ in range(2):
        with writing():
            writer = Writer(cast["admin"], office.worktype, Cause(Source.BULK))
            writer.save([writer.create(ItemInput({"name": "Pump", "assignee": cast["member"].id}))], job.number)
        assert sent(mailbox) == []
    JobRow.update(state="succeeded").execute()
    assert [each["Subject"] for each in sent(mailbox)] == ["admin assigned 2 items to you"]


def test_a_digest_comes_in_the_morning_with_the_kinds_that_were_chosen(office, cast, mailbox, clock, visit_as):
    UserRow.update(time_zone="Asia/Tokyo").where(UserRow.number == cast["member"].number).execute()
    member = visit_as("member")
    choices = {"told": ["assigned", "mentioned", "commented"], "mailed": ["assigned", "mentioned"], "mailing": "daily"}
    member.submit(member.get("/inbox/settings"), "Save choices", choices)
    clock.set("2100-03-01T12:00+09:00")
    item = office.add(assignee=cast["member"].id)
    office.watch(item, "member")
    office.change(item, priority=1)
    office.comment(item, "For the inbox alone")
    office.comment(item, "Over to @member")
    assert office.kinds("member") == ["mentioned", "commented", "assigned"]

    clock.set("2100-03-02T07:59+09:00")
    assert sent(mailbox) == []
    clock.advance(minutes=2)
    (digest,) = sent(mailbox)
    assert digest["Subject"] == "Your daily digest: 2 notifications"
    assert "Over to @member" in text_of(digest)
    assert "inbox alone" not in text_of(digest)
    assert len(sent(mailbox)) == 1
