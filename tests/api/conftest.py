import pytest


class Work:
    """A schema and its worktype, driven through the API."""

    def __init__(self, api, fields, name="Work order", **document):
        self.api = api
        self.id = api.post("schemas", {"name": name, "fields": list(fields), **document}, expect=201)["id"]
        self.worktype = api.post("worktypes", {"name": name, "schema": self.id}, expect=201)["id"]

    def read(self):
        return self.api.get(f"schemas/{self.id}")

    def edited(self, *, add=(), remove=(), change=None, **settings):
        """The latest revision with some fields added, removed or changed, by key."""
        document = self.read()
        kept = [
            field | (change or {}).get(field["key"], {}) for field in document["fields"] if field["key"] not in remove
        ]
        return document | {"fields": [*kept, *add]} | settings

    def publish(self, *, expect=200, purge=False, **edits):
        return self.api.put(f"schemas/{self.id}{'?purge=true' * purge}", self.edited(**edits), expect=expect)

    def preview(self, **edits):
        return self.api.post(f"schemas/{self.id}/preview", self.edited(**edits))

    def create(self, values=None, *, expect=201, api=None, **builtins):
        body = {"worktype": self.worktype, "name": "An item", "values": values or {}, **builtins}
        return (api or self.api).post("items", body, expect=expect)

    def update(self, item, values=None, *, expect=200, api=None, **builtins):
        return (api or self.api).patch(f"items/{item['id']}", {"values": values or {}, **builtins}, expect=expect)

    def get(self, item):
        return self.api.get(f"items/{item['id']}")

    def history(self, item):
        return self.api.get(f"items/{item['id']}/history")["data"]

    def find(self, *filters, **query):
        return [item["id"] for item in self.api.get("items", worktype=self.worktype, filter=filters, **query)["data"]]


@pytest.fixture
def work(api):
    return lambda *fields, **document: Work(api, fields, **document)
