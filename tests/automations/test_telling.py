"""The notifications that automations send."""

from webapp.services.automations import queue


def told(api):
    queue.work()
    return [each["text"] for each in api.get("notifications")["data"] if each["kind"] == "automation"]


def test_people_and_person_fields_are_told_once_each(desk, api, api_as, cast):
    people = ["assignee", "values.approver", cast["admin"].email]
    desk.automate("created", {"notify": people, "message": "Urgent: {@name} (#{@number}, {urgency})"})
    desk.add(values={"approver": cast["member"].id, "urgency": "high"}, assignee=cast["member"].id)
    for reader in (api, api_as("member")):
        (text,) = told(reader)
        assert "Urgent: Pothole (#1, High)" in text
    assert told(api_as("viewer")) == []


def test_its_owner_is_told_of_failures_at_most_once_an_hour(desk, api_as, clock):
    owner = api_as("designer")
    desk.automate("created", {"set": {"values.count": "1 / {other}"}}, api=owner)
    for _ in range(3):
        desk.add(values={"other": 0})
    (text,) = told(owner)
    assert "Your automation “Helper” failed." in text
    clock.advance(hours=2)
    desk.add(values={"other": 0})
    assert len(told(owner)) == 2
