from dataclasses import replace
from pathlib import Path

import pytest

from tests.genesys.conftest import sdk  # noqa: F401
from tests.journeys.person import Person
from webapp.app import create_app
from webapp.services.hosting.first_run import first_run_path
from webapp.services.hosting.install import open_install


@pytest.fixture
def app(settings, apps):
    """Here an install starts with nothing in it, not even the cast."""
    open_install(settings)
    key = replace(settings, data=Path(), database_url="")
    if key not in apps:
        apps[key] = create_app(settings)
    return apps[key]


@pytest.fixture
def arrive(chromium):
    """`arrive(link)`: somebody opens a link that they were given, in a browser of their own."""
    people = []

    def open_link(link):
        people.append(Person(chromium.new_context(viewport={"width": 1360, "height": 850}, reduced_motion="reduce")))
        people[-1].page.goto(link)
        return people[-1]

    yield open_link
    for person in people:
        person.page.context.close()
    assert [error for person in people for error in person.errors] == []


@pytest.fixture
def founder(live_url, arrive):
    """Has made the first account, at the link that a server prints."""
    person = arrive(live_url + first_run_path())
    person.fill("Email", "lead@example.com")
    person.create_account("Team lead")
    return person
