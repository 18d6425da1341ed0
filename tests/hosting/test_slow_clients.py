"""The real server, with clients that stop sending, stop reading or hang up."""

import io
import select
import socket
import sys
from contextlib import ExitStack
from http.client import HTTPConnection, HTTPResponse, IncompleteRead
from pathlib import Path

import pytest

from tests.clients import Api, Visitor, email_of
from tests.servers import PATIENCE, eventually
from webapp.gateway import THREADS
from webapp.services.work import files
from webapp.settings import MEGABYTE
from webapp.store.database import sql, writing

FORM = "Content-Type: application/x-www-form-urlencoded"
CONTINUE = b"HTTP/1.1 100 Continue\r\n\r\n"


@pytest.fixture
def start():
    """Sends a request, or the start of one, and leaves the connection open."""
    with ExitStack() as connections:

        def send(server, line, *headers, body=b""):
            connection = connections.enter_context(socket.socket())
            connection.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
            connection.settimeout(PATIENCE)
            connection.connect(("127.0.0.1", server.port))
            connection.sendall("\r\n".join([f"{line} HTTP/1.1", "Host: localhost", *headers, "", ""]).encode() + body)
            return connection

        yield send


def answer_on(connection):
    answer = HTTPResponse(connection)
    answer.begin()
    return answer


def is_answered(connection):
    return bool(select.select([connection], [], [], 0)[0])


def status_of(server, path):
    """The time limit is far below those after which the server gives up on a client or a writer."""
    connection = HTTPConnection("127.0.0.1", server.port, timeout=20)
    connection.request("GET", path)
    return connection.getresponse().status


def test_a_body_that_ends_early_saves_nothing_and_a_whole_one_is_kept(serve, start, api, make_worktype):
    item = api.post("items", {"worktype": make_worktype().id, "name": "Pump"})
    server, token = serve(), f"Authorization: Bearer {api.token}"
    visitor = Visitor(server)
    visitor.sign_in(email_of("admin"))
    page = visitor.get(f"/items/{item['number']}")
    address = page.html.select_one("form[action*=comments]")["action"].partition("#")[0]
    name = page.html.select_one("form[action*=comments] textarea")["name"]
    cookie = "Cookie: " + "; ".join(f"{each.key}={each.value}" for each in visitor.client._cookies.values())
    comment = f"csrf_token={visitor.token}&{name}=Do+open+the+valve".encode()
    chunked = "Transfer-Encoding: chunked"

    for line, *headers, body in [
        (f"POST {address}", cookie, FORM, "Content-Length: 999", comment),
        ("POST /api/v1/files?name=x", token, "Content-Length: 999", b"abc"),
        ("POST /api/v1/files?name=x", token, chunked, b"3\r\nabc\r\n"),
        ("POST /api/v1/files?name=x", token, chunked, b"3\r\nabc\r\nnot a length\r\n"),
        (f"DELETE /api/v1/items/{item['id']}", token, "Content-Length: 9", b"{"),
    ]:
        # The server says “Continue” when it begins to read the body, so the body ends only after that.
        connection = start(server, line, *headers, "Expect: 100-continue")
        assert connection.recv(len(CONTINUE), socket.MSG_WAITALL) == CONTINUE
        connection.sendall(body)
        connection.shutdown(socket.SHUT_WR)
        answer = answer_on(connection)
        assert (answer.status, b"nothing was saved" in answer.read()) == (400, True), line
    assert sql("SELECT (SELECT count(*) FROM fk_file), (SELECT count(*) FROM fk_comment)").fetchall() == [(0, 0)]
    assert api.get("items")["total"] == 1

    whole = start(server, f"POST {address}", cookie, FORM, f"Content-Length: {len(comment)}", body=comment)
    assert answer_on(whole).status == 303
    whole = start(server, "POST /api/v1/files?name=x", token, chunked, body=b"3\r\nabc\r\n2\r\nde\r\n0\r\n\r\n")
    assert b'"size":5' in answer_on(whole).read()

    # Neither of these waits for a body that it will not take.
    assert answer_on(start(server, "POST /api/v1/items", token, f"Content-Length: {5 * MEGABYTE}")).status == 413
    assert answer_on(start(server, "POST /import", FORM, f"Content-Length: {400 * MEGABYTE}")).status == 303


def test_stalled_clients_and_waiting_writers_keep_no_reader_waiting(serve, start, api, admin):
    content = bytes(range(256)) * (12 * MEGABYTE // 256)
    file = files.upload(admin, "large.bin", io.BytesIO(content))
    server, token = serve(), f"Authorization: Bearer {api.token}"
    downloads = [answer_on(start(server, f"GET /api/v1/files/{file.id}", token)) for _ in range(25)]
    for _ in range(25):
        start(server, "POST /sign-in", FORM, "Content-Length: 100", body=b"email=")

    with writing():
        bodies = [b'{"name": "Bin %02d"}' % number for number in range(sum(THREADS.values()))]
        writers = [start(server, "POST /api/v1/workbins", token, "Content-Length: 18", body=each) for each in bodies]
        assert [status_of(server, path) for path in ("/healthz", "/sign-in")] == [200, 200]
    assert {answer_on(each).status for each in writers} == {201}
    assert Api(server, api.token).post("workbins", {"name": "Inbox"})["name"] == "Inbox"
    assert downloads[0].read() == content
    assert "Traceback" not in server.output


@pytest.mark.skipif(sys.platform != "linux", reason="finds the connection in /proc")
@pytest.mark.settings(client_timeout_seconds=1)
def test_a_stalled_client_is_timed_out(serve, start, api, admin):
    file = files.upload(admin, "large.bin", io.BytesIO(bytes(12 * MEGABYTE)))
    server = serve()
    reader = start(server, f"GET /api/v1/files/{file.id}", f"Authorization: Bearer {api.token}")
    download = answer_on(reader)
    server_end = f":{server.port:04X} 0100007F:{reader.getsockname()[1]:04X} "

    answer = answer_on(start(server, "POST /sign-in", FORM, "Content-Length: 100", body=b"email="))
    assert (answer.status, b"took too long to arrive" in answer.read()) == (400, True)
    eventually(lambda: server_end not in Path("/proc/net/tcp").read_text())
    with pytest.raises((IncompleteRead, ConnectionResetError)):
        download.read()


@pytest.mark.settings(max_waiting_mb=1)
def test_large_bodies_share_a_limited_space_and_small_ones_go_on(serve, start, api):
    server, token, upload = serve(), f"Authorization: Bearer {api.token}", "POST /api/v1/files?name=x"

    def status_of_upload(size):
        return answer_on(start(server, upload, token, f"Content-Length: {size}", body=bytes(size))).status

    def stall_with_all_the_space():
        """If the two bodies arrive together, the stalled one may be the one that is refused. It then gives None."""
        stalled = start(server, upload, token, f"Content-Length: {MEGABYTE}", body=bytes(MEGABYTE - 1))
        eventually(lambda: is_answered(stalled) or status_of_upload(140_000) == 503)
        return None if is_answered(stalled) else stalled

    assert status_of_upload(2 * MEGABYTE) == 201
    stalled = eventually(stall_with_all_the_space)
    assert status_of_upload(1000) == 201
    stalled.close()
    eventually(lambda: status_of_upload(140_000) == 201)
