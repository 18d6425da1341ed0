"""Items that many people watch, for `benchmarks.automations --watchers N`."""

from benchmarks import workload
from benchmarks.fieldkeep import Fieldkeep
from benchmarks.serving import Call, Client
from webapp.services.access import users
from webapp.services.actor import OPERATOR, load_actor
from webapp.services.hosting.install import open_install
from webapp.services.inbox.watching import set_watching
from webapp.settings import Settings
from webapp.store.database import db, writing

_EMAIL = "watcher-{}@example.com"


def add_items(server: Fieldkeep, how_many: int) -> list[str]:
    server.client.reconnect()
    return [item["id"] for item in server.client.ask(server.creating_many(workload.rows(how_many, seed=4)))["data"]]


def add_watchers(server: Fieldkeep, database_url: str, ids: list[str], how_many: int) -> None:
    """It calls the services, since thousands of requests would take longer than the benchmark."""
    open_install(Settings(data=server.folder / "data", database_url=database_url))
    for number in range(how_many):
        with writing():
            watcher = load_actor(users.add_user(OPERATOR, _EMAIL.format(number), "member").number)
            assert watcher
            for item in ids:
                set_watching(watcher, item, watching=True)
    db.close()


def check_told(server: Fieldkeep, ids: list[str]) -> None:
    token = server.run("token", "create", _EMAIL.format(0)).strip()
    watcher = Client(server.server.port, {"Authorization": f"Bearer {token}"})
    told = watcher.ask(Call.get("/api/v1/notifications", limit=500))["data"]
    if {each["item"] for each in told} != set(ids):
        raise SystemExit("A watcher was not told of every item that changed.")
