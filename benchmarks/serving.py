"""A server in a process of its own on loopback, and a client that keeps one connection to it."""

import json
import os
import signal
import socket
import subprocess
import time
from collections.abc import Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field
from http.client import HTTPConnection
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

HOST = "127.0.0.1"
ROOT = Path(__file__).parents[1]
START_SECONDS = 120


@dataclass(frozen=True)
class Call:
    path: str
    method: str = "GET"
    body: bytes | None = None
    headers: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def get(cls, path: str, /, **arguments: Any) -> "Call":
        return cls(f"{path}?{urlencode(arguments, doseq=True)}".removesuffix("?"))

    @classmethod
    def json(cls, method: str, path: str, document: Any) -> "Call":
        return cls(path, method, json.dumps(document).encode(), {"Content-Type": "application/json"})

    @classmethod
    def form(cls, path: str, values: Mapping[str, Any], headers: Mapping[str, str] | None = None) -> "Call":
        kind = {"Content-Type": "application/x-www-form-urlencoded"}
        return cls(path, "POST", urlencode(values, doseq=True).encode(), kind | dict(headers or {}))


class Client:
    def __init__(self, port: int, headers: Mapping[str, str] | None = None) -> None:
        self.connection = HTTPConnection(HOST, port, timeout=600)
        self.headers = dict(headers or {})
        self.cookies: dict[str, str] = {}

    def send(self, call: Call) -> bytes:
        cookies = {"Cookie": "; ".join(self.cookies.values())} if self.cookies else {}
        self.connection.request(call.method, call.path, call.body, {**self.headers, **cookies, **call.headers})
        answer = self.connection.getresponse()
        body = answer.read()
        if answer.status >= (300 if call.method == "GET" else 400):
            raise SystemExit(f"{call.method} {call.path} answered {answer.status}: {body[:500]!r}")
        for header in answer.headers.get_all("Set-Cookie", ()):
            self.cookies[header.partition("=")[0]] = header.partition(";")[0]
        return body

    def ask(self, call: Call) -> Any:
        return json.loads(self.send(call))

    def reconnect(self) -> None:
        """A server drops a connection that has been idle for long."""
        self.connection.close()


class Server:
    def __init__(
        self, command: Sequence[str], health: str, log: Path, environment: Mapping[str, str] | None = None
    ) -> None:
        """`{port}` in the command stands for a free one. It has started once the path `health` answers."""
        with socket.create_server((HOST, 0)) as probe:
            self.port: int = probe.getsockname()[1]
        with log.open("a") as output:
            self.process = subprocess.Popen(
                [part.replace("{port}", str(self.port)) for part in command],
                cwd=ROOT,
                env={**os.environ, **(environment or {})},
                stdout=output,
                stderr=output,
                start_new_session=True,
            )
        deadline = time.monotonic() + START_SECONDS
        while not self._answers(health):
            if self.process.poll() is not None or time.monotonic() > deadline:
                self.stop()
                raise SystemExit(f"{command[0]} did not start:\n{log.read_text()}")
            time.sleep(0.05)

    def _answers(self, health: str) -> bool:
        with suppress(OSError), closing(HTTPConnection(HOST, self.port, timeout=START_SECONDS)) as connection:
            connection.request("GET", health)
            return connection.getresponse().status == 200
        return False

    def stop(self) -> None:
        self.process.terminate()
        try:
            self.process.wait(30)
        except subprocess.TimeoutExpired:
            os.killpg(self.process.pid, signal.SIGKILL)

    def megabytes(self) -> float | None:
        """Of it and its workers, with shared pages counted once. None where there is no /proc to ask."""
        kilobytes = 0
        for rollup in Path("/proc").glob("[0-9]*/smaps_rollup"):
            with suppress(OSError):
                if os.getpgid(int(rollup.parent.name)) == self.process.pid:
                    kilobytes += int(rollup.read_text().partition("Pss:")[2].split()[0])
        return kilobytes / 1024 or None
