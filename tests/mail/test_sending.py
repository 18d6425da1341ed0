"""The queue, against a real mail server on loopback."""

import threading
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest
from bs4 import BeautifulSoup

from tests.clients import email_of
from tests.mailbox import text_of
from tests.servers import eventually
from webapp import settings as configuration
from webapp.errors import Malformed
from webapp.services.access import users
from webapp.services.mail import sending, smtp
from webapp.services.mail.kinds import MAIL_KINDS, MailKind
from webapp.services.mail.letters import Entry, Letter, Link
from webapp.services.mail.queue import queue_mail
from webapp.settings import Settings
from webapp.store.database import db, writing
from webapp.store.models.base import now
from webapp.store.models.mail import MailRow

LOG = "/settings/email"


def echo(mail):
    text = mail.arguments["text"]
    entries = [Entry(Link(text, mail.link("/items/1")), mail.reader.name, text)]
    return Letter(text, [text], entries, unsubscribe_url=mail.link("/leave/" + "x" * 150))


@pytest.fixture
def queue_echo(monkeypatch):
    monkeypatch.setitem(MAIL_KINDS, "echo", MailKind("Echo", "tests.mail.test_sending:echo"))
    return lambda actor, text: queue_mail("echo", actor.number, {"text": text})


def send_early():
    """As if every wait and lease had passed."""
    MailRow.update(due_at=now()).execute()
    sending.send_due()


def states():
    return [row.state for row in MailRow.select().order_by(MailRow.number)]


@pytest.mark.parametrize("scheme", ["smtp+starttls", "smtps"])
def test_a_test_is_sent_only_to_a_trusted_server_with_the_right_password(visitor, mailbox, settings, monkeypatch):
    mailbox.start()
    visitor.submit(visitor.get(LOG), "Send a test")
    sending.send_due()
    assert "certificate is not trusted" in visitor.get(LOG).text

    monkeypatch.setenv("SSL_CERT_FILE", str(mailbox.authority_file))
    configuration.use(replace(settings, smtp_url=mailbox.url.replace("word", "ward")))
    send_early()
    configuration.use(settings)
    page = visitor.get(LOG)
    assert ("does not accept the user name or the password" in page.text, "p%40ss" in page.source) == (True, False)

    visitor.submit(page, "Try now")
    sending.send_due()
    [message] = mailbox.messages
    assert (message["From"], mailbox.recipients) == ("Büro Nord <fieldkeep@example.com>", [email_of("admin")])
    assert [part.get_content_type() for part in message.iter_parts()] == ["text/plain", "text/html"]
    assert states() == ["sent"]


def test_nothing_is_sent_in_the_clear_to_a_server_without_starttls(admin, mailbox, settings):
    mailbox.start()
    configuration.use(replace(settings, smtp_url=f"smtp+starttls://a:b@127.0.0.1:{mailbox.port}"))
    queue_mail("test", admin.number, {})
    sending.send_due()
    assert (mailbox.messages, states(), "STARTTLS" in MailRow.get().note) == ([], ["waiting"], True)


def test_a_server_that_is_down_or_drips_delays_no_save_and_loses_nothing(admin, api, mailbox, monkeypatch):
    queue_mail("test", admin.number, {})
    for _ in range(12):
        send_early()
    assert (states(), "refused" in MailRow.get().note) == (["waiting"], True)

    monkeypatch.setattr(smtp, "TIMEOUT_SECONDS", 1)
    mailbox.socket.listen()
    sender = threading.Thread(target=lambda: (send_early(), db.close()))
    sender.start()
    connection, _ = mailbox.socket.accept()
    api.post("workbins", {"name": "Saved before the server has said a word"})
    with connection, suppress(OSError):
        while sender.is_alive():
            connection.send(b"2")
            sender.join(0.05)
    sender.join()
    assert (states(), MailRow.get().note) == (["waiting"], "The mail server took too long to answer.")

    monkeypatch.undo()
    mailbox.start()
    send_early()
    assert (states(), len(mailbox.messages)) == (["sent"], 1)


