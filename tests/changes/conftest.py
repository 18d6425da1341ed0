import pytest

from webapp.services.background import jobs


class Desk:
    """A schema and its worktype, driven through the API."""

    def __init__(self, api, fields, **document):
        self.api = api
        name = document.pop("name", "Work order")
        self.id = api.post("schemas", {"name": name, "fields": list(fields), **document})["id"]
        self.worktype = api.post("worktypes", {"name": name, "schema": self.id})

    @property
    def schema(self):
        return self.api.get(f"schemas/{self.id}")

    def add(self, *all_values):
        bodies = ({"worktype": self.worktype["id"], "name": "Pump", "values": values} for values in all_values)
        return [self.api.post("items", body) for body in bodies]

    def read(self, items):
        return [(each["version"], each["values"]) for each in (self.api.get(f"items/{item['id']}") for item in items)]

    def changed(self, **changes):
        """The schema with rules set on fields, by key. None removes a field, and an unknown key adds one."""
        schema = self.schema
        fields = {field["key"]: field for field in schema["fields"]}
        kept = {key: fields.get(key, {"key": key}) | rules for key, rules in changes.items() if rules is not None}
        gone = {key for key, rules in changes.items() if rules is None}
        return schema | {"fields": [field for key, field in (fields | kept).items() if key not in gone]}

    def publish(self, expect=None, purge=False, **changes):
        query = {"purge": "true"} if purge else None
        return self.api.put(f"schemas/{self.id}", self.changed(**changes), expect=expect, query_string=query)

    def affected(self, api=None, **changes):
        """For each breaking change, by the rule or else the kind."""
        preview = (api or self.api).post(f"schemas/{self.id}/preview", self.changed(**changes))
        return {each["rule"] or each["kind"]: each["affected"] for each in preview["changes"] if each["breaking"]}

    def start_upgrade(self, before=1, after=2, expect=None, **body):
        return self.api.post(f"schemas/{self.id}/upgrades", {"from": before, "to": after, **body}, expect=expect)

    def upgrade(self, *versions, **body):
        return self.finish(self.start_upgrade(*versions, **body))

    def undo(self, job):
        return self.finish(self.api.post(f"jobs/{job['id']}/undo"))

    def finish(self, job):
        jobs.run_pending()
        job = self.api.get(f"jobs/{job['id']}")
        assert job["state"] == "succeeded", job
        return job


@pytest.fixture
def desk(api):
    return lambda *fields, **document: Desk(api, fields, **document)


@pytest.fixture(autouse=True)
def no_pauses(monkeypatch):
    monkeypatch.setattr(jobs, "PAUSE_SECONDS", 0)


@pytest.fixture
def two_at_a_time(monkeypatch):
    monkeypatch.setattr(jobs, "FIRST_BATCH", 2)
    monkeypatch.setattr(jobs, "LARGEST_BATCH", 2)
