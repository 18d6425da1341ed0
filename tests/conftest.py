"""A real database for each test, and the cast: admin, designer, member, viewer, and an outsider from another space."""

import gc
import os
import shutil
import threading
from dataclasses import replace
from pathlib import Path

import pytest
from click.testing import CliRunner
from werkzeug.security import generate_password_hash

from tests.clients import PASSWORD, Api, Visitor, email_of
from tests.clocks import MovableClock
from tests.servers import Server, environment_of, serving
from tests.steadiness import steps_of_any_length, within_one_day  # noqa: F401
from tests.tools import missing
from webapp.app import create_app
from webapp.cli import main
from webapp.schema.envelope import read_envelope
from webapp.services.access import tokens, users
from webapp.services.actor import OPERATOR, load_actor
from webapp.services.design import publishing
from webapp.services.hosting import housekeeping
from webapp.services.hosting.install import open_install
from webapp.services.structure import worktypes
from webapp.settings import Settings
from webapp.store.catalog import changing_setup
from webapp.store.database import SQLITE_FILE, db, writing
from webapp.store.index import volumes
from webapp.store.models.accounts import MembershipRow, SpaceRow, UserRow
from webapp.store.snapshot import replace_rows
from webapp.store.sqlite import SqliteFile

POSTGRES = os.environ.get("FIELDKEEP_TEST_POSTGRES", "")
"""The URL of a server on which the tests may create databases. Unset, they run on SQLite."""

CAST = ("admin", "designer", "member", "viewer", "outsider")

_LISTED = Path(__file__).with_name("both_databases.txt").read_text().splitlines()
ON_BOTH_DATABASES = {Path(__file__).parent / f"{line}.py" for line in _LISTED if line and not line.startswith("#")}
assert all(path.exists() for path in ON_BOTH_DATABASES), "both_databases.txt names a file that is gone"

gc.set_threshold(20_000)  # As the command does.


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "postgres_url" in item.fixturenames:
            item.add_marker("database")
        if "chromium" in item.fixturenames:
            item.add_marker("browser")
        elif "postgres_url" in item.fixturenames and item.path in ON_BOTH_DATABASES:
            item.add_marker("both_databases")


@pytest.fixture(scope="session")
def samples():
    folder = Path(__file__).parents[2] / "shared" / "samples"
    if not folder.is_dir():
        pytest.skip("the public sample files are not beside this clone")
    return folder


@pytest.fixture(scope="session")
def postgres_url():
    if not POSTGRES:
        yield ""
        return
    import psycopg

    name = f"fieldkeep_test_{os.getpid()}"
    with psycopg.connect(POSTGRES, autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name}")
        yield f"{POSTGRES.rpartition('/')[0]}/{name}"
        server.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def settings(request, tmp_path, postgres_url):
    """Those of an install with nothing in it. `@pytest.mark.settings(max_fields=3)` changes some."""
    changed = {}
    for mark in request.node.iter_markers("settings"):
        changed = mark.kwargs | changed
    # The cast replaces every row, and so can keep the tables of the test before.
    from_scratch = postgres_url and "cast" not in request.fixturenames
    if from_scratch:
        _drop_tables(postgres_url)
    yield Settings(**{"data": tmp_path / "data", "database_url": postgres_url} | changed)
    if db.obj is not None:
        db.close()
    if from_scratch:
        _drop_tables(postgres_url)


def _drop_tables(url):
    import psycopg

    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute("DROP SCHEMA public CASCADE; CREATE SCHEMA public")


@pytest.fixture(scope="session")
def cast_file(tmp_path_factory):
    """A database that holds the cast, made once and copied for each test."""
    folder = tmp_path_factory.mktemp("cast")
    open_install(Settings(data=folder))
    quick_hash = generate_password_hash(PASSWORD, "pbkdf2:sha256:1")
    with changing_setup():
        rows = {who: users.add_user(OPERATOR, email_of(who), who.replace("outsider", "designer")) for who in CAST}
        UserRow.update(password_hash=quick_hash).execute()
        elsewhere = SpaceRow.create(name="Elsewhere")
        MembershipRow.update(space=elsewhere.number).where(MembershipRow.user == rows["outsider"].number).execute()
    db.close()
    return folder / SQLITE_FILE


