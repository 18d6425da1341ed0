import socket
import threading
from contextlib import suppress
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler
from socketserver import ThreadingTCPServer

import pytest

from webapp import exactjson


@dataclass
class Received:
    path: str
    headers: dict
    body: bytes

    @property
    def json(self):
        return exactjson.loads(self.body)


class Receiver(ThreadingTCPServer):
    """Takes webhooks on loopback. It answers with `statuses`, in turn, and then with 200."""

    daemon_threads = True

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.port = self.server_address[1]
        self.url = f"http://127.0.0.1:{self.port}/hook"
        self.received, self.statuses, self.connections, self.tls = [], [], 0, None
        self.headers = {}
        self.closing = threading.Event()

    def get_request(self):
        connection, address = super().get_request()
        self.connections += 1
        return self.tls.wrap_socket(connection, server_side=True) if self.tls else connection, address

    @property
    def events(self):
        return [each.json["type"] for each in self.received]


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        self.server.received.append(Received(self.path, dict(self.headers), body))
        status = self.server.statuses.pop(0) if self.server.statuses else 200
        if status == "drip":
            with suppress(OSError):
                while not self.server.closing.wait(0.02):
                    self.wfile.write(b"H")
            return
        self.send_response(status)
        self.send_header("Location", f"{self.server.url}/moved")
        for name, value in self.server.headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(b"<b>Thanks</b>\0\xff")

    def log_message(self, *arguments):
        pass


@pytest.fixture
def receiver():
    with Receiver() as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.closing.set()
        server.shutdown()


@pytest.fixture
def names(cast, monkeypatch):
    """Stands in for the name service, so that no look-up is real and no name leads anywhere but to loopback."""
    known = {"127.0.0.1"}

    def look_up(host, port, *arguments, **options):
        if host not in known:
            raise socket.gaierror(socket.EAI_NONAME, "not known")
        return [(socket.AF_INET, socket.SOCK_STREAM, 0, "", ("127.0.0.1", int(port)))]

    monkeypatch.setattr(socket, "getaddrinfo", look_up)
    return known


@pytest.fixture
def on_sqlite(settings):
    if settings.database_url:
        pytest.skip("concerns only SQLite")


@pytest.fixture
def on_postgres(settings):
    if not settings.database_url:
        pytest.skip("needs PostgreSQL: scripts/with-postgres scripts/test")