def test_a_refusal_holds_up_no_other_message(cast, visitor, mailbox):
    mailbox.start().refusals = ["550 No such mailbox", "451 Try later"]
    for who in ("viewer", "member", "designer"):
        queue_mail("test", cast[who].number, {})
    queue_mail("test", "a@example.com>,<b@example.com", {})
    queue_mail("test", cast["admin"].number, {}, not_before=datetime.now(UTC) + timedelta(hours=1))
    sending.send_due()
    assert sorted(states()[:3]) + states()[3:] == ["failed", "sent", "waiting", "failed", "waiting"]
    assert "550 No such mailbox" in visitor.get(f"{LOG}?state=failed").text

    visitor.post(f"{LOG}/{states().index('failed') + 1}/send-again")
    send_early()
    assert sorted(mailbox.recipients) == [email_of(who) for who in ("admin", "designer", "member", "viewer")]
    MailRow.update(due_at="2001-01-01T00:00:00.000Z").execute()
    queue_mail("test", cast["admin"].number, {})
    sending.forget_old()
    assert states() == ["waiting"]


def test_a_message_is_written_for_its_reader_as_they_are_when_it_is_sent(admin, cast, mailbox, queue_echo):
    with suppress(ZeroDivisionError), writing():
        queue_echo(admin, "Of a change that was rolled back")
        raise ZeroDivisionError
    for who in ("member", "viewer"):
        queue_echo(cast[who], "Hello")
    users.update_user(admin, cast["member"].number, name="Night shift", email="night@example.com", is_admin=False)
    users.remove_user(admin, cast["viewer"].number)
    mailbox.start()
    sending.send_due()
    assert (states(), mailbox.recipients) == (["sent", "skipped"], ["night@example.com"])
    assert "Night shift" in text_of(mailbox.messages[0])


@pytest.mark.parametrize(
    "text", ["Größe\r\nBcc: a@example.com\r\n\r\n.\r\n<b>x</b>", "=?utf-8?q?a=0D=0ABcc:_a@example.com?=", "字" * 3000]
)
def test_users_text_stays_text(admin, mailbox, queue_echo, text):
    queue_echo(admin, text)
    mailbox.start()
    sending.send_due()

    [message] = mailbox.messages
    assert (mailbox.recipients, message["Bcc"]) == ([email_of("admin")], None)
    assert message["Subject"].replace("= ?", "=?")[:149] == " ".join(text.split())[:149]
    assert dict(message.raw_items())["List-Unsubscribe"] == f"<http://127.0.0.1:8000/leave/{'x' * 150}>"
    plain = text.replace("\r\n", "\n")
    assert plain in text_of(message)
    assert BeautifulSoup(text_of(message, "html"), "html.parser").blockquote.get_text() == plain


def test_two_servers_send_each_message_once_and_take_over_from_a_dead_one(admin, serve, mailbox):
    servers = [serve(wait=False) for _ in range(2)]
    mailbox.start()
    for server in servers:
        server.wait_until_ready()
    with writing():
        for number in range(70):
            queue_mail("test", f"person{number}@example.com", {})
        MailRow.update(state="sending", tries=1).where(MailRow.number == 1).execute()

    eventually(lambda: set(states()) == {"sent"})
    assert sorted(mailbox.recipients) == sorted(f"person{number}@example.com" for number in range(70))


@pytest.mark.parametrize(
    ("url", "sender", "reason"),
    [
        ("smtp://localhost", "", "needs both"),
        ("https://a:secret@localhost", "a@example.com", "must look like"),
        ("smtps://a:secret/1@localhost", "a@example.com", "percent-encoded"),
        ("smtp://localhost", "Fieldkeep", "must be an address"),
    ],
)
def test_settings_that_cannot_work_are_refused(url, sender, reason):
    with pytest.raises(Malformed, match=reason) as refusal:
        Settings(smtp_url=url, mail_from=sender)
    assert "secret" not in refusal.value.message
