from tests.lists.conftest import LIST, names
from webapp.services.background import jobs


def form_for(visitor, *items, button="Edit"):
    return visitor.submit(visitor.get(LIST), button, {"item": [item.number for item in items]})


def values(api, item):
    return api.get(f"items/{item.id}")["values"]


def test_only_the_ticked_fields_of_the_ticked_items_change_and_undo_puts_them_back(visitor, api, worktype, add):
    kept, cleared, other = add("a", note="Mine", cost=5), add("b", note=None), add("c", cost=1)
    closed = list(worktype.statuses)[-1]
    sent = {"change": ["status", "values.cost"], "status": closed, "values.note": "not ticked"}
    job = visitor.submit(form_for(visitor, kept, cleared), "Change 2 items", sent)
    assert "2 changed" in job.text
    assert [values(api, each) for each in (kept, cleared, other)] == [{"note": "Mine"}, {}, {"note": "N/A", "cost": 1}]
    assert names(visitor.get(f"{LIST}?filter=status:eq:Closed")) == ["b", "a"]
    visitor.submit(job, "Undo it")
    assert (values(api, kept)["cost"], names(visitor.get(f"{LIST}?filter=status:eq:Closed"))) == (5, [])


def test_a_whole_filter_is_edited_in_the_background_even_where_the_edit_leaves_the_filter(visitor, add, monkeypatch):
    monkeypatch.setattr(jobs, "QUICK_ITEMS", 0)
    monkeypatch.setattr(jobs, "FIRST_BATCH", 2)
    for kind in ["net"] * 5 + ["net1"]:
        add(kind, kind=kind)
    form = visitor.click(visitor.get(f"{LIST}?filter=values.kind:eq:net"), "Edit all 5 items")
    add("late", kind="net")
    sent = {"change": "values.kind", "values.kind": "desk"}
    asked_again = visitor.submit(form, "Change 5 items", sent)
    assert "now comes to 6 items, not 5" in asked_again.text
    job = visitor.submit(asked_again, "Change 6 items")
    add("too late", kind="net")
    jobs.run_pending()
    assert "6 changed" in visitor.get(job.url).text
    assert names(visitor.get(f"{LIST}?filter=values.kind:ne:desk")) == ["too late", "net1"]


def test_entries_are_added_to_and_removed_from_each_list(visitor, api, add):
    one, other = add(parts=["Seal", "belt"]), add()
    for mode, text, expected in (
        ("add", "seal, hose", [["Seal", "belt", "hose"], ["seal", "hose"]]),
        ("remove", "SEAL", [["belt", "hose"], ["hose"]]),
        ("replace", "", [None, None]),
    ):
        sent = {"change": "values.parts", "mode.values.parts": mode, "values.parts": text}
        visitor.submit(form_for(visitor, one, other), "Change 2 items", sent)
        assert [values(api, each).get("parts") for each in (one, other)] == expected


def test_an_item_that_cannot_take_every_change_takes_none_and_is_listed(visitor, api, worktype, add, republish):
    old = add("Old", cost=1)
    republish(cost={"key": "price"}, size={"type": "integer"})
    new = add("New", price=1)
    sent = {"change": ["values.price", "values.size"], "values.price": "7", "values.size": "3"}
    job = visitor.submit(form_for(visitor, old, new), "Change 2 items", sent)
    assert "1 could not be changed" in job.text
    assert "does not have this field" in job.text
    assert (values(api, old)["cost"], values(api, new)["price"]) == (1, 7)
    visitor.submit(form_for(visitor, old, new), "Change 2 items", sent | {"change": "values.price"})
    assert values(api, old)["cost"] == 7

    opened, working, closed = worktype.statuses
    api.patch(f"worktypes/{worktype.id}/statuses/{opened}", {"destinations": [working]})
    job = visitor.submit(form_for(visitor, new), "Change 1 item", {"change": "status", "status": closed})
    assert "can only move to “In progress”" in job.text


def test_a_bad_value_starts_nothing_and_keeps_what_was_typed(visitor, add):
    form = form_for(visitor, add())
    page = visitor.submit(form, "Change 1 item", {"change": ["values.cost", "name"], "values.cost": "-1"})
    assert (page.status, "Cost: Enter 0 or more" in page.text, "cannot be cleared" in page.text) == (422, True, True)
    assert page.html.find("input", {"name": "values.cost"})["value"] == "-1"
    assert "Tick at least one field" in visitor.submit(form, "Change 1 item").text
    assert "Tick the items first" in visitor.get(f"{LIST}/bulk/edit").text


def test_items_go_to_the_trash_together_and_come_back_together(visitor, add):
    chosen, _ = [add("a"), add("b")], add("c")
    job = visitor.submit(form_for(visitor, *chosen, button="Move to the trash"), "Move 2 items to the trash")
    assert names(visitor.get(LIST)) == ["c"]
    visitor.submit(job, "Undo it")
    assert names(visitor.get(LIST)) == ["c", "b", "a"]


def test_it_needs_the_permission_and_reaches_no_other_field_or_worktype(visit_as, api, make_worktype, add):
    item, foreign = add(bonus=1), add(to=make_worktype(name="Other"))
    viewer, member = visit_as("viewer"), visit_as("member")
    assert not viewer.get(LIST).html.select("[name=item]")
    assert [viewer.post(f"{LIST}/bulk/{action}?all=1").status for action in ("edit", "trash")] == [403, 403]
    member.get(LIST)
    assert member.post(f"{LIST}/bulk/edit?all=1", {"change": "values.bonus", "values.bonus": "2"}).status == 422
    assert member.post(f"{LIST}/bulk/trash?item={foreign.number}").status == 422
    assert values(api, item)["bonus"] == 1
