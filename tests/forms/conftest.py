"""Making items, changing schemas and reading forms, in a line each."""

import pytest

from webapp.services.work import items
from webapp.services.work.writer import ItemInput


@pytest.fixture
def make_item(admin):
    def make(worktype, values=None, **builtins):
        return items.create_item(admin, worktype.id, ItemInput({"name": "Pump"} | builtins, values or {}))

    return make


@pytest.fixture
def stored(admin):
    """The values of the item with this number."""
    return lambda number=1: items.get_item(admin, number, trashed_too=True).values


@pytest.fixture
def republish(api):
    """`republish(worktype, lambda fields: ...)`, where `fields` is by key and is changed in place."""

    def publish(worktype, change):
        document = api.get(f"schemas/{worktype.schema.id}")
        fields = {field["key"]: field for field in document["fields"]}
        change(fields)
        api.put(f"schemas/{worktype.schema.id}?purge=true", document | {"fields": list(fields.values())})

    return publish
