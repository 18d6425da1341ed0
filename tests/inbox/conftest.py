import pytest

from webapp.services.hosting import housekeeping
from webapp.services.inbox import reminders

FIELDS = (
    {"key": "cost", "title": "Cost", "type": "number"},
    {"key": "margin", "title": "Margin", "type": "text", "visible_to": ["designer"]},
    {"key": "approver", "title": "Approver", "type": "user"},
)


class Office:
    """A worktype, in which the administrator acts unless somebody else is named."""

    def __init__(self, worktype, api_as):
        self.worktype, self._api_as, self._apis = worktype, api_as, {}

    def api(self, who="admin"):
        if who not in self._apis:
            self._apis[who] = self._api_as(who)
        return self._apis[who]

    def add(self, who="admin", **sent):
        return self.api(who).post("items", {"worktype": self.worktype.id, "name": "Leaking pump"} | sent)

    def change(self, item, who="admin", **sent):
        return self.api(who).patch(f"items/{item['id']}", sent)

    def comment(self, item, text, who="admin"):
        return self.api(who).post(f"items/{item['id']}/comments", {"text": text})

    def watch(self, item, *people):
        for who in people:
            self.api(who).put(f"items/{item['id']}/watch", None)

    def inbox(self, who, **query):
        """Does the server's background work first."""
        housekeeping.tell_people()
        reminders.remind()
        return self.api(who).get("notifications", **query)["data"]

    def kinds(self, who):
        return [each["kind"] for each in self.inbox(who)]

    def said(self, who):
        return [each["text"].removeprefix("#1 Leaking pump\n") for each in self.inbox(who)]


@pytest.fixture
def office(make_worktype, api_as):
    return Office(make_worktype(*FIELDS), api_as)
