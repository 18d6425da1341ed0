"""Fieldkeep as it is installed: its commands, and its server with the default settings."""

import csv
import json
import os
import subprocess
import sys
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import apsw

from benchmarks import workload
from benchmarks.questions import PAGE, Question
from benchmarks.serving import HOST, ROOT, Call, Client, Server

EMAIL, PASSWORD = "benchmark@example.com", "only for the benchmark"
ITEMS = "/api/v1/items"
_COMMAND = (sys.executable, "-m", "webapp")
_LONGEST_PAGE = 500


def schema(name: str, types: Mapping[str, str] = workload.FIELDS) -> dict[str, Any]:
    options = {"options": [{"key": key} for key in workload.OPTIONS]}
    fields = [{"key": key, "type": kind} | (options if kind == "enum" else {}) for key, kind in types.items()]
    return {"name": name, "fields": fields}


@contextmanager
def scratch_database(server_url: str, suffix: int) -> Iterator[str]:
    """The URL of a new database on a PostgreSQL server, or nothing for SQLite."""
    if not server_url:
        yield ""
        return
    import psycopg

    name = f"fieldkeep_benchmark_{os.getpid()}_{suffix}"
    with psycopg.connect(server_url, autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name}")
        try:
            yield f"{server_url.rpartition('/')[0]}/{name}"
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


class Fieldkeep:
    def __init__(self, name: str, folder: Path, database_url: str) -> None:
        self.name, self.folder = name, folder
        self.import_megabytes: float | None = None
        self.csv_bytes = 0
        folder.mkdir()
        self._environment = {"FIELDKEEP_DATA": str(folder / "data"), "FIELDKEEP_DATABASE_URL": database_url}
        self.run("user", "add", EMAIL, "--role", "admin", "--password-stdin", sent=PASSWORD)
        self._token = self.run("token", "create", EMAIL).strip()
        self.start()

    def start(self) -> None:
        command = [*_COMMAND, "serve", "--host", HOST, "--port", "{port}"]
        self.server = Server(command, "/healthz", self.folder / "log", self._environment)
        self.client = Client(self.server.port, {"Authorization": f"Bearer {self._token}"})

    def stop(self) -> None:
        self.server.stop()

    def run(self, *arguments: str, sent: str = "") -> str:
        environment = {**os.environ, **self._environment}
        return subprocess.check_output([*_COMMAND, *arguments], input=sent, text=True, cwd=ROOT, env=environment)

    def load(self, how_many: int, *, prose: bool = False) -> float:
        """Through `fieldkeep import`. Returns the seconds from the command's start to its end, its dry run included."""
        types, rows = (workload.PROSE_FIELDS, workload.prose_rows) if prose else (workload.FIELDS, workload.rows)
        schema_id = self.client.ask(Call.json("POST", "/api/v1/schemas", schema("Work", types)))["id"]
        self.worktype = self.client.ask(Call.json("POST", "/api/v1/worktypes", {"name": "Work", "schema": schema_id}))
        path = self.folder / "items.csv"
        with path.open("w", newline="") as file:
            writer = csv.DictWriter(file, ["name", *types])
            writer.writeheader()
            writer.writerows(rows(how_many))
        self.csv_bytes = path.stat().st_size
        started = time.perf_counter()
        if (report := self.import_file(path, "Work"))["created"] != how_many:
            raise SystemExit(f"The import did not create every item: {report}")
        return time.perf_counter() - started

    def import_file(self, path: Path, worktype: str) -> dict[str, Any]:
        """Returns the command's report, and notes its peak memory."""
        command = [*_COMMAND, "import", str(path), "--worktype", worktype, "--json"]
        with subprocess.Popen(
            command, stdout=subprocess.PIPE, cwd=ROOT, env=os.environ | self._environment
        ) as importing:
            report = json.loads(b"".join(importing.stdout or ()))
            usage = os.wait4(importing.pid, 0)[2]
        self.import_megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        return report

    def bytes_on_disk(self) -> int:
        """The size of a SQLite install's file, once all of its log has been copied into it."""
        with closing(apsw.Connection(str(self.folder / "data" / "fieldkeep.sqlite3"))) as database:
            return database.pragma("page_count") * database.pragma("page_size")

    def charting(self) -> Call:
        return Call.get(
            "/api/v1/item-groups", worktype=self.worktype["id"], by="values.f2_enum", sum="values.f1_integer"
        )

    def listing(self, question: Question) -> Call:
        arguments = {"worktype": self.worktype["id"], "filter": question.filters, "sort": question.sort}
        arguments |= {"q": question.words} if question.words else {}
        if question.last_page:
            ahead = (self.client.ask(Call.get(ITEMS, **arguments))["total"] - 1) // PAGE * PAGE
            while step := min(ahead, _LONGEST_PAGE):
                arguments["after"] = self.client.ask(Call.get(ITEMS, limit=step, **arguments))["next"]
                ahead -= step
        return Call.get(ITEMS, limit=PAGE, **arguments)

    def names_and_total(self, listing: Call) -> tuple[list[str], int]:
        page = self.client.ask(listing)
        return [item["name"] for item in page["data"]], page["total"]

    def address_of(self, name: str) -> str:
        return f"{ITEMS}/{self.client.ask(Call.get(ITEMS, filter=f'name:eq:{name}'))['data'][0]['id']}"

    def creating(self, row: workload.Row) -> Call:
        return Call.json("POST", ITEMS, self._new_item(row))

    def creating_many(self, rows: Iterable[workload.Row]) -> Call:
        return Call.json("POST", f"{ITEMS}/batch", {"items": list(map(self._new_item, rows))})

    def _new_item(self, row: workload.Row) -> dict[str, Any]:
        values = {key: row[key] for key in workload.FIELDS}
        return {"worktype": self.worktype["id"], "name": row["name"], "values": values}

    def changing(self, address: str, row: workload.Row) -> Call:
        return Call.json("PATCH", address, {"values": {key: row[key] for key in workload.CHANGED}})
