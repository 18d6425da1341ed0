import json
import os
import subprocess
from pathlib import Path

import pytest
from openproject.client import Client
from openproject.exceptions import APIError, AuthenticationError

from tests.openproject.packages import choice
from tests.tools import pyopenproject_python


@pytest.fixture
def work(packages, monkeypatch):
    for name in [each for each in os.environ if each.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    return packages(
        {"key": "cost", "title": "Cost", "type": "number", "min": 0}, choice("kind", "repair", title="Kind")
    )


def test_pyopenproject_discovers_the_fields_and_works_with_them(work, op, live_url):
    command = [pyopenproject_python(), Path(__file__).with_name("with_pyopenproject.py"), live_url, op.token]

    ran = subprocess.run(command, capture_output=True, text=True, timeout=120)

    assert ran.returncode == 0, ran.stderr
    assert json.loads(ran.stdout) == {
        "schemas": [True],
        "blank form": ["project", "subject", "type"],
        "statuses": ["Open", "In progress", "Closed"],
        "users": 5,
        "listed": 22,
        "changed": [12.5, "repair", 2],
        "stale": True,
        "cheap": [3, 4],
    }


def test_openproject_creates_changes_and_deletes(work, op, serve):
    url = serve().url
    client = Client(url, op.token)
    project = client.projects.view(client.projects.list()["_embedded"]["elements"][0]["id"])
    [kind] = client.projects.list_types(project["id"])["_embedded"]["elements"]
    closed = client.statuses.view(client.statuses.list()["_embedded"]["elements"][-1]["id"])
    links = {"project": project["_links"]["self"], "type": client.types.view(kind["id"])["_links"]["self"]}

    made = client.work_packages.create(subject="Fix the pump", custom_field_1=5, due_date="2026-03-01", _links=links)

    assert client.work_packages.list()["_embedded"]["elements"] == [made]
    with pytest.raises(APIError, match="PropertyConstraintViolation"):
        client.work_packages.update(made["id"], lock_version=1, custom_field_1=-1)
    client.work_packages.update(made["id"], lock_version=1, _links={"status": closed["_links"]["self"]})
    read = client.work_packages.view(made["id"])
    assert (read["customField1"], read["dueDate"], read["_links"]["status"]["title"]) == (5, "2026-03-01", "Closed")
    client.work_packages.delete(made["id"])
    with pytest.raises(APIError, match="NotFound"):
        client.work_packages.view(made["id"])
    with pytest.raises(AuthenticationError):
        Client(url, "wrong").types.list()
