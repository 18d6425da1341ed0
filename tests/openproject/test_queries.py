import base64
import json
import zlib
from datetime import UTC, datetime, timedelta

import pytest

from tests.openproject.packages import V3, choice, filters, name_of


@pytest.fixture
def subjects(op):
    def find(**query):
        found = op.get("work_packages", **{"filters": "[]"} | query)
        return [each["subject"] for each in found["_embedded"]["elements"]]

    return find


def test_a_status_that_is_found_by_name_works_on_every_type(packages, op, subjects):
    bugs, tasks = packages(name="Bug"), packages(name="Task")
    namesakes = op.get("statuses", filters=filters(name=["=", "Closed"]))["_embedded"]["elements"]
    closed = namesakes[0]["_links"]["self"]

    bugs.create({"status": closed}, subject="bug")
    changed = tasks.update(tasks.create(subject="task"), {"status": closed})
    tasks.create(subject="open")

    assert changed["_links"]["status"] == namesakes[1]["_links"]["self"]
    for each in namesakes:
        assert subjects(filters=filters(status=["=", each["id"]])) == ["bug", "task"]
        assert subjects(filters=filters(status=["!", each["id"]])) == ["open"]
        assert subjects(filters=filters(status=["=", each["id"]], type=["=", tasks.worktype.number])) == ["task"]
    tasks.create({"status": {"href": f"{V3}/statuses/999"}}, expect=422)


def test_text_and_list_operators(packages, subjects):
    work = packages(choice("parts", "a", "b", type="multienum"))
    a, b = work.option("parts", "a"), work.option("parts", "b")
    work.create({"parts": [a]}, subject="Fix the pump", description={"raw": "valve"})
    work.create({"parts": [a, b]}, subject="Valve")
    work.create(subject="Hall 2")

    for name, rule, expected in [
        ("subject_or_id", ["**", "2"], ["Valve", "Hall 2"]),
        ("subjectOrId", ["**", "#1"], ["Fix the pump"]),
        ("subjectOrId", ["**", "2"], ["Valve", "Hall 2"]),
        ("subjectOrId", ["**", "valve"], ["Fix the pump", "Valve"]),
        ("typeahead", ["**", "valve"], ["Valve"]),
        ("subject", ["~", "fix pump"], ["Fix the pump"]),
        ("subject", ["!~", "fix pump"], ["Valve", "Hall 2"]),
        ("description", ["!~", "valve"], ["Valve", "Hall 2"]),
        ("parts", ["&=", work.options["parts", "a"], work.options["parts", "b"]], ["Valve"]),
    ]:
        assert subjects(filters=filters(**{work[name]: rule})) == expected, (name, rule)


def test_dates_relative_to_today(packages, op, subjects):
    work, today, offsets = packages({"key": "day", "type": "date"}), datetime.now(UTC).date(), (-9, -2, 0, 2, 9)
    for days in offsets:
        day = (today + timedelta(days)).isoformat()
        work.create(subject=str(days), dueDate=day, day=day)

    for rule, expected in [
        (["t"], [0]),
        (["w"], [days for days in offsets if 0 <= today.weekday() + days < 7]),
        (["t-", "2"], [-2]),
        (["t+", "2"], [2]),
        ([">t-", "2"], [-2, 0]),
        (["<t-", "2"], [-9, -2]),
        (["<t+", "2"], [0, 2]),
        ([">t+", "3"], [9]),
    ]:
        for name in ("dueDate", work["day"]):
            assert subjects(filters=filters(**{name: rule})) == list(map(str, expected)), (name, rule)
    for wrong in (filters(dueDate=["t-", "soon"]), filters(dueDate=["t-"]), filters(subject=["t"])):
        op.get("work_packages", filters=wrong, expect=400)


def test_every_sort_key_counts(packages, op, subjects):
    bugs, tasks = packages(name="Bug"), packages(name="Task")
    for work, subject, rank in ((tasks, "a", 1), (bugs, "d", 1), (tasks, "c", 2), (bugs, "b", 1)):
        work.create(subject=subject, priorityNumber=rank)

    def order(*keys, **query):
        return "".join(subjects(sortBy=json.dumps([key.split() for key in keys]), **query))

    assert order("type asc") == "dbac"
    assert order("type desc", "subject desc") == "cadb"
    assert order("type asc", pageSize=3, offset=2) == "c"
    assert order("type asc", filters=filters(subject=["!", "d"])) == "bac"
    assert order("project desc", "subject asc") == "abcd"
    assert order("priorityNumber asc", "id desc") == "bdac"
    assert order("priorityNumber asc", "subject desc") == "dbac"
    assert order("id desc", "subject asc") == "bcda"
    assert order("priorityNumber desc", "id asc") == "cadb"
    assert [each["name"] for each in op.get("types", sortBy='[["name","desc"]]')["_embedded"]["elements"]] == [
        "Task",
        "Bug",
    ]
    op.get("types", sortBy='[["colour","desc"]]', expect=400)


def packed(content):
    return base64.encodebytes(zlib.compress(content)).decode()


def test_no_argument_is_ignored(packages, op):
    work = packages()
    for subject in ("pump", "valve", "pump room"):
        work.create(subject=subject)
    sent = {"filters": filters(subject=["~", "pump"]), "sortBy": '[["id","desc"]]', "pageSize": 1}

    page = op.get("work_packages", eprops=packed(json.dumps(sent).encode()))

    assert (page["total"], page["_embedded"]["elements"][0]["subject"]) == (2, "pump room")
    assert op.get(page["_links"]["nextByOffset"]["href"])["_embedded"]["elements"][0]["subject"] == "pump"
    assert op.get("work_packages", select="total,elements/id,elements/type", pageSize=1) == {
        "total": 3,
        "_embedded": {"elements": [{"id": 1, "_links": {"type": work.type | {"title": "Work order"}}}]},
    }
    assert op.get("work_packages/available_projects", filters=filters(name=["=", "none"]))["total"] == 0
    for wrong in ("x", packed(b"[]"), packed(b"{}" + b" " * 200_000), packed(b"{}")[:-6]):
        assert name_of(op.get("work_packages", eprops=wrong, expect=400)) == "InvalidQuery"
    op.get("work_packages", timestamps="P-1D,PT0S", expect=400)
    op.get("work_packages/1", timestamps="P-1D", expect=400)
    assert op.get("work_packages/1", timestamps="P-1D,PT0S") == op.get("work_packages/1")
    op.get("types", timestamps="P-1D")


def test_resources_have_the_members_that_openproject_requires(packages, op, api):
    work = packages()
    package = work.create()
    file = api.client.post("/api/v1/files?name=a.txt", data=b"abc", headers={"Authorization": f"Bearer {api.token}"})
    attachment = op.get(f"attachments/{file.json['id']}")

    assert {"id", "name", "color", "position", "isDefault", "isMilestone", "createdAt", "updatedAt"} <= set(
        op.get(work.type["href"])
    )
    assert {"self", "schema", "ancestors", "author", "priority", "project", "status", "type"} <= set(package["_links"])
    assert {"title", "fileName", "description", "contentType", "createdAt"} <= set(attachment)
    assert {"self", "container", "author", "downloadLocation"} <= set(attachment["_links"])
    assert attachment["digest"]["hash"] == "900150983cd24fb0d6963f7d28e17f72"
    assert op.patch(package["_links"]["self"]["href"], package)["lockVersion"] == package["lockVersion"]
