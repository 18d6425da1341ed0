import pytest

from tests.editor.designer import Designer


@pytest.fixture
def design(api, visitor):
    """`design({"key": "cost", "type": "number"}, policy="live")`: a published schema, open in its editor."""

    def start(*fields, name="Work order", **document):
        schema = api.post("schemas", {"name": name, "fields": list(fields), **document})
        return Designer(visitor, api, schema)

    return start
