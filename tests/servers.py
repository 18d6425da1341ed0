"""The real `fieldkeep serve`, in a process of its own, on loopback."""

import os
import re
import signal
import string
import subprocess
import sys
import time
from contextlib import closing, suppress
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import quote

from werkzeug import Client, Request, Response

ROOT = Path(__file__).parents[1]


def environment_of(settings):
    return {f"FIELDKEEP_{name.upper()}": str(value) for name, value in vars(settings).items()}


def eventually(condition, seconds=60):
    """What the condition gives once it is true. The limit only keeps a failing test from hanging."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "It never came true."
        time.sleep(0.02)
    return result


class Server:
    """`Api(server, token)` and `Visitor(server)` talk to it as they do to an app, but over HTTP."""

    def __init__(self, settings, log, arguments=(), **options):
        self.log = log
        with log.open("w") as output:
            self.process = subprocess.Popen(
                [sys.executable, "-m", "webapp", "serve", "--port", "0", *map(str, arguments)],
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
        eventually(lambda: "is running at" in self.output or self.process.poll() is not None)
        found = re.search(r"is running at (http://127\.0\.0\.1:(\d+))", self.output)
        assert found, self.output
        self.url, self.port = found[1], int(found[2])
        return self

    def stop(self, how=signal.SIGTERM):
        self.process.send_signal(how)
        return self.process.wait(60)

    def kill(self):
        """With its workers, and with no warning."""
        with suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()

    def test_client(self):
        return Client(Request.application(self._forward))

    def _forward(self, request):
        target = f"{quote(request.path)}?{quote(request.query_string, safe=string.punctuation)}"
        with closing(HTTPConnection("127.0.0.1", self.port, timeout=120)) as connection:
            connection.request(request.method, target, request.get_data(), dict(request.headers))
            answer = connection.getresponse()
            return Response(answer.read(), answer.status, answer.getheaders())
