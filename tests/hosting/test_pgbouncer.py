"""Through PgBouncer in transaction mode, which gives each transaction any of its connections to the database."""

import os
import shutil
import socket
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from tests.clients import Api
from tests.servers import eventually
from tests.tools import missing
from webapp.services.hosting.install import open_install
from webapp.store.database import db

CONFIGURATION = """
[databases]
* = host={database.hostname} port={database_port}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = {port}
unix_socket_dir =
auth_type = plain
auth_file = {folder}/users
pool_mode = transaction
default_pool_size = 2
"""


def is_listening(port):
    with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
        return True
    return False


@pytest.fixture
def pooled_url(on_postgres, settings):
    program = shutil.which("pgbouncer", path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")
    if not program:
        missing("PgBouncer", "apt-get install pgbouncer")
    database = urlsplit(settings.database_url)
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    with tempfile.TemporaryDirectory() as name:
        folder, user = Path(name), "postgres" if os.geteuid() == 0 else None  # PgBouncer will not run as root.
        if user:
            shutil.chown(folder, user)
        (folder / "users").write_text(f'"{database.username}" "{database.password or ""}"\n')
        text = CONFIGURATION.format(database=database, database_port=database.port or 5432, port=port, folder=folder)
        (folder / "pgbouncer.ini").write_text(text)
        with subprocess.Popen([program, folder / "pgbouncer.ini"], user=user) as pooler:
            try:
                eventually(lambda: is_listening(port) or pooler.poll() is not None)
                yield database._replace(netloc=f"{database.netloc.rpartition('@')[0]}@127.0.0.1:{port}").geturl()
            finally:
                db.close()
                pooler.terminate()


def test_more_threads_than_pooled_connections_save_and_search(app, api, make_worktype, settings, pooled_url, cli):
    open_install(replace(settings, database_url=pooled_url))
    worktype = make_worktype({"key": "serial", "type": "integer", "unique": True})

    def create(serials):
        own = Api(app, api.token)
        for serial in serials:
            own.post("items", {"worktype": worktype.id, "name": "Pump", "values": {"serial": serial}})
            assert own.get("items", q="pump", filter=f"values.serial:eq:{serial}")["total"] == 1
        db.close()

    with ThreadPoolExecutor(4) as threads:
        list(threads.map(create, [range(start, 100, 4) for start in range(4)]))
    assert api.get("items", worktype=worktype.id)["total"] == 100
    assert cli("check", env={"FIELDKEEP_DATABASE_URL": pooled_url}).output == "No damage found.\n"
