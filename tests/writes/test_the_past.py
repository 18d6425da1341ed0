"""What history and the trash hold stays readable, and is counted, after the set-up has moved on."""

import random

import pytest

from tests.forms.reading import choice
from webapp.services.structure import statuses, workbins
from webapp.text_diff import difference


def test_a_deleted_status_and_workbin_keep_their_last_names(admin, api, visitor, desk):
    orders = desk()
    status = statuses.create_status(admin, orders.worktype["id"], name="Waiting")
    workbin = workbins.create_workbin(admin, "Night shift")
    moved, trashed = orders.add({}, {})
    for item in (moved, trashed):
        api.patch(f"items/{item['id']}", {"status": status.id, "workbin": workbin.id})
    api.patch(f"items/{moved['id']}", {"status": "Closed", "workbin": "Inbox"})
    api.delete(f"items/{trashed['id']}")
    statuses.update_status(admin, orders.worktype["id"], status.id, name="Waiting for parts")
    statuses.delete_status(admin, orders.worktype["id"], status.id)
    workbins.delete_workbin(admin, workbin.id)

    for address in ("/items/1", "/items/1/history/2", "/items/2", "/items/2/restore"):
        text = visitor.get(address).text
        assert ("Waiting for parts" in text, "Night shift" in text, "Removed" in text) == (True, True, False), address


def test_restoring_speaks_of_options_by_their_titles(api, visitor, desk):
    old, new = {"key": "k_old", "title": "Copper"}, {"key": "k_new", "title": "Steel"}
    orders = desk(choice("pipe") | {"options": [old, new]}, policy="live")
    [item] = orders.add({"pipe": "k_old"})
    api.delete(f"items/{item['id']}")
    orders.publish(pipe={"options": [new]})

    form = visitor.get("/items/1/restore")
    assert "“Copper” no longer exists" in form.text
    for page in (visitor.get("/items/1"), form, visitor.submit(form, "Restore", {"values.pipe": "k_new"})):
        assert ("Copper" in page.text, "k_old" in page.text, "k_new" in page.text) == (True, False, False)


def test_a_purge_counts_the_values_in_the_trash(api, desk):
    orders = desk({"key": "cost", "type": "integer"}, {"key": "note", "type": "text"}, policy="live")
    for item in orders.add({"cost": 0}, {"cost": 2}, {"note": "None"}):
        api.delete(f"items/{item['id']}")
    [change] = api.post(f"schemas/{orders.id}/preview", orders.changed(cost=None))["changes"]
    assert (change["affected"], change["affected_in_trash"]) == (0, 2)
    orders.add({"cost": 3})
    assert "deletes 3 values" in str(orders.publish(expect=409, cost=None))


@pytest.mark.parametrize("kind", ["longtext", "richtext", "text"])
def test_history_shows_the_words_that_changed_at_the_end_of_a_long_text(api, visitor, desk, kind):
    start = "The pump was inspected and found to be in working order. " * 8
    [item] = desk({"key": "report", "type": kind}).add({"report": f"{start}Replace the seal <b> in May."})
    api.patch(f"items/{item['id']}", {"values": {"report": f"{start}Replace the belt <b> in May."}})
    shown = visitor.get("/items/1").html.select_one(".text-difference")
    assert [each.get_text().strip() for each in shown.select("del, ins")] == ["Removed: seal", "Added: belt"]
    assert shown.get_text().startswith("…")
    assert shown.get_text().endswith("<b> in May.")


def test_a_difference_holds_both_texts_and_is_short_however_long_they_are():
    chance, words = random.Random(1), ["pump ", "seal", "\n", " ", "水", "泵", ", "]
    for _ in range(200):
        old, new = ("".join(chance.choices(words, k=chance.randrange(8))) for _ in range(2))
        pieces = difference(old, new)
        for text, other in ((old, "added"), (new, "removed")):
            assert "".join(each.text for each in pieces if each.kind != other).replace("↵", "") == text
    old, new = ("".join(chance.choices(words, k=30_000)) for _ in range(2))
    assert 0 < sum(len(each.text) for each in difference(old, new)) < 40_000
