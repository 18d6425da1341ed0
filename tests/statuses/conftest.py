from dataclasses import dataclass

import pytest

from tests.changes.conftest import no_pauses  # noqa: F401
from tests.clients import Api
from tests.imports.conftest import load  # noqa: F401

FIELDS = [
    {"key": "amount", "title": "Amount", "type": "number"},
    {"key": "receipt", "title": "Receipt", "type": "text"},
    {"key": "approver", "title": "Approver", "type": "user"},
    {"key": "note", "title": "Note", "type": "text"},
]


@dataclass
class Claims:
    """An expense process: Open, Approved, Paid and Refused."""

    api: Api
    schema: dict
    worktype: dict
    statuses: dict

    def address(self, status):
        return f"worktypes/{self.worktype['id']}/statuses/{self.statuses[status]['id']}"

    def set(self, status, expect=None, **rules):
        return self.api.patch(self.address(status), rules, expect=expect)

    def add(self, by=None, expect=None, name="Taxi", **sent):
        builtins = {key: sent.pop(key) for key in ("status", "assignee", "override") if key in sent}
        body = {"worktype": self.worktype["id"], "name": name, "values": sent, **builtins}
        return (by or self.api).post("items", body, expect=expect)

    def change(self, item, by=None, expect=None, **body):
        return (by or self.api).patch(f"items/{item['id']}", body, expect=expect)

    def status_of(self, item):
        status = self.api.get(f"items/{item['id']}")["status"]
        return next(name for name, each in self.statuses.items() if each["id"] == status)

    def publish(self, fields, **more):
        self.schema = self.api.put(f"schemas/{self.schema['id']}", self.schema | {"fields": fields, **more})


@pytest.fixture
def make_claims(api):
    def make(*fields, **schema):
        schema = api.post("schemas", {"name": "Claim", "fields": [*FIELDS, *fields], **schema})
        worktype = api.post("worktypes", {"name": "Claim", "schema": schema["id"]})
        address, (_, second, third) = f"worktypes/{worktype['id']}", worktype["statuses"]
        api.patch(f"{address}/statuses/{second['id']}", {"name": "Approved"})
        api.patch(f"{address}/statuses/{third['id']}", {"name": "Paid"})
        api.post(f"{address}/statuses", {"name": "Refused", "category": "closed"})
        worktype = api.get(address)
        return Claims(api, schema, worktype, {each["name"]: each for each in worktype["statuses"]})

    return make


@pytest.fixture
def claims(make_claims):
    return make_claims()


@pytest.fixture
def member(api_as):
    return api_as("member")


@pytest.fixture
def designer(api_as):
    return api_as("designer")


def faults(answer):
    return [(each["path"], each["code"]) for each in answer["errors"]]
