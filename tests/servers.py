"""Servers on loopback: the real `fieldkeep serve` in a process of its own, and an app in a thread of this one."""

import os
import re
import signal
import string
import subprocess
import sys
import threading
import time
from contextlib import closing, contextmanager, suppress
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import quote

from werkzeug import Client, Request, Response
from werkzeug.serving import make_server
from werkzeug.wsgi import ClosingIterator

ROOT = Path(__file__).parents[1]
PATIENCE = 120
"""The seconds after which any wait gives up. It only keeps a failing test from hanging."""


def environment_of(settings):
    return {f"FIELDKEEP_{name.upper()}": str(value) for name, value in vars(settings).items()}


def eventually(condition):
    """What the condition gives once it is true."""
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, "It never came true."
        time.sleep(0.02)
    return result


@contextmanager
def serving(app):
    """Gives the app's URL. No request outlasts the block, since it would go on in the next test's database."""
    under_way, closed = set(), threading.Event()

    def follow(environ, start_response):
        under_way.add(thread := threading.current_thread())
        answer = Response(status=503) if closed.is_set() else app
        return ClosingIterator(answer(environ, start_response), lambda: under_way.discard(thread))

    server = make_server("127.0.0.1", 0, follow, threaded=True)
    (listener := threading.Thread(target=server.serve_forever, args=[0.02])).start()
    try:
        yield f"http://127.0.0.1:{server.server_port}"
    finally:
        closed.set()
        server.shutdown()
        listener.join()
        eventually(lambda: not any(thread.is_alive() for thread in list(under_way)))


class Server:
    """`Api(server, token)` and `Visitor(server)` talk to it as they do to an app, but over HTTP.

    `prelude` is Python that its process runs first, such as to make it die at a chosen point.
    """

    def __init__(self, settings, log, arguments=(), prelude="", **options):
        self.log = log
        program = ["-c", f"{prelude}\nfrom webapp.__main__ import run\nrun()"] if prelude else ["-m", "webapp"]
        with log.open("w") as output:
            self.process = subprocess.Popen(
                [sys.executable, *program, "serve", "--port", "0", *map(str, arguments)],
                env=os.environ | environment_of(settings),
                cwd=ROOT,
                stdout=output,
                stderr=output,
                start_new_session=True,
                **options,
            )

    @property
    def output(self):
        return self.log.read_text()

    def wait_until_ready(self):
        eventually(lambda: "is running at" in self.output or self.has_died())
        found = re.search(r"is running at (http://127\.0\.0\.1:(\d+))", self.output)
        assert found, self.output
        self.url, self.port = found[1], int(found[2])
        return self

    def has_died(self):
        return self.process.poll() is not None

    def stop(self, how=signal.SIGTERM):
        self.process.send_signal(how)
        return self.process.wait(PATIENCE)

    def kill(self):
        """With its workers, and with no warning."""
        with suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()

    def test_client(self):
        return Client(Request.application(self._forward))

    def _forward(self, request):
        target = f"{quote(request.path)}?{quote(request.query_string, safe=string.punctuation)}"
        with closing(HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)) as connection:
            connection.request(request.method, target, request.get_data(), dict(request.headers))
            answer = connection.getresponse()
            return Response(answer.read(), answer.status, answer.getheaders())
