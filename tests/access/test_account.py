import pytest

from tests.clients import PASSWORD, Api, Visitor, email_of
from webapp.pages import submitting
from webapp.store.models.accounts import TokenRow, UserRow

NEW = "a different phrase"


def signed_in(visitor):
    return visitor.get("/account").url == "/account"


def make_token(visitor, **values):
    return visitor.submit(visitor.get("/account/tokens"), "Create token", values)


def test_name_and_time_zone_can_be_changed(visit_as):
    viewer = visit_as("viewer")
    page = viewer.submit(viewer.get("/account"), "Save", {"name": "Night shift", "time_zone": "Europe/Paris"})
    assert "Night shift" in page.html.find(id="sidebar").text
    assert page.html.select_one("main time")["datetime"]
    assert viewer.submit(page, "Save", {"time_zone": "../../etc/passwd"}).status == 422
    assert "Enter a name" in viewer.submit(page, "Save", {"name": " "}).text
    assert viewer.get("/account").html.select_one("option[selected]")["value"] == "Europe/Paris"


def test_a_change_that_lands_just_before_the_save_is_not_overwritten(visit_as, cast, monkeypatch):
    viewer, change_settings = visit_as("viewer"), submitting.change_settings
    form = viewer.get("/account")

    def overtaken(read_and_save):
        UserRow.set_by_id(cast["viewer"].number, {"name": "Day shift"})
        return change_settings(read_and_save)

    monkeypatch.setattr(submitting, "change_settings", overtaken)
    assert viewer.submit(form, "Save", {"time_zone": "Europe/Paris"}).status == 409
    assert UserRow.get_by_id(cast["viewer"].number).name == "Day shift"


def test_changing_a_password_needs_the_current_one_and_ends_other_sign_ins(app, visit_as):
    here, there = visit_as("member"), visit_as("member")
    form = here.get("/account/password")
    refused = here.submit(form, "Change password", {"current": "wrong", "password": "short"})
    assert [error["id"] for error in refused.html.select(".field-error")] == ["current-error", "password-error"]
    assert signed_in(there)
    here.submit(form, "Change password", {"current": PASSWORD, "password": NEW})
    assert (signed_in(here), signed_in(there)) == (True, False)
    assert [Visitor(app).sign_in(email_of("member"), each).status for each in (PASSWORD, NEW)] == [401, 303]


@pytest.mark.settings(sign_in_attempts=1)
def test_guessing_the_current_password_is_rate_limited(visitor):
    visitor.get("/account")
    guess = {"current": "wrong", "password": NEW}
    assert [visitor.post("/account/password", guess).status for _ in range(2)] == [422, 429]


def test_other_browsers_can_be_signed_out(visit_as):
    here, there, colleague = visit_as("member"), visit_as("member"), visit_as("viewer")
    here.submit(here.get("/account"), "Sign out the others")
    assert [signed_in(each) for each in (here, there, colleague)] == [True, False, True]


def test_a_token_is_shown_once_stored_hashed_and_can_be_revoked(app, visitor):
    token = make_token(visitor, name="Report").html.find(id="token")["value"]
    assert Api(app, token).get("schemas")["total"] == 0
    assert token not in visitor.get("/account/tokens").response.text
    assert token[3:] not in str(list(TokenRow.select().dicts()))
    assert "already a token" in make_token(visitor, name="Report").text
    visitor.submit(visitor.get("/account/tokens"), "Revoke token")
    Api(app, token).get("schemas", expect=401)


def test_a_read_only_token_changes_nothing(app, visitor):
    api = Api(app, make_token(visitor, name="Report", read_only="y").html.find(id="token")["value"])
    api.post("worktypes", {"name": "Order"}, expect=403)
    assert api.get("worktypes")["total"] == 0


def test_nobody_revokes_a_token_of_somebody_else(api, visit_as):
    assert visit_as("member").post(f"/account/tokens/{TokenRow.get().number}/revoke").status == 404
    api.get("schemas", expect=200)


@pytest.mark.settings(sign_in_attempts=1)
def test_wrong_tokens_are_rate_limited_while_right_ones_go_on_working(app, api):
    for status in (401, 429):
        Api(app, "fk_wrong").get("schemas", expect=status)
    api.get("schemas", expect=200)


def test_the_command_adds_a_user_and_stores_a_real_hash(app, cli):
    added = cli(
        "user", "add", "Planner@example.com", "--role", "designer", "--password-stdin", input="caf\u00e9 au lait\r\n"
    )
    assert added.output == "Added planner@example.com as designer.\n"
    assert UserRow.get(UserRow.email == "planner@example.com").password_hash.startswith("scrypt:")
    assert Visitor(app).sign_in("planner@example.com", "cafe\u0301 au lait").status == 303


def test_the_command_makes_the_first_user_an_administrator_and_later_ones_members(cli):
    assert "as administrator" in cli("user", "add", "first@example.com").output
    assert "as member" in cli("user", "add", "second@example.com").output


def test_a_user_added_with_no_password_gets_a_link_to_choose_one(app, cli):
    link, visitor = cli("user", "add", "new@example.com").output.split(":8000")[1].strip(), Visitor(app)
    assert visitor.sign_in("new@example.com", "anything at all").status == 401
    visitor.submit(visitor.get(link), "Set password", {"password": NEW})
    assert signed_in(visitor)


def test_the_command_names_everything_that_is_wrong(cast, cli):
    refused = cli("user", "add", email_of("member"), "--role", "boss", "--password-stdin", input="short")
    assert refused.exit_code == 1
    assert all(words in refused.output for words in ("already a user", "no role “boss”", "at least 8"))


def test_the_command_sets_a_password_ends_sign_ins_and_lifts_a_lockout(app, cli, visit_as):
    member = visit_as("member")
    assert [Visitor(app).sign_in(email_of("member"), "wrong").status for _ in range(11)][-1] == 429
    assert cli("user", "password", email_of("member"), "--password-stdin", input=NEW).exit_code == 0
    assert not signed_in(member)
    assert Visitor(app).sign_in(email_of("member"), NEW).status == 303
