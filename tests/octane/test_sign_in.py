from datetime import timedelta

import pytest

from tests.octane.defects import DEFECTS, SHARED
from webapp.services.access import api_sessions, tokens, users
from webapp.services.actor import OPERATOR

COOKIE = "LWSSO_COOKIE_KEY"
FIELDS = f"{SHARED}/metadata/fields"


def sign_in(api, token=None, email="admin@example.com", **options):
    return api.client.post("/authentication/sign_in", json={"user": email, "password": token or api.token}, **options)


def test_the_cookie_is_guarded_and_opens_only_this_api(api):
    header = sign_in(api).headers["Set-Cookie"]

    assert all(each in header for each in ("HttpOnly", "SameSite=Strict", "Max-Age=10800"))
    assert api.token not in header
    assert api.client.get(FIELDS).status_code == 200
    assert api.client.get("/api/v1/items").status_code == 401
    assert api.client.get("/account").location.startswith("/sign-in")
    api.get("items", expect=200)
    api.call("GET", "items", expect=401, headers={"Authorization": f"Bearer {api.client.get_cookie(COOKIE).value}"})
    assert "Secure" in sign_in(api, base_url="https://localhost").headers["Set-Cookie"]


def test_a_browsers_sign_in_does_not_open_it(visitor):
    assert visitor.client.get(FIELDS).status_code == 401


@pytest.mark.parametrize("ending", ["revoked", "signed out", "expired", "crowded out"])
def test_a_kept_cookie_dies(api, admin, monkeypatch, ending):
    monkeypatch.setattr(api_sessions, "MOST_PER_USER", 1)
    if ending == "expired":
        monkeypatch.setattr(api_sessions, "LIFETIME", timedelta(seconds=-1))
    kept = sign_in(api).headers["Set-Cookie"].partition(";")[0].partition("=")[2]
    if ending == "revoked":
        tokens.revoke_token(admin, admin.number, tokens.list_tokens(admin, admin.number)[0].number)
    elif ending == "signed out":
        api.client.post("/authentication/sign_out")
    elif ending == "crowded out":
        sign_in(api)
    api.client.set_cookie(COOKIE, kept)

    assert api.client.get(FIELDS).status_code == 401


def test_the_cookie_writes_only_json_and_only_if_its_token_may(api, defect):
    sign_in(api)
    body = '{"data": [{"name": "A", "count": 1}]}'
    assert api.client.post(DEFECTS, data=body, content_type="text/plain").status_code == 415
    assert api.client.post(DEFECTS, data=body, content_type="application/json").status_code == 201

    sign_in(api, tokens.create_token(OPERATOR, users.find_user(OPERATOR, "admin@example.com"), read_only=True))
    assert api.client.post(DEFECTS, data=body, content_type="application/json").status_code == 403


@pytest.mark.settings(sign_in_attempts=2)
def test_wrong_tokens_and_cookies_are_rate_limited(api):
    assert [sign_in(api, email="member@example.com").status_code for _ in range(3)] == [401, 401, 429]
    assert sign_in(api).status_code == 200
    api.client.set_cookie(COOKIE, api.client.get_cookie(COOKIE).value + "x")
    assert [api.client.get(FIELDS).status_code for _ in range(3)] == [401, 401, 429]
