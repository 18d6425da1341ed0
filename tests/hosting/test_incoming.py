import base64
import io

import pytest
from flask import request

from tests.clients import Api
from webapp.app import create_app
from webapp.incoming import MAX_FORM_FIELDS, takes_upload
from webapp.settings import MEGABYTE

FORM = "application/x-www-form-urlencoded"
LONE_SURROGATE = "\ud800".encode(errors="surrogatepass")


def multipart(value, disposition=b'name="email"'):
    body = b"--x\r\nContent-Disposition: form-data; %s\r\n\r\n%s\r\n--x--\r\n" % (disposition, value)
    return {"data": body, "content_type": "multipart/form-data; boundary=x"}


def of_unstated_length(body):
    environ = {"wsgi.input_terminated": True, "HTTP_TRANSFER_ENCODING": "chunked"}
    return {"input_stream": io.BytesIO(body), "environ_overrides": environ}


@pytest.mark.parametrize(
    ("url", "options", "cause"),
    [
        ("items/a%00b", {}, "NUL character in the address"),
        ("items?q=a%00", {}, "NUL character in the address"),
        ("items?q=%ED%A0%80", {}, "not valid UTF-8"),
        ("items", {"environ_overrides": {"PATH_INFO": "/api/v1/items/\xed\xa0\x80"}}, "not valid UTF-8"),
        ("items", {"headers": {"X-Note": "a\0"}}, "NUL character in the request’s headers"),
        ("items", {"headers": {"Authorization": f"Basic {base64.b64encode(bytes(1) + b':x').decode()}"}}, "NUL"),
    ],
)
def test_what_cannot_be_stored_is_refused_in_an_address_or_a_header(api, url, options, cause):
    assert cause in api.call("GET", url, expect=400, **options)["errors"][0]["message"]


@pytest.mark.parametrize(
    ("options", "status", "cause"),
    [
        ({"data": b"email=a%00", "content_type": FORM}, 400, "NUL character in the form"),
        ({"data": b"email=%ED%A0%80", "content_type": FORM}, 400, "not valid UTF-8"),
        ({"data": b"email=" + LONE_SURROGATE, "content_type": FORM}, 400, "not valid UTF-8"),
        ({"data": b"a=1&" * MAX_FORM_FIELDS, "content_type": FORM}, 413, "at most 20,000 fields"),
        ({"data": b"a=" + b"1" * 4 * MEGABYTE, "content_type": FORM}, 413, "The limit is 4 MB"),
        (multipart(b"a\0"), 400, "NUL character in the form"),
        (multipart(LONE_SURROGATE), 400, "not valid UTF-8"),
        (multipart(b"", b'name="file"; filename="a\0.txt"'), 400, "NUL character in the form"),
        (multipart(b"a") | {"data": b"--x\r\nContent-Disp"}, 400, "incomplete"),
    ],
)
def test_what_cannot_be_stored_is_refused_in_a_form(app, options, status, cause):
    response = app.test_client().post("/sign-in", **options)
    assert (response.status_code, cause in response.text) == (status, True)


@pytest.mark.parametrize(
    "body",
    [
        rb'{"name": "a\u0000"}',
        rb'{"name": "\ud800"}',
        b'{"name": NaN}',
        b'{"name": 1e9999999999999999999}',
        b"[" * 9999,
    ],
    ids=["NUL", "lone surrogate", "NaN", "huge exponent", "deep nesting"],
)
def test_what_cannot_be_stored_is_refused_in_json(api, body):
    assert "JSON" in api.post("workbins", data=body, content_type="application/json", expect=400)["detail"]


def test_a_body_of_unstated_length_is_refused_at_the_limit_not_cut_there(api):
    body = b'{"name": "Inbox"}'
    assert api.post("workbins", **of_unstated_length(body))["name"] == "Inbox"
    refusal = api.post("workbins", expect=413, **of_unstated_length(body + b" " * 4 * MEGABYTE + b"x"))
    assert "The limit is 4 MB" in refusal["detail"]


def test_a_number_too_large_for_the_database_is_no_address(visitor):
    assert visitor.get(f"/items/{10**30}").status == 404


def test_a_wrong_method_is_told_the_right_ones(api):
    response = api.client.delete("/api/v1/items")
    assert (response.status_code, response.mimetype) == (405, "application/problem+json")
    assert {"GET", "POST"} <= set(response.allow)


@pytest.mark.settings(max_body_mb=1, max_attachment_mb=2, trusted_proxies=1)
def test_uploads_proxies_and_unexpected_errors(settings, cast, caplog):
    app = create_app(settings)
    app.config["WTF_CSRF_ENABLED"] = False

    @app.post("/upload")
    @takes_upload("max_attachment_mb")
    def upload():
        return [request.form["note"], len(request.files["file"].read()), request.remote_addr, request.scheme]

    @app.get("/api/v1/broken")
    def broken():
        raise KeyError("private detail")

    def send(size):
        headers = {"X-Forwarded-For": "forged, client", "X-Forwarded-Proto": "https"}
        data = {"note": "Größe ✓", "file": (io.BytesIO(bytes(size)), "a.bin")}
        return app.test_client().post("/upload", data=data, headers=headers)

    assert send(2 * MEGABYTE).json == ["Größe ✓", 2 * MEGABYTE, "client", "https"]
    assert "The limit is 2 MB" in send(3 * MEGABYTE).text

    problem = Api(app, "").get("broken", expect=500)
    assert problem["detail"] == "Something went wrong on the server. Its log has the details."
    assert "private detail" in caplog.text


def test_lists_and_filters_are_taken_up_to_their_stated_limits_and_no_further(api, make_worktype):
    worktype = make_worktype({"key": "tags", "type": "tag"}).id

    def tagged(how_many):
        return {"worktype": worktype, "name": "A", "values": {"tags": [f"t{n}" for n in range(how_many)]}}

    def one_of(how_many):
        return f"number:in:{list(range(how_many))}"

    api.post("items", tagged(1000))
    assert "1,000" in api.post("items", tagged(1001), expect=422)["detail"]
    for most, query in [
        (20, lambda n: {"filter": ["name:eq:A"] * n}),
        (500, lambda n: {"filter": one_of(n)}),
        (10, lambda n: {"q": " ".join(f"t{each}" for each in range(n))}),
    ]:
        assert api.get("items", worktype=worktype, **query(most))["total"] == 1
        assert str(most) in api.get("items", worktype=worktype, expect=400, **query(most + 1))["detail"]
