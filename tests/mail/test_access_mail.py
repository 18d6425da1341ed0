"""Invitations and password resets by email."""

import re

import pytest

from tests.clients import PASSWORD, Visitor, email_of
from tests.mailbox import text_of
from webapp.services.mail import sending
from webapp.store.database import sql

NEW_PASSWORD = "quite another phrase"


@pytest.fixture
def links(mailbox):
    """Sends what is due, and gives the link in every message so far."""
    mailbox.start()

    def sent():
        sending.send_due()
        return [re.search(r"http\S+", text_of(message))[0] for message in mailbox.messages]

    return sent


def invite(visitor, email):
    return visitor.submit(visitor.get("/settings/people/invite"), "Send invitation", {"email": email})


def ask_for_reset(app, email):
    browser = Visitor(app)
    return browser.submit(browser.click(browser.get("/sign-in"), "Forgot"), "Send the link", {"email": email})


def test_an_invitation_is_mailed_and_either_link_works_once(app, visitor, mailbox, links):
    invite(visitor, "withdrawn@example.com")
    visitor.post("/settings/people/invitations/1/revoke")
    page = invite(visitor, "new@example.com")
    copied, [mailed] = page.html.select_one("#link")["value"], links()
    assert visitor.get(page.url).url == "/settings/people"
    assert (mailbox.recipients, mailed in text_of(mailbox.messages[0], "html")) == (["new@example.com"], True)

    browser = Visitor(app)
    assert browser.get(copied).status == 200
    joined = browser.submit(browser.get(mailed), "Create account", {"name": "New starter", "password": PASSWORD})
    assert "Your account is ready" in joined.source
    assert [browser.get(link).status for link in (copied, mailed)] == [404, 404]


@pytest.mark.settings(public_url="http://localhost")
def test_a_password_is_reset_without_telling_who_has_an_account(app, visit_as, mailbox, links):
    before = visit_as("member")
    known, unknown = (
        [ask_for_reset(app, email) for _ in range(4)] for email in ("Member@example.com", "x@example.com")
    )
    assert [(page.status, page.url, page.text) for page in known] == [(p.status, p.url, p.text) for p in unknown]
    assert [page.status for page in known] == [200, 200, 200, 429]
    first, *others = links()
    assert mailbox.recipients == [email_of("member")] * 3

    browser = Visitor(app)
    browser.submit(browser.get(first), "Set password", {"password": NEW_PASSWORD})
    assert [browser.get(link).status for link in (first, *others)] == [404] * 3
    assert before.get("/account").url.startswith("/sign-in")
    assert Visitor(app).sign_in(email_of("member"), NEW_PASSWORD).status == 303
    assert ask_for_reset(app, "not an address").status == 422


def test_a_link_leads_where_administrators_sign_in_and_dies_with_a_change_of_email(app, visitor, links):
    stranger, elsewhere = Visitor(app), {"base_url": "http://elsewhere.example"}
    stranger.get("/forgot-password", **elsewhere)
    assert stranger.post("/forgot-password", {"email": email_of("member")}, follow=False, **elsewhere).status == 303
    [link] = links()
    assert link.startswith("http://localhost/reset-password/")
    assert link.rpartition("/")[2] not in str(
        [sql(f"SELECT * FROM fk_{name}").fetchall() for name in ("mail", "reset")]
    )

    visitor.submit(visitor.get("/settings/people/3"), "Save", {"email": "moved@example.com"})
    assert stranger.get(link).status == 404
