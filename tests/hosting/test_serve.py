import os
import re
import signal
import socket
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from tests.clients import Visitor
from tests.servers import eventually


def workers_of(server):
    pid = server.process.pid
    return [int(each) for each in Path(f"/proc/{pid}/task/{pid}/children").read_text().split()]


def is_listening(server):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", server.port)) == 0


def is_healthy(server):
    with suppress(OSError):
        return server.test_client().get("/healthz").json == {"status": "ok"}


def test_serve_starts_on_nothing_keeps_its_port_to_itself_and_stops_cleanly(serve, cli):
    server = serve()
    assert is_healthy(server)

    link = re.search(rf"{server.url}(/first-run/\S+)", server.output)[1]
    assert Visitor(server).get(link).html.select("input[type=password]")

    second = cli("serve", "--port", server.port)
    assert second.exit_code == 1
    assert f"Port {server.port} is already in use" in second.stderr

    assert server.stop(signal.SIGINT) == 0
    assert not is_listening(server)
    assert "Traceback" not in server.output


@pytest.mark.skipif(sys.platform != "linux", reason="finds the workers in /proc")
def test_a_dead_worker_is_replaced_and_none_outlives_the_server(serve):
    server = serve()
    [worker] = workers_of(server)
    os.kill(worker, signal.SIGKILL)
    eventually(lambda: worker not in workers_of(server) and is_healthy(server))

    server.stop(signal.SIGKILL)
    eventually(lambda: not is_listening(server))


@pytest.mark.parametrize(
    ("variable", "value", "cause"),
    [
        ("FIELDKEEP_MAX_BODY_MB", "4MB", "FIELDKEEP_MAX_BODY_MB must be a whole number"),
        ("FIELDKEEP_WEBHOOKS_ALLOW_PRIVATE", "maybe", "must be true or false"),
        ("FIELDKEEP_PUBLIC_URL", "fieldkeep.example.com", "FIELDKEEP_PUBLIC_URL must be an address"),
        ("FIELDKEEP_DATABASE_URL", "sqlite:///data", "must start with postgresql://"),
        ("FIELDKEEP_DATA", __file__, "cannot be used"),
    ],
)
def test_a_wrong_setting_is_named(cli, variable, value, cause):
    result = cli("check", env={"FIELDKEEP_DATABASE_URL": "", variable: value})
    assert (result.exit_code, cause in result.stderr) == (1, True), result.output
