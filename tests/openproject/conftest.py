from base64 import b64encode

import pytest

from tests.clients import Api
from tests.openproject.packages import V3, Packages


class OpenProject(Api):
    @property
    def headers(self):
        return {"Authorization": f"Basic {b64encode(f'apikey:{self.token}'.encode()).decode()}"}

    def call(self, method, path, body=None, **options):
        return super().call(
            method, path if path.startswith("/") else f"{V3}/{path}", body, headers=self.headers, **options
        )


@pytest.fixture
def op_as(app, api_as):
    return lambda who: OpenProject(app, api_as(who).token)


@pytest.fixture
def op(op_as):
    return op_as("admin")


@pytest.fixture
def packages(op, api, make_worktype):
    return lambda *fields, **document: Packages(op, api, make_worktype(*fields, **document))
