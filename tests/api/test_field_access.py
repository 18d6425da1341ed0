"""A field that a role may not see leaks nowhere."""

import pytest

from tests.api.answers import faults

SALARY = {"key": "salary", "title": "Salary", "type": "text", "required": True}
NOTE = {"key": "note", "type": "text"}


@pytest.fixture
def staff(work):
    """With an item on version 1, in which the field was not yet restricted."""
    staff = work(SALARY, NOTE)
    staff.item = staff.update(staff.create({"salary": "secret-1"}), {"salary": "secret-2"})
    staff.publish(change={"note": {"max_length": 50}})
    assert staff.publish(change={"salary": {"visible_to": ["designer"]}})["version"] == 2
    return staff


def test_it_is_in_no_answer_whatever_the_items_version(api_as, staff):
    member, item, schema = api_as("member"), f"items/{staff.item['id']}", f"schemas/{staff.id}"
    paths = [item, f"{item}/history", "items", "schemas", schema, f"{schema}/versions", f"{schema}/diff"]
    answers = [member.get(path) for path in (*paths, f"{schema}/versions/1/json-schema")]
    answers += [staff.update(staff.item, {"note": "Edited"}, api=member), member.get("items", sort="x", expect=400)]
    answers += [staff.update(staff.item, {"salry": "x"}, api=member, expect=422)]

    assert "salary" not in str(answers).lower()
    assert "secret" not in str(answers)
    assert api_as("designer").get(item)["values"] == {"salary": "secret-2", "note": "Edited"}


def test_it_cannot_be_filtered_sorted_or_searched(api, api_as, staff):
    member = api_as("member")

    member.get("items", filter="values.salary:eq:secret-2", expect=400)
    member.get("items", sort="values.salary", expect=400)
    assert (member.get("items", q="secret")["total"], api.get("items", q="secret")["total"]) == (0, 1)


def test_writing_it_gets_the_answer_of_a_field_that_does_not_exist(api_as, staff):
    member = api_as("member")
    hidden, absent = (
        staff.update(staff.item, {key: "secret-2"}, api=member, expect=422) for key in ("salary", "xyzzyx")
    )

    assert str(hidden).replace("salary", "xyzzyx") == str(absent)


def test_it_is_not_required_of_those_who_cannot_see_it(api, api_as, staff):
    member = api_as("member")
    item = staff.create(api=member)
    member.delete(f"items/{item['id']}")

    assert member.post(f"items/{item['id']}/restore")["values"] == {}
    assert faults(staff.create(expect=422)) == {"salary": "required"}


def test_a_role_that_may_only_see_a_field_cannot_change_it(api_as, work):
    orders, member = work(SALARY | {"editable_by": ["admin"]}, NOTE), api_as("member")
    item = orders.create({"salary": "1"})

    assert faults(orders.update(item, {"salary": None}, api=member, expect=422)) == {"salary": "forbidden"}
    assert orders.update(item, {"salary": "1", "note": "x"}, api=member)["values"] == {"salary": "1", "note": "x"}


@pytest.mark.parametrize("seen_by", [[], ["designer"], ["admin", "member"]])
@pytest.mark.parametrize("removed_first", [False, True])
def test_nobody_can_reveal_a_field_that_they_may_not_see(api, api_as, work, seen_by, removed_first):
    staff, designer = work(SALARY | {"visible_to": ["admin"]}, NOTE), api_as("designer")
    item = staff.create({"salary": "secret-1"})
    revealing = staff.edited(change={"salary": {"visible_to": seen_by}})
    if removed_first:
        revealing["revision"] = designer.put(f"schemas/{staff.id}", staff.edited(remove=["salary"]))["revision"]

    assert faults(designer.put(f"schemas/{staff.id}", revealing, expect=409)) == {"salary": "forbidden"}
    assert "secret" not in str(designer.get(f"items/{item['id']}"))
    api.put(f"schemas/{staff.id}", revealing)
