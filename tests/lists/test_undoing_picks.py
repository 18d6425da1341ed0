"""A pick in the list or on a board, where it meets locks, fields with no history, and conditions that time turns."""

from tests.lists.conftest import LIST


def shown_when(**premise):
    return {"type": "text", "title": "Port", "when": [premise | {"then": {"visible": True}}]}


def pick(visitor, item, path, value):
    visitor.get(LIST)
    return visitor.post(LIST, {"item": item.number, "path": path, "to": value})


def test_no_undo_is_offered_or_claimed_for_a_value_that_history_does_not_keep(visitor, add, republish):
    republish(port=shown_when(field="kind", **{"is": ["net"]}) | {"audited": False})
    item = add(kind="net", port="A7")

    done = visitor.submit(pick(visitor, item, "values.kind", "desk"), "Make the change")

    assert "Undo" not in done.html.select_one("#outcome").get_text()
    assert "no history is kept" in visitor.post(LIST, {"do": "undo", "item": item.number, "revision": 2}).text


def test_no_undo_is_offered_after_typing_over_such_a_value(visitor, api, add, republish):
    republish(port={"type": "text", "audited": False}, room={"type": "text"})
    item = add(port="A7")

    def outcome(revision, **values):
        api.patch(f"items/{item.id}", {"values": values})
        return visitor.get(f"{LIST}?edited={item.number}&revision={revision}").html.select_one("#outcome").get_text()

    assert "Undo" not in outcome(1, port="B2")
    assert "Undo" in outcome(2, room="12")


def test_undoing_a_move_into_a_locked_status_brings_back_what_it_cleared(visit_as, api, worktype, add, republish):
    opened, working, _ = worktype.statuses
    republish(port=shown_when(formula='{@status} = "Open"'))
    api.patch(f"worktypes/{worktype.id}/statuses/{working}", {"locks": "all"})
    item, member = add(port="A7"), visit_as("member")

    member.submit(member.submit(pick(member, item, "status", working), "Make the change"), "Undo")

    stored = api.get(f"items/{item.id}")
    assert (stored["status"], stored["values"]["port"]) == (opened, "A7")


def test_an_undo_keeps_to_locks_and_movers(visit_as, api, worktype, add):
    opened, _, closed = worktype.statuses
    item, member = add(), visit_as("member")
    picked = pick(member, item, "values.kind", "net")
    api.patch(f"worktypes/{worktype.id}/statuses/{opened}", {"locks": ["kind"], "movers": {"roles": ["admin"]}})

    assert "“Kind” is locked" in member.submit(picked, "Undo").text
    assert "Only an administrator" in member.submit(pick(member, item, "status", closed), "Undo").text


def test_a_bulk_edit_announces_a_value_that_the_date_has_come_to_hide(visitor, api, add, republish, clock):
    clock.set("2026-01-01T09:00Z")
    republish(late={"type": "checkbox", "formula": "{day} < TODAY()"}, port=shown_when(field="late", **{"is": [False]}))
    item = add(day="2026-01-01", port="A7")
    clock.advance(days=2)

    asked = visitor.submit(visitor.get(f"{LIST}?menu=picked:values.kind&item={item.number}"), "Desk")
    visitor.submit(asked, "Make the change")

    assert "“Port” will be cleared on 1 item." in asked.text
    assert api.get(f"items/{item.id}")["values"]["kind"] == "desk"
