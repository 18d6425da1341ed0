"""What changing a schema costs on many items, and how long other people's saves wait meanwhile.

python -m benchmarks.changes [ITEMS]    (over 1,000, so that the purge is a job)
"""

import statistics
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import apsw

from benchmarks.fieldkeep import ITEMS, Fieldkeep
from benchmarks.serving import Call, Client

REPEATS = 5
PREVIEWS: dict[str, tuple[str, dict[str, Any] | None]] = {
    "a lower maximum": ("f1_integer", {"max": 90_000}),
    "a removed option": ("f2_enum", {"options": [f"opt{number}" for number in range(11)]}),
    "a requirement": ("f0_text", {"required": True}),
    "a removed field": ("f0_text", None),
    "unique": ("f1_integer", {"unique": True}),
    "a pattern": ("f0_text", {"pattern": "^[a-m]"}),
    "a new type": ("f1_integer", {"type": "text"}),
}


class Bench:
    def __init__(self, system: Fieldkeep) -> None:
        self.system = system
        self.seconds: dict[str, float] = {}
        self.schema = f"/api/v1/schemas/{system.worktype['schema']}"

    def ask(self, call: Call) -> Any:
        self.system.client.reconnect()
        return self.system.client.ask(call)

    def changed(self, key: str, rules: dict[str, Any] | None) -> dict[str, Any]:
        schema = self.ask(Call.get(self.schema))
        fields = [each for each in schema["fields"] if each["key"] != key or rules is not None]
        return schema | {"fields": [each | (rules or {}) if each["key"] == key else each for each in fields]}

    def previews(self) -> None:
        for name, change in PREVIEWS.items():
            call, seconds = Call.json("POST", f"{self.schema}/preview", self.changed(*change)), []
            for _ in range(REPEATS):
                started = time.perf_counter()
                affected = self.ask(call)["changes"][0]["affected"]
                seconds.append(time.perf_counter() - started)
            print(f"Preview of {name}: {statistics.median(seconds) * 1000:.0f} ms, {affected:,} affected", flush=True)

    def purge(self) -> None:
        self.set_policy("live")
        with self.timed("Purge"):
            self.ask(Call.json("PUT", f"{self.schema}?purge=true", self.changed("f5_text", None)))
            self.finish(self.ask(Call.get("/api/v1/jobs"))["data"][0])
        self.set_policy("versioned")

    def upgrade(self) -> None:
        self.ask(Call.json("PUT", self.schema, self.changed("f1_integer", {"type": "text"})))
        for name, dry_run in (("Dry run", True), ("Upgrade", False)):
            with self.timed(name):
                body = {"from": 1, "to": 2, "dry_run": dry_run}
                job = self.finish(self.ask(Call.json("POST", f"{self.schema}/upgrades", body)))
        with self.timed("Undo"):
            self.finish(self.ask(Call.json("POST", f"/api/v1/jobs/{job['id']}/undo", {})))

    def calculate(self) -> None:
        """A field that every item gets a value in, on the version that they all have."""
        schema = self.ask(Call.get(self.schema))
        field = {"key": "doubled", "type": "integer", "formula": "LEN({f0_text}) * 2 + 1"}
        with self.timed("A new calculated field"):
            self.ask(Call.json("PUT", self.schema, schema | {"fields": [*schema["fields"], field]}))
            self.finish(self.ask(Call.get("/api/v1/jobs"))["data"][0])
        print(f"  It changed {self.ask(Call.get('/api/v1/jobs'))['data'][0]['result']['changed']:,} items.", flush=True)

    def import_again(self) -> None:
        with self.timed("Import from the command line"):
            self.system.run("import", str(self.system.folder / "items.csv"), "--worktype", "Again")

    def set_policy(self, policy: str) -> None:
        """Behind Fieldkeep's back, to spare loading the items a second time."""
        self.system.stop()
        with closing(apsw.Connection(str(self.system.folder / "data" / "fieldkeep.sqlite3"))) as database:
            database.execute("UPDATE fk_schema SET policy = ?", [policy])
        self.system.start()

    def finish(self, job: dict[str, Any]) -> dict[str, Any]:
        while job["state"] in ("queued", "running"):
            time.sleep(0.5)
            job = self.ask(Call.get(f"/api/v1/jobs/{job['id']}"))
        if job["state"] != "succeeded":
            raise SystemExit(f"A job did not succeed: {job}")
        return job

    @contextmanager
    def timed(self, name: str) -> Iterator[None]:
        """While another client saves a new item ten times a second."""
        client = Client(self.system.server.port, self.system.client.headers)
        call = Call.json("POST", ITEMS, {"worktype": self.system.worktype["id"], "name": "Meanwhile"})
        waits, finished = [], threading.Event()

        def save() -> None:
            while not finished.wait(0.1):
                sent = time.perf_counter()
                client.send(call)
                waits.append(time.perf_counter() - sent)

        saver, started = threading.Thread(target=save, daemon=True), time.perf_counter()
        saver.start()
        yield
        finished.set()
        saver.join()
        saves = (
            f"{len(waits)} saves: median {statistics.median(waits) * 1000:.0f} ms, longest {max(waits) * 1000:.0f} ms"
        )
        self.seconds[name] = time.perf_counter() - started
        print(f"{name}: {self.seconds[name]:.1f} s; {saves}", flush=True)


def main(how_many: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        system = Fieldkeep("Fieldkeep", Path(folder) / "install", "")
        try:
            system.load(how_many)
            bench = Bench(system)
            bench.previews()
            bench.purge()
            bench.calculate()
            bench.upgrade()
            ratio = bench.seconds["Upgrade"] / bench.seconds["A new calculated field"]
            print(f"A new calculated field fills in at {ratio:.1f} times an upgrade's rate.")
            bench.import_again()
        finally:
            system.stop()


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 100_000)
