"""What grows with use is read a page at a time, and each entry is met once."""

import re

import pytest

from webapp.services.access import sign_ins, users
from webapp.services.lists import exports, search
from webapp.services.work import comments, items
from webapp.services.work.writer import ItemInput
from webapp.store.catalog import catalog
from webapp.store.database import writing


@pytest.mark.parametrize("sort", ["updated_at", "-updated_at", "name", "-name"])
def test_an_export_holds_each_item_once_though_items_are_edited_meanwhile(admin, api, make_worktype, monkeypatch, sort):
    monkeypatch.setattr(search, "MAX_LIMIT", 3)
    monkeypatch.setattr(exports, "_BATCH", 3)
    worktype = make_worktype()
    made = [api.post("items", {"worktype": worktype.id, "name": f"Pump {n:02}"})["id"] for n in range(20)]
    chunks = exports.export(admin, worktype.id, search.Search(sort=sort), "jsonl").chunks
    first = next(chunks)
    api.patch(f"items/{made[0]}", {"name": "Valve"})
    api.patch(f"items/{made[-1]}", {"name": "Boiler"})

    exported = b"".join([first, *chunks]).decode()
    assert first.count(b"\n") == 3
    assert [exported.count(each) for each in made] == [1] * 20


def test_an_items_activity_comes_in_pages_that_skip_hidden_edits(admin, api, visit_as, make_worktype):
    worktype = make_worktype({"key": "pay", "type": "integer", "visible_to": ["admin"]})
    number = api.post("items", {"worktype": worktype.id, "name": "Pump"})["number"]
    with writing():
        for n in range(55):
            items.update_item(admin, number, ItemInput({"name": f"Pump {n}"}, {}))
            comments.add_comment(admin, number, f"Remark {n}.")
        for n in range(60):
            items.update_item(admin, number, ItemInput({}, {"pay": n}))
    member = visit_as("member")

    pages = [member.get(f"/items/{number}")]
    while "Show earlier entries" in pages[-1].text:
        pages.append(member.click(pages[-1], "Show earlier entries"))
    shown = [[entry["id"] for entry in page.html.select("ol.timeline > li")] for page in reversed(pages)]
    assert [len(each) for each in shown] == [11, 50, 50]
    assert [each for page in shown for each in page if "change" in each] == [f"change-{n}" for n in range(1, 57)]
    assert [int(n) for page in reversed(pages) for n in re.findall(r"Remark (\d+)", page.text)] == list(range(55))
    assert member.get(f"/items/{number}?before=x").status == 400
    history = f"items/{items.get_item(admin, number).id}/history"
    assert [each["revision"] for each in api.get(history, last=2, before=10)["data"]] == [8, 9]
    assert api.get(history)["total"] == 116


def test_people_are_paged_and_found(visitor):
    with writing():
        for n in range(60):
            users.enrol(f"p{n}@example.com", f"Ørsted {n:02}", "", "UTC", "member", catalog().first_space)

    for address in ("/settings/people", "/settings/spaces/1"):
        first = visitor.get(address)
        listed = re.findall(r"Ørsted (\d\d)", f"{first.text} {visitor.click(first, 'Next').text}")
        assert ("Ørsted 59" in first.text, listed) == (False, [f"{n:02}" for n in range(60)])
        assert re.findall(r"Ørsted \d\d", visitor.submit(first, "Find", {"q": "ørsted 59"}).text) == ["Ørsted 59"]
    other = visitor.submit(visitor.get("/settings/spaces/2?q=p59"), "Add member")
    assert other.html.select_one(".rows").get_text().count("Ørsted 59") == 1


def test_a_persons_oldest_sign_in_makes_room(visit_as, monkeypatch):
    monkeypatch.setattr(sign_ins, "MOST_PER_USER", 2)
    browsers = [visit_as("admin"), *(visit_as("member") for _ in range(3))]
    assert [each.get("/account").url == "/account" for each in browsers] == [True, False, True, True]


def test_a_change_of_set_up_reloads_only_what_changed(api, make_worktype):
    orders, tickets = make_worktype(name="Order"), make_worktype(name="Ticket")
    before = catalog()
    schema = api.get(f"schemas/{tickets.schema.id}")
    api.put(f"schemas/{tickets.schema.id}", schema | {"fields": [{"key": "cost", "type": "number"}]})

    after = catalog().worktypes
    assert after[orders.number] is before.worktypes[orders.number]
    assert after[tickets.number].schema.revisions[1] is before.worktypes[tickets.number].schema.revisions[1]
    assert "values.cost" in after[tickets.number].columns
