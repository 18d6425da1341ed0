import pytest

from tests.clients import Api


class FieldAware(Api):
    def call(self, method, path, body=None, **options):
        return super().call(method, path, body, headers={"Authorization": f"Token {self.token}"}, **options)


@pytest.fixture
def fieldaware_as(app, api_as):
    return lambda who: FieldAware(app, api_as(who).token)


@pytest.fixture
def fieldaware(fieldaware_as):
    return fieldaware_as("designer")


@pytest.fixture
def declare(fieldaware):
    def post(key, type="Text", entity_class="Job", expect=201, **attributes):
        body = {"key": key, "name": key.capitalize(), "type": type, "entityClass": entity_class, **attributes}
        return fieldaware.post("/settings/customfields/", body, expect=expect)

    return post


@pytest.fixture
def edit_natively(api):
    """Change the fields of a class's schema through the native API, as the editor would."""

    def edit(change):
        schema = api.get(f"schemas/{api.get('schemas')['data'][0]['id']}")
        change(schema["fields"])
        return api.put(f"schemas/{schema['id']}", schema)

    return edit