@pytest.fixture
def cast(settings, cast_file):
    """The actors, by name, in an open install."""
    if not settings.database_url:
        settings.data.mkdir(parents=True, exist_ok=True)
        shutil.copy(cast_file, settings.data)
    open_install(settings)
    if settings.database_url:
        with SqliteFile(cast_file) as source, writing():
            replace_rows(source, db.obj)
    else:
        db.pragma("synchronous", "off", permanent=True)  # Real servers, as in `serve`, keep waiting for the disk.
    return {who: load_actor(number) for number, who in enumerate(CAST, 1)}


@pytest.fixture
def admin(cast):
    return cast["admin"]


@pytest.fixture(scope="session")
def apps():
    """By their settings. Compiling routes and templates anew would be most of what a test costs."""
    return {}


@pytest.fixture
def app(settings, cast, apps):
    """Shared with other tests, but for its `config`. To add a route or a hook, call `create_app(settings)`."""
    key = replace(settings, data=Path(), database_url="")
    if key not in apps:
        apps[key] = create_app(settings)
    app = apps[key]
    config = dict(app.config)
    app.testing = True
    yield app
    app.config.clear()
    app.config.update(config)


@pytest.fixture
def api_as(app):
    return lambda who: Api(app, tokens.create_token(OPERATOR, users.find_user(OPERATOR, email_of(who))))


@pytest.fixture
def api(api_as):
    return api_as("admin")


@pytest.fixture
def visit_as(app):
    def signed_in(who):
        visitor = Visitor(app)
        assert visitor.sign_in(email_of(who)).status in (302, 303)
        return visitor

    return signed_in


@pytest.fixture
def visitor(visit_as):
    return visit_as("admin")


@pytest.fixture
def make_worktype(admin):
    """`make_worktype({"key": "cost", "type": "number"}, policy="live")`: a schema and its worktype."""

    def make(*fields, name="Work order", **document):
        schema = publishing.create_schema(admin, read_envelope({"name": name, "fields": list(fields), **document}))
        return worktypes.create_worktype(admin, name=name, schema=schema.id)

    return make


@pytest.fixture
def small_volumes(monkeypatch):
    """So that a few items span several volumes of the index. Not for a test that starts another process."""
    monkeypatch.setattr(volumes, "ITEMS", 5)


@pytest.fixture
def clock(monkeypatch):
    """`clock.set("2020-01-31T09:00Z")`, `clock.advance(days=1)`. It ticks on from noon tomorrow, in this process."""
    return MovableClock(monkeypatch)


@pytest.fixture
def cli(settings):
    runner = CliRunner(env=environment_of(settings), catch_exceptions=False)
    return lambda *arguments, **options: runner.invoke(main, [str(each) for each in arguments], **options)


@pytest.fixture
def live_url(app):
    """The app on loopback, running its jobs."""
    with serving(app) as url:
        stopping = threading.Event()
        threads = housekeeping.start(stopping, poll_seconds=0.1)
        yield url
        stopping.set()
        for thread in threads:
            thread.join()


@pytest.fixture
def serve(settings, tmp_path):
    """`serve("--workers", 2)`: the real command on the test's install. Slower to start than `live_url`."""
    servers = []

    def start(*arguments, wait=True, settings=settings, **options):
        servers.append(Server(settings, tmp_path / f"server-{len(servers)}.log", arguments, **options))
        return servers[-1].wait_until_ready() if wait else servers[-1]

    yield start
    for server in servers:
        server.kill()
        print(server.output)


@pytest.fixture(scope="session")
def chromium():
    # The headless shell is the same engine without a window's toolbars, which cost as much again to start.
    installed = filter(None, map(shutil.which, ("chromium-headless-shell", "chromium", "chromium-browser")))
    path = os.environ.get("FIELDKEEP_TEST_CHROMIUM") or next(installed, None)
    if not path:
        missing("Chromium", "apt-get install chromium-headless-shell, or name yours in FIELDKEEP_TEST_CHROMIUM")
    from playwright.sync_api import sync_playwright

    from tests.browsers import Chromium

    with sync_playwright() as playwright, pytest.MonkeyPatch.context() as patch:
        yield Chromium(playwright.chromium.launch(executable_path=path), patch)


@pytest.fixture
def browse(chromium, live_url):
    """`browse("member", java_script_enabled=False)`: a signed-in Chromium page; with None, a signed-out one."""
    contexts, errors = [], []

    def open_page(who="admin", **options):
        contexts.append(chromium.new_context(base_url=live_url, **options))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: errors.append(error))
        if who:
            page.goto("/sign-in")
            page.fill("[name=email]", email_of(who))
            page.fill("[name=password]", PASSWORD)
            page.get_by_role("button", name="Sign in").click()
            page.wait_for_url(lambda url: "/sign-in" not in url)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not errors
