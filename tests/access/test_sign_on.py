"""Single sign-on, against a real provider on loopback."""

import socket
import subprocess
from dataclasses import replace
from pathlib import Path
from urllib.parse import urlsplit

import pytest
import requests

from tests.clients import PASSWORD, Visitor, email_of
from tests.tools import oidc_provider_python
from webapp import settings as configuration
from webapp.errors import Malformed
from webapp.services.access import openid_provider
from webapp.settings import Settings
from webapp.store.database import sql

MEMBER = {"email": email_of("member"), "email_verified": True}
DISCOVERY = "/.well-known/openid-configuration"


@pytest.fixture(scope="module")
def issuer():
    command = [oidc_provider_python(), Path(__file__).with_name("provider.py")]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield f"http://127.0.0.1:{int(process.stdout.readline())}"
        finally:
            process.kill()


@pytest.fixture
def settings(request, settings, issuer):
    requests.put(f"{issuer}/fault", json={})
    client = {"oidc_issuer": issuer, "oidc_client_id": "fieldkeep", "oidc_client_secret": "s3cret"}
    return replace(settings, **client, passwords="passwords_off" not in request.fixturenames)


@pytest.fixture
def passwords_off():
    """Asking for this changes `settings`."""


@pytest.fixture
def at_provider(issuer):
    """Signs on at the provider, and gives the address to which it sends the browser back."""

    def visit(browser, subject, claims, form=None):
        requests.put(f"{issuer}/users/{subject}", json=claims)
        sent_to = browser.client.get("/sign-in/sso?next=/account").location
        back = urlsplit(requests.post(sent_to, form or {"sub": subject}, allow_redirects=False).headers["Location"])
        return f"{back.path}?{back.query}"

    return visit


@pytest.fixture
def sign_on(app, at_provider):
    def through(subject, claims, browser=None):
        browser = browser or Visitor(app)
        return browser.get(at_provider(browser, subject, claims))

    return through


def signed_in_as(page):
    return page.text.partition("You sign in as ")[2].partition(", with single sign-on")[0]


def ties():
    return sql("SELECT subject FROM fk_sign_on ORDER BY subject").fetchall()


def verified(email):
    return {"email": email, "email_verified": True}


@pytest.mark.usefixtures("passwords_off")
def test_signing_on_in_a_browser_and_again_with_a_form_open(browse, issuer):
    requests.put(f"{issuer}/users/m-1", json=MEMBER)
    page = browse(None)
    # The mock's own page links to a stylesheet on the internet.
    page.context.route(lambda url: urlsplit(url).hostname != "127.0.0.1", lambda route: route.abort())

    def authorize(tab):
        tab.fill("input[name=sub]", "m-1")
        tab.get_by_role("button", name="Authorize").click()

    page.goto("/account")
    assert page.locator("[type=password]").count() == 0
    page.get_by_role("link", name="Continue with single sign-on").click()
    authorize(page)
    page.get_by_label("Name").fill("Typed before lunch")

    sql("DELETE FROM fk_sign_in")
    page.get_by_role("button", name="Save").click()
    with page.context.expect_page() as opened:
        page.get_by_role("link", name="Sign on in a new tab").click()
    authorize(opened.value)
    opened.value.get_by_role("heading", name="You are signed in").wait_for()
    page.get_by_role("button", name="Send what I typed").click()
    page.get_by_text("Your account is saved.").wait_for()
    assert page.get_by_label("Name").input_value() == "Typed before lunch"


@pytest.mark.settings(oidc_domains="example.com")
@pytest.mark.parametrize("claim", [{}, {"email_verified": False}, {"email_verified": "false"}])
def test_an_unverified_email_neither_signs_in_nor_links(sign_on, claim):
    for email in (email_of("member"), "new@example.com"):
        page = sign_on("s-1", {"email": email} | claim)
        assert (page.status, "has not verified" in page.text) == (403, True)
    assert (ties(), sql("SELECT count(*) FROM fk_sign_in").fetchall()) == ([], [(0,)])


def test_an_account_follows_its_subject_and_not_its_email(sign_on, visitor):
    assert signed_in_as(sign_on("s-1", verified("Member@Example.com"))) == email_of("member")
    assert signed_in_as(sign_on("s-1", verified(email_of("admin")))) == email_of("member")
    assert "connected to somebody else" in sign_on("s-2", MEMBER).text

    visitor.submit(visitor.get("/settings/people/3"), "Disconnect")
    assert (signed_in_as(sign_on("s-2", MEMBER)), ties()) == (email_of("member"), [("s-2",)])
    assert "Connected member@example.com to single sign-on" in visitor.get("/settings/log").text


@pytest.mark.settings(oidc_domains="Example.org, @work.example", oidc_role="viewer")
def test_newcomers_join_by_their_domain_or_an_invitation(sign_on, visitor):
    strangers = ["a@example.net", "a@sub.example.org", "a@notexample.org", "a@wor\N{KELVIN SIGN}.example"]
    assert [sign_on("s-0", verified(email)).status for email in strangers] == [403] * 4
    assert signed_in_as(sign_on("s-1", verified("a@example.org") | {"name": "New starter"})) == "a@example.org"
    visitor.post("/settings/people/invite", {"email": "b@example.net", "role": "designer", "space": 1})
    assert signed_in_as(sign_on("s-2", verified("b@example.net"))) == "b@example.net"
    people = visitor.get("/settings/people").text
    assert ("New starter a@example.org Viewer" in people, "b@example.net Designer" in people) == (True, True)

    visitor.post("/settings/people/6/remove")
    for subject, email in [("s-1", "a@example.org"), ("s-1", "other@example.org"), ("s-3", "a@example.org")]:
        assert "has been removed" in sign_on(subject, verified(email)).text
    visitor.post("/settings/people/invite", {"email": "a@example.org", "role": "member", "space": 1})
    assert signed_in_as(sign_on("s-1", verified("a@example.org"))) == "a@example.org"


