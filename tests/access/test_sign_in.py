import pytest

from tests.clients import PASSWORD, Visitor, email_of
from webapp.app import create_app
from webapp.services.hosting.first_run import first_run_path
from webapp.store.models.accounts import AttemptRow, SignInRow

OUR_PAGE = {"Origin": "http://localhost"}
LONG_AGO = "2000-01-01T00:00:00.000Z"


def coming_from(app, address):
    visitor = Visitor(app)
    visitor.client.environ_base["REMOTE_ADDR"] = address
    return visitor


def test_the_first_run_link_makes_one_administrator_and_then_stops_working(settings):
    app = create_app(settings)
    link, first, second = first_run_path(), Visitor(app), Visitor(app)
    assert "open the link" in first.get("/").text
    assert first.get(link[:-1]).status == 404
    late_form = second.get(link)

    account = {"name": "Support lead", "email": "Lead@Example.com", "time_zone": "Asia/Tokyo"}
    refused = first.submit(first.get(link), "Create account", account | {"password": "short"})
    assert (refused.status, refused.html.find(id="name")["value"]) == (422, "Support lead")
    assert "Start from a template" in first.submit(refused, "Create account", account | {"password": PASSWORD}).text
    assert "lead@example.com Administrator" in first.get("/settings/people").text
    assert first.get("/account").html.select_one("option[selected]")["value"] == "Asia/Tokyo"

    late = second.submit(late_form, "Create account", {"name": "B", "email": "b@example.com", "password": PASSWORD})
    assert late.url == "/sign-in"
    assert first_run_path() is None
    assert "b@example.com" not in first.get("/settings/people").text


def test_signing_in_leads_back_to_the_page_that_was_asked_for(app):
    visitor = Visitor(app)
    form = visitor.get("/go?q=a%26b")
    assert visitor.submit(form, "Sign in", {"email": " Member@example.com", "password": PASSWORD}).url == "/go?q=a%26b"


@pytest.mark.parametrize("onward", ["https://example.org/", "//example.org", "/\\example.org", "/\t/example.org"])
def test_signing_in_never_leads_to_another_site(app, onward):
    visitor = Visitor(app)
    form = visitor.get("/sign-in", query_string={"next": onward})
    answer = visitor.submit(form, "Sign in", {"email": email_of("member"), "password": PASSWORD}, follow=False)
    assert answer.response.location == "/"


def test_a_wrong_password_and_an_unknown_email_get_the_same_answer(app):
    wrong, unknown = (
        Visitor(app).sign_in(email_of("member"), "not the password"),
        Visitor(app).sign_in("no@example.com"),
    )
    assert (wrong.status, wrong.text) == (unknown.status, unknown.text)
    assert wrong.status == 401
    assert "not the password" not in wrong.response.text


@pytest.mark.settings(sign_in_attempts=1)
def test_wrong_passwords_shut_out_their_sender_for_a_while_and_nobody_else(app):
    guesser = coming_from(app, "192.0.2.1")
    assert [guesser.sign_in(email_of("member"), "wrong").status for _ in range(2)] == [401, 429]
    assert "Try again in 15 minutes" in guesser.sign_in(email_of("member")).text
    assert coming_from(app, "192.0.2.2").sign_in(email_of("member")).status == 303
    assert coming_from(app, "192.0.2.1").sign_in(email_of("viewer")).status == 303
    AttemptRow.update(expires_at=LONG_AGO).execute()
    assert guesser.sign_in(email_of("member")).status == 303


@pytest.mark.settings(sign_in_attempts=1)
def test_guesses_spread_over_accounts_or_over_addresses_are_limited_too(app):
    for who in ("admin", "designer", "member", "viewer", "outsider"):
        assert coming_from(app, f"2001:db8::{len(who)}").sign_in(email_of(who), "wrong").status == 401
    assert coming_from(app, "2001:db8::ff").sign_in("another@example.com", "wrong").status == 429
    answers = [coming_from(app, f"192.0.2.{n}").sign_in(email_of("member"), "wrong").status for n in range(10)]
    assert answers == [401] * 9 + [429]


@pytest.mark.settings(sign_in_attempts=1)
def test_right_passwords_use_up_no_attempts(app):
    assert {Visitor(app).sign_in(email_of("member")).status for _ in range(12)} == {303}


def test_a_copy_of_the_cookie_is_useless_after_signing_out(app, visitor):
    copy = Visitor(app)
    copy.client.set_cookie("fieldkeep", visitor.client.get_cookie("fieldkeep").value)
    assert copy.get("/account").url == "/account"
    assert "signed out" in visitor.submit(visitor.get("/"), "Sign out").text
    assert copy.get("/account").url.startswith("/sign-in")


def test_what_was_typed_survives_an_ended_sign_in(visitor):
    SignInRow.update(expires_at=LONG_AGO).execute()
    stopped = visitor.post("/workbins/new", {"name": "Night & day", "description": "<b>é"}, headers=OUR_PAGE)
    assert (stopped.status, "Your sign-in has ended" in stopped.text) == (401, True)
    mistyped = visitor.submit(stopped, "Sign in", {"email": email_of("admin"), "password": "wrong"})
    offered = visitor.submit(mistyped, "Sign in", {"password": PASSWORD})
    assert "Night & day <b>é" in visitor.submit(offered, "Send it again").text


def test_a_large_upload_from_nobody_is_turned_away_unread(app):
    claimed = {"CONTENT_LENGTH": str(400 * 1024 * 1024)}
    answer = app.test_client().post("/import", data={"name": "x"}, headers=OUR_PAGE, environ_overrides=claimed)
    assert (answer.status_code, answer.location) == (303, "/sign-in")


def test_a_stale_form_is_offered_again_only_if_it_came_from_our_own_page(visitor):
    stale = {"name": "Depot", "csrf_token": "stale"}
    for headers in ({}, {"Origin": "https://example.org"}):
        foreign = visitor.post("/workbins/new", stale, headers=headers)
        assert (foreign.status, "Depot" in foreign.response.text) == (400, False)
    offered = visitor.post("/workbins/new", stale, headers=OUR_PAGE)
    assert "Depot" not in visitor.get("/workbins").text
    assert "Depot" in visitor.submit(offered, "Send it again").text


def test_htmx_is_told_of_an_ended_sign_in_instead_of_being_handed_the_sign_in_page(app):
    assert Visitor(app).get("/go", headers={"HX-Request": "true"}).status == 401


def test_pages_carry_a_strict_policy_and_are_not_cached(visitor):
    for address in ("/", "/no-such-page"):
        headers = visitor.get(address).response.headers
        assert "default-src 'self'" in headers["Content-Security-Policy"]
        assert "unsafe" not in headers["Content-Security-Policy"]
        assert (headers["Cache-Control"], headers["X-Content-Type-Options"]) == ("no-store", "nosniff")


def test_the_cookie_is_hidden_from_scripts_and_secure_over_https(app):
    plain, secure = (app.test_client().get("/sign-in", base_url=f"{each}://localhost") for each in ("http", "https"))
    assert "HttpOnly" in plain.headers["Set-Cookie"]
    assert "SameSite=Lax" in plain.headers["Set-Cookie"]
    assert ["Secure" in each.headers["Set-Cookie"] for each in (plain, secure)] == [False, True]
    assert ["Strict-Transport-Security" in each.headers for each in (plain, secure)] == [False, True]
