"""What holds for every request."""

import pytest

from tests.clients import Api


@pytest.mark.parametrize("headers", [{}, {"Authorization": "Bearer wrong"}, {"Authorization": "Basic é"}])
def test_a_token_is_needed(app, headers):
    response = app.test_client().get("/api/v1/schemas", headers=headers)

    assert (response.status_code, response.mimetype) == (401, "application/problem+json")


def test_a_browsers_sign_in_is_no_token(visitor):
    assert visitor.get("/api/v1/schemas").status == 401


def test_the_command_prints_a_token_that_can_be_read_only(app, cli):
    reader = Api(app, cli("token", "create", "admin@example.com", "--read-only").stdout.strip())

    assert reader.get("me")["email"] == "admin@example.com"
    assert "read-only" in reader.post("workbins", {"name": "Tray"}, expect=403)["detail"]


@pytest.mark.parametrize(
    ("body", "said"),
    [
        (b"", "JSON object"),
        (b"[]", "JSON object"),
        (b'{"name": ', "not valid JSON"),
        (b'{"name": NaN}', "not valid JSON"),
        (b'{"name": "\\ud800"}', "not valid JSON"),
        (b'{"name": "\xff"}', "not valid JSON"),
        (b'{"name": "a\\u0000"}', "NUL"),
        (b'{"name": 1e99999999999999999999}', "exponent"),
        (b'{"name": ' + b"9" * 5000 + b"}", "JSON"),
        (b'{"name": ' + b"[" * 40 + b"]" * 40 + b"}", "nested"),
        (b"[" * 100_000, "nested"),
    ],
    ids=lambda each: ascii(each)[:24],
)
def test_a_malformed_body_is_a_400_that_names_the_cause(api, body, said):
    assert said in api.post("workbins", data=body, expect=400)["detail"]


def test_json_may_start_with_a_byte_order_mark(api):
    assert api.post("workbins", data='{"name": "Tray"}'.encode("utf-8-sig"))["name"] == "Tray"


def test_errors_of_http_itself_are_problems_too(api):
    assert api.get("nothing", expect=404)["errors"][0]["code"] == "not_found"
    assert api.delete("schemas", expect=405)["status"] == 405
    assert api.post("schemas", data=b" " * 5_000_000, expect=413)["status"] == 413