def test_an_answer_works_once_and_only_in_the_browser_that_asked(app, at_provider):
    own, other = Visitor(app), Visitor(app)
    first, second = at_provider(own, "s-1", MEMBER), at_provider(own, "s-1", MEMBER)
    others_state = at_provider(other, "s-2", MEMBER).partition("state=")[2]
    assert other.get(first).status == 400
    assert "invalid_grant" in other.get(f"{first.partition('state=')[0]}state={others_state}").text

    assert (signed_in_as(own.get(first)), signed_in_as(own.get(second))) == (email_of("member"),) * 2
    own.post("/sign-out")
    assert own.get(first).status == 400
    assert "cancelled" in own.get(at_provider(own, "s-1", MEMBER, {"action": "deny"})).text


def test_a_provider_that_answers_wrongly_gives_a_clear_page(app, at_provider, issuer, monkeypatch):
    def outcome(fault):
        browser = Visitor(app)
        requests.put(f"{issuer}/fault", json={})
        back = at_provider(browser, "s-1", MEMBER)
        requests.put(f"{issuer}/fault", json=fault)
        with monkeypatch.context() as patch:
            patch.setattr(openid_provider, "TIMEOUT_SECONDS", 0.3 if "seconds" in fault else 30)
            return browser.get(back)

    without_email = {"claims": {"email": None, "email_verified": None}}
    for fault, reason in [
        ({"claims": {}, "forged": True}, "could not be verified"),
        ({"claims": {}, "unsigned": True}, "could not be verified"),
        ({"claims": {"iss": "https://other.example"}}, "could not be verified"),
        ({"claims": {"aud": "other", "azp": "fieldkeep"}}, "could not be verified"),
        ({"claims": {"nonce": "other"}}, "could not be verified"),
        ({"claims": {"nonce": None}}, "could not be verified"),
        ({"claims": {"exp": 1}}, "had expired"),
        ({"claims": {"sub": "a\0"}}, "did not say who you are"),
        (without_email | {"path": "/userinfo", "body": {"sub": "s-2"} | MEMBER}, "somebody else"),
        ({"path": "/oauth2/token", "body": {"access_token": "x"}}, "did not say who you are"),
        ({"path": "/oauth2/token", "body": {"error": "invalid_client"}, "status": 401}, "client ID or secret"),
        ({"path": "/oauth2/token", "body": "<html>"}, "sign-on provider"),
        ({"path": "/jwks", "body": []}, "could not be understood"),
        ({"path": DISCOVERY, "status": 503}, "the error 503"),
        ({"path": DISCOVERY, "body": {"issuer": "https://other.example"}}, "calls itself"),
        ({"path": DISCOVERY, "seconds": 5}, "took too long"),
    ]:
        page = outcome(fault)
        assert (page.status, reason in page.text, ties()) == (502, True, []), (fault, page.text)
    assert signed_in_as(outcome(without_email)) == email_of("member")


@pytest.mark.usefixtures("passwords_off")
def test_with_passwords_off_and_the_provider_down_the_command_line_is_the_way_in(app, cli, settings):
    browser = Visitor(app)
    browser.get("/sign-in")
    assert browser.post("/sign-in", {"email": email_of("admin"), "password": PASSWORD}).status == 403
    link = urlsplit(cli("user", "sign-in", email_of("admin")).output.strip()).path

    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        configuration.use(replace(settings, oidc_issuer=f"http://127.0.0.1:{closed.getsockname()[1]}"))
        page = browser.click(browser.get("/sign-in"), "Continue with single sign-on")
    assert (page.status, "cannot be reached" in page.text) == (502, True)

    browser.submit(browser.get(link), "Sign in")
    assert (browser.get("/settings/people").url, Visitor(app).get(link).status) == ("/settings/people", 404)
    assert [browser.post(path).status for path in ("/settings/people/3/password-link", "/account/password")] == [
        403
    ] * 2
    invited = browser.post("/settings/people/invite", {"email": "b@example.net", "role": "member", "space": 1})
    invitation = urlsplit(invited.html.select_one("#link")["value"]).path
    assert browser.post(invitation, {"name": "New starter", "password": PASSWORD}).status == 403


@pytest.mark.parametrize(
    ("given", "reason"),
    [
        ({"OIDC_ISSUER": "https://login.example.com"}, "needs all of"),
        ({"OIDC_ISSUER": "http://login.example.com", "OIDC_CLIENT_ID": "a", "OIDC_CLIENT_SECRET": "b"}, "https://"),
        ({"PASSWORDS": "false"}, "nobody could sign in"),
    ],
)
def test_settings_that_cannot_work_are_refused(given, reason):
    with pytest.raises(Malformed, match=reason):
        Settings.from_environment({f"FIELDKEEP_{name}": value for name, value in given.items()})
