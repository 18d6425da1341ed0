import pytest

from webapp.services.automations import queue

FIELDS = (
    {
        "key": "urgency",
        "title": "Urgency",
        "type": "enum",
        "options": [{"key": "low", "title": "Low"}, {"key": "high", "title": "High"}],
    },
    {
        "key": "team",
        "title": "Team",
        "type": "enum",
        "options": [{"key": "roads", "title": "Roads"}, {"key": "parks", "title": "Parks"}],
    },
    {"key": "count", "title": "Count", "type": "integer"},
    {"key": "other", "title": "Other", "type": "integer"},
    {"key": "visit", "title": "Visit", "type": "date"},
    {"key": "approver", "title": "Approver", "type": "user"},
    {"key": "salary", "title": "Salary", "type": "integer", "visible_to": ["admin"]},
)


class Desk:
    """A worktype of requests, used through the API."""

    def __init__(self, api, worktype):
        self.api, self.worktype = api, worktype

    def automate(self, on, *then, api=None, expect=None, **more):
        on = {"event": on} if isinstance(on, str) else on
        body = {"worktype": self.worktype.id, "name": "Helper", "on": on, "then": list(then)}
        body |= {name.removesuffix("_"): each for name, each in more.items()}
        return (api or self.api).post("automations", body, expect=expect)

    def add(self, name="Pothole", values=None, **builtins):
        return self.api.post("items", {"worktype": self.worktype.id, "name": name, "values": values or {}, **builtins})

    def change(self, item, **values):
        return self.api.patch(f"items/{item['id']}", {"values": values})

    def read(self, item):
        queue.work()
        return self.api.get(f"items/{item['id']}")

    def items(self):
        queue.work()
        return self.api.get("items", worktype=self.worktype.id, sort="number")["data"]

    def runs(self, automation, **query):
        queue.work()
        return self.api.get(f"automations/{automation['id']}/runs", **query)["data"]


@pytest.fixture
def desk(api, make_worktype):
    return Desk(api, make_worktype(*FIELDS, name="Request"))
